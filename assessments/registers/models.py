from collections.abc import Iterable
from uuid import UUID

from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from simple_history.models import HistoricalRecords

from accounts.roles import Right
from assessments.records.models import Record
from assessments.workers.health import HealthRecord
from assessments.workers.models import Worker
from assessments.workplaces.models import Workplace
from languages import local


class Training(Record):
    workplace = models.ForeignKey(Workplace, models.PROTECT, related_name="trainings", verbose_name=_("workplace"))
    date = models.DateField(_("date"), default=timezone.localdate)
    trainer = models.CharField(_("given by"), max_length=200)
    content = models.TextField(_("what was covered"), max_length=5000)
    workers = models.ManyToManyField(Worker, related_name="trainings", blank=True, verbose_name=_("who attended"))
    history = HistoricalRecords(m2m_fields=[workers])

    read_right, write_right = Right.READ_WORKERS, Right.ASSESS
    search_fields = ("workplace__name", "trainer", "content")

    class Meta:
        ordering = ["-date", "-created_at"]
        verbose_name, verbose_name_plural = _("training session"), _("training")

    def __str__(self) -> str:
        return _("Training of %s") % local.day(self.date)

    def get_absolute_url(self) -> str:
        return reverse("training-list")


class Surveillance(HealthRecord):
    """That it was offered. Its findings belong with the physician, not here."""

    class Outcome(models.TextChoices):
        OFFERED = "offered", _("Offered")
        TAKEN_UP = "taken_up", _("Taken up")
        DECLINED = "declined", _("Declined")

    worker = models.ForeignKey(Worker, models.PROTECT, related_name="surveillance", verbose_name=_("worker"))
    date = models.DateField(_("offered on"), default=timezone.localdate)
    reason = models.CharField(_("why it was offered"), max_length=200)
    outcome = models.CharField(_("outcome"), max_length=20, choices=Outcome, default=Outcome.OFFERED)
    calls_for_review = models.BooleanField(
        _("The physician advises a review of the worker's workplaces"), default=False
    )

    fixed_fields = ("worker",)
    search_fields = ("worker__name", "reason")

    class Meta:
        ordering = ["-date", "-created_at"]
        verbose_name, verbose_name_plural = _("offer of health surveillance"), _("health surveillance")

    def get_absolute_url(self) -> str:
        return reverse("surveillance-list")

    def affected_workplaces(self) -> Iterable[UUID]:
        return self.worker.workplaces.values_list("pk", flat=True) if self.calls_for_review else ()


class Symptom(HealthRecord):
    worker = models.ForeignKey(Worker, models.PROTECT, related_name="symptoms", verbose_name=_("worker"))
    workplace = models.ForeignKey(
        Workplace, models.PROTECT, related_name="symptoms", verbose_name=_("where it happened")
    )
    date = models.DateField(_("reported on"), default=timezone.localdate)
    description = models.TextField(_("what was felt, and during which work"), max_length=5000)
    response = models.TextField(_("what was done about it"), max_length=5000, blank=True)

    fixed_fields = ("worker",)
    search_fields = ("worker__name", "workplace__name", "description")
    archiving_means = _("It no longer counts for the duties of the workplace's assessments.")

    class Meta:
        ordering = ["-date", "-created_at"]
        verbose_name, verbose_name_plural = _("reported symptom"), _("reported symptoms")

    def get_absolute_url(self) -> str:
        return reverse("symptom-list")

    def affected_workplaces(self) -> Iterable[UUID]:
        return [self.workplace_id]
