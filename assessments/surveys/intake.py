"""Readings, logs and waveforms as a request's JSON carries them."""

import hashlib
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

import limits
from assessments.readers.contract import MOST_SAMPLES, Options, RefusedError
from assessments.readers.tables.readings_table import KNOWN, read_rows
from assessments.surveys.conditions import cleaned_conditions
from common.api import StrictSerializer
from common.capacity import MOST_READINGS, most_points, scaled
from common.errors import RequestRefusedError
from common.refusals import InvalidError
from languages import local
from limits.measurements.conditions import LONGEST_CONDITIONS
from limits.measurements.parsing import CONDITIONS
from limits.measurements.readings import METHODS, Array, Measurement, describing
from limits.notation.units import DECIBEL_MICROVOLTS, HIGHEST_FREQUENCY, QUANTITIES

MEASUREMENT_KEYS = ("readings", "kind", "logs", "waveforms")
_CELL = {"anyOf": [{"type": "string"}, {"type": "number"}, {"type": "boolean"}], "nullable": True}
_ROW = {"type": "object", "properties": dict.fromkeys(KNOWN, _CELL), "additionalProperties": False}
_EXAMPLE = {"point": "Press 3, operator", "quantity": "B", "value": 1.2, "unit": "mT", "frequency": "50 Hz"}
# Dropped, so that a reading that was fetched can be sent again.
_READ_ONLY = ("id", "survey", "value_si", "archived_at", "calculation")


def refusal(error: RefusedError, field: Callable[[int | None, str], str]) -> InvalidError:
    details = [
        {"field": field(fault.row, fault.column), "message": fault.cause, "column": fault.column}
        | ({"row": fault.row} if fault.row else {})
        for fault in error.faults
    ]
    return InvalidError(details, error.count)


@extend_schema_field({"type": "array", "maxItems": MOST_READINGS, "items": _ROW, "example": [_EXAMPLE]})
class RowsField(serializers.Field[Any, Any, Any, Any]):
    """Rows of the readings table. They are checked together, by the importer."""

    def to_internal_value(self, data: Any) -> list[dict[str, Any]]:
        if not isinstance(data, list) or not all(isinstance(row, dict) for row in data):
            raise serializers.ValidationError(_("Give a list of readings, each an object."))
        if len(data) > scaled(MOST_READINGS):
            cause = _("There are more than the limit of %s readings.")
            raise serializers.ValidationError(cause % local.count(scaled(MOST_READINGS)))
        return [{key: cell for key, cell in row.items() if key not in _READ_ONLY} for row in data]


@extend_schema_field({"type": "array", "maxItems": MOST_SAMPLES, "items": {"type": "number"}})
class SamplesField(serializers.Field[Any, Any, Any, Any]):
    def to_internal_value(self, data: Any) -> Array:
        if not isinstance(data, list) or not data or not set(map(type, data)) <= {int, float}:
            raise serializers.ValidationError(_("Give a list of numbers."))
        if len(data) > MOST_SAMPLES:
            cause = _("There are more than the limit of %s samples.")
            raise serializers.ValidationError(cause % local.count(MOST_SAMPLES))
        try:
            return np.array(data, float)
        except OverflowError:
            raise serializers.ValidationError(_("A number is too large.")) from None


@extend_schema_field(_CELL)
class CellField(serializers.Field[Any, Any, Any, Any]):
    def to_internal_value(self, data: Any) -> Any:
        return data


class _Described(StrictSerializer):
    """What was measured, in the words of the readings table."""

    described: tuple[str, ...] = (
        "point",
        "source",
        "quantity",
        "unit",
        "body_part",
        "uncertainty",
        "near_body",
        "overload",
        *CONDITIONS,
    )

    def get_fields(self) -> dict[str, Any]:
        return {name: CellField(required=False, allow_null=True) for name in self.described} | super().get_fields()

    def validate(self, attrs: dict[str, Any]) -> Any:
        try:
            row = {"frequency": 0} if "frequency" not in self.described else {}
            reading = limits.parse_reading(row | {name: attrs.get(name) for name in self.described} | {"value": 0})
            if reading.unit == DECIBEL_MICROVOLTS:
                raise limits.ReadingError({"unit": _("Give samples in a linear unit.")})
            with np.errstate(over="ignore"):
                return self.measurement(reading, QUANTITIES[reading.quantity].units[reading.unit or ""], attrs)
        except limits.ReadingError as error:
            raise serializers.ValidationError(error.faults) from None

    def measurement(self, reading: limits.Reading, factor: float, attrs: dict[str, Any]) -> Measurement:
        raise NotImplementedError


