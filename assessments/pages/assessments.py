from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import path

from accounts.actors import Actor, needs
from accounts.roles import Right
from assessments.evaluations.cache import result_of
from assessments.evidence.table import live_rows
from assessments.placements.services import placements_in
from assessments.plans.drawing import draw_field_map
from assessments.records.views import fetch, list_page, record_paths, trail_to
from assessments.revisions.heading import assessment_context
from assessments.revisions.review import standings, with_review_data
from assessments.risk_assessments.forms import AssessmentForm
from assessments.risk_assessments.models import Assessment
from common.pages import page_of
from limits.explorer.forms import RegimesForm
from limits.law.catalogue import PUBLIC_REGIME
from limits.law.countries import default_regime


@needs(Right.READ)
def assessments(request: HttpRequest, actor: Actor) -> HttpResponse:
    return list_page(
        request, with_review_data(Assessment.objects.of(actor)), "evaluations/assessments.html", rows=standings
    )


@needs(Right.READ)
def results(request: HttpRequest, actor: Actor, pk: str) -> HttpResponse:
    record = fetch(Assessment, actor, pk)
    result = result_of(record)
    context: dict[str, Any] = {"result": result, "page": page_of(request, result.points_worst_first, 25)}
    context["source_rows"] = live_rows(record.workplace, result)
    context["plans"] = record.workplace.plans.filter(archived_at=None)
    context["maps"] = [draw_field_map(each, who) for each in result.field_maps for who in ("workers", "active_implant")]
    if Right.READ_HEALTH in actor.rights:
        context["placements"] = placements_in(actor, record, result)
    return render(request, "evaluations/results.html", assessment_context(record, "results") | context)


@needs(Right.READ)
def working(request: HttpRequest, actor: Actor, pk: str, point: object) -> HttpResponse:
    record = fetch(Assessment, actor, pk)
    result = result_of(record)
    found = next((own for own in result.points if own.id == str(point)), None)
    if found is None:
        raise Http404
    replaced = [own for own in result.replaced if own.point == found.point]
    context = {"point": found, "replaced": replaced, "trail": trail_to(record)}
    return render(request, "evaluations/working.html", assessment_context(record, "results") | context)


@needs(Right.READ)
def compare(request: HttpRequest, actor: Actor, pk: str) -> HttpResponse:
    record = fetch(Assessment, actor, pk)
    country = actor.organisation.country
    others = (default_regime(country), "icnirp-2010-occupational", "icnirp-2020-occupational", PUBLIC_REGIME)
    usual = list(dict.fromkeys([record.regime, *others]))[:4]
    form = RegimesForm(request.GET if "regime" in request.GET else {"regime": usual}, country=country)
    regimes = sorted(form.regimes, key=lambda each: each.id != record.regime)
    compared = [result_of(record, regime.id) for regime in regimes]
    by_name = [{point.point: point for point in result.points} for result in compared]
    names = [point.point for point in compared[0].points_worst_first] if compared else []
    page = page_of(request, [[points.get(name) for points in by_name] for name in names], 100)
    context = {"form": form, "columns": list(zip(regimes, compared, strict=True)), "page": page}
    return render(request, "evaluations/compare.html", assessment_context(record, "compare") | context)


urlpatterns = [
    *record_paths("assessments", AssessmentForm, list=assessments),
    path("assessments/<uuid:pk>/results/", results, name="assessment-results"),
    path("assessments/<uuid:pk>/points/<uuid:point>/", working, name="assessment-point"),
    path("assessments/<uuid:pk>/compare/", compare, name="assessment-compare"),
]
