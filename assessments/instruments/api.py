from assessments.instruments.models import INSTRUMENT_FIELDS, Calibration, Instrument
from assessments.records.api import RecordViewSet
from assessments.records.serializers import COMMON_FIELDS, RecordSerializer


class InstrumentSerializer(RecordSerializer):
    class Meta:
        model = Instrument
        fields = [*COMMON_FIELDS, *INSTRUMENT_FIELDS]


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
