import uuid
from typing import Any

from django.db import models
from django.db.models.signals import post_delete
from django.dispatch import receiver
from django.urls import reverse
from django.utils import timezone
from django.utils.text import slugify
from django.utils.translation import gettext_lazy as _

import languages
from accounts.actors import Actor
from accounts.models import Organisation
from accounts.roles import Right
from assessments.models import Assessment, IndividualAssessment, Revision, Source, Zone
from common.storage import empty_folder
from jobs.models import Job


class Kind(models.TextChoices):
    ASSESSMENT = "assessment", _("Recorded assessment")
    ACTION_PLAN = "action_plan", _("Action plan")
    INDIVIDUAL = "individual", _("Individual assessment")
    WORKER_SHEET = "worker_sheet", _("Worker sheet")
    SIGNS = "signs", _("Signs")
    MANAGEMENT = "management", _("Management report")
    POST_NOTICE = "post_notice", _("Notice for each post")
    TECHNICAL_REPORT = "technical_report", _("Report to the inspectorate")


class Format(models.TextChoices):
    PDF = "pdf", _("PDF")
    DOCX = "docx", _("Word")


# The record that each kind of document is about, where that is not an assessment.
SUBJECTS = {Kind.INDIVIDUAL: ("individual_assessment",), Kind.SIGNS: ("source", "zone"), Kind.MANAGEMENT: ()}
PAPERS = (Kind.POST_NOTICE, Kind.TECHNICAL_REPORT)  # drafts from a revision, named as the duties that ask for them
EDITABLE_KINDS = (Kind.ASSESSMENT, Kind.ACTION_PLAN, Kind.MANAGEMENT, *PAPERS)
CONTENT_TYPES: dict[str, str] = {
    Format.PDF: "application/pdf",
    Format.DOCX: "application/vnd.openxmlformats-officedocument.wordprocessingml.document",
}


def folder_of(job: Job) -> str:
    """Every attempt of a job writes here, so what an interrupted one left behind can be found."""
    return f"{job.organisation_id}/reports/{job.pk}"


def _path(report: "Report", name: str) -> str:
    return f"{folder_of(report.job)}/{uuid.uuid4()}.{report.format}"


class Report(models.Model):
    """A document, and the job that makes it. Without a revision it shows the data at the time of rendering.

    Only a revision's PDF is the signed record. Its Word file is a copy.
    """

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    kind = models.CharField(max_length=20, choices=Kind)
    format = models.CharField(max_length=4, choices=Format, default=Format.PDF)
    language = models.CharField(max_length=2, choices=languages.NAMES, default=languages.ENGLISH)
    assessment = models.ForeignKey(Assessment, models.PROTECT, null=True, related_name="reports")
    revision = models.ForeignKey(Revision, models.PROTECT, null=True, related_name="reports")
    individual_assessment = models.ForeignKey(IndividualAssessment, models.CASCADE, null=True, related_name="reports")
    source = models.ForeignKey(Source, models.PROTECT, null=True, related_name="reports")
    zone = models.ForeignKey(Zone, models.PROTECT, null=True, related_name="reports")
    signs = models.JSONField(default=list)
    job = models.OneToOneField(Job, models.PROTECT, related_name="report")
    file = models.FileField(upload_to=_path, max_length=200, blank=True)
    sha256 = models.CharField(max_length=64, blank=True)
    size = models.BigIntegerField(null=True)
    created_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["-created_at", "pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["revision", "kind", "format"],
                condition=~models.Q(kind__in=PAPERS),  # which can be had in each language
                name="one_file_of_a_kind_for_a_revision",
            )
        ]

    def __str__(self) -> str:
        kind = str(self.get_kind_display())
        return _("%s (editable copy)") % kind if self.is_editable else kind

    def get_absolute_url(self) -> str:
        return reverse("report-detail", args=[self.pk])

    @classmethod
    def of(cls, actor: Actor) -> "models.QuerySet[Report]":
        own = (
            cls.objects.filter(organisation=actor.organisation)
            .select_related("job", "revision")
            .defer("revision__snapshot")
        )
        return own if Right.READ_HEALTH in actor.rights else own.filter(individual_assessment=None)

    @property
    def subject(self) -> Any:
        return self.individual_assessment or self.source or self.zone or self.assessment

    @property
    def is_editable(self) -> bool:
        return self.format == Format.DOCX

    @property
    def file_name(self) -> str:
        ending = "-editable-copy.docx" if self.is_editable else ".pdf"
        if self.kind in (Kind.WORKER_SHEET, Kind.SIGNS, *PAPERS) and self.language != languages.ENGLISH:
            ending = f"-{self.language}{ending}"
        if self.assessment is None:
            return f"{slugify(self.get_kind_display())}-{self.created_at:%Y-%m-%d}{ending}"
        state = (
            f"revision-{self.revision.number}"
            if self.revision
            else f"{'draft-' * (self.kind != Kind.WORKER_SHEET)}{self.created_at:%Y-%m-%d}"
        )
        place = slugify(self.assessment.workplace.name, allow_unicode=True)[:60]
        return f"{place}-{self.kind.replace('_', '-')}-{state}{ending}"


@receiver(post_delete, sender=Report)
def _delete_file(instance: Report, **signal: Any) -> None:
    """Only erasure deletes a report. If its document cannot go with it, the erasure must fail and say so."""
    empty_folder(folder_of(instance.job))
    if instance.file:
        instance.file.delete(save=False)
