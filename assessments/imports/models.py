import uuid

from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from simple_history.models import HistoricalRecords

from accounts.actors import Actor
from accounts.models import Organisation
from accounts.roles import Right
from assessments.records.models import Record
from assessments.surveys.models import Survey
from assessments.workplaces.models import Workplace
from jobs.models import Job


def _path(upload: "Import", name: str) -> str:
    return f"{upload.organisation_id}/surveys/{uuid.uuid4()}"


class Import(models.Model):
    """Until it is stored, nothing of it is in any survey."""

    class State(models.TextChoices):
        READING = "reading"
        REFUSED = "refused"
        PREVIEWED = "previewed"
        STORING = "storing"
        STORED = "stored"

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    workplace = models.ForeignKey(Workplace, models.PROTECT, related_name="+")
    survey = models.ForeignKey(Survey, models.PROTECT, null=True, related_name="+")
    new_survey = models.JSONField(default=dict)  # the fields of the survey to make, if there is none yet
    name = models.CharField(max_length=255)
    file = models.FileField(upload_to=_path, max_length=200)
    size = models.BigIntegerField()
    sha256 = models.CharField(max_length=64)
    options = models.JSONField(default=dict)
    profile = models.CharField(max_length=200, blank=True)  # the saved mapping that was applied
    state = models.CharField(max_length=10, choices=State, default=State.READING)
    preview = models.JSONField(null=True)
    refusal = models.JSONField(null=True)
    table = models.JSONField(null=True)  # its headers, first rows and guesses, for mapping columns
    job = models.ForeignKey(Job, models.PROTECT, null=True, related_name="imports")
    created_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("import-detail", args=[self.pk])

    @classmethod
    def of(cls, actor: Actor) -> "models.QuerySet[Import]":
        actor.require(Right.SURVEY)
        return cls.objects.filter(organisation=actor.organisation).select_related("job", "workplace")

    @property
    def is_busy(self) -> bool:
        return self.state in (self.State.READING, self.State.STORING)


class MappingProfile(Record):
    """How to read one meter's files. It is applied to any file with the same headers."""

    name = models.CharField(_("name"), max_length=200)
    headers = models.JSONField(default=list, editable=False)
    options = models.JSONField(default=dict, editable=False)
    history = HistoricalRecords()

    archiving_means = _("It is no longer applied to new files.")

    class Meta:
        ordering = ["name"]
        verbose_name, verbose_name_plural = _("saved mapping"), _("saved mappings")

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("mappingprofile-list")
