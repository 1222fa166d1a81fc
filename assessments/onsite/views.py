"""The page as plain forms. With JavaScript, `static/js/on-site/` takes the same forms over."""

from typing import Any
from uuid import uuid4

from django.contrib import messages
from django.forms import BaseForm
from django.http import Http404, HttpRequest, HttpResponse
from django.urls import path, reverse
from django.utils.translation import gettext_lazy as _

from accounts.actors import Actor, needs
from accounts.roles import Right
from assessments.onsite import coverage, device, lists, services
from assessments.onsite.device import PAGE, uuid_or_none
from assessments.onsite.forms import (
    ENTRY_FORMS,
    ONLY_ONCE,
    ConditionsForm,
    OneReadingForm,
    StartForm,
    blank_entry_forms,
)
from assessments.surveys.models import Survey
from common.pages import Save, form_page, posted

SHORT_LIST = 5
DONE = {
    "reading": _("The reading is saved."),
    "photo": _("The photo is saved."),
    "conditions": _("The operating conditions are saved."),
    "take_back": _("It is taken back. The survey keeps it, archived."),
}


def address_of(survey: Survey) -> str:
    return f"{reverse('on-site')}?survey={survey.pk}"


@needs(Right.SURVEY)
def page(request: HttpRequest, actor: Actor) -> HttpResponse:
    if "survey" not in request.GET:
        return _start(request, actor)
    named = uuid_or_none(request.GET["survey"])
    survey = lists.open_surveys(actor).filter(pk=named).first() if named else None
    if survey:
        return _take(request, actor, survey)
    if request.method == "POST":
        raise Http404
    # It may have been started on this device, where the script finds it.
    return _start(request, actor, is_unknown=True)


def _start(request: HttpRequest, actor: Actor, **context: Any) -> HttpResponse:
    key = uuid_or_none(request.POST.get("id")) or uuid4()
    initial = {"workplace": request.GET.get("workplace")}
    form = StartForm(posted(request)[0], actor=actor, instance=Survey(pk=key), initial=initial)

    def save() -> str:
        return address_of(services.start_survey(actor=actor, form=form))

    context |= {"start": form, "key": key, "recent": lists.recent_surveys(actor), **blank_entry_forms()}
    return _render(request, actor, form, save, context)


def _take(request: HttpRequest, actor: Actor, survey: Survey) -> HttpResponse:
    points = lists.points_in(actor, [survey.workplace_id])[survey.workplace_id]
    sources = lists.sources_in(actor, [survey.workplace_id])[survey.workplace_id]
    taken = lists.latest_typed(survey, SHORT_LIST)
    last = {name: cell for name, cell in taken[0]["fields"].items() if name not in ONLY_ONCE} if taken else {}
    names = [source.name for source in sources]
    options: dict[str, dict[str, Any]] = {
        "reading": {"points": points, "sources": names, "country": actor.organisation.country},
        "conditions": {"sources": names},
    }
    shown = blank_entry_forms()
    shown["reading"] = OneReadingForm(initial=last, **options["reading"])
    shown["conditions"] = ConditionsForm(initial={"of_source": last.get("source")}, **options["conditions"])

    kind = request.POST.get("kind", "reading")
    if kind not in ENTRY_FORMS:
        raise Http404
    if request.method == "POST":
        shown[kind] = ENTRY_FORMS[kind](request.POST, request.FILES, **options.get(kind, {}))
    form = shown[kind]

    def save() -> str:
        form.save(actor, survey, uuid_or_none(request.POST.get("id")) or uuid4())
        messages.success(request, DONE[kind])
        return address_of(survey)

    measured = coverage.measured_in(survey, sources)
    context = {
        "survey": survey,
        "start": StartForm(actor=actor),
        "key": uuid4(),
        "taken": taken,
        "is_too_large": measured is None,
    }
    if measured is not None:
        visited = {pair.point for pair in measured}
        context["gaps"] = list(coverage.gaps_in(measured, sources))
        context["unvisited"] = [point for point in points if point not in visited]
    return _render(request, actor, form, save, context | shown)


def _render(request: HttpRequest, actor: Actor, form: BaseForm, save: Save, context: dict[str, Any]) -> HttpResponse:
    asked = {name: uuid_or_none(request.GET.get(name)) for name in ("workplace", "survey")}
    context["lists"] = lists.device_lists(actor, **asked)
    return form_page(request, form, save, template="onsite/page.html", **{**PAGE, **context})


urlpatterns = [
    path("on-site/", page, name="on-site"),
    path("on-site/blank/", device.blank_page, name="on-site-blank"),
    path("on-site/service-worker.js", device.service_worker, name="on-site-worker"),
    path("on-site/lists/", device.device_lists, name="on-site-lists"),
    path("on-site/entries/", device.receive, name="on-site-entries"),
]
