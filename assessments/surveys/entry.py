"""Typing readings, into a new survey or an existing one."""

from contextlib import suppress
from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.db import transaction
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from django.views.decorators.http import require_POST

import limits
from accounts.actors import Actor, needs
from accounts.roles import Right
from assessments.evaluations.models import Assessment
from assessments.records.views import fetch, trail_for
from assessments.surveys import services
from assessments.surveys.forms import MOST_TYPED_ROWS, ReadingRows, SurveyForm
from assessments.surveys.models import Survey
from assessments.workplaces.models import Point, Source
from common.pages import form_page, posted
from limits.catalogue import DEFAULT_REGIME
from limits.units import QUANTITIES


def survey_form(request: HttpRequest, actor: Actor, survey: Survey) -> forms.BaseForm:
    """A new survey's own fields; none for one that exists."""
    if not survey._state.adding:
        return forms.Form(posted(request)[0])
    return SurveyForm(
        *posted(request), actor=actor, instance=survey, initial={"workplace": request.GET.get("workplace")}
    )


def suggestions(actor: Actor, workplace: Any) -> dict[str, Any]:
    """What the browser offers while a name or unit is typed."""
    lists: dict[str, Any] = {
        "units": dict.fromkeys(unit for quantity in QUANTITIES.values() for unit in quantity.units)
    }
    with suppress(ValidationError):  # an id in the address that is no id
        for name, model in (("points", Point), ("sources", Source)):
            lists[name] = (
                model.objects.of(actor).live().filter(workplace=workplace).values_list("name", flat=True)[:500]
            )
    return {"suggestions": lists}


@needs(Right.SURVEY)
def type_readings(request: HttpRequest, actor: Actor, pk: str | None = None) -> HttpResponse:
    survey = fetch(Survey, actor, pk) if pk else Survey()
    form, rows = survey_form(request, actor, survey), ReadingRows(posted(request)[0])
    if "more" in request.POST:  # without scripts, more rows take a round trip, which must not scold
        rows = ReadingRows(
            initial=[{field.name: field.value() for field in row} for row in rows][: MOST_TYPED_ROWS - 3]
        )
        form.errors.clear()

    def save() -> str | None:
        if not rows.is_valid():
            return None
        readings = [row.reading for row in rows if row.reading]
        with transaction.atomic():
            if isinstance(form, SurveyForm):
                form.submit()
            services.add_measurements(actor=actor, survey=survey, measurements=readings)
        messages.success(
            request, ngettext("%d reading is saved.", "%d readings are saved.", len(readings)) % len(readings)
        )
        return survey.get_absolute_url()

    lists = suggestions(actor, survey.workplace_id or request.GET.get("workplace"))
    title = _("Add readings") if pk else _("New survey")
    return form_page(
        request,
        form,
        save,
        template="surveys/type.html",
        rows=rows,
        title=title,
        trail=trail_for(request, actor, survey),
        survey=pk,
        **lists,
    )


@require_POST
@needs(Right.SURVEY)
def typed_status(request: HttpRequest, actor: Actor, pk: str | None = None) -> JsonResponse:
    """For each typed row, the status of its point from the typed rows alone. Nothing is stored."""
    rows, latest = ReadingRows(request.POST), Assessment.objects.of(actor).live()
    with suppress(ValidationError):
        workplace: Any = fetch(Survey, actor, pk).workplace_id if pk else request.POST.get("workplace")
        latest = own if (own := latest.filter(workplace=workplace)).exists() else latest
    regime = limits.get_regime(latest.values_list("regime", flat=True).first() or DEFAULT_REGIME)
    readings = [row.reading for row in rows if row.is_valid() and row.reading]
    points = {point.point.casefold(): point for point in limits.evaluate(readings, regime).points}
    # A point with a faulty row gets no status: the row that is left out may be the worst.
    doubtful = {" ".join((row["point"].value() or "").split()).casefold() for row in rows if row.errors}
    answers = []
    for row in rows:
        point = points[key] if row.reading and (key := row.reading.point.casefold()) not in doubtful else None
        fault = next((causes[0] for causes in row.errors.values()), "")
        answers.append(render_to_string("surveys/row_status.html", {"point": point, "fault": fault, "regime": regime}))
    return JsonResponse({"rows": answers})
