from assessments.records.api import RecordViewSet
from assessments.records.serializers import COMMON_FIELDS, RecordSerializer
from assessments.registers.models import Surveillance, Symptom, Training


class TrainingSerializer(RecordSerializer):
    class Meta:
        model = Training
        fields = [*COMMON_FIELDS, "workplace", "date", "trainer", "content", "workers"]


class SurveillanceSerializer(RecordSerializer):
    class Meta:
        model = Surveillance
        fields = [*COMMON_FIELDS, "worker", "date", "reason", "outcome", "calls_for_review"]


class SymptomSerializer(RecordSerializer):
    class Meta:
        model = Symptom
        fields = [*COMMON_FIELDS, "worker", "workplace", "date", "description", "response"]


class Trainings(RecordViewSet):
    serializer_class = TrainingSerializer
    filter_by = ("workplace", "workers")


class SurveillanceOffers(RecordViewSet):
    """Health data: the token needs the health permission."""

    serializer_class = SurveillanceSerializer
    filter_by = ("worker",)


class Symptoms(RecordViewSet):
    """Health data. A symptom makes the workplace's signed assessments due for review."""

    serializer_class = SymptomSerializer
    filter_by = ("worker", "workplace")
