from dataclasses import asdict
from typing import Any

from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from assessments.placements.services import Placement, placements_of
from assessments.records.api import RecordViewSet
from assessments.workers.api import DeclarationSerializer
from assessments.workers.health import Declaration
from common.paging import Paging


class PlacementSerializer(serializers.Serializer[Any]):
    workplace = serializers.UUIDField(source="workplace.pk")
    assessment = serializers.UUIDField(source="assessment.pk", allow_null=True, default=None)
    status = serializers.CharField()
    points = serializers.SerializerMethodField()
    distances = serializers.ListField(child=serializers.CharField())
    rule = serializers.CharField(help_text="What the law says beyond the individual assessment, if anything.")
    open_sources = serializers.ListField(child=serializers.CharField())

    @extend_schema_field(serializers.ListField(child=serializers.DictField()))
    def get_points(self, placement: Placement) -> list[dict[str, Any]]:
        return list(map(asdict, placement.points))


class Declarations(RecordViewSet):
    """Health data: the token needs the health permission."""

    serializer_class = DeclarationSerializer
    filter_by = ("worker", "kind")

    @extend_schema(responses=PlacementSerializer(many=True), filters=False)
    @action(detail=True, pagination_class=Paging)
    def placements(self, request: Request, pk: str) -> Response:
        """Where the worker may and may not work."""
        declaration = self.get_object()
        Declaration.note_read(self.actor, [declaration])
        placements: Any = placements_of(declaration)
        return self.get_paginated_response(PlacementSerializer(self.paginate_queryset(placements), many=True).data)
