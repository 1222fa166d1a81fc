"""What a survey's instruments mean for its readings: a default uncertainty, and cautions."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from django.db.models import prefetch_related_objects
from django.utils.translation import gettext as _

from assessments.instruments.models import Instrument
from assessments.surveys.models import Survey
from limits.parsing import parse_uncertainty
from limits.readings import Log, Measurement, Reading, Waveform, describing, height
from limits.results import Caution
from limits.units import FIELDS, QUANTITIES


def with_instruments(
    loaded: Iterable[tuple[Survey, Measurement]], surveys: Sequence[Survey]
) -> Iterator[tuple[Survey, Measurement, list[Caution]]]:
    prefetch_related_objects(list(surveys), "instruments__calibrations")
    for survey, measurement in loaded:
        each, instruments = describing(measurement), list(survey.instruments.all())
        able = [one for one in instruments if one.measures(each.quantity) or each.quantity == "index"]
        within = [one for one in able if _is_within_range(one, measurement)]
        # A reading does not name its instrument, so the least favourable of those that could have made it counts.
        used = within or able
        cautions = [
            Caution("calibration", _("%s had no valid calibration on the day of the survey.") % one)
            for one in used
            if not one.was_calibrated(survey.date)
        ]
        if instruments and not within and (able or each.quantity in FIELDS):
            cautions.append(Caution("range", _("A reading lies outside the range of the survey's instruments.")))
        yield survey, _with_uncertainty(measurement, used), cautions


def _is_within_range(instrument: Instrument, measurement: Measurement) -> bool:
    each = describing(measurement)
    if each.quantity == "index":
        return True
    low, high = instrument.band
    in_band = isinstance(each, Waveform) or (low <= each.band[0] and each.band[1] <= high)
    return in_band and not instrument.is_beyond(height(measurement), each.quantity)


def _with_uncertainty(measurement: Measurement, instruments: list[Instrument]) -> Measurement:
    each: Reading | Waveform = describing(measurement)
    stated = [parse_uncertainty(one.uncertainty) for one in instruments if one.uncertainty]
    if each.uncertainty or not stated:
        return measurement
    is_power = QUANTITIES[each.quantity].is_power
    each = replace(each, uncertainty=max(stated, key=lambda one: one.factor(is_power=is_power)))
    return replace(measurement, reading=each) if isinstance(measurement, Log) and isinstance(each, Reading) else each