class NewLogSerializer(_Described):
    described = (*_Described.described, "frequency", "frequency_max", "detector", "duty", "check", "regime")
    times = SamplesField(help_text="Seconds since 1970 in UTC, or seconds on the meter's own clock.")
    values = SamplesField()

    def measurement(self, reading: limits.Reading, factor: float, attrs: dict[str, Any]) -> Measurement:
        times = attrs["times"]
        # Two logs that each count from their own start need not have been made at the same time.
        clock = (
            "" if times.min() > 1e8 else hashlib.sha256(times.tobytes() + attrs["values"].tobytes()).hexdigest()[:16]
        )
        return limits.Log(reading, times, attrs["values"] * factor, clock)


class NewWaveformSerializer(_Described):
    sample_rate_hz = serializers.FloatField()
    bandwidth_hz = serializers.FloatField(
        required=False,
        allow_null=True,
        min_value=1,
        max_value=HIGHEST_FREQUENCY,
        help_text="The probe's highest frequency. Content above it is filtered out.",
    )
    axes = serializers.ListField(child=SamplesField(), min_length=1, max_length=3)
    method = serializers.ChoiceField(METHODS, default="time_domain")

    def measurement(self, reading: limits.Reading, factor: float, attrs: dict[str, Any]) -> Measurement:
        if len({len(axis) for axis in attrs["axes"]}) > 1:
            raise limits.ReadingError({"axes": _("The axes must have the same number of samples.")})
        own = {name: getattr(reading, name) for name in self.described if name != "unit"}
        own["bandwidth"] = attrs.get("bandwidth_hz")
        samples = np.array(attrs["axes"]) * factor
        return limits.Waveform(**own, samples=samples, sample_rate=attrs["sample_rate_hz"], method=attrs["method"])


@extend_schema_field({"type": "object", "additionalProperties": {"type": "string", "maxLength": LONGEST_CONDITIONS}})
class ConditionsField(serializers.JSONField):
    def __init__(self) -> None:
        super().__init__(required=False, help_text="How each source was running, in words, by the source's name.")

    def to_internal_value(self, data: Any) -> dict[str, str]:
        return cleaned_conditions(data)


class MeasurementsSerializer(StrictSerializer):
    readings = RowsField(write_only=True, required=False)
    kind = serializers.ChoiceField(
        ["spot", "log"],
        required=False,
        write_only=True,
        help_text="With `log`, readings that have a `time` are averaged.",
    )
    logs = NewLogSerializer(many=True, required=False, write_only=True)
    waveforms = NewWaveformSerializer(many=True, required=False, write_only=True)


class BatchSerializer(MeasurementsSerializer):
    id = serializers.UUIDField(required=False, help_text="Choose one, and a repeated request adds nothing twice.")
    operating_conditions = ConditionsField()


def measurements_in(data: dict[str, Any]) -> list[Measurement]:
    try:
        imported = read_rows(data.get("readings", []), Options(kind=data.get("kind", "spot")))
    except RefusedError as error:
        raise refusal(error, lambda row, column: f"readings[{row - 1}].{column}" if row else "readings") from None
    measurements = [*imported.measurements, *data.get("logs", []), *data.get("waveforms", [])]
    if len({describing(measurement).point for measurement in measurements}) > most_points():
        cause = _("The request has more than the limit of %s points. Send it in smaller parts.")
        raise RequestRefusedError(413, "too_large", cause % local.count(most_points()))
    return measurements


def digest_of(measurements: Sequence[Measurement], heading: object = None) -> str:
    """Of the content as parsed, so that 1.2 and "1.2" are the same. What is blank is left out, as a new field is."""
    digest = hashlib.sha256(repr(heading).encode())
    for each in measurements:
        for name, part in vars(each.reading if isinstance(each, limits.Log) else each).items():
            if name != "entered" and (isinstance(part, np.ndarray) or part or (name, part) == ("height", 0)):
                digest.update(name.encode() + (part.tobytes() if isinstance(part, np.ndarray) else repr(part).encode()))
        if isinstance(each, limits.Log):
            digest.update(each.times.tobytes() + each.values.tobytes())
    return digest.hexdigest()
