"""Mails admins and assessors about what has fallen due. Each thing is mailed once, and no mail has health data."""

import uuid
from collections import defaultdict
from collections.abc import Iterator

from django.conf import settings
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

import languages
from accounts.models import Membership, Organisation
from accounts.roles import Role
from assessments.dashboard.attention import expiring_instruments, overdue_actions
from assessments.dashboard.models import Notice
from assessments.evaluations.summaries import refresh
from assessments.revisions.notifications import signed_to_tell
from assessments.revisions.recurring import surveillance_dates, training_dates
from assessments.revisions.review import due_for_review, review_causes
from assessments.risk_assessments.models import Assessment
from common import mail
from common.templatetags.design import day


def _due(organisation: Organisation) -> Iterator[tuple[str, str, str]]:
    """A key, a line and a path. An action's own words are left out: someone may have typed a name into them."""
    assessments = Assessment.objects.filter(organisation=organisation, archived_at=None)
    refresh(assessments.filter(latest_revision__isnull=False), wait=True)
    for assessment in due_for_review(assessments):
        for code, text in review_causes(assessment).items():
            line = _("Review due: %(assessment)s. %(why)s") % {"assessment": assessment, "why": text}
            yield f"review {assessment.latest_revision_id} {code}", line, assessment.get_absolute_url()
    for action in overdue_actions(organisation):
        line = _("An action in %(workplace)s was due on %(date)s.") % {
            "workplace": action.assessment.workplace,
            "date": day(action.due_on),
        }
        yield f"action {action.pk} {action.due_on}", line, action.get_absolute_url()
    for instrument in expiring_instruments(organisation):
        line = _("The calibration of %(name)s is valid until %(date)s.") % {
            "name": instrument,
            "date": day(instrument.calibrated_until),
        }
        yield f"calibration {instrument.pk} {instrument.calibrated_until}", line, instrument.get_absolute_url()
    for due in training_dates(assessments.filter(workplace__archived_at=None)):
        if due.is_near:
            line = _("The instruction of workers in %(workplace)s is due on %(date)s.")
            line %= {"workplace": due.workplace, "date": day(due.on)}
            yield f"training {due.workplace.pk} {due.on}", line, reverse("home")
    for own in signed_to_tell(assessments.filter(workplace__archived_at=None)):
        if own.is_open:
            line = _("%(workplace)s: %(title)s") % {
                "workplace": own.assessment.workplace,
                "title": own.notification.title,
            }
            yield f"{own.assessment.pk} {own.key}", line, own.assessment.get_absolute_url()


def _surveillance_due(organisation: Organisation) -> Iterator[tuple[str, str, str]]:
    """Once a month while any is due. Neither the line nor its key says whose, where or since when."""
    assessments = Assessment.objects.filter(organisation=organisation, archived_at=None, workplace__archived_at=None)
    if any(due.is_near for due in surveillance_dates(assessments)):
        line = _("Health surveillance is due, or soon will be. Sign in to see for whom.")
        yield f"surveillance {timezone.localdate():%Y-%m}", line, reverse("home")


def send_digests() -> None:
    if not settings.MAIL_IS_SET_UP:
        return
    for organisation in Organisation.objects.filter(is_demo=False):
        for language, memberships in _readers(organisation).items():
            with languages.speaking(language):
                due, confidential = list(_due(organisation)), list(_surveillance_due(organisation))
                for membership in memberships:
                    if own := due + (confidential if membership.health_access else []):
                        _send(membership, own)


def _readers(organisation: Organisation) -> dict[str, list[Membership]]:
    """By language. Whoever has left it to the browser gets that of the latest assessment."""
    usual = Assessment.objects.filter(organisation=organisation).values_list("language", flat=True).first()
    readers = defaultdict(list)
    for membership in organisation.memberships.filter(role__in=[Role.ADMIN, Role.ASSESSOR]).select_related("user"):
        readers[membership.user.language or usual or languages.ENGLISH].append(membership)
    return readers


def _send(membership: Membership, due: list[tuple[str, str, str]]) -> None:
    # The rows are claimed before the mail goes, so two workers cannot both send it.
    batch = uuid.uuid4()
    Notice.objects.bulk_create(
        [Notice(membership=membership, key=key, batch=batch) for key, _line, _path in due], ignore_conflicts=True
    )
    claimed = Notice.objects.filter(membership=membership, batch=batch)
    new = set(claimed.values_list("key", flat=True))
    if lines := [f"{line}\n{settings.BASE_URL}{path}" for key, line, path in due if key in new]:
        subject = _("EMF Ledger: due at %s") % " ".join(membership.organisation.name.split())
        if not mail.send(kind="digest", subject=subject, text="\n\n".join(lines), to=membership.user.email):
            claimed.delete()  # so that the next hour tries again
