"""How far away a source's field falls within the limits: by calculation, or from readings at known distances."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from limits.catalogue import PUBLIC_REGIME, get_regime
from limits.exposures import Exposure
from limits.groups import GROUPS, rules_for
from limits.numbers import is_over, round_up
from limits.readings import Array, Reading
from limits.regime import Regime, Rule
from limits.units import MU_0
from limits.weights import convert

WHO = ("workers", *GROUPS)
GROUND_REFLECTION = 1.6**2  # FCC OET Bulletin 65: the reflected wave raises the field by 1.6
SPEED_OF_LIGHT = 299_792_458.0
LEAST_FALL_OFF = 0.2  # the power of the distance below which readings are not extrapolated
_WIRE = MU_0 / (2 * math.pi)


@dataclass(frozen=True)
class Field:
    """A field that falls with distance. Closer than `nearest` the formula does not hold, and it counts as infinite."""

    reading: Reading  # what the field is; its value is not used
    formula: Callable[[Any], Any]
    assumptions: str
    nearest: float = 0.0
    near_field: float = 0.0

    def at(self, metres: Array | float) -> Array:
        metres = np.asarray(metres, float)
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            return np.where(
                metres >= self.nearest, np.nan_to_num(self.formula(metres), nan=np.inf, posinf=np.inf), np.inf
            )

    def reach(self, level: float) -> float:
        near, far = self.nearest, max(1.0, 2 * self.nearest)
        if self.at(near) <= level:
            return near
        while self.at(far) > level:
            far *= 2
        for _ in range(80):
            middle = (near + far) / 2
            near, far = (middle, far) if self.at(middle) > level else (near, middle)
        return far


def _reading(quantity: str, frequency: float, duty: float) -> Reading:
    return Reading(point="distance", quantity=quantity, value=0, frequency=frequency, duty=duty)


def far_field(
    frequency: float,
    power_w: float,
    gain_dbi: float,
    loss_db: float = 0,
    ground_reflection: bool = False,
    antenna_size_m: float = 0,
    duty: float = 1,
) -> Field:
    if frequency < 100e3:
        raise ValueError("An antenna's far field is calculated from 100 kHz.")
    radiated = power_w * 10 ** ((gain_dbi - loss_db) / 10) * (GROUND_REFLECTION if ground_reflection else 1)
    wavelength = SPEED_OF_LIGHT / frequency
    # Without its size, the antenna is taken as the dish of 55 % efficiency that has this gain.
    size = antenna_size_m or wavelength * math.sqrt(10 ** (gain_dbi / 10) / 0.55) / math.pi
    surroundings = "with ground reflection" if ground_reflection else "in free space"
    words = f"On the main beam, in the far field, {surroundings}."
    return Field(
        _reading("S", frequency, duty),
        lambda r: radiated / (4 * math.pi * r**2),
        words,
        near_field=max(wavelength, 2 * size**2 / wavelength),
    )


def line_current(frequency: float, current_a: float, duty: float = 1) -> Field:
    words = "A long straight conductor with its return far away. Distances are from its axis."
    return Field(_reading("B", frequency, duty), lambda r: _WIRE * current_a / r, words)


def conductor_pair(frequency: float, current_a: float, spacing_m: float, duty: float = 1) -> Field:
    words = (
        "Two long parallel conductors, go and return, in the worst direction. Distances are from midway between them."
    )
    return Field(
        _reading("B", frequency, duty),
        lambda r: _WIRE * current_a * spacing_m / (r**2 - (spacing_m / 2) ** 2),
        words,
        spacing_m / 2,
    )


def three_phase(frequency: float, current_a: float, spacing_m: float, duty: float = 1) -> Field:
    def formula(r: Any) -> Any:
        return _WIRE * current_a * spacing_m * np.sqrt(3 * r**2 + spacing_m**2) / (r * (r**2 - spacing_m**2))

    words = (
        "Three long busbars side by side with balanced currents, in the "
        "worst direction. Distances are from the middle bar."
    )
    return Field(_reading("B", frequency, duty), formula, words, spacing_m)


def loop(frequency: float, current_a: float, radius_m: float, turns: float = 1, duty: float = 1) -> Field:
    words = (
        "A flat circular coil, on its axis. Distances are from its centre. Close to the winding the field is stronger."
    )
    return Field(
        _reading("B", frequency, duty),
        lambda r: MU_0 * turns * current_a * radius_m**2 / (2 * (radius_m**2 + r**2) ** 1.5),
        words,
    )


MODELS: dict[str, Callable[..., Field]] = {
    each.__name__: each for each in (far_field, line_current, conductor_pair, three_phase, loop)
}


def levels(reading: Reading, regime: Regime, who: str) -> list[tuple[str, float, float]] | None:
    """For head and trunk: each check, the value that reaches its limit, and the value's exponent in its index."""
    regime, rules = (regime, regime.rules) if who == "workers" else (get_regime(PUBLIC_REGIME), rules_for(who))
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


def _lowest(reading: Reading, regime: Regime, who: str) -> float | None:
    return min((level for _, level, _ in levels(reading, regime, who) or ()), default=None)


def _up(metres: float) -> float:
    return round_up(metres) if metres > 0 else 0.0


def calculated_distances(field: Field, regime: Regime) -> dict[str, Any]:
    lowest = {who: _lowest(field.reading, regime, who) for who in WHO}
    distances = {who: None if level is None else _up(field.reach(level)) for who, level in lowest.items()}
    warnings = _no_limit(lowest)
    if any(metres is not None and metres < field.near_field for metres in distances.values()):
        warnings.append(
            f"A distance lies in the antenna's near field (within {_up(field.near_field):g} m), "
            "where this formula does not hold. Measure there."
        )
    return {"distances_m": distances, "assumptions": field.assumptions, "warnings": warnings}


def measured_distances(reading: Reading, series: Sequence[tuple[float, float]], regime: Regime) -> dict[str, Any]:
    """`series` is pairs of metres and SI value. The distance offered is always one at which a reading was taken."""
    metres, values = np.array(sorted(series)).T
    if len(set(metres)) < 2 or metres.min() <= 0 or values.min() <= 0:
        raise ValueError("Give readings above zero at two or more different distances above zero.")
    slope, intercept = np.polyfit(np.log(metres), np.log(values), 1)
    lowest = {who: _lowest(reading, regime, who) for who in WHO}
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
        warnings.append(
            "The furthest reading is still over a limit, so no distance is offered for it. Measure further out."
        )
    if slope >= -LEAST_FALL_OFF:
        warnings.append("The readings hardly fall with distance. Another source may be adding to them.")
    words = "The nearest measured distance from which all readings are within the limit, along the measured line."
    return {
        "distances_m": distances,
        "at_least_m": at_least,
        "fitted_m": fitted,
        "fall_off": float(-slope),
        "assumptions": words,
        "warnings": warnings,
    }


def _no_limit(lowest: Mapping[str, float | None]) -> list[str]:
    if None in lowest.values():
        return ["The regime has no complete limit at this frequency, so no distance is offered for it."]
    return []
