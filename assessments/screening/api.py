from typing import Any

from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers, viewsets
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.bearer import actor_of
from accounts.roles import Right
from assessments.equipment import catalogue
from assessments.records.api import RecordViewSet
from assessments.records.serializers import COMMON_FIELDS, OwnRecord, RecordSerializer
from assessments.screening import services
from assessments.screening.models import Equipment
from assessments.workplaces.api import SourceSerializer
from assessments.workplaces.models import Workplace
from common.api import StrictSerializer, validated
from common.paging import Paging


class EquipmentSerializer(RecordSerializer):
    class Meta:
        model = Equipment
        fields = [*COMMON_FIELDS, "name", "screening", "basis"]


class OwnEquipment(RecordViewSet):
    """The organisation's own entries in the screening list."""

    serializer_class = EquipmentSerializer


class PrecautionSerializer(serializers.Serializer[Any]):
    id = serializers.CharField()
    measure = serializers.CharField(help_text="The kind of measure, as in an action.")
    text = serializers.CharField(source="local_text")
    who = serializers.CharField(help_text="Whom it protects: workers, particular_risk or active_implant.")


class GuidanceSerializer(serializers.Serializer[Any]):
    reference = serializers.CharField()
    conditions = serializers.CharField(source="local_conditions")
    distances_m = serializers.DictField(child=serializers.FloatField())


class EntrySerializer(serializers.Serializer[Any]):
    id = serializers.CharField()
    name = serializers.CharField(source="title")
    screening = serializers.CharField()
    provenance = serializers.CharField(source="local_provenance")
    sectors = serializers.ListField(child=serializers.CharField())
    also = serializers.CharField(source="search_words", help_text="Other words that the search finds it by.")
    frequencies = serializers.CharField(help_text="Blank if they cannot be said of the kind.")
    fields = serializers.CharField(help_text="magnetic, electric, both, or blank.")  # type: ignore[assignment]
    pulsed = serializers.BooleanField()
    calculators = serializers.ListField(child=serializers.CharField())
    measure_where = serializers.CharField(source="local_measure_where")
    measure_state = serializers.CharField(source="local_measure_state")
    precautions = PrecautionSerializer(many=True)
    guidance = GuidanceSerializer(allow_null=True, help_text="Published distances. They count only once adopted.")


class ScreenSerializer(StrictSerializer):
    workplace = OwnRecord(queryset=Workplace.objects.all())
    equipment = serializers.ListField(child=serializers.CharField(), min_length=1, max_length=500)
    as_intended = serializers.BooleanField(help_text="Whether all of it is recent, maintained and used as intended.")


class ScreenedSerializer(serializers.Serializer[Any]):
    sources = SourceSerializer(many=True)


class WholeList(Paging):
    page_size = Paging.max_page_size  # programs count on the first page holding the whole list


class ScreeningList(viewsets.GenericViewSet[Any]):
    serializer_class = EntrySerializer
    pagination_class = WholeList

    @extend_schema(parameters=[OpenApiParameter("search")])
    def list(self, request: Request) -> Response:
        """The screening list. With `search`, the best matches come first."""
        query = request.query_params.get("search", "")[:200]
        found: Any = catalogue.search(services.entries(actor_of(request)), query)
        return self.get_paginated_response(EntrySerializer(self.paginate_queryset(found), many=True).data)

    @extend_schema(request=ScreenSerializer, responses={201: ScreenedSerializer})
    def create(self, request: Request) -> Response:
        """Adds a screened source for each entry."""
        actor = actor_of(request)
        actor.require(Right.SURVEY)
        given = validated(ScreenSerializer, request)
        sources = services.screen(
            actor=actor, workplace=given["workplace"], chosen=given["equipment"], as_intended=given["as_intended"]
        )
        return Response(ScreenedSerializer({"sources": sources}).data, 201)
