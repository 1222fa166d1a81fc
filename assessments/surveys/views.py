from typing import Any

from django.contrib import messages
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.urls import path
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from accounts.actors import Actor, needs
from accounts.roles import Right
from assessments.records.views import detail_page, fetch, list_page, record_paths, trail_to
from assessments.surveys import entry, operating, services
from assessments.surveys.export import survey_csv
from assessments.surveys.forms import ReadingForm, SurveyForm, typed_cells
from assessments.surveys.models import MEASURED, Reading, Survey, SurveyFile
from common.errors import ConflictError
from common.pages import confirm_page, download, form_page, page_of, posted, searched

SEARCHED = ("point__name", "source__name", "quantity")


def measurements_context(request: HttpRequest, **owner: Any) -> dict[str, Any]:
    """The readings, logs and waveforms of one survey, point or source."""
    archived, query = "archived" in request.GET, request.GET.get("q", "").strip()

    def rows(kind: str) -> QuerySet[Any]:
        own = MEASURED[kind].objects.filter(**owner, archived_at__isnull=not archived)
        own = (
            own
            if "survey" in owner
            else own.filter(survey__archived_at=None).order_by("-survey__date", "survey", "position")
        )
        return searched(own, query, SEARCHED).select_related("point", "source", "survey")

    records = [*rows("log").defer("samples")[:200], *rows("waveform").defer("samples")[:200]]
    return {"page": page_of(request, rows("reading")), "records": records, "query": query, "archived": archived}


@needs(Right.READ)
def surveys(request: HttpRequest, actor: Actor) -> HttpResponse:
    return list_page(request, Survey.objects.of(actor).select_related("workplace"), "surveys/surveys.html")


@needs(Right.READ)
def survey(request: HttpRequest, actor: Actor, pk: str) -> HttpResponse:
    record = fetch(Survey, actor, pk)
    context = {
        "assessment": record.workplace.assessments.filter(archived_at=None).first(),
        "conditions": sorted(record.operating_conditions.items()),
        "saved_draft": request.session.pop(entry.SAVED_DRAFT, None),
    }
    return detail_page(
        request, record, "surveys/survey.html", **context, **measurements_context(request, survey=record)
    )


@needs(Right.READ)
def export(request: HttpRequest, actor: Actor, pk: str) -> HttpResponseBase:
    record = fetch(Survey, actor, pk)
    return download(survey_csv(record), f"readings-{record.date}.csv")


@needs(Right.READ)
def original(request: HttpRequest, actor: Actor, pk: str) -> HttpResponseBase:
    kept = get_object_or_404(SurveyFile.of(actor), pk=pk)
    return download(kept.file, kept.name, "application/octet-stream")


def _measured(actor: Actor, kind: str, pk: str) -> Any:
    if kind not in MEASURED:
        raise Http404
    return get_object_or_404(MEASURED[kind], pk=pk, survey__in=Survey.objects.of(actor))


@needs(Right.SURVEY)
def correct_reading(request: HttpRequest, actor: Actor, pk: str) -> HttpResponse:
    row = _measured(actor, "reading", pk)
    typed = typed_cells(Reading.objects.filter(pk=pk))[row.pk]
    form = ReadingForm(posted(request)[0], initial=typed, country=actor.organisation.country)
    questions = entry.source_questions(request, actor, row.survey, [form])

    def save() -> str | None:
        assert form.reading
        if not questions.is_valid():
            return None
        if row.archived_at:
            raise ConflictError(
                _("This reading was corrected or archived already. See the survey for what counts now.")
            )
        services.correct_reading(actor=actor, row=row, reading=questions.applied_to([form.reading])[0])
        return str(row.survey.get_absolute_url())

    return form_page(
        request,
        form,
        save,
        template="surveys/correct.html",
        questions=questions,
        title=_("Correct a reading"),
        intro=_("The old reading stays in the survey, archived."),
        trail=trail_to(row.survey),
        done=_("The reading is corrected."),
        **entry.suggestions(actor, row.survey.workplace_id),
    )


@needs(Right.SURVEY)
def archive_measurement(request: HttpRequest, actor: Actor, kind: str, pk: str) -> HttpResponse:
    row = _measured(actor, kind, pk)

    def act() -> str:
        services.archive_measurement(actor=actor, row=row)
        return str(row.survey.get_absolute_url())

    intro = _("%(what)s at “%(point)s” will no longer count in draft assessments. You can restore it.")
    intro %= {"what": row, "point": row.point}
    title, trail = _("Archive this measurement?"), trail_to(row.survey)
    return confirm_page(request, act, title=title, intro=intro, submit=_("Archive"), trail=trail, done=_("Archived."))


@require_POST
@needs(Right.SURVEY)
def restore_measurement(request: HttpRequest, actor: Actor, kind: str, pk: str) -> HttpResponse:
    row = _measured(actor, kind, pk)
    try:
        services.archive_measurement(actor=actor, row=row, archived=False)
        messages.success(request, _("Restored."))
    except ConflictError as error:
        messages.error(request, str(error))
    return redirect(row.survey)


urlpatterns = [
    *record_paths("surveys", SurveyForm, list=surveys, detail=survey, add=entry.type_readings),
    path("surveys/<uuid:pk>/readings/new/", entry.type_readings, name="survey-add-readings"),
    path("surveys/paste/", entry.paste, name="survey-paste"),
    path("surveys/<uuid:pk>/conditions/", operating.edit_conditions, name="survey-conditions"),
    path("surveys/<uuid:pk>/readings.csv", export, name="survey-export"),
    path("surveys/files/<uuid:pk>/", original, name="survey-file"),
    path("measurements/reading/<uuid:pk>/correct/", correct_reading, name="reading-correct"),
    path("measurements/<slug:kind>/<uuid:pk>/archive/", archive_measurement, name="measurement-archive"),
    path("measurements/<slug:kind>/<uuid:pk>/restore/", restore_measurement, name="measurement-restore"),
]
