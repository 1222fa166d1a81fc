"""The status of readings while they are being typed."""

from contextlib import suppress
from typing import Any

from django.core.exceptions import ValidationError
from django.http import HttpRequest, JsonResponse
from django.template.loader import render_to_string
from django.urls import path
from django.views.decorators.http import require_POST

import limits
from accounts.actors import Actor, needs
from accounts.roles import Right
from assessments.records.views import fetch
from assessments.risk_assessments.models import Assessment
from assessments.surveys.forms import ReadingRows
from assessments.surveys.models import Survey
from limits.law.catalogue import DEFAULT_REGIME
from limits.law.countries import regime_of


@require_POST
@needs(Right.SURVEY)
def typed_status(request: HttpRequest, actor: Actor, pk: str | None = None) -> JsonResponse:
    """For each typed row, the status of its point from the typed rows alone. Nothing is stored."""
    rows, latest = ReadingRows(request.POST), Assessment.objects.of(actor).live()
    regimes = [regime_of(actor.organisation.country), latest.values_list("regime", flat=True).first(), DEFAULT_REGIME]
    with suppress(ValidationError):
        workplace: Any = fetch(Survey, actor, pk).workplace_id if pk else request.POST.get("workplace")
        regimes.insert(0, latest.filter(workplace=workplace).values_list("regime", flat=True).first())
    regime = limits.get_regime(next(filter(None, regimes)))
    readings = [row.reading for row in rows if row.is_valid() and row.reading]
    points = {point.point.casefold(): point for point in limits.evaluate(readings, regime, contributions=0).points}
    # A point with a faulty row gets no status: the row that is left out may be the worst.
    doubtful = {" ".join((row["point"].value() or "").split()).casefold() for row in rows if row.errors}
    answers = []
    for row in rows:
        point = points[key] if row.reading and (key := row.reading.point.casefold()) not in doubtful else None
        fault = next((causes[0] for causes in row.errors.values()), "")
        answers.append(render_to_string("surveys/row_status.html", {"point": point, "fault": fault, "regime": regime}))
    return JsonResponse({"rows": answers})


urlpatterns = [
    path("surveys/status/", typed_status, name="survey-status"),
    path("surveys/<uuid:pk>/status/", typed_status, name="survey-status"),
]
