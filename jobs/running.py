"""Claiming a job, holding its lease while it runs, and ending it exactly once."""

import logging
import threading
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta

from celery.exceptions import SoftTimeLimitExceeded
from django.db import DatabaseError, InterfaceError, connection, transaction
from django.db.models import F, QuerySet
from django.db.models.functions import Now
from django.utils import timezone
from django.utils.translation import gettext as _

import languages
from common.disk import is_disk_full
from common.errors import ConflictError, StorageError, StorageOutageError
from jobs.kinds import KINDS, in_lane, lane_of
from jobs.models import WAITING_FOR_ROOM, Job
from jobs.queue import IS_DUE, MOST_ATTEMPTS, known_language

logger = logging.getLogger(__name__)
LEASE = timedelta(seconds=10)
HEARTBEAT_SECONDS = 2.0
SHORTEST_PAUSE_SECONDS, LONGEST_PAUSE_SECONDS = 3, 300


class JobError(Exception):
    """A failure that trying again would not mend. Its text is shown to the user."""


class LostClaimError(Exception):
    """The job was cancelled, or its lease ran out and it is someone else's now."""


class Run:
    def __init__(self, job: Job) -> None:
        self.job = job
        self._latest = (job.progress, job.stage)
        self._is_lost = False
        self._began = time.monotonic()

    @property
    def _held(self) -> QuerySet[Job]:
        return Job.objects.filter(pk=self.job.pk, claim=self.job.claim, status=Job.Status.RUNNING)

    def report(self, progress: int, stage: str) -> None:
        self._latest = (progress, stage)
        if not self._renew():
            raise LostClaimError

    def report_soon(self, progress: int, stage: str) -> None:
        """Left for the next heartbeat to write, so it is cheap, and safe in a transaction that only reads."""
        if self._is_lost:
            raise LostClaimError
        self._latest = (progress, stage)

    def _renew(self) -> bool:
        progress, stage = self._latest
        return bool(self._held.update(progress=progress, stage=stage, lease_until=Now() + LEASE))

    def beat(self) -> None:
        # Read before writing: on SQLite, whoever cancelled the job may hold the write lock until the work stops.
        self._is_lost = Job.objects.filter(pk=self.job.pk).exclude(claim=self.job.claim).exists()
        if not self._is_lost:
            self._renew()

    @contextmanager
    def finishing(self) -> Iterator[None]:
        """What is written in here is committed together with the job's end, or not at all."""
        with transaction.atomic():
            if not self._held.update(
                status=Job.Status.DONE, progress=100, stage="", error="", finished_at=timezone.now()
            ):
                raise LostClaimError
            yield

    def give_up(self, reason: str, *, for_good: bool) -> None:
        if for_good or self.job.attempts >= MOST_ATTEMPTS:
            self._held.update(status=Job.Status.FAILED, error=reason, stage="", finished_at=timezone.now())
        else:
            self._held.update(status=Job.Status.QUEUED, claim=None, progress=0, stage="", published_at=None)

    def pause(self, reason: str) -> None:
        """Puts the job back with the attempt not counted. Long work pauses longer, so that it does not hog its lane."""
        worked = time.monotonic() - self._began
        seconds = min(max(worked, SHORTEST_PAUSE_SECONDS), LONGEST_PAUSE_SECONDS)

        def put_back() -> bool:
            try:
                self._held.update(
                    status=Job.Status.QUEUED,
                    claim=None,
                    attempts=F("attempts") - 1,
                    progress=0,
                    stage=reason,
                    published_at=None,
                    paused_until=Now() + timedelta(seconds=seconds),
                )
            except (DatabaseError, InterfaceError):
                return False
            return True

        def keep_trying() -> None:
            while not put_back():
                connection.close()
                time.sleep(HEARTBEAT_SECONDS)
            connection.close()

        if not put_back():  # the database has no room either; the worker must stay free to be stopped
            threading.Thread(target=keep_trying, daemon=True).start()

    @contextmanager
    def heartbeat(self) -> Iterator[None]:
        ended = threading.Event()

        def keep_beating() -> None:
            while not ended.wait(HEARTBEAT_SECONDS):
                try:
                    self.beat()
                except (DatabaseError, InterfaceError):
                    connection.close()
            connection.close()

        thread = threading.Thread(target=keep_beating, daemon=True)
        thread.start()
        try:
            yield
        finally:
            ended.set()
            thread.join()


def claim(job_id: str | uuid.UUID) -> Run | None:
    token = uuid.uuid4()
    Job.objects.filter(IS_DUE, pk=job_id).update(
        status=Job.Status.RUNNING,
        claim=token,
        lease_until=Now() + LEASE,
        attempts=F("attempts") + 1,
        paused_until=None,
        stage="",
    )
    job = Job.objects.filter(pk=job_id, claim=token).first()
    return Run(job) if job else None


def run_job(job_id: str | uuid.UUID) -> None:
    """Does nothing if the job is taken or over, so a message may arrive any number of times."""
    if run := claim(job_id):
        with languages.speaking(known_language(run.job.language)):
            _attempt(run)


def _attempt(run: Run) -> None:
    try:
        with run.heartbeat():
            KINDS[run.job.kind].work(run)
    except LostClaimError:
        logger.warning("Job %s was cancelled, or taken over by another worker.", run.job.pk)
    except Exception as error:
        if not connection.in_atomic_block:
            connection.close_if_unusable_or_obsolete()
        _end_attempt(run, error)


def _end_attempt(run: Run, error: Exception) -> None:
    if is_disk_full(error):
        logger.warning("Job %s waits, because the disk is full.", run.job.pk)
        run.pause(str(WAITING_FOR_ROOM))
    elif isinstance(error, StorageOutageError):
        run.pause(_("The file storage does not answer. The work goes on by itself once it does."))
    elif isinstance(error, JobError | ConflictError):
        run.give_up(str(error), for_good=True)
    elif isinstance(error, SoftTimeLimitExceeded):
        run.give_up(_("The work took too long and was stopped."), for_good=True)
    elif isinstance(error, StorageError):
        run.give_up(str(error), for_good=False)
    else:
        logger.error("Job %s failed.", run.job.pk, exc_info=error)
        # An exception's own text may hold a path or someone's data, so only its kind is shown.
        reason = _("An unexpected error occurred (%s). The server's log has more.") % type(error).__name__
        run.give_up(reason, for_good=False)


def take_message(job_id: str) -> None:
    """An interrupted job has waited its turn once, so it goes ahead of the others in its lane."""
    if not (job := Job.objects.filter(pk=job_id).first()):
        return
    waiting = Job.objects.filter(in_lane(lane_of(job.kind)), IS_DUE)
    interrupted = waiting.filter(attempts__gt=0).exclude(pk=job_id)
    try:
        if earlier := interrupted.order_by("created_at").first():
            run_job(earlier.pk)
        run_job(job_id)
    except DatabaseError as error:
        if not is_disk_full(error):
            raise
        logger.warning("Job %s waits, because the database's disk is full.", job_id)
