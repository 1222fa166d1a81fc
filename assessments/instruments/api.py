from assessments.instruments.models import Calibration, Instrument
from assessments.instruments.views import InstrumentForm
from assessments.records.api import COMMON_FIELDS, RecordSerializer, RecordViewSet


class InstrumentSerializer(RecordSerializer):
    class Meta:
        model = Instrument
        fields = [*COMMON_FIELDS, *InstrumentForm.Meta.fields]


class CalibrationSerializer(RecordSerializer):
    class Meta:
        model = Calibration
        fields = [*COMMON_FIELDS, "instrument", "date", "valid_until", "certificate"]


class Instruments(RecordViewSet):
    serializer_class = InstrumentSerializer
    filter_by = ("quantity",)


class Calibrations(RecordViewSet):
    serializer_class = CalibrationSerializer
    filter_by = ("instrument",)
