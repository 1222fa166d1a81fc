from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from accounts.actors import Actor
from accounts.roles import Right
from assessments.actions.models import Action
from assessments.actions.suggestions import open_suggestions
from assessments.evaluations.evaluating import Result, evaluate_surveys
from assessments.evaluations.models import Assessment
from assessments.evaluations.results import result_of
from assessments.records.services import save_record, writing
from assessments.surveys.models import MEASURED, Survey
from common.errors import ConflictError
from limits.results import Status

EXPORT_COLUMNS = [
    "workplace",
    "finding",
    "action",
    "measure",
    "points",
    "owner",
    "due",
    "state",
    "evidence",
    "reason set aside",
]


def decide(
    *,
    actor: Actor,
    assessment: Assessment,
    accepted: Sequence[str],
    set_aside: Mapping[str, str],
    owner: str,
    due_on: date | None,
) -> list[Action]:
    """Turns suggestions, named by key, into actions. One that is set aside is kept too, with its reason."""
    result, made = result_of(assessment), []
    with writing(actor, Right.ASSESS):
        waiting = {each.key: each for each in open_suggestions(assessment, result)}
        for key in [*accepted, *set_aside]:
            if (suggestion := waiting.pop(key, None)) is None:
                raise ConflictError(_("A suggestion has been decided already, or no longer applies."))
            action = Action(
                assessment=assessment, description=suggestion.text, measure=suggestion.measure, suggestion=key
            )
            action.finding = suggestion.finding[:300]
            if key in set_aside:
                action.state, action.reason = Action.State.SET_ASIDE, set_aside[key]
            else:
                action.owner, action.due_on = owner, due_on
            points = assessment.workplace.points.filter(pk__in=suggestion.points)
            made.append(save_record(actor=actor, record=action, related={"points": points}))
    return made


def verify_action(*, actor: Actor, action: Action, survey: Survey) -> Action:
    """Compares the action's points as they stood before a survey and with it."""
    actor.require(Right.ASSESS)
    assessment, points = action.assessment, list(action.points.all())
    if action.state != Action.State.DONE:
        raise ValidationError(_("Mark the action as done before verifying it."))
    if not points:
        raise ValidationError(_("Name the points that the action concerns before verifying it."))
    if survey.workplace_id != assessment.workplace_id or survey.archived_at:
        raise ValidationError({"survey": _("Choose a survey of this workplace.")})
    for point in points:
        if not any(
            model.objects.filter(survey=survey, point=point, archived_at=None).exists() for model in MEASURED.values()
        ):
            raise ValidationError({"survey": _("The survey has no reading at “%s”.") % point})
    earlier = [each for each in assessment.counted_surveys() if each.date < survey.date]
    if not earlier:
        raise ValidationError({"survey": _("The survey must be later than the one that led to the action.")})
    before, after = (
        _by_name(evaluate_surveys(assessment, assessment.regime, each)) for each in (earlier, [*earlier, survey])
    )
    action.verified_by = survey
    action.verification = [
        _compared(point.name, before.get(point.name), after[point.name]) for point in points if point.name in after
    ]
    return save_record(actor=actor, record=action)


def _by_name(result: Result) -> dict[str, Result]:
    return {
        point["point"]: {
            "status": point["status"],
            "index": max((check["index"] for check in point["checks"]), default=None),
        }
        for point in result["points"]
    }


def _compared(name: str, before: Result | None, after: Result) -> dict[str, Any]:
    before = before or {"status": Status.NOT_ASSESSED, "index": None}
    was, now = ((list(Status).index(each["status"]), each["index"] or 0) for each in (before, after))
    return {
        "point": name,
        "before": before,
        "after": after,
        "improved": now < was and after["status"] in (Status.COMPLIANT, Status.MEASURES_REQUIRED),
    }


def export_rows(assessment: Assessment) -> list[list[object]]:
    return [
        [
            assessment.workplace.name,
            action.finding,
            action.description,
            str(action.get_measure_display()),
            "; ".join(point.name for point in action.points.all()),
            action.owner,
            action.due_on,
            action.progress[1],
            action.evidence,
            action.reason,
        ]
        for action in assessment.actions.filter(archived_at=None).prefetch_related("points")
    ]
