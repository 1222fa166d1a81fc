"""What needs attention today, across all sites."""

from datetime import timedelta
from typing import Any

from django.db.models import Exists, OuterRef, Q, QuerySet
from django.utils import timezone

from accounts.actors import Actor
from accounts.models import Organisation
from accounts.roles import Right
from assessments.actions.models import Action
from assessments.evaluations import summaries
from assessments.imports.models import Import
from assessments.instruments.models import Instrument
from assessments.revisions.due_by_law import due_soon, note_read
from assessments.revisions.review import due_for_review, review_reasons, standings, with_review_data
from assessments.risk_assessments.models import Assessment
from assessments.workers.health import Declaration, IndividualAssessment
from assessments.workplaces.models import Source, Workplace

SHOWN = 8
CALIBRATION_WARNING = timedelta(days=30)


def attention(actor: Actor) -> dict[str, Any]:
    """The first few of each kind."""
    assessments = Assessment.objects.of(actor).live().filter(workplace__archived_at=None)
    unevaluated = summaries.refresh(assessments, most=SHOWN)
    assessed = Exists(Assessment.objects.live().filter(workplace=OuterRef("pk")))
    sources = Source.objects.of(actor).live().filter(workplace__archived_at=None).select_related("workplace")
    found = {
        "unevaluated": unevaluated,
        "pending": summaries.not_current(assessments).select_related("workplace")[: SHOWN if unevaluated else 0],
        "rows": [row for row in standings(with_review_data(summaries.worst(assessments))[:SHOWN]) if row.summary],
        "reviews": [(each, review_reasons(each)) for each in due_for_review(assessments)[:SHOWN]],
        "overdue": overdue_actions(actor.organisation)[:SHOWN],
        "unassessed": Workplace.objects.of(actor).live().filter(~assessed)[:SHOWN],
        "unscreened": sources.filter(screening="unscreened")[:SHOWN],
        "instruments": expiring_instruments(actor.organisation)[:SHOWN],
    }
    by_law = {kind: due[:SHOWN] for kind, due in due_soon(actor, assessments).items()}
    note_read(actor, by_law.get("surveillance", []))
    found |= by_law
    if Right.SURVEY in actor.rights:  # their readings count in no result, which is easy to forget
        found["uploads"] = Import.of(actor).exclude(state=Import.State.STORED).order_by("-created_at")[:SHOWN]
    if Right.READ_HEALTH in actor.rights:
        found["declarations"] = _declarations_to_assess(actor)
    return found


def declarations_waiting(actor: Actor) -> QuerySet[Declaration]:
    today = timezone.localdate()
    settled = IndividualAssessment.objects.filter(
        Q(ends_on=None) | Q(ends_on__gte=today), declaration=OuterRef("pk"), archived_at=None, review_on__gt=today
    )
    return Declaration.objects.of(actor).filter(Declaration.in_force(), ~Exists(settled))


def _declarations_to_assess(actor: Actor) -> list[Declaration]:
    declarations = list(declarations_waiting(actor).select_related("worker")[:SHOWN])
    Declaration.note_read(actor, declarations)
    return declarations


def overdue_actions(organisation: Organisation) -> QuerySet[Action]:
    return Action.objects.filter(
        organisation=organisation,
        archived_at=None,
        assessment__archived_at=None,
        state__in=[Action.State.PLANNED, Action.State.IN_PROGRESS],
        source__archived_at=None,
        due_on__lt=timezone.localdate(),
    ).select_related("assessment__workplace")


def expiring_instruments(organisation: Organisation) -> list[Instrument]:
    instruments = Instrument.objects.filter(organisation=organisation, archived_at=None).prefetch_related(
        "calibrations"
    )
    soon = timezone.localdate() + CALIBRATION_WARNING
    return [each for each in instruments if each.calibrated_until and each.calibrated_until <= soon]
