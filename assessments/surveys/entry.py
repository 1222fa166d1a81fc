"""Typing readings, into a new survey or an existing one."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.db import transaction
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from django.views.decorators.http import require_POST

import limits
from accounts.actors import Actor, needs
from accounts.roles import Right
from assessments.records.repeats import Submission
from assessments.records.views import fetch, trail_for
from assessments.surveys import repeats, services
from assessments.surveys.forms import ReadingForm, ReadingRows, SurveyForm, with_more_rows
from assessments.surveys.lookalikes import SourceQuestions
from assessments.surveys.models import Survey
from assessments.surveys.pasting import read_block
from assessments.workplaces.models import Point, Source
from common.errors import ConflictError
from common.pages import form_page, posted
from limits.notation.units import QUANTITIES

SAVED_DRAFT = "saved_draft"  # in the session, until the survey's page has told the browser to drop that draft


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


def source_questions(
    request: HttpRequest, actor: Actor, survey: Survey, rows: Iterable[ReadingForm]
) -> SourceQuestions:
    typed = [row.reading.source for row in rows if row.is_valid() and row.reading]
    known = Source.objects.of(actor).live().filter(workplace=survey.workplace_id).values_list("name", flat=True)
    return SourceQuestions(posted(request)[0], typed=typed, known=known if typed else ())


def typed_conditions(readings: Sequence[limits.Reading], words: Sequence[str], survey: Survey) -> dict[str, str]:
    """A source has one set of conditions in a survey, and a row must not replace another's unseen."""
    held = {source.casefold(): text for source, text in survey.operating_conditions.items()}
    conditions: dict[str, str] = {}
    for reading, text in zip(readings, words, strict=True):
        key = reading.source.casefold()
        if text and key not in held:
            held[key] = conditions[reading.source] = text
        elif text and held[key] != text:
            cause = _("This source's operating conditions are “%(held)s” already, so they cannot be “%(text)s” too.")
            raise ValidationError(cause % {"held": held[key], "text": text})
    return conditions


@require_POST
@needs(Right.SURVEY)
def paste(request: HttpRequest, actor: Actor) -> JsonResponse:
    """A spreadsheet's block as the grid's cells. Nothing is stored."""
    try:
        block = read_block(request.POST.get("text", ""), request.POST.get("column", ""))
    except ValidationError as error:
        return JsonResponse({"fault": " ".join(error.messages)})
    count = len(block.rows)
    done = ngettext("%d row is pasted. Check it.", "%d rows are pasted. Check them.", count) % count
    return JsonResponse({"rows": block.rows, "notes": [done, *block.notes]})


@needs(Right.SURVEY)
def type_readings(request: HttpRequest, actor: Actor, pk: str | None = None) -> HttpResponse:
    survey = fetch(Survey, actor, pk) if pk else Survey()
    submission = Submission.of(request)
    if not pk:
        survey.pk = submission.key
    form, country = survey_form(request, actor, survey), actor.organisation.country
    rows = ReadingRows(posted(request)[0], form_kwargs={"country": country})
    wants_rows = "more" in request.POST
    if wants_rows:  # without scripts, more rows take a round trip, which must not scold
        rows = with_more_rows(request.POST, country)
        form.errors.clear()

    form.is_valid()  # which gives a new survey its workplace
    questions = source_questions(request, actor, survey, [] if wants_rows else rows)

    @transaction.atomic
    def save() -> str | None:
        if wants_rows or not rows.is_valid() or not questions.is_valid():
            return None
        readings = questions.applied_to([row.reading for row in rows if row.reading])
        words = [row.cleaned_data["conditions"] for row in rows if row.reading]
        count, is_new = len(readings), True
        if "add_to" in request.POST:
            saved = fetch(Survey, actor, request.POST["add_to"])
            if saved.workplace_id != survey.workplace_id:
                raise ConflictError(_("The saved survey is of another workplace, so these readings cannot join it."))
            count = repeats.add_missing(actor, saved, readings)
        elif isinstance(form, SurveyForm):
            survey.operating_conditions = typed_conditions(readings, words, survey)
            saved, is_new = repeats.create_once(form, readings, submission)
        else:
            saved, is_new = survey, repeats.add_once(actor, survey, readings, submission)
        if conditions := typed_conditions(readings, words, saved):
            services.set_operating_conditions(actor=actor, survey=saved, conditions=conditions)
        request.session[SAVED_DRAFT] = request.POST.get("form_key", "")[:36]
        done = ngettext("%d reading is saved.", "%d readings are saved.", count) % count
        messages.success(request, done if is_new else _("This is saved already. Nothing was added twice."))
        return saved.get_absolute_url()

    lists = suggestions(actor, survey.workplace_id or request.GET.get("workplace"))
    place = {"survey": pk} if pk else {"workplace": request.GET.get("workplace", "")}
    title = _("Add readings") if pk else _("New survey")
    return form_page(
        request,
        form,
        save,
        template="surveys/type.html",
        rows=rows,
        questions=questions,
        carried=ReadingForm.CARRIED,
        on_site=reverse("on-site", query=place),
        title=title,
        trail=trail_for(request, actor, survey),
        survey=pk,
        submission=submission,
        **lists,
    )
