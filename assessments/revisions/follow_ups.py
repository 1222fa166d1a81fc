"""What a law wants after the signature. Each revision repeats it in a column, so that lists need not read snapshots."""

import hashlib
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime
from typing import NotRequired, TypedDict

from django.db.models import QuerySet

from assessments.evaluations.result import AssessmentResult
from assessments.revisions.duties import circumstances_of, duties_of
from assessments.revisions.models import Revision
from assessments.risk_assessments.models import Assessment
from limits.duties import Notification
from limits.duties.triggers import notifications_for


class Keep(TypedDict):
    years: int
    citation: str


class FollowUps(TypedDict):
    regime: str
    keep: NotRequired[Keep]
    every_years: dict[str, int]  # by the id of the duty
    notifications: dict[str, str]  # the key of the action that answers each, by its id


@dataclass(frozen=True)
class Signed:
    assessment: Assessment
    at: datetime
    follow_ups: FollowUps
    is_latest: bool


def follow_ups_of(assessment: Assessment, result: AssessmentResult) -> FollowUps | None:
    duties, notifications = duties_of(assessment, result), notifications_for(result, circumstances_of(assessment))
    found: FollowUps = {
        "regime": assessment.regime,
        "every_years": {duty.id: duty.every_years for duty in duties if duty.every_years},
        "notifications": {own.id: key_of(own, assessment, result) for own in notifications},
    }
    if keeping := next((duty for duty in duties if duty.keep_years), None):
        found["keep"] = {"years": keeping.keep_years, "citation": keeping.citation}
    return found if keeping or notifications or found["every_years"] else None


def key_of(notification: Notification, assessment: Assessment, result: AssessmentResult) -> str:
    """It changes with what there is to tell, and never with the language."""
    places = [(str(point.id), point.status.value) for point in result.points if point.findings]
    places += [(verdict.id, verdict.status.value) for verdict in result.sources if verdict.findings]
    occasions = {
        "findings": (sorted(places), sorted(result.measurement_counts)),
        "revision": assessment.latest_revision_id,  # the one before, as the key is made for the signature
        "derogation": (assessment.derogation, assessment.derogation_ends_on),
    }
    occasion = hashlib.sha256(repr(occasions[notification.again_with]).encode()).hexdigest()
    return f"{key_prefix(notification.id)}{occasion[:16]}"


def key_prefix(notification_id: str = "") -> str:
    return f"tell:{notification_id}:" if notification_id else "tell:"


def signed_follow_ups(assessments: QuerySet[Assessment]) -> Iterator[Signed]:
    """Oldest first."""
    revisions = Revision.objects.filter(assessment__in=assessments, follow_ups__isnull=False)
    for revision in revisions.select_related("assessment__workplace").defer("snapshot").order_by("version"):
        is_latest = revision.assessment.latest_revision_id == revision.pk
        yield Signed(revision.assessment, revision.signed_at, revision.follow_ups, is_latest)


def years_after(day: date, years: int) -> date:
    try:
        return day.replace(year=day.year + years)
    except ValueError:  # 29 February
        return date(day.year + years, 2, 28)
