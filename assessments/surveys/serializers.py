import json
from typing import Any

from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from assessments.records.serializers import COMMON_FIELDS, RecordSerializer
from assessments.surveys import services
from assessments.surveys.intake import (
    MEASUREMENT_KEYS,
    ConditionsField,
    MeasurementsSerializer,
    digest_of,
    measurements_in,
)
from assessments.surveys.models import Log, Reading, Survey, SurveyFile, Waveform
from limits.measurements.parsing import CONDITIONS

EMBEDDED = 1000


class MeasuredSerializer(serializers.ModelSerializer[Any]):
    point = serializers.CharField(source="point.name")
    source = serializers.CharField(source="source.name", default="")  # type: ignore[assignment]


_MEASURED = [
    "id",
    "survey",
    "point",
    "source",
    "quantity",
    "body_part",
    "uncertainty",
    "near_body",
    "overload",
    *CONDITIONS,
    "archived_at",
]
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
        fields = [*_COMPONENT, "bin_weight", "calculation"]


class LogSerializer(ReadingSerializer):
    class Meta:
        model = Log
        fields = [*_COMPONENT, "sample_count", "seconds"]


class WaveformSerializer(MeasuredSerializer):
    bandwidth_hz = serializers.FloatField(source="bandwidth", allow_null=True, read_only=True)

    class Meta:
        model = Waveform
        fields = [*_MEASURED, "method", "sample_rate", "bandwidth_hz", "sample_count", "peak_si"]


class SurveyFileSerializer(serializers.ModelSerializer[Any]):
    class Meta:
        model = SurveyFile
        fields = ["id", "name", "size", "sha256", "format", "options", "notes", "created_at"]


class SurveySummarySerializer(RecordSerializer):
    operating_conditions = ConditionsField()

    class Meta:
        model = Survey
        fields = [*COMMON_FIELDS, "workplace", "date", "surveyor", "instruments", "notes", "operating_conditions"]


class SurveySerializer(SurveySummarySerializer):
    readings = serializers.SerializerMethodField()
    logs = serializers.SerializerMethodField()
    waveforms = serializers.SerializerMethodField()
    reading_count = serializers.SerializerMethodField(
        help_text=f"`readings` holds the first {EMBEDDED}; see `GET readings/`."
    )
    files = SurveyFileSerializer(many=True, read_only=True)

    class Meta(SurveySummarySerializer.Meta):
        fields = [*SurveySummarySerializer.Meta.fields, "reading_count", "readings", "logs", "waveforms", "files"]

    def to_internal_value(self, data: Any) -> Any:
        """What was fetched may be sent back, but new measurements would be lost here without a word."""
        for name in ("readings", "logs", "waveforms"):
            if isinstance(data, dict) and name in data:
                held = json.loads(json.dumps(getattr(self, f"get_{name}")(self.instance), default=str))
                if data[name] not in (held, list(map(_without_conditions, held))):
                    raise serializers.ValidationError({name: _("Add or archive them through the survey's own routes.")})
        return super().to_internal_value(data)

    @extend_schema_field(ReadingSerializer(many=True))
    def get_readings(self, survey: Any) -> Any:
        return ReadingSerializer(_live(survey.readings)[:EMBEDDED], many=True).data

    def get_reading_count(self, survey: Survey) -> int:
        return survey.readings.filter(archived_at=None).count()

    @extend_schema_field(LogSerializer(many=True))
    def get_logs(self, survey: Survey) -> Any:
        return LogSerializer(_live(survey.logs).defer("samples"), many=True).data

    @extend_schema_field(WaveformSerializer(many=True))
    def get_waveforms(self, survey: Survey) -> Any:
        return WaveformSerializer(_live(survey.waveforms).defer("samples"), many=True).data


def _without_conditions(row: dict[str, Any]) -> dict[str, Any]:
    """As a release without them gave it out."""
    return {key: cell for key, cell in row.items() if key not in CONDITIONS}


def _live(rows: Any) -> Any:
    return rows.filter(archived_at=None).select_related("point", "source")


class NewSurveySerializer(SurveySummarySerializer, MeasurementsSerializer):
    class Meta(SurveySummarySerializer.Meta):
        fields = [*SurveySummarySerializer.Meta.fields, *MEASUREMENT_KEYS]

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        self.measurements = measurements_in(attrs)
        own = {name: value for name, value in attrs.items() if name not in MEASUREMENT_KEYS}
        instruments = sorted(each.pk for each in own.get("instruments", []))
        heading = [own["workplace"].pk, own["date"], own.get("surveyor", ""), own.get("notes", ""), instruments]
        if conditions := own.get("operating_conditions"):  # without any, the digest is that of earlier releases
            heading.append(sorted(conditions.items()))
        return own | {"request_digest": digest_of(self.measurements, heading)}

    def matches(self, stored: Any) -> bool:
        return bool(stored.request_digest == self.validated_data["request_digest"])

    def create(self, validated_data: dict[str, Any]) -> Any:
        survey = super().create(validated_data)
        services.add_measurements(actor=self.actor, survey=survey, measurements=self.measurements)
        survey.refresh_from_db()
        return survey

    def to_representation(self, instance: Any) -> Any:
        return SurveySerializer(instance, context=self.context).data
