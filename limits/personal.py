"""Limits that a device's maker or a physician has set for one person, in place of the public levels."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from languages import gettext
from limits.evidence.evaluation import evaluate
from limits.indexes.exposures import MeterIndex
from limits.indexes.weights import CREST_BAND, convert
from limits.law.catalogue import PUBLIC_REGIME
from limits.measurements.bins import one_by_one
from limits.measurements.parsing import parse_reading
from limits.measurements.readings import (
    Gathered,
    Measurement,
    Reading,
    ReadingError,
    Waveform,
    describing,
    highest_value,
)
from limits.notation.numbers import is_over, split_number
from limits.notation.units import FIELDS, QUANTITIES, family, format_band, format_value, parse_unit, quantity_of
from limits.results import GroupStatus, worst

_PLANE_WAVE_FROM = 10e6


@dataclass(frozen=True)
class PersonalLimit:
    """An rms level of E or B, flat between two frequencies."""

    quantity: str
    value: float
    low: float
    high: float

    @classmethod
    def parse(cls, row: object) -> "PersonalLimit":
        """From text such as {"value": "1 mT", "frequency": "0"}; `frequency_max` makes it a band."""
        if not isinstance(row, dict) or not row.keys() <= {"value", "frequency", "frequency_max"}:
            raise ValueError(gettext("A limit has a value with its unit, a frequency, and perhaps frequency_max."))
        if not (unit := split_number(str(row.get("value", "")))[1]):
            raise ValueError(gettext("Give the limit with its unit, like 1 mT or 140 V/m."))
        try:
            reading = parse_reading({"point": "limit", "quantity": quantity_of(parse_unit(unit)), **row})
        except ReadingError as error:
            raise ValueError(" ".join(error.faults.values())) from None
        if reading.quantity not in ("E", "H", "B") or reading.value == 0:
            raise ValueError(gettext("A limit must be an electric or magnetic field above zero."))
        quantity = family(reading.quantity)
        return cls(quantity, convert(reading.value, reading.quantity, quantity), *reading.band)

    def __str__(self) -> str:
        return f"{format_value(self.value, self.quantity)}, {format_band(self.low, self.high)}"


def assess_person(
    measurements: Sequence[Gathered], groups: Sequence[str], limits: Sequence[PersonalLimit], policy: str
) -> tuple[GroupStatus, float | None]:
    """One point. Ratios to the personal limits are added to the public index of the readings that they leave."""
    ratios: dict[object, float] = {}
    left = []
    unknown = not measurements
    for measurement in one_by_one(measurements):
        each = describing(measurement)
        low, high = (0, each.reach) if isinstance(each, Waveform) else each.band
        met = [limit for limit in limits if _applies(limit, each.quantity, low, high)]
        if isinstance(each, Reading) and each.quantity == "index":
            # A percentage of the public levels cannot be turned back into a field, to compare with this person's.
            index_of = MeterIndex(each)
            unknown |= any(_applies(limit, index_of.family, *index_of.band) for limit in limits)
        for limit in met:
            key = each.source.casefold(), low, high
            ratios[key] = max(ratios.get(key, 0), _ratio(measurement, limit, policy))
        own = [limit for limit in met if limit.quantity == family(each.quantity)]
        if not any(limit.low <= low and high <= limit.high for limit in own):
            left.append(measurement)
    points = evaluate(left, PUBLIC_REGIME, uncertainty_policy=policy, contributions=0).points
    public = [points[0].groups[group] for group in groups] if points else []
    indexes = [group.index for group in public if group.index is not None]
    index = sum(ratios.values()) + max(indexes, default=0) if ratios or indexes else None
    if index is not None and is_over(index):
        return GroupStatus.RESTRICTED, index
    doubtful = unknown or (bool(left) and not groups)
    doubtful |= any(describing(each).overload or describing(each).near_body for each in measurements)
    doubtful |= any(_is_cut_short(one) for one in measurements if isinstance(one, Waveform))
    at_best = GroupStatus.NOT_ASSESSED if doubtful else GroupStatus.PERMITTED
    return worst([at_best, *(group.status for group in public)], at_best), index


def _is_cut_short(waveform: Waveform) -> bool:
    from limits.waveforms.record import Record  # SciPy takes a second to load

    return Record(waveform).is_lower_bound


def _applies(limit: PersonalLimit, quantity: str, low: float, high: float) -> bool:
    """To its own field, and from 10 MHz to any other as a plane wave."""
    if not (limit.low <= high and low <= limit.high):
        return False
    return family(quantity) == limit.quantity or (quantity in FIELDS and min(high, limit.high) >= _PLANE_WAVE_FROM)


def _ratio(measurement: Measurement, limit: PersonalLimit, policy: str) -> float:
    """Nothing is averaged: a device can react to a single pulse."""
    each, value = describing(measurement), highest_value(measurement)
    if isinstance(each, Reading):
        is_crest = each.detector == "peak" and CREST_BAND[0] <= each.band[0] and each.band[1] <= CREST_BAND[1]
    else:  # the whole record is held against the limit, whatever its spectrum
        is_crest = limit.low >= 1
    if policy == "additive" and each.uncertainty:
        value *= each.uncertainty.factor(is_power=QUANTITIES[each.quantity].is_power)
    return convert(value, each.quantity, limit.quantity) / (math.sqrt(2) if is_crest else 1) / limit.value
