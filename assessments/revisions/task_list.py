"""The task list: what is done, what is missing, and what to do next."""

from collections.abc import Iterator
from dataclasses import dataclass

from django.http import HttpRequest
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from assessments.actions.models import Action
from assessments.actions.suggestions import open_suggestions
from assessments.evaluations.cache import result_of
from assessments.evaluations.result import AssessmentResult
from assessments.revisions.drafts import listed
from assessments.revisions.duties import circumstances_of, duties_of
from assessments.revisions.follow_ups import key_prefix
from assessments.revisions.questions import SECTIONS, Question, page_questions
from assessments.risk_assessments.models import Assessment, Derogation, Route
from languages import local
from limits.duties.triggers import objections_to

ONWARDS = "onwards"


@dataclass(frozen=True)
class Task:
    id: str
    title: str
    url: str
    missing: list[str]  # each of these blocks sign-off
    remark: str = ""
    is_advised: bool = False  # worth doing, though the record can be signed without it


def tasks_of(assessment: Assessment, result: AssessmentResult, asked: list[Question]) -> list[Task]:
    equipment = assessment.workplace.url("detail" if result.points else "screen")
    unlisted, details = list(_sources(assessment, result)), list(_details(assessment, result))
    return [
        Task("sources", _("List and screen the equipment"), equipment, unlisted),
        _evidence(assessment, result, is_screened=not unlisted),
        Task("details", _("Say who assessed, and when to review"), assessment.url("details"), details),
        *_answers(assessment, asked),
        _plan(assessment, result),
    ]


def blockers(tasks: list[Task]) -> list[str]:
    return [text for task in tasks for text in task.missing]


def next_task(tasks: list[Task]) -> Task | None:
    return next((task for task in tasks if task.missing), None)


def after_task(request: HttpRequest, assessment: Assessment, otherwise: str) -> str:
    """Someone who came by “Do the next task” is taken straight on to the one after it."""
    if ONWARDS not in request.GET:
        return otherwise
    fresh = Assessment.objects.select_related("workplace").get(pk=assessment.pk)
    result = result_of(fresh)
    task = next_task(tasks_of(fresh, result, page_questions(fresh, result)))
    if task is None:
        return fresh.url("sign")
    # A task that is still not done is best seen among the others.
    return fresh.get_absolute_url() if task.url == request.path else f"{task.url}?{ONWARDS}"


def _evidence(assessment: Assessment, result: AssessmentResult, *, is_screened: bool) -> Task:
    waiting = [verdict.source for verdict in result.open_sources]
    unmeasured = [point.point for point in result.points if not point.has_readings]
    address = assessment.workplace.url("evidence")
    if waiting:
        remark = _("Not settled yet: %s.") % listed(waiting, 4)
    elif unmeasured:
        remark = _("Points without readings: %s.") % listed(unmeasured, 4)
        address = f"{reverse('survey-add')}?workplace={assessment.workplace_id}"
    elif is_screened:
        remark = _("Every source has a basis.")
    else:
        remark = _("The equipment list will show whether any needs more.")
    is_advised = bool(waiting or unmeasured) or not is_screened
    return Task("readings", _("Say how you know each source's fields"), address, [], remark, is_advised)


def _answers(assessment: Assessment, asked: list[Question]) -> Iterator[Task]:
    faults = {
        "open": _("Not answered: %s."),
        "stale": _("The data changed after you answered: %s."),
        "foreign": _("Typed when the record was in another language: %s."),
    }
    for section, title in SECTIONS.items():
        if own := [each for each in asked if each.section == section]:
            states = [("foreign" if each.is_foreign else each.state, each.title.rstrip(".")) for each in own]
            titles = {fault: [name for state, name in states if state == fault] for fault in faults}
            missing = [text % listed(titles[state], 3) for state, text in faults.items() if titles[state]]
            yield Task(section, str(title), reverse("assessment-answers", args=[assessment.pk, section]), missing)


def _plan(assessment: Assessment, result: AssessmentResult) -> Task:
    title = _("Decide the measures")
    if count := len(open_suggestions(assessment, result)):
        text = ngettext("%d suggested measure is undecided.", "%d suggested measures are undecided.", count) % count
        return Task("plan", title, assessment.url("decide"), [text])
    if not any(duty.id == "action_plan" for duty in duties_of(assessment, result)):
        return Task("plan", title, assessment.url("plan"), [], _("The results call for no action plan."))
    measures = assessment.actions.filter(archived_at=None).exclude(suggestion__startswith=key_prefix())
    planned, missing = measures.exclude(state=Action.State.SET_ASIDE).select_related("source"), []
    if not planned:
        missing = [_("The law calls for an action plan, and it has no action.")]
    elif result.status in ("not_demonstrated", "exceeded") and not any(each.is_open for each in planned):
        missing = [_("The limits are not shown to be met, and no action is open.")]
    return Task("plan", title, assessment.url("plan"), missing)


def _sources(assessment: Assessment, result: AssessmentResult) -> Iterator[str]:
    sources = assessment.workplace.sources.filter(archived_at=None)
    if not result.points and not sources.exists():
        yield _("No equipment is listed.")
    if names := [found.source for found in result.findings if found.code == "unscreened"]:
        yield _("Neither screened nor measured: %s.") % listed(names)


def _details(assessment: Assessment, result: AssessmentResult) -> Iterator[str]:
    needed = ["assessor", "competence", "consultation"]
    if assessment.route != Route.FULL:
        needed.append("route_reason")
    if assessment.derogation:
        needed.append("derogation_reference")
    if assessment.derogation == Derogation.EXEMPTION:
        needed.append("derogation_ends_on")
    if empty := [str(getattr(Assessment, name).field.verbose_name) for name in needed if not getattr(assessment, name)]:
        yield _("Missing: %s.") % local.with_semicolons(empty)
    today = timezone.localdate()
    if assessment.review_on <= today:
        yield _("The review date must be in the future.")
    if assessment.derogation and assessment.derogation_ends_on and assessment.derogation_ends_on < today:
        yield _("The derogation has expired.")
    yield from (objection.text for objection in objections_to(assessment.route, result, circumstances_of(assessment)))
