"""How far away a source's field falls within the limits: by calculation, or from readings at known distances."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from languages import gettext
from limits.distances.calculators import Field
from limits.indexes.exposures import Exposure
from limits.indexes.weights import convert
from limits.law.catalogue import PUBLIC_REGIME, get_regime
from limits.law.regime import Regime, Rule
from limits.measurements.readings import Reading
from limits.notation.numbers import format_number, is_over, round_up
from limits.verdicts.groups import GROUPS, rules_for
from limits.wording import in_words

WHO = ("workers", *GROUPS)
LEAST_FALL_OFF = 0.2  # the power of the distance below which readings are not extrapolated
FARTHEST = 1e15  # metres; beyond any formula's reach, so only a series that never falls gets here
IMPLANT_LINES = ("static_implant", "static_implant_high")  # lines of the implant groups, not of workers in general


def levels(reading: Reading, regime: Regime, who: str) -> list[tuple[str, float, float]] | None:
    """For head and trunk: each check, the value that reaches its limit, and the value's exponent in its index."""
    regime, rules = (regime, regime.rules) if who == "workers" else (get_regime(PUBLIC_REGIME), rules_for(who))
    if who == "workers":
        rules = {check: rule for check, rule in rules.items() if check not in IMPLANT_LINES}
    exposure = Exposure(reading)
    if not exposure.gap(regime):
        return list(_levels(exposure, rules, duty=1 if who == "active_implant" else reading.duty))
    if reading.quantity != "S":
        return None
    # The tables have no power density at low radio frequencies, so the plane wave's two fields stand in for it.
    fields = {name: levels(replace(reading, quantity=name), regime, who) for name in ("E", "B")}
    if not all(fields.values()):
        return None
    return [
        (check, convert(level, name, "S"), power / 2)
        for name, found in fields.items()
        for check, level, power in found or ()
    ]


def _levels(exposure: Exposure, rules: Mapping[str, Rule], duty: float) -> Iterator[tuple[str, float, float]]:
    for check, rule in rules.items():
        if check == "b_limb":
            continue
        for weight in exposure.weights(rule):
            coefficient = weight.coefficient * (duty if rule.kind.averaged else 1)
            yield check, (1 / coefficient) ** (1 / weight.exponent) / exposure.uncertainty_factor, weight.exponent


def lowest_level(reading: Reading, regime: Regime, who: str) -> float | None:
    return min((level for _, level, _ in levels(reading, regime, who) or ()), default=None)


def _up(metres: float) -> float:
    return round_up(metres) if metres > 0 else 0.0


def reach(fields: Sequence[Field], regime: Regime, who: str) -> float | None:
    """From where the fields are within every limit. Those at different frequencies are added."""
    parts = [(part, levels(part.reading, regime, who)) for field in fields for part in field.parts]
    if not all(found for _part, found in parts):
        return None

    def index(metres: float) -> float:
        checks: dict[str, dict[float, float]] = defaultdict(lambda: defaultdict(float))
        for part, found in parts:
            value, hertz = float(part.at(metres)), part.reading.frequency
            for check, level, power in found or ():
                checks[check][hertz] = max(checks[check][hertz], min(value / level, 1e9) ** power)
        return max(sum(ratios.values()) for ratios in checks.values())

    near = max(field.nearest for field in fields)
    far = max(1.0, 2 * near)
    while index(far) > 1:
        far *= 2
        if far > FARTHEST:
            return None
    for _ in range(100):
        if far - near < 1e-13 * far:
            break
        middle = (near + far) / 2
        near, far = (middle, far) if index(middle) > 1 else (near, middle)
    return _up(far)


def calculated_distances(field: Field, regime: Regime) -> dict[str, Any]:
    distances = {who: reach([field], regime, who) for who in WHO}
    warnings = _no_limit(distances)
    if field.is_pulsed:
        warnings.append(in_words("pulsed_current"))
        least = {who: metres or 0.0 for who, metres in distances.items()}
        return {
            "distances_m": dict.fromkeys(WHO),
            "at_least_m": least,
            "assumptions": field.assumptions,
            "warnings": warnings,
        }
    if any(metres is not None and metres < field.near_field for metres in distances.values()):
        warnings.append(in_words("in_near_field", metres=format_number(_up(field.near_field))))
    return {"distances_m": distances, "assumptions": field.assumptions, "warnings": warnings}


def measured_distances(reading: Reading, series: Sequence[tuple[float, float]], regime: Regime) -> dict[str, Any]:
    """`series` is pairs of metres and SI value. The distance offered is always one at which a reading was taken."""
    metres, values = np.array(sorted(series)).T
    if len(set(metres)) < 2 or metres.min() <= 0 or values.min() <= 0:
        raise ValueError(gettext("Give readings above zero at two or more different distances above zero."))
    slope, intercept = np.polyfit(np.log(metres), np.log(values), 1)
    lowest = {who: lowest_level(reading, regime, who) for who in WHO}
    distances: dict[str, float | None] = dict.fromkeys(WHO)
    fitted, at_least = distances.copy(), distances.copy()
    for who, level in lowest.items():
        if level is not None:
            last_over = max((r for r, value in zip(metres, values, strict=True) if is_over(value / level)), default=0.0)
            distances[who] = min((_up(float(r)) for r in metres if r > last_over), default=None)
            at_least[who] = _up(float(last_over))
            if slope < -LEAST_FALL_OFF:
                crossing = math.exp(min(30, (math.log(level) - intercept) / slope))
                fitted[who] = _up(max(crossing, float(last_over) * (1 + 1e-6)))
    warnings = _no_limit(lowest)
    if any(distances[who] is None and lowest[who] for who in WHO):
        warnings.append(in_words("series_still_over"))
    if slope >= -LEAST_FALL_OFF:
        warnings.append(in_words("series_is_flat"))
    return {
        "distances_m": distances,
        "at_least_m": at_least,
        "fitted_m": fitted,
        "fall_off": float(-slope),
        "assumptions": in_words("along_the_line"),
        "warnings": warnings,
    }


def _no_limit(lowest: Mapping[str, float | None]) -> list[str]:
    if None in lowest.values():
        return [in_words("no_limit_for_distance")]
    return []
