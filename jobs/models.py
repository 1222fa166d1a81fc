import uuid

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

import languages
from accounts.models import Organisation, User
from common.disk import full_folders

WAITING_FOR_ROOM = _("The server’s disk is full: no space is left. The work goes on by itself once there is room.")


class Job(models.Model):
    """The row is the job. Celery carries only its id, so a lost message loses nothing."""

    class Status(models.TextChoices):
        QUEUED = "queued", _("Waiting")
        RUNNING = "running", _("In progress")
        DONE = "done", pgettext_lazy("a background job", "Done")
        FAILED = "failed", _("Failed")

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="jobs")
    requested_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")  # none for the product's own
    kind = models.CharField(max_length=40)
    language = models.CharField(max_length=2, default=languages.ENGLISH)  # it runs in the one it was asked for in
    status = models.CharField(max_length=10, choices=Status, default=Status.QUEUED)
    progress = models.PositiveSmallIntegerField(default=0)  # per cent
    stage = models.CharField(max_length=200, blank=True)
    error = models.TextField(blank=True)
    attempts = models.PositiveSmallIntegerField(default=0)
    claim = models.UUIDField(null=True)  # only the holder of this may finish the job
    lease_until = models.DateTimeField(null=True)
    published_at = models.DateTimeField(null=True)
    paused_until = models.DateTimeField(null=True)  # set while it waits for the storage; `stage` says why
    created_at = models.DateTimeField(default=timezone.now)
    finished_at = models.DateTimeField(null=True)

    class Meta:
        indexes = [models.Index(fields=["status", "created_at"])]

    def __str__(self) -> str:
        return f"{self.kind} ({self.status})"

    @property
    def is_open(self) -> bool:
        return self.status in (self.Status.QUEUED, self.Status.RUNNING)

    @property
    def waiting_reason(self) -> str:
        """Blank unless a fault holds it up. A full disk may have kept the worker from writing that down."""
        if self.status == self.Status.QUEUED and self.paused_until:
            return self.stage
        return str(WAITING_FOR_ROOM) if self.is_open and full_folders() else ""

    @property
    def is_waiting_long(self) -> bool:
        return self.status == self.Status.QUEUED and (timezone.now() - self.created_at).total_seconds() > 30

    @property
    def tone(self) -> str:
        return {"done": "good", "failed": "bad"}.get(self.status, "waiting")


class Presence(models.Model):
    """A worker or scheduler that was running a moment ago."""

    role = models.CharField(max_length=20)
    name = models.CharField(max_length=300)
    seen_at = models.DateTimeField()
    setup = models.JSONField(default=dict)  # digests of the settings that all machines must have alike

    def __str__(self) -> str:
        return f"{self.role} {self.name}"
