"""Getting a job's id to a worker, and again whenever it may have been lost."""

import logging
from datetime import timedelta
from uuid import UUID

from celery import current_app
from django.db import transaction
from django.db.models import Q
from django.db.models.functions import Now
from django.utils import timezone
from django.utils.translation import gettext as _

import languages
from accounts.actors import Actor
from accounts.models import User
from common.errors import ConflictError
from jobs.kinds import Lane, in_lane, lane_of
from jobs.models import Job

logger = logging.getLogger(__name__)
MOST_ATTEMPTS = 3
REPUBLISH_AFTER = timedelta(seconds=10)
SWEPT_AT_ONCE = 20
IS_DUE = Q(status=Job.Status.QUEUED) & (Q(paused_until=None) | Q(paused_until__lte=Now()))


def enqueue(*, actor: Actor, kind: str) -> Job:
    return enqueue_for(actor.organisation.pk, kind=kind, user=actor.user)


def enqueue_for(organisation: UUID, *, kind: str, user: User | None = None) -> Job:
    job = Job.objects.create(organisation_id=organisation, requested_by=user, kind=kind, language=languages.current())
    transaction.on_commit(lambda: publish(job.pk), robust=True)
    return job


def known_language(code: str) -> str:
    """A row may come from a loaded export. Whatever it says must not stop a worker."""
    return code if code in languages.NAMES else languages.ENGLISH


def retry(job: Job) -> None:
    again = {"status": Job.Status.QUEUED, "attempts": 0, "progress": 0, "stage": "", "error": "", "finished_at": None}
    if not Job.objects.filter(pk=job.pk, status=Job.Status.FAILED).update(**again, published_at=None):
        raise ConflictError(_("Only a job that has failed can be tried again."))
    transaction.on_commit(lambda: publish(job.pk), robust=True)


def cancel(job: Job, reason: str) -> None:
    """Whoever is running it loses the claim, and so cannot finish. A job that is over stays as it is."""
    unfinished = Job.objects.filter(pk=job.pk, status__in=[Job.Status.QUEUED, Job.Status.RUNNING])
    unfinished.update(status=Job.Status.FAILED, claim=None, error=reason, stage="", finished_at=timezone.now())


def publish(job_id: UUID) -> bool:
    lane = lane_of(Job.objects.values_list("kind", flat=True).get(pk=job_id))
    try:
        current_app.send_task("jobs.run", [str(job_id)], queue=lane.queue, ignore_result=True)
    except Exception as error:  # whatever the broker's fault, the row is safe and the sweep will send it
        logger.warning("Job %s could not be sent to the queue yet: %s", job_id, error)
        return False
    Job.objects.filter(pk=job_id).update(published_at=Now())
    return True


def sweep() -> None:
    take_back_abandoned()
    send_waiting()


def take_back_abandoned() -> None:
    abandoned = Job.objects.filter(status=Job.Status.RUNNING, lease_until__lt=Now())
    if abandoned.exists():
        given_up = abandoned.filter(attempts__gte=MOST_ATTEMPTS)
        for language in set(given_up.values_list("language", flat=True)):
            with languages.speaking(known_language(language)):
                error = _("The work was interrupted %s times. The worker may be short of memory.") % MOST_ATTEMPTS
            failed = {"status": Job.Status.FAILED, "claim": None, "finished_at": timezone.now(), "error": error}
            given_up.filter(language=language).update(**failed)
        abandoned.filter(attempts__lt=MOST_ATTEMPTS).update(status=Job.Status.QUEUED, claim=None, published_at=None)


def send_waiting() -> None:
    """The oldest in each lane, in case their messages were lost. Times are the database's, as machines may differ."""
    unsent = Q(published_at=None) | Q(published_at__lt=Now() - REPUBLISH_AFTER)
    waiting = Job.objects.filter(unsent, IS_DUE).order_by("created_at")
    for lane in Lane:
        for job_id in waiting.filter(in_lane(lane)).values_list("pk", flat=True)[:SWEPT_AT_ONCE]:
            if not publish(job_id):
                return
