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


def _named(records: Any) -> list[dict[str, str]]:
    return [{"id": str(each.pk), "name": str(each)} for each in records]


class Dashboard(APIView):
    @extend_schema(responses={200: dict})
    def get(self, request: Request) -> Response:
        """What needs attention today: the first few of each kind."""
        found: dict[str, Any] = attention(actor_of(request))
        return Response(
            {
                "unevaluated": found["unevaluated"],
                "worst": [_named([row["assessment"]])[0] | row["summary"] for row in found["rows"]],
                "reviews": [_named([each])[0] | {"reasons": reasons} for each, reasons in found["reviews"]],
                **{
                    name: _named(found[name])
                    for name in ("overdue", "unscreened", "instruments", "declarations")
                    if name in found
                },
            }
        )


class Search(APIView):
    @extend_schema(responses={200: dict}, parameters=[OpenApiParameter("q")])
    def get(self, request: Request) -> Response:
        """Workplaces, sources and assessments that have these words."""
        return Response(
            {name: _named(each) for name, each in matches(actor_of(request), request.query_params.get("q", "")).items()}
        )


class Register(APIView):
    @extend_schema(responses={(200, "*/*"): bytes})
    def get(self, request: Request) -> HttpResponseBase:
        """All assessments, as XLSX."""
        return register_file(actor_of(request))
