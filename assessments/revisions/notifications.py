"""Whom the law wants told. Telling them is recorded as an action, so it is in the plan and in later revisions."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from uuid import UUID

from django.db.models import QuerySet
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

import languages
from accounts.actors import Actor
from accounts.roles import Right
from assessments.actions.models import Action
from assessments.evaluations.cache import result_of
from assessments.records.services import save_record, writing
from assessments.revisions.duties import circumstances_of
from assessments.revisions.follow_ups import key_of, key_prefix, signed_follow_ups
from assessments.risk_assessments.models import Assessment
from common.errors import ConflictError
from limits.duties import Notification, law_of
from limits.duties.triggers import notifications_for


@dataclass(frozen=True)
class ToTell:
    assessment: Assessment
    regime: str
    notification: Notification
    key: str
    action: Action | None

    @property
    def is_open(self) -> bool:
        return self.action is None or self.action.is_open

    @property
    def url(self) -> str:
        return reverse("assessment-tell", args=[self.assessment.pk], query={"key": self.key})


def to_tell(assessment: Assessment) -> list[ToTell]:
    """By today's result, and what the signed revisions have left."""
    own = Assessment.objects.filter(pk=assessment.pk)
    if not law_of(assessment.regime).notifications:
        return signed_to_tell(own)
    result, actions = result_of(assessment), _actions(own)[assessment.pk]
    found = {}
    for notification in notifications_for(result, circumstances_of(assessment)):
        if notification.again_with != "revision":  # that one waits for the signature
            key = key_of(notification, assessment, result)
            action = next((action for action in actions if action.suggestion == key), None)
            found[notification.id] = ToTell(assessment, assessment.regime, notification, key, action)
    for signed in signed_to_tell(own):
        today = found.get(signed.notification.id)
        if today is None or (signed.is_open and not today.is_open):
            found[signed.notification.id] = signed
    return list(found.values())


def signed_to_tell(assessments: QuerySet[Assessment]) -> list[ToTell]:
    """An excess that was signed and never reported stays, even once a later revision is clear of it."""
    latest = {
        (signed.assessment.pk, notification_id): (signed, key)
        for signed in signed_follow_ups(assessments)
        for notification_id, key in signed.follow_ups["notifications"].items()
    }
    actions = _actions(assessments) if latest else {}
    regimes = {signed.follow_ups["regime"] for signed, _key in latest.values()}
    known = {(regime, own.id): own for regime in regimes for own in law_of(regime).notifications}
    found = []
    for (pk, notification_id), (signed, key) in latest.items():
        regime = signed.follow_ups["regime"]
        if notification := known.get((regime, notification_id)):
            action = next(_answering(actions[pk], notification, key, signed.at), None)
            found.append(ToTell(signed.assessment, regime, notification, key, action))
    return found


def _answering(actions: list[Action], notification: Notification, key: str, signed_at: datetime) -> Iterator[Action]:
    yield from (action for action in actions if action.suggestion == key)
    if notification.again_with != "revision":  # telling of later findings covers the signed ones
        later = (action for action in actions if action.created_at >= signed_at)
        yield from (action for action in later if action.suggestion.startswith(key_prefix(notification.id)))


def _actions(assessments: QuerySet[Assessment]) -> dict[UUID, list[Action]]:
    found = defaultdict(list)
    for action in Action.objects.live().filter(assessment__in=assessments, suggestion__startswith=key_prefix()):
        found[action.assessment_id].append(action)
    return found


def record_telling(*, actor: Actor, assessment: Assessment, key: str, note: str, is_needless: bool = False) -> Action:
    """A repeated request finds the action that it made."""
    actor.require(Right.ASSESS)
    with languages.speaking(assessment.language):
        result_of(assessment)  # worked out before the lock
    with writing(actor, Right.ASSESS):
        with languages.speaking(assessment.language):
            found = next((own for own in to_tell(assessment) if own.key == key), None)
        if found is None:
            raise ConflictError(_("This no longer applies as it was shown. Look at the assessment again."))
        if found.action and not found.is_open:
            return found.action
        action = found.action or Action(
            assessment=assessment,
            description=f"{found.notification.title} ({found.notification.citation})",
            measure="information",
            suggestion=key,
            owner=(actor.user.name or actor.user.email)[:200],
            due_on=timezone.localdate(),
        )
        if is_needless:
            action.state, action.reason = Action.State.SET_ASIDE, note
        else:
            action.state, action.evidence = Action.State.DONE, note
        return save_record(actor=actor, record=action)
