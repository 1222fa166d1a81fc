from dataclasses import fields
from typing import Any

from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import UploadedFile
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers, viewsets
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.bearer import actor_of
from accounts.roles import Right
from assessments.imports import services
from assessments.imports.forms import LONGEST_FACTOR, content_of, factor_in
from assessments.imports.models import Import, MappingProfile
from assessments.instruments.models import Instrument
from assessments.readers.contract import CHOICES, Fault, Options, RefusedError
from assessments.records.api import UUID_PATTERN, RecordViewSet
from assessments.records.serializers import COMMON_FIELDS, OwnRecord, RecordSerializer
from assessments.surveys.intake import refusal
from assessments.surveys.models import Survey
from assessments.workplaces.models import Workplace
from common.api import BoundedJSONParser, StrictSerializer, validated
from limits.measurements.readings import METHODS

OPTION_NAMES = [option.name for option in fields(Options)]


class FactorField(serializers.CharField):
    def run_validation(self, data: Any = serializers.empty) -> Any:
        return super().run_validation(factor_in(data) if isinstance(data, UploadedFile) else data)


class OptionsSerializer(StrictSerializer):
    """What the file does not say: the options of `evaluate`."""

    method = serializers.ChoiceField(METHODS, required=False)
    columns = serializers.JSONField(
        required=False, help_text="An object: their header to our column, like `E@900 MHz`."
    )
    antenna_factor = FactorField(
        required=False,
        max_length=LONGEST_FACTOR,
        help_text="One number in dB/m, or a table with the columns `frequency` and `factor (dB/m)`, as text or a file.",
    )

    def get_fields(self) -> dict[str, Any]:
        texts = {name: serializers.CharField(required=False, max_length=200) for name in OPTION_NAMES}
        choices = {name: serializers.ChoiceField(words, required=False) for name, words in CHOICES.items()}
        return texts | choices | super().get_fields()

    def validate_columns(self, columns: Any) -> Any:
        texts = [*columns, *columns.values()] if isinstance(columns, dict) else [None]
        if not all(isinstance(text, str) and text.isprintable() for text in texts):
            raise serializers.ValidationError(_("Give an object that maps their headers to our columns."))
        return columns


class UploadSerializer(OptionsSerializer):
    """Name an existing `survey`, or the `workplace` and `date` of a new one."""

    id = serializers.UUIDField(
        required=False, help_text="Choose it yourself, and a repeated request stores nothing twice."
    )
    file = serializers.FileField(allow_empty_file=True)
    confirm = serializers.BooleanField(default=False, help_text="Store it without waiting for a confirmation.")
    survey = OwnRecord(queryset=Survey.objects.all(), required=False)
    workplace = OwnRecord(queryset=Workplace.objects.all(), required=False)
    date = serializers.DateField(required=False)
    surveyor = serializers.CharField(default="", max_length=200)
    notes = serializers.CharField(default="", max_length=5000)
    instruments = OwnRecord(queryset=Instrument.objects.all(), many=True, required=False)


class ImportSerializer(serializers.ModelSerializer[Import]):
    progress = serializers.IntegerField(source="job.progress", default=None, allow_null=True)
    error = serializers.CharField(
        source="job.error", default=None, allow_null=True, allow_blank=True, help_text="Why its job failed."
    )
    waiting_reason = serializers.CharField(
        source="job.waiting_reason", default="", allow_blank=True, help_text="What holds its job up, like a full disk."
    )
    uploaded_before = serializers.SerializerMethodField(help_text="The surveys that have the same file.")

    class Meta:
        model = Import
        fields = [
            "id",
            "workplace",
            "survey",
            "name",
            "size",
            "sha256",
            "options",
            "profile",
            "state",
            "progress",
            "error",
            "waiting_reason",
            "preview",
            "refusal",
            "table",
            "uploaded_before",
            "created_at",
        ]

    def get_uploaded_before(self, upload: Import) -> list[str]:
        return [str(copy.survey_id) for copy in services.earlier_copies(upload)]


_ANSWERS = {200: ImportSerializer, 202: ImportSerializer}


class Imports(mixins.RetrieveModelMixin, viewsets.GenericViewSet[Import]):
    """A file above 1 MB is read by a job: the answer is then 202, and `state` tells when it is through."""

    serializer_class = ImportSerializer
    lookup_value_regex = UUID_PATTERN

    def get_queryset(self) -> Any:
        return Import.objects.none() if getattr(self, "swagger_fake_view", False) else Import.of(actor_of(self.request))

    def get_parsers(self) -> list[Any]:
        return [BoundedJSONParser(), MultiPartParser()]

    def _answer(self, upload: Import, status: int = 200) -> Response:
        return Response(ImportSerializer(upload).data, 202 if upload.is_busy else status)

    @extend_schema(
        request={"multipart/form-data": UploadSerializer}, responses={201: ImportSerializer, 202: ImportSerializer}
    )
    def create(self, request: Request) -> Response:
        """Reads a file and previews it. With `confirm`, a file that cannot be read is a 400 and nothing is kept."""
        actor = actor_of(request)
        actor.require(Right.SURVEY)
        given = validated(UploadSerializer, request)
        if ("survey" in given) == ("workplace" in given and "date" in given):
            raise ValidationError({"survey": _("Name a survey, or the workplace and date of a new one.")})
        upload = services.start_import(
            actor=actor,
            survey=given.get("survey")
            or Survey(**{name: given[name] for name in ("workplace", "date", "surveyor", "notes")}),
            name=given["file"].name,
            data=content_of(given["file"]),
            options={name: given[name] for name in OPTION_NAMES if name in given},
            instruments=given.get("instruments", ()),
            confirmed=given["confirm"],
            id=given.get("id"),
        )
        if given["confirm"] and upload.refusal:
            refused = RefusedError([Fault(**fault) for fault in upload.refusal["faults"]], upload.refusal["count"])
            services.discard_import(actor=actor, upload=upload)
            raise refusal(refused, lambda row, column: "file")
        return self._answer(upload, 201)

    @extend_schema(request={"application/json": OptionsSerializer}, responses=_ANSWERS)
    def update(self, request: Request, pk: str) -> Response:
        """Reads the file again, with these options."""
        return self._answer(
            services.read_again(
                actor=actor_of(request), upload=self.get_object(), options=validated(OptionsSerializer, request)
            )
        )

    @extend_schema(request=None, responses=_ANSWERS)
    @action(detail=True, methods=["post"])
    def confirm(self, request: Request, pk: str) -> Response:
        """Stores all that the preview shows, or nothing."""
        return self._answer(services.confirm_import(actor=actor_of(request), upload=self.get_object()))

    def destroy(self, request: Request, pk: str) -> Response:
        """Discards a file that is not stored."""
        services.discard_import(actor=actor_of(request), upload=self.get_object())
        return Response(status=204)


class MappingProfileSerializer(RecordSerializer):
    headers = serializers.ListField(
        child=serializers.CharField(allow_blank=True, max_length=200), min_length=1, max_length=1000
    )
    options = OptionsSerializer()

    class Meta:
        model = MappingProfile
        fields = [*COMMON_FIELDS, "name", "headers", "options"]


class MappingProfiles(RecordViewSet):
    """Options that are applied to any uploaded file with these headers."""

    serializer_class = MappingProfileSerializer
