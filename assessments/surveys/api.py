from dataclasses import fields
from typing import Any

from django.http import Http404
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from assessments.importers.contract import Options, RefusedError
from assessments.importers.files import read_file
from assessments.importers.text import check_size
from assessments.records.api import UUID_PATTERN, RecordViewSet
from assessments.surveys import services
from assessments.surveys.models import MEASURED
from assessments.surveys.serializers import (
    NewSurveySerializer,
    RowsSerializer,
    SurveySerializer,
    SurveySummarySerializer,
    imported_rows,
    refusal,
)
from common.api import StrictSerializer, validated
from common.pages import download


class FileSerializer(StrictSerializer):
    """A file, and the options of `evaluate` for what it does not say."""

    file = serializers.FileField(allow_empty_file=True)
    kind = serializers.ChoiceField(["spot", "log", "waveform"], required=False)
    date_order = serializers.ChoiceField(["dmy", "mdy"], required=False)
    decimal = serializers.ChoiceField(["point", "comma"], required=False)
    method = serializers.ChoiceField(["time_domain", "spectral"], required=False)

    def get_fields(self) -> dict[str, Any]:
        texts = {
            each.name: serializers.CharField(required=False, max_length=200)
            for each in fields(Options)
            if each.type is str
        }
        return texts | super().get_fields()


@extend_schema_view(create=extend_schema(responses={200: SurveySerializer, 201: SurveySerializer}))
class Surveys(RecordViewSet):
    serializer_class = SurveySerializer
    filter_by = ("workplace", "date")

    def get_serializer_class(self) -> Any:
        return {"list": SurveySummarySerializer, "create": NewSurveySerializer}.get(self.action, SurveySerializer)

    def _updated(self) -> Response:
        return Response(SurveySerializer(self.get_queryset().get(pk=self.kwargs["pk"])).data, 201)

    @extend_schema(request=RowsSerializer, responses={201: SurveySerializer})
    @action(detail=True, methods=["post"])
    def readings(self, request: Request, pk: str) -> Response:
        """Adds readings, all or none."""
        survey, rows = self.get_object(), validated(RowsSerializer, request)
        services.add_measurements(actor=self.actor, survey=survey, measurements=imported_rows(rows).measurements)
        return self._updated()

    @extend_schema(request=FileSerializer, responses={201: SurveySerializer})
    @action(detail=True, methods=["post"], parser_classes=[MultiPartParser])
    def files(self, request: Request, pk: str) -> Response:
        """Adds what a file holds, all or none, and keeps the file."""
        survey, given = self.get_object(), validated(FileSerializer, request)
        file = given.pop("file")
        options = Options(**given)
        try:
            check_size(file.size)
            data = file.read()
            upload = services.Upload(file.name, data, options, read_file(data, file.name, options))
        except RefusedError as error:
            raise refusal(error, lambda row, column: "file") from None
        services.add_measurements(
            actor=self.actor, survey=survey, measurements=upload.imported.measurements, upload=upload
        )
        return self._updated()

    @extend_schema(responses={(200, "application/octet-stream"): bytes})
    @action(detail=True, url_path=f"files/(?P<file_id>{UUID_PATTERN})")
    def file(self, request: Request, pk: str, file_id: str) -> HttpResponseBase:
        """An uploaded file as it came."""
        kept = get_object_or_404(self.get_object().files, pk=file_id)
        return download(kept.file, kept.name, "application/octet-stream")

    @extend_schema(request=None, responses={204: None})
    @action(detail=True, methods=["delete"], url_path=f"measurements/(?P<measurement_id>{UUID_PATTERN})")
    def measurement(self, request: Request, pk: str, measurement_id: str) -> Response:
        """Archives one reading, log or waveform."""
        survey = self.get_object()
        for model in MEASURED.values():
            if row := model.objects.filter(survey=survey, pk=measurement_id).first():
                if not row.archived_at:
                    services.archive_measurement(actor=self.actor, row=row)
                return Response(status=204)
        raise Http404
