"""Between the engine's measurements and the stored rows."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from django.db.models import Max, Min, QuerySet

import limits
from assessments.surveys import arrays
from assessments.surveys.models import Log, Reading, Survey, Waveform
from limits.numbers import format_number
from limits.parsing import parse_uncertainty
from limits.readings import Measurement, describing, height
from limits.units import DECIBEL_MICROVOLTS, QUANTITIES, display_unit

_SHARED = ("quantity", "body_part", "near_body", "overload")
_COMPONENT = ("unit", "frequency_max", "detector", "duty", "below_detection", "bin_weight")
_DESCRIBING = ("point__name", "source__name", "uncertainty", *_SHARED)
_DESCRIBING_COMPONENT = (*_DESCRIBING, *_COMPONENT, "frequency", "meter_check", "meter_regime")


def columns_of(measurement: Measurement) -> dict[str, Any]:
    """A row's own columns: all but where it belongs."""
    each = describing(measurement)
    columns = {name: getattr(each, name) for name in _SHARED} | {"uncertainty": str(each.uncertainty or "")}
    if isinstance(each, limits.Waveform):
        return columns | {
            "method": each.method,
            "sample_rate": each.sample_rate,
            "sample_count": each.samples.shape[1],
            "peak_si": height(each),
            "samples": arrays.pack(each.samples),
        }
    columns |= {name: getattr(each, name) for name in _COMPONENT} | {
        "value": each.entered,
        "value_si": each.value,
        "frequency": None if math.isnan(each.frequency) else each.frequency,
        "meter_check": each.check,
        "meter_regime": each.regime,
    }
    if isinstance(measurement, limits.Log):
        columns |= {
            "value": "",
            "value_si": height(measurement),
            "clock": measurement.clock,
            "sample_count": len(measurement.times),
            "seconds": float(np.ptp(measurement.times)),
            "samples": arrays.pack(np.array([measurement.times, measurement.values])),
        }
    if not columns["value"]:
        unit = each.unit if each.unit and each.unit != DECIBEL_MICROVOLTS else display_unit(each.value, each.quantity)
        columns |= {
            "unit": unit,
            "value": format_number(columns["value_si"] / QUANTITIES[each.quantity].units[unit], 10),
        }
    return columns


def counted(rows: QuerySet[Any], surveys: Sequence[Survey]) -> QuerySet[Any]:
    return rows.filter(survey__in=surveys, archived_at=None, point__archived_at=None)


def load(surveys: Sequence[Survey]) -> Iterator[tuple[Survey, Measurement]]:
    """What the surveys hold. Of readings that differ only in value, the database sends just the highest."""
    by_id = {survey.pk: survey for survey in surveys}
    groups = counted(Reading.objects.all(), surveys).values("survey", *_DESCRIBING_COMPONENT)
    for row in groups.annotate(highest=Max("value_si"), first=Min("position")).order_by(
        "survey__date", "survey__created_at", "first"
    ):
        yield by_id[row["survey"]], _reading(row, row["highest"])
    for row in counted(Log.objects.all(), surveys).values(
        "survey", *_DESCRIBING_COMPONENT, "value_si", "clock", "samples"
    ):
        times, values = arrays.unpack(row["samples"])
        yield by_id[row["survey"]], limits.Log(_reading(row, row["value_si"]), times, values, row["clock"])
    for row in counted(Waveform.objects.all(), surveys).values(
        "survey", *_DESCRIBING, "method", "sample_rate", "samples"
    ):
        samples = arrays.unpack(row["samples"])
        waveform = limits.Waveform(
            **_described(row), samples=samples, sample_rate=row["sample_rate"], method=row["method"]
        )
        yield by_id[row["survey"]], waveform


def _described(row: Mapping[str, Any]) -> dict[str, Any]:
    return {name: row[name] for name in _SHARED} | {
        "point": row["point__name"],
        "source": row["source__name"] or "",
        "uncertainty": parse_uncertainty(row["uncertainty"]) if row["uncertainty"] else None,
    }


def _reading(row: Mapping[str, Any], value: float) -> limits.Reading:
    return limits.Reading(
        **_described(row),
        **{name: row[name] for name in _COMPONENT},
        value=value,
        frequency=math.nan if row["frequency"] is None else row["frequency"],
        check=row["meter_check"],
        regime=row["meter_regime"],
    )
