from typing import Any

from django.core.exceptions import ValidationError
from django.http import Http404
from django.http.response import HttpResponseBase
from django.utils.translation import gettext as _
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, viewsets
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from accounts.bearer import actor_of
from accounts.roles import Right
from assessments.readers.contract import CHOICES, RefusedError
from assessments.records.api import UUID_PATTERN
from assessments.register_imports import columns, services
from assessments.register_imports.export import register_file
from assessments.register_imports.models import RegisterImport
from assessments.register_imports.preview import preview_of, refusal_of
from assessments.register_imports.reading import check_size
from assessments.screening.services import entries
from assessments.sites.matching import MOST_KINDS, candidates_for
from assessments.surveys.intake import refusal
from common.api import BoundedJSONParser, StrictSerializer, validated
from common.pages import download


def _texts(mapping: Any) -> Any:
    texts = [*mapping, *mapping.values()] if isinstance(mapping, dict) else [None]
    if not all(isinstance(text, str) and text.isprintable() for text in texts):
        raise serializers.ValidationError(_("Give an object whose keys and values are text."))
    return mapping


class RegisterOptionsSerializer(StrictSerializer):
    """What the file does not say."""

    columns = serializers.JSONField(required=False, help_text="An object: their header to our column, or `ignore`.")
    workplace = serializers.CharField(required=False, max_length=200, help_text="Its name, for rows that give none.")
    fill_down = serializers.BooleanField(required=False, help_text="A blank workplace is that of the row above.")
    new_workplaces = serializers.BooleanField(required=False, help_text="Add the workplaces that rows name.")
    moved = serializers.ChoiceField(
        ["retire", "separate"], required=False, help_text="For an asset number that another workplace has."
    )
    decimal = serializers.ChoiceField(CHOICES["decimal"], required=False)
    date_order = serializers.ChoiceField(CHOICES["date_order"], required=False)
    equipment = serializers.JSONField(
        required=False, help_text="An object: the `name` of one of the preview's `equipment` to an id of `screening/`."
    )
    as_intended = serializers.BooleanField(
        required=False, help_text="The matched equipment is recent, maintained and used as intended."
    )

    def validate_columns(self, given: Any) -> Any:
        known = {columns.IGNORE, *(name for kind in columns.MODELS for name in columns.columns_of(kind))}
        if unknown := [name for name in _texts(given).values() if name not in known]:
            raise serializers.ValidationError(_("There is no column “%s”.") % unknown[0][:60])
        return given

    def validate_equipment(self, given: Any) -> Any:
        return _texts(given)

    def validate_as_intended(self, given: bool) -> str:
        return "yes" if given else ""


class RegisterUploadSerializer(RegisterOptionsSerializer):
    id = serializers.UUIDField(
        required=False, help_text="Choose it yourself, and a repeated request stores nothing twice."
    )
    file = serializers.FileField(allow_empty_file=True)
    kind = serializers.ChoiceField(
        list(columns.MODELS), required=False, help_text="Without it, each sheet's name and headers tell."
    )
    sheet = serializers.CharField(required=False, max_length=200, help_text="To read only this sheet.")
    confirm = serializers.BooleanField(default=False, help_text="Store it without waiting for a confirmation.")


class RegisterImportSerializer(serializers.ModelSerializer[RegisterImport]):
    kind = serializers.CharField(allow_blank=True)
    state = serializers.CharField(help_text="`previewed`, `refused` or `stored`.")
    preview = serializers.JSONField(read_only=True, allow_null=True)
    refusal = serializers.JSONField(read_only=True, allow_null=True)

    class Meta:
        model = RegisterImport
        fields = ["id", "kind", "name", "size", "sha256", "options", "state", "preview", "refusal", "created_at"]


class RegisterImports(viewsets.GenericViewSet[RegisterImport]):
    """Only the member who uploaded a list can see it. One that is not stored is discarded after a day."""

    serializer_class = RegisterImportSerializer
    lookup_value_regex = UUID_PATTERN

    def get_queryset(self) -> Any:
        if getattr(self, "swagger_fake_view", False):
            return RegisterImport.objects.none()
        return RegisterImport.of(actor_of(self.request))

    def get_parsers(self) -> list[Any]:
        return [BoundedJSONParser(), MultiPartParser()]

    def _shown(self, upload: RegisterImport) -> dict[str, Any]:
        actor, body = actor_of(self.request), dict(RegisterImportSerializer(upload).data)
        if upload.state == RegisterImport.State.STORED:
            return body | {"preview": {"counts": upload.counts}, "refusal": None}
        plan, listed = services.plan_of(actor, upload), entries(actor)
        equipment = [
            {
                "name": kind.name,
                "count": len(kind.sources),
                "candidates": [own.id for own in candidates_for(kind, listed)],
            }
            for kind in services.unscreened_in(plan)[:MOST_KINDS]
        ]
        body |= {"preview": preview_of(upload, plan) | {"equipment": equipment}, "refusal": refusal_of(plan)}
        return body | {"state": "refused"} if plan.faults else body

    def _store(self, upload: RegisterImport) -> dict[str, Any]:
        plan = services.confirm_import(actor=actor_of(self.request), upload=upload)
        body = self._shown(self.get_queryset().get(pk=upload.pk))
        return body | {"preview": preview_of(upload, plan)} if plan else body

    @extend_schema(request={"multipart/form-data": RegisterUploadSerializer}, responses={201: RegisterImportSerializer})
    def create(self, request: Request) -> Response:
        """Reads a list and previews it. With `confirm`, one bad row is a 400 and nothing is kept."""
        actor = actor_of(request)
        actor.require(Right.SURVEY)
        given = validated(RegisterUploadSerializer, request)
        file, confirmed = given.pop("file"), given.pop("confirm")
        own = {"kind": given.pop("kind", ""), "id": given.pop("id", None)}
        try:
            check_size(file.size)
            upload = services.start_import(actor=actor, name=file.name, data=file.read(), options=given, **own)
            try:
                return Response(self._store(upload) if confirmed else self._shown(upload), 201)
            except (RefusedError, ValidationError):
                services.discard_import(actor=actor, upload=upload)
                raise
        except RefusedError as error:
            raise refusal(error, lambda row, column: "file") from None

    def retrieve(self, request: Request, pk: str) -> Response:
        return Response(self._shown(self.get_object()))

    @extend_schema(request={"application/json": RegisterOptionsSerializer})
    def update(self, request: Request, pk: str) -> Response:
        """Reads the list again, with these options."""
        upload, options = self.get_object(), validated(RegisterOptionsSerializer, request)
        return Response(self._shown(services.read_again(actor=actor_of(request), upload=upload, options=options)))

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def confirm(self, request: Request, pk: str) -> Response:
        """Stores every row, or none."""
        try:
            return Response(self._store(self.get_object()))
        except RefusedError as error:
            raise refusal(error, lambda row, column: "file") from None

    def destroy(self, request: Request, pk: str) -> Response:
        """Discards a list that is not stored."""
        services.discard_import(actor=actor_of(request), upload=self.get_object())
        return Response(status=204)


class RegisterExport(APIView):
    @extend_schema(responses={(200, "application/octet-stream"): OpenApiTypes.BINARY})
    def get(self, request: Request, register: str, kind: str) -> HttpResponseBase:
        """`workplaces`, `sources`, `workers` or `instruments`, as `csv` or `xlsx`. The file imports again."""
        if register not in columns.MODELS or kind not in ("csv", "xlsx"):
            raise Http404
        return download(register_file(actor_of(request), register, kind), f"{register}.{kind}")
