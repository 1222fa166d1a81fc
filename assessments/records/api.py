"""The REST routes that every record has."""

from typing import Any

import django_filters
from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import QuerySet
from django.http import Http404
from django_filters.rest_framework import DjangoFilterBackend
from drf_spectacular.utils import OpenApiParameter, extend_schema, extend_schema_view
from rest_framework import serializers, viewsets
from rest_framework.decorators import action
from rest_framework.permissions import SAFE_METHODS
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.actors import Actor
from accounts.tokens import actor_of
from assessments.records.models import Record
from assessments.records.services import archive_record, save_record, writing
from common.api import NOT_FOUND, InvalidError, StrictSerializer, details_of
from common.errors import ConflictError, StaleError
from common.pages import searched
from common.paging import PagingByRecord

COMMON_FIELDS = ["id", "version", "created_at", "updated_at", "archived_at"]
MOST_AT_ONCE = 1000
UUID_PATTERN = "[0-9a-fA-F]{8}(?:-[0-9a-fA-F]{4}){3}-[0-9a-fA-F]{12}"


class OwnRecord(serializers.PrimaryKeyRelatedField[Any]):
    default_error_messages = {"does_not_exist": NOT_FOUND}

    def __init__(self, **kwargs: Any) -> None:
        kwargs["pk_field"] = serializers.UUIDField()
        super().__init__(**kwargs)

    def get_queryset(self) -> Any:
        records: Any = super().get_queryset()
        return (records if hasattr(records, "of") else records.model).of(actor_of(self.context["request"]))


class RecordSerializer(StrictSerializer, serializers.ModelSerializer[Any]):
    serializer_related_field = OwnRecord
    id = serializers.UUIDField(
        required=False, help_text="Choose it yourself, and a repeated request stores nothing twice."
    )

    @property
    def actor(self) -> Actor:
        return actor_of(self.context["request"])

    def get_validators(self) -> list[Any]:
        return []  # the service validates

    def create(self, validated_data: dict[str, Any]) -> Any:
        model: Any = self.Meta.model
        return self.update(model(), validated_data)

    def update(self, instance: Any, validated_data: dict[str, Any]) -> Any:
        if not instance._state.adding and validated_data.get("id", instance.pk) != instance.pk:
            raise serializers.ValidationError({"id": "The id cannot be changed."})
        many = {field.name for field in instance._meta.many_to_many} & validated_data.keys()
        for name in validated_data.keys() - many:
            setattr(instance, name, validated_data[name])
        return save_record(actor=self.actor, record=instance, related={name: validated_data[name] for name in many})

    def matches(self, stored: Any) -> bool:
        """Whether this request could have been the one that made the stored record."""
        for name, sent in self.validated_data.items():
            held = getattr(stored, name)
            if (set(held.all()) != set(sent)) if isinstance(sent, list) and hasattr(held, "all") else held != sent:
                return False
        return True


class RecordFilter(django_filters.FilterSet):  # type: ignore[misc]
    search = django_filters.CharFilter(method="with_words", label="Words that the record must have.")
    archived = django_filters.BooleanFilter(
        "archived_at", "isnull", exclude=True, label="True lists archived records, which are otherwise left out."
    )

    def with_words(self, queryset: QuerySet[Any], name: str, value: str) -> QuerySet[Any]:
        return searched(queryset, value, queryset.model.search_fields)

    def filter_queryset(self, queryset: Any) -> Any:
        return super().filter_queryset(queryset if self.form.cleaned_data["archived"] else queryset.live())


class Filters(DjangoFilterBackend):  # type: ignore[misc]
    def get_filterset_class(self, view: Any, queryset: Any = None) -> Any:
        # Relations are filtered by plain id, so that a foreign one gives the same empty list as a missing one.
        model, names = view.serializer_class.Meta.model, view.filter_by
        relations = {name: django_filters.UUIDFilter() for name in names if model._meta.get_field(name).is_relation}
        meta = type("Meta", (), {"model": model, "fields": [name for name in names if name not in relations]})
        return type(
            f"{model.__name__}Filter",
            (RecordFilter if issubclass(model, Record) else django_filters.FilterSet,),
            {"Meta": meta, **relations},
        )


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
        many = [field.name for field in self.model._meta.many_to_many]
        return self.model.objects.of(self.actor).prefetch_related(*many).order_by("created_at", "pk")

    def filter_queryset(self, queryset: QuerySet[Any]) -> QuerySet[Any]:
        return super().filter_queryset(queryset) if self.action == "list" else queryset

    def get_object(self) -> Any:
        record = self.get_queryset().filter(pk=self.kwargs["pk"]).first()
        if record is None:
            raise Http404
        expected = self.request.headers.get("If-Match", "*").removeprefix("W/").strip('"')
        if self.request.method not in SAFE_METHODS and expected not in ("*", str(record.version)):
            raise StaleError("The record has changed since it was read. Read it again.")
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
            raise serializers.ValidationError(f"Give a list of 1 to {MOST_AT_ONCE} records.")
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
            serializer.save()
        elif serializer.matches(stored):
            serializer.instance = stored
        else:
            raise ConflictError("A record with this id exists, and its content differs.")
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
