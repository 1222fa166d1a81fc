import hashlib
import json
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from assessments.importers.contract import Imported, Options, RefusedError
from assessments.importers.readings_table import KNOWN, read_rows
from assessments.records.api import COMMON_FIELDS, RecordSerializer
from assessments.records.services import save_record
from assessments.surveys import services
from assessments.surveys.models import Log, Reading, Survey, SurveyFile, Waveform
from common.api import InvalidError, StrictSerializer

MOST_ROWS = 1_000_000
_CELL = {"oneOf": [{"type": "string"}, {"type": "number"}, {"type": "boolean"}], "nullable": True}
_ROWS = {
    "type": "array",
    "maxItems": MOST_ROWS,
    "items": {"type": "object", "properties": dict.fromkeys(KNOWN, _CELL), "additionalProperties": False},
    "example": [{"point": "Press 3, operator", "quantity": "B", "value": 1.2, "unit": "mT", "frequency": "50 Hz"}],
}
_READ_ONLY = ("id", "value_si", "archived_at")  # so that a reading that was fetched can be sent again


def refusal(error: RefusedError, field: Callable[[int | None, str], str]) -> InvalidError:
    details = [
        {"field": field(fault.row, fault.column), "message": fault.cause, "column": fault.column}
        | ({"row": fault.row} if fault.row else {})
        for fault in error.faults
    ]
    return InvalidError(details, error.count)


@extend_schema_field(_ROWS)
class RowsField(serializers.Field[Any, Any, Any, Any]):
    """Rows of the readings table. They are checked together, by the importer."""

    def to_internal_value(self, data: Any) -> list[dict[str, Any]]:
        if not isinstance(data, list) or not all(isinstance(row, dict) for row in data):
            raise serializers.ValidationError("Give a list of readings, each an object.")
        if len(data) > MOST_ROWS:
            raise serializers.ValidationError(f"There are more than the limit of {MOST_ROWS:,} readings.")
        return [{key: cell for key, cell in row.items() if key not in _READ_ONLY} for row in data]


class RowsSerializer(StrictSerializer):
    readings = RowsField(write_only=True)
    kind = serializers.ChoiceField(
        ["spot", "log"],
        required=False,
        write_only=True,
        help_text="With `log`, readings that have a `time` are averaged.",
    )


def imported_rows(data: dict[str, Any]) -> Imported:
    try:
        return read_rows(data.get("readings", []), Options(kind=data.get("kind", "spot")))
    except RefusedError as error:
        raise refusal(error, lambda row, column: f"readings[{row - 1}].{column}" if row else "readings") from None


class MeasuredSerializer(serializers.ModelSerializer[Any]):
    point = serializers.CharField(source="point.name")
    source = serializers.CharField(source="source.name", default="")  # type: ignore[assignment]


_MEASURED = ["id", "point", "source", "quantity", "body_part", "uncertainty", "near_body", "overload", "archived_at"]
_COMPONENT = [
    *_MEASURED,
    "value",
    "unit",
    "value_si",
    "frequency",
    "frequency_max",
    "detector",
    "duty",
    "check",
    "regime",
]


class ReadingSerializer(MeasuredSerializer):
    check = serializers.CharField(source="meter_check")
    regime = serializers.CharField(source="meter_regime")

    class Meta:
        model: Any = Reading
        fields = [*_COMPONENT, "bin_weight"]


class LogSerializer(ReadingSerializer):
    class Meta:
        model = Log
        fields = [*_COMPONENT, "sample_count", "seconds"]


class WaveformSerializer(MeasuredSerializer):
    class Meta:
        model = Waveform
        fields = [*_MEASURED, "method", "sample_rate", "sample_count", "peak_si"]


class SurveyFileSerializer(serializers.ModelSerializer[Any]):
    class Meta:
        model = SurveyFile
        fields = ["id", "name", "size", "sha256", "format", "options", "notes", "created_at"]


class SurveySummarySerializer(RecordSerializer):
    class Meta:
        model = Survey
        fields = [*COMMON_FIELDS, "workplace", "date", "surveyor", "instruments", "notes"]


class SurveySerializer(SurveySummarySerializer):
    readings = serializers.SerializerMethodField()
    logs = serializers.SerializerMethodField()
    waveforms = serializers.SerializerMethodField()
    files = SurveyFileSerializer(many=True, read_only=True)

    class Meta(SurveySummarySerializer.Meta):
        fields = [*SurveySummarySerializer.Meta.fields, "readings", "logs", "waveforms", "files"]

    def to_internal_value(self, data: Any) -> Any:
        if (
            isinstance(data, dict)
            and self.instance
            and data.get("readings", self) not in (self, self.get_readings(self.instance))
        ):
            raise serializers.ValidationError({"readings": "Add or archive readings through the survey's own routes."})
        return super().to_internal_value(data)

    @extend_schema_field(ReadingSerializer(many=True))
    def get_readings(self, survey: Any) -> Any:
        return ReadingSerializer(_live(survey.readings), many=True).data

    @extend_schema_field(LogSerializer(many=True))
    def get_logs(self, survey: Survey) -> Any:
        return LogSerializer(_live(survey.logs).defer("samples"), many=True).data

    @extend_schema_field(WaveformSerializer(many=True))
    def get_waveforms(self, survey: Survey) -> Any:
        return WaveformSerializer(_live(survey.waveforms).defer("samples"), many=True).data


def _live(rows: Any) -> Any:
    return rows.filter(archived_at=None).select_related("point", "source")


class NewSurveySerializer(SurveySummarySerializer, RowsSerializer):
    readings = RowsField(write_only=True, required=False)

    class Meta(SurveySummarySerializer.Meta):
        fields = [*SurveySummarySerializer.Meta.fields, "readings", "kind"]

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        self.imported = imported_rows(attrs)
        given = {
            name: getattr(value, "pk", value)
            for name, value in attrs.items()
            if value and name not in ("readings", "kind")
        }
        given["instruments"] = sorted(each.pk for each in attrs.get("instruments", []))
        # Spot readings are compared as parsed, so that 1.2 and "1.2" are the same content.
        readings = (
            attrs["readings"] if self.imported.logs else [replace(each, entered="") for each in self.imported.readings]
        )
        self.digest = hashlib.sha256(json.dumps([given, readings], sort_keys=True, default=repr).encode()).hexdigest()
        return attrs

    def matches(self, stored: Any) -> bool:
        return bool(stored.request_digest == self.digest)

    def create(self, validated_data: dict[str, Any]) -> Any:
        own = {name: value for name, value in validated_data.items() if name not in ("readings", "kind", "instruments")}
        related = {"instruments": validated_data.get("instruments", [])}
        survey = save_record(actor=self.actor, record=Survey(**own, request_digest=self.digest), related=related)
        services.add_measurements(actor=self.actor, survey=survey, measurements=self.imported.measurements)
        survey.refresh_from_db()
        return survey

    def to_representation(self, instance: Any) -> Any:
        return SurveySerializer(instance, context=self.context).data
