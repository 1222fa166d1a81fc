"""The pages on which readings come in: typed, or in a file. Each serves a new survey and an existing one."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from accounts.actors import Actor, needs
from accounts.roles import Right
from assessments.records.views import fetch, trail_to
from assessments.surveys import services
from assessments.surveys.forms import MOST_TYPED_ROWS, FileForm, ReadingRows, SurveyForm
from assessments.surveys.models import Survey
from assessments.workplaces.models import Point, Source
from common.errors import ConflictError
from common.forms import show_refusal
from common.pages import posted
from limits.readings import Measurement
from limits.units import QUANTITIES


class Entry:
    def __init__(self, request: HttpRequest, actor: Actor, pk: str | None) -> None:
        self.request, self.actor = request, actor
        self.survey = fetch(Survey, actor, pk) if pk else Survey()
        self.trail = trail_to(self.survey)
        initial = {"workplace": request.GET.get("workplace")}
        self.form = (
            forms.Form(posted(request)[0])
            if pk
            else SurveyForm(*posted(request), actor=actor, instance=self.survey, initial=initial)
        )

    def save(self, measurements: Sequence[Measurement], upload: services.Upload | None = None) -> HttpResponse | None:
        try:
            with transaction.atomic():
                if isinstance(self.form, SurveyForm):
                    self.form.submit()
                rows = services.add_measurements(
                    actor=self.actor, survey=self.survey, measurements=measurements, upload=upload
                )
        except ValidationError as error:
            show_refusal(self.form, error)
        except ConflictError as error:
            self.form.add_error(None, str(error))
        else:
            done = ngettext("%d measurement is saved.", "%d measurements are saved.", len(rows)) % len(rows)
            messages.success(self.request, done if rows else _("The survey is saved, with no readings added."))
            return redirect(self.survey)
        return None

    def page(self, template: str, **context: Any) -> HttpResponse:
        workplace = self.survey.workplace_id or self.request.GET.get("workplace")
        return render(
            self.request,
            template,
            {"form": self.form, "trail": self.trail, **suggestions(self.actor, workplace), **context},
        )


def suggestions(actor: Actor, workplace: object) -> dict[str, Any]:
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
    entry = Entry(request, actor, pk)
    rows = ReadingRows(posted(request)[0])
    if "more" in request.POST:  # without scripts, more rows take a round trip, which must not scold
        typed = [{field.name: field.value() for field in row} for row in rows]
        rows = ReadingRows(initial=typed[: MOST_TYPED_ROWS - 3])
        entry.form.errors.clear()
    valid = rows.is_bound and all([entry.form.is_valid(), rows.is_valid()])
    if valid and (response := entry.save([row.reading for row in rows if row.reading])):
        return response
    return entry.page("surveys/type.html", rows=rows, title=_("Add readings") if pk else _("New survey"))


@needs(Right.SURVEY)
def upload(request: HttpRequest, actor: Actor, pk: str | None = None) -> HttpResponse:
    entry = Entry(request, actor, pk)
    file_form = FileForm(*posted(request))
    valid = request.method == "POST" and all([entry.form.is_valid(), file_form.is_valid()])
    if valid and (response := entry.save(file_form.upload.imported.measurements, file_form.upload)):
        return response
    return entry.page(
        "surveys/upload.html", file_form=file_form, title=_("Add a file") if pk else _("New survey from a file")
    )
