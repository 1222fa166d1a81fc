from dataclasses import asdict
from typing import Any

from django.http.response import HttpResponseBase
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from accounts.bearer import actor_of
from assessments.dashboard.attention import attention
from assessments.dashboard.register import register_file
from assessments.dashboard.search import matches


def _name(record: Any) -> dict[str, str]:
    return {"id": str(record.pk), "name": str(record)}


def _lists(found: dict[str, Any]) -> dict[str, list[dict[str, str]]]:
    return {kind: list(map(_name, records)) for kind, records in found.items()}


class Dashboard(APIView):
    @extend_schema(responses={200: dict})
    def get(self, request: Request) -> Response:
        """What needs attention today: the first few of each kind."""
        found = attention(actor_of(request))
        answer = {
            "unevaluated": found.pop("unevaluated"),
            "worst": [_name(row.assessment) | asdict(row.summary) for row in found.pop("rows")],
            "reviews": [_name(each) | {"reasons": reasons} for each, reasons in found.pop("reviews")],
            "to_tell": [_name(own.assessment) | {"title": own.notification.title} for own in found.pop("to_tell")],
        }
        for kind in found.keys() & {"training", "surveillance"}:
            answer[kind] = [_name(due.worker or due.workplace) | {"due_on": due.on} for due in found.pop(kind)]
        return Response(answer | _lists(found))


class Search(APIView):
    @extend_schema(responses={200: dict}, parameters=[OpenApiParameter("q")])
    def get(self, request: Request) -> Response:
        """Workplaces, sources and assessments that have these words."""
        return Response(_lists(matches(actor_of(request), request.query_params.get("q", ""))))


class Register(APIView):
    @extend_schema(responses={(200, "*/*"): bytes})
    def get(self, request: Request) -> HttpResponseBase:
        """All assessments, as XLSX."""
        return register_file(actor_of(request))
