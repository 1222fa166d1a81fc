"""The task list: what is done, what is missing, and what to do next."""

from collections.abc import Iterator
from dataclasses import dataclass

from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from assessments.actions.models import Action
from assessments.actions.suggestions import open_suggestions
from assessments.evaluations.evaluating import Result
from assessments.evaluations.models import Assessment, Derogation, Route
from assessments.revisions.drafts import listed
from assessments.revisions.duties import duties_of
from assessments.revisions.questions import SECTIONS, Question


@dataclass(frozen=True)
class Task:
    id: str
    title: str
    url: str
    missing: list[str]  # each of these blocks sign-off
    remark: str = ""
    is_advised: bool = False  # worth doing, though the record can be signed without it


def tasks_of(assessment: Assessment, result: Result, asked: list[Question]) -> list[Task]:
    workplace = assessment.workplace
    measured = ngettext("%d point has readings.", "%d points have readings.", len(result["points"])) % len(
        result["points"]
    )
    wanted = [each["text"] for each in result["findings"] if each["source"]] + result["notes"]
    tasks = [
        Task(
            "sources",
            _("List and screen the equipment"),
            workplace.url("detail" if result["points"] else "screen"),
            list(_sources(assessment, result)),
        ),
        Task(
            "readings",
            _("Add readings where they are needed"),
            f"{reverse('survey-add')}?workplace={workplace.pk}",
            [],
            " ".join([measured, *wanted[:3]]) if result["points"] or wanted else _("None is needed so far."),
            bool(wanted),
        ),
        Task(
            "details",
            _("Say who assessed, and when to review"),
            assessment.url("details"),
            list(_details(assessment, result)),
        ),
    ]
    for section, title in SECTIONS.items():
        if own := [each for each in asked if each.section == section]:
            missing = [text % listed(titles, 3) for text, titles in _unanswered(own) if titles]
            tasks.append(
                Task(section, str(title), reverse("assessment-answers", args=[assessment.pk, section]), missing)
            )
    waiting = open_suggestions(assessment, result)
    missing = (
        [
            ngettext("%d suggested measure is undecided.", "%d suggested measures are undecided.", len(waiting))
            % len(waiting)
        ]
        if waiting
        else []
    )
    planned = assessment.actions.filter(archived_at=None).exclude(state=Action.State.SET_ASIDE)
    needed = any(duty.id == "action_plan" for duty in duties_of(assessment, result))
    if needed and not waiting and not planned.exists():
        missing.append(_("The law calls for an action plan, and it has no action."))
    elif (
        not waiting
        and result["status"] in ("not_demonstrated", "exceeded")
        and needed
        and not any(each.is_open for each in planned)
    ):
        missing.append(_("The limits are not shown to be met, and no action is open."))
    remark = "" if needed or waiting else _("The results call for no action plan.")
    return [
        *tasks,
        Task("plan", _("Decide the measures"), assessment.url("decide" if waiting else "plan"), missing, remark),
    ]


def blockers(tasks: list[Task]) -> list[str]:
    return [text for task in tasks for text in task.missing]


def _unanswered(asked: list[Question]) -> Iterator[tuple[str, list[str]]]:
    yield _("Not answered: %s."), [each.title.rstrip(".") for each in asked if each.state == "open"]
    yield (
        _("The data changed after you answered: %s."),
        [each.title.rstrip(".") for each in asked if each.state == "stale"],
    )


def _sources(assessment: Assessment, result: Result) -> Iterator[str]:
    sources = assessment.workplace.sources.filter(archived_at=None)
    if not result["points"] and not sources.exists():
        yield _("No equipment is listed.")
    unmeasured = {finding["source"] for finding in result["findings"]}
    if names := [each.name for each in sources.filter(screening="unscreened") if each.name in unmeasured]:
        yield _("Neither screened nor measured: %s.") % listed(names)


def _details(assessment: Assessment, result: Result) -> Iterator[str]:
    needed = ["assessor", "competence", "consultation"]
    needed += ["route_reason"] * (assessment.route != Route.FULL) + ["derogation_reference"] * bool(
        assessment.derogation
    )
    needed += ["derogation_ends_on"] * (assessment.derogation == Derogation.EXEMPTION)
    if empty := [str(getattr(Assessment, name).field.verbose_name) for name in needed if not getattr(assessment, name)]:
        yield _("Missing: %s.") % "; ".join(empty)
    today = timezone.localdate()
    if assessment.review_on <= today:
        yield _("The review date must be in the future.")
    if assessment.derogation and assessment.derogation_ends_on and assessment.derogation_ends_on < today:
        yield _("The derogation has expired.")
    if assessment.route != Route.FULL and (
        result["status"] != "compliant" or set(result["groups"].values()) != {"permitted"}
    ):
        yield _("A short route is open only where nothing is above a level or unassessed, for any group.")
    if assessment.route == Route.PUBLIC and assessment.explosives_nearby:
        yield _("The route for public places needs safety risks to be excluded.")
