from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import path
from django.utils.translation import gettext_lazy as _

from accounts.actors import Actor, needs
from accounts.roles import Right
from assessments.distances import methods, services
from assessments.distances.forms import AsReadingForm, DistanceForm
from assessments.distances.models import Distance
from assessments.records.views import edit_page, fetch, record_paths, trail_to
from assessments.surveys.entry import suggestions
from assessments.workplaces.models import Source
from common.pages import form_page, posted
from limits.law.countries import regimes_for


@needs(Right.READ)
def distances(request: HttpRequest, actor: Actor, pk: str) -> HttpResponse:
    source = fetch(Source, actor, pk)
    regimes = {each.id: each for each in regimes_for(actor.organisation.country)}
    regime = regimes.get(request.GET.get("regime", "")) or services.usual_regime(source.workplace)
    context = {
        "source": source,
        "found": services.distances_of(source, regime),
        "regimes": regimes,
        "methods": {name: methods.METHODS[name] for name in ("series", *source.calculators)},
    }
    context["statements"] = {str(statement.pk): statement for statement in source.statements.all()}
    context["archived"] = [*source.distances.exclude(archived_at=None), *source.statements.exclude(archived_at=None)]
    return render(request, "distances/distances.html", context | {"trail": trail_to(source)})


@needs(Right.SURVEY)
def add(request: HttpRequest, actor: Actor, pk: str, method: str) -> HttpResponse:
    if method not in methods.METHODS:
        raise Http404
    return edit_page(
        request,
        actor,
        DistanceForm,
        Distance(source=fetch(Source, actor, pk), model=method),
        title=methods.METHODS[method],
    )


@needs(Right.SURVEY)
def as_reading(request: HttpRequest, actor: Actor, pk: str) -> HttpResponse:
    distance, form = fetch(Distance, actor, pk), AsReadingForm(posted(request)[0])
    return form_page(
        request,
        form,
        lambda: services.save_as_reading(actor=actor, distance=distance, **form.cleaned_data).get_absolute_url(),
        title=_("Save a calculated value as a reading"),
        intro=_("It is marked as calculated wherever it appears, and never replaces a measurement."),
        trail=trail_to(distance),
        **suggestions(actor, distance.source.workplace_id),
    )


urlpatterns = [
    *record_paths("distances", DistanceForm, add=None),
    path("sources/<uuid:pk>/distances/", distances, name="source-distances"),
    path("sources/<uuid:pk>/distances/new/<slug:method>/", add, name="distance-add"),
    path("distances/<uuid:pk>/reading/", as_reading, name="distance-reading"),
]
