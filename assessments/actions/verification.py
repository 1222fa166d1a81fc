"""Whether an action helped, by a later survey."""

from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from accounts.actors import Actor
from accounts.roles import Right
from assessments.actions.models import Action
from assessments.evaluations.evaluating import Result, evaluate_surveys
from assessments.evaluations.ranking import highest_index
from assessments.records.services import save_record
from assessments.surveys.models import MEASURED, Survey
from limits.results import Status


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
    before = _by_name(evaluate_surveys(assessment, assessment.regime, earlier))
    after = _by_name(evaluate_surveys(assessment, assessment.regime, [*earlier, survey]))
    action.verified_by = survey
    action.verification = [
        _compared(point.name, before.get(point.name), after[point.name]) for point in points if point.name in after
    ]
    return save_record(actor=actor, record=action)


def _by_name(result: Result) -> dict[str, Result]:
    return {point["point"]: {"status": point["status"], "index": highest_index(point)} for point in result["points"]}


def _compared(name: str, before: Result | None, after: Result) -> dict[str, Any]:
    before = before or {"status": Status.NOT_ASSESSED, "index": None}
    was, now = ((list(Status).index(each["status"]), each["index"] or 0) for each in (before, after))
    return {
        "point": name,
        "before": before,
        "after": after,
        "improved": now < was and after["status"] in (Status.COMPLIANT, Status.MEASURES_REQUIRED),
    }
