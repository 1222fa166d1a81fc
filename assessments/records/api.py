"""The REST routes that every record has."""

from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import QuerySet
from django.http import Http404
from django.utils.translation import gettext as _
from drf_spectacular.utils import OpenApiParameter, extend_schema, extend_schema_view
from rest_framework import serializers, viewsets
from rest_framework.decorators import action
from rest_framework.permissions import SAFE_METHODS
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.actors import Actor
from accounts.bearer import actor_of
from assessments.records.filters import Filters
from assessments.records.models import Record
from assessments.records.serializers import COMMON_FIELDS
from assessments.records.services import archive_record, refuse_removed, writing
from common.errors import ConflictError, StaleError
from common.paging import PagingByRecord
from common.refusals import InvalidError, details_of

MOST_AT_ONCE = 1000
UUID_PATTERN = "[0-9a-fA-F]{8}(?:-[0-9a-fA-F]{4}){3}-[0-9a-fA-F]{12}"


_IF_MATCH = OpenApiParameter("If-Match", str, "header", description="The ETag that was read. 412 if it has changed.")


@extend_schema_view(
    update=extend_schema(parameters=[_IF_MATCH]),
    partial_update=extend_schema(parameters=[_IF_MATCH]),
    destroy=extend_schema(parameters=[_IF_MATCH], description="Archives the record. Nothing is deleted."),
)
class RecordViewSet(viewsets.ModelViewSet[Any]):
    filter_backends = [Filters]
    pagination_class = PagingByRecord
    filter_by: tuple[str, ...] = ()
    lookup_value_regex = UUID_PATTERN

    @property
    def model(self) -> type[Record]:
        return self.serializer_class.Meta.model  # type: ignore[union-attr, no-any-return]

    @property
    def actor(self) -> Actor:
        return actor_of(self.request)

    def check_permissions(self, request: Request) -> None:
        super().check_permissions(request)
        reads = request.method in SAFE_METHODS
        self.actor.require(self.model.read_right if reads else self.model.write_right)

    def get_queryset(self) -> QuerySet[Any]:
        if getattr(self, "swagger_fake_view", False):
            return self.model.objects.none()
        return self.model.objects.of(self.actor).with_links().order_by("created_at", "pk")

    def filter_queryset(self, queryset: QuerySet[Any]) -> QuerySet[Any]:
        return super().filter_queryset(queryset) if self.action == "list" else queryset

    def get_object(self) -> Any:
        record = self.get_queryset().filter(pk=self.kwargs["pk"]).first()
        if record is None:
            raise Http404
        expected = self.request.headers.get("If-Match", "*").removeprefix("W/").strip('"')
        if self.request.method not in SAFE_METHODS and expected not in ("*", str(record.version)):
            raise StaleError(_("The record has changed since it was read. Read it again."))
        return record

    def get_serializer(self, *args: Any, **kwargs: Any) -> Any:
        if args and not getattr(self, "swagger_fake_view", False):
            self.model.note_read(self.actor, args[0] if kwargs.get("many") else args[:1])
        return super().get_serializer(*args, **kwargs)

    def finalize_response(self, request: Request, response: Any, *args: Any, **kwargs: Any) -> Any:
        body = getattr(response, "data", None)
        if isinstance(body, dict) and body.keys() >= set(COMMON_FIELDS):
            response["ETag"] = f'"{body["version"]}"'
        return super().finalize_response(request, response, *args, **kwargs)

    def create(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        """201; or 200 if a record with this `id` and content exists, and 409 if its content differs."""
        serializer = self.get_serializer(data=request.data)
        serializer.is_valid(raise_exception=True)
        with writing(self.actor, self.model.write_right):
            made = self.create_once(serializer)
        return Response(serializer.data, 201 if made else 200)

    @action(detail=False, methods=["post"])
    def bulk(self, request: Request) -> Response:
        """Creates a list of up to 1,000 records, all or none. Each may have an `id`, as in a single request."""
        if not isinstance(request.data, list) or not 0 < len(request.data) <= MOST_AT_ONCE:
            raise serializers.ValidationError(_("Give a list of 1 to %d records.") % MOST_AT_ONCE)
        made, faults = [], []
        with writing(self.actor, self.model.write_right):
            for place, body in enumerate(request.data):
                serializer = self.get_serializer(data=body)
                try:
                    serializer.is_valid(raise_exception=True)
                    self.create_once(serializer)
                    made.append(serializer)
                except (serializers.ValidationError, ValidationError) as error:
                    faults += details_of(error, f"[{place}]")
                except InvalidError as error:
                    faults += [each | {"field": f"[{place}].{each['field']}"} for each in error.details]
            if faults:
                raise InvalidError(faults)
        return Response([each.data for each in made], 201)

    def create_once(self, serializer: Any) -> bool:
        stored = self.get_queryset().filter(pk=serializer.validated_data.get("id")).first()
        if stored is None:
            refuse_removed(self.actor, serializer.validated_data.get("id"))
            serializer.save()
        elif serializer.matches(stored) or any(map(serializer.matches, stored.before_rearranging())):
            serializer.instance = stored
        else:
            raise ConflictError(_("A record with this id exists, and its content differs."))
        return stored is None

    def update(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        body = request.data  # read from the network before other writers are made to wait
        with writing(self.actor, self.model.write_right):
            serializer = self.get_serializer(self.get_object(), data=body, partial=kwargs.get("partial", False))
            serializer.is_valid(raise_exception=True)
            serializer.save()
        return Response(self.serializer_class(self.get_queryset().get(pk=self.kwargs["pk"])).data)  # type: ignore[misc]

    def perform_destroy(self, instance: models.Model) -> None:
        assert isinstance(instance, Record)
        archive_record(actor=self.actor, record=instance)

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def restore(self, request: Request, pk: str) -> Response:
        """Brings an archived record back."""
        record = self.get_object()
        archive_record(actor=self.actor, record=record, archived=False)
        return Response(self.get_serializer(record).data)
