"""What a member is shown of the training, surveillance and notifications that the law makes due."""

from typing import Any

from django.db.models import QuerySet

from accounts.actors import Actor
from accounts.roles import Right
from assessments.registers.models import Surveillance
from assessments.revisions.notifications import signed_to_tell, to_tell
from assessments.revisions.recurring import Due, surveillance_dates, training_dates
from assessments.risk_assessments.models import Assessment

MOST_WORKERS = 8  # on an assessment's page


def due_soon(actor: Actor, assessments: QuerySet[Assessment]) -> dict[str, list[Any]]:
    """Whoever shows the workers of `surveillance` must call `note_read`."""
    found = {kind: [due for due in dates if due.is_near] for kind, dates in _dates(actor, assessments).items()}
    return {**found, "to_tell": [own for own in signed_to_tell(assessments) if own.is_open]}


def due_for(actor: Actor, assessment: Assessment) -> dict[str, list[Any]]:
    """Also what is far off, or done."""
    found = _dates(actor, Assessment.objects.filter(pk=assessment.pk))
    if "surveillance" in found:
        found["surveillance"] = found["surveillance"][:MOST_WORKERS]
        note_read(actor, found["surveillance"])
    return {**found, "to_tell": to_tell(assessment)}


def note_read(actor: Actor, shown: list[Due]) -> None:
    workers = [due.worker.pk for due in shown if due.worker]
    Surveillance.note_read(actor, [Surveillance(worker_id=pk) for pk in workers])


def _dates(actor: Actor, assessments: QuerySet[Assessment]) -> dict[str, list[Due]]:
    kinds = {"training": (Right.READ_WORKERS, training_dates), "surveillance": (Right.READ_HEALTH, surveillance_dates)}
    return {kind: dates(assessments) for kind, (right, dates) in kinds.items() if right in actor.rights}
