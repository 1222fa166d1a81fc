"""The models of health data. They keep no history, and every read and write of them is logged."""

from collections.abc import Iterable
from typing import Any
from uuid import UUID

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import Q
from django.utils import timezone
from django.utils.text import capfirst
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

import languages
from accounts.actors import Actor
from accounts.models import Organisation, User
from accounts.roles import Right
from assessments.records.models import Record
from assessments.workers.models import Worker
from assessments.workplaces.models import Point, Source, is_distance
from common.errors import ConflictError
from languages import local
from limits.notation.numbers import format_metres
from limits.personal import PersonalLimit
from limits.verdicts.groups import GROUPS

MOST_LIMITS = 6
_OF_A_KIND = {"Read": _("Read: %s"), "Saved": _("Saved: %s")}


class HealthAccess(models.Model):
    """Who looked at whose health data. It tells who has some, so it is health data itself."""

    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    user = models.ForeignKey(User, models.PROTECT, related_name="+")
    worker = models.ForeignKey(Worker, models.PROTECT, null=True, related_name="+")  # cleared by erasure
    what = models.CharField(max_length=100)
    via = models.CharField(max_length=20)
    at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["-at", "-pk"]

    def __str__(self) -> str:
        """It is stored in English, and read in the reader's language."""
        verb, _colon, kind = self.what.partition(": ")
        if verb in _OF_A_KIND:
            return str(_OF_A_KIND[verb] % gettext(kind))
        return gettext(self.what)

    @staticmethod
    def log(actor: Actor, workers: Iterable[UUID | None], what: str) -> None:
        common = {"organisation": actor.organisation, "user": actor.user, "what": what, "via": actor.via}
        HealthAccess.objects.bulk_create(HealthAccess(worker_id=worker, **common) for worker in set(workers))


class HealthRecord(Record):
    """It has no history table, so that nothing of it remains once it is erased. Reads and writes are logged."""

    worker_id: UUID

    read_right, write_right = Right.READ_HEALTH, Right.EDIT_HEALTH
    counters = ("people_version",)

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return capfirst(str(self._meta.verbose_name))  # page titles end up in the browser's history

    def save(self, *args: Any, **kwargs: Any) -> None:
        super().save(*args, **kwargs)
        if actor := vars(self).get("_actor"):
            HealthAccess.log(actor, [self.worker_id], self._logged("Saved"))

    @classmethod
    def note_read(cls, actor: Actor, records: Iterable[Any]) -> None:
        HealthAccess.log(actor, [each.worker_id for each in records], cls._logged("Read"))

    @classmethod
    def _logged(cls, verb: str) -> str:
        with languages.speaking(languages.ENGLISH):
            return f"{verb}: {cls._meta.verbose_name}"


class Declaration(HealthRecord):
    class Kind(models.TextChoices):
        ACTIVE_IMPLANT = "active_implant", _("Active implant (pacemaker, defibrillator, nerve stimulator)")
        BODY_WORN_DEVICE = "body_worn_device", _("Body-worn medical device (insulin pump, glucose monitor)")
        PASSIVE_IMPLANT = "passive_implant", _("Passive implant (artificial joint, plate, stent)")
        PREGNANT = "pregnant", _("Pregnancy")
        OTHER = "other", _("Other particular risk")

    worker = models.ForeignKey(Worker, models.PROTECT, related_name="declarations", verbose_name=_("worker"))
    kind = models.CharField(_("what was declared"), max_length=20, choices=Kind)
    declared_on = models.DateField(_("declared on"), default=timezone.localdate)
    ends_on = models.DateField(_("applies until"), null=True, blank=True)
    details = models.TextField(
        _("details"), max_length=5000, blank=True, help_text=_("Only what the assessment needs.")
    )

    search_fields = ("worker__name", "details")
    fixed_fields = ("worker",)
    archiving_means = _("The declaration no longer restricts where the worker may work.")

    class Meta:
        ordering = ["-declared_on", "created_at"]
        verbose_name, verbose_name_plural = _("declaration"), _("declarations")

    def clean(self) -> None:
        if self.ends_on and self.declared_on and self.ends_on < self.declared_on:
            raise ValidationError({"ends_on": _("The end cannot be before the date of the declaration.")})

    def affected_workplaces(self) -> Iterable[UUID]:
        return self.worker.workplaces.values_list("pk", flat=True)

    @staticmethod
    def in_force() -> Q:
        return Q(archived_at=None, worker__archived_at=None) & (Q(ends_on=None) | Q(ends_on__gte=timezone.localdate()))

    @property
    def has_ended(self) -> bool:
        return self.ends_on is not None and self.ends_on < timezone.localdate()

    @property
    def short_kind(self) -> str:
        return self.get_kind_display().partition(" (")[0]

    @property
    def groups(self) -> tuple[str, ...]:
        """An unspecified risk is held to the levels of every group."""
        return {"body_worn_device": ("active_implant",), "other": tuple(GROUPS)}.get(self.kind, (self.kind,))


def _is_distance_row(row: object) -> bool:
    return isinstance(row, dict) and row.keys() == {"source", "distance_m"} and is_distance(row["distance_m"])


class IndividualAssessment(HealthRecord):
    """Where one person may work. It lives apart from every revision, so that it can be erased."""

    declaration = models.ForeignKey(Declaration, models.PROTECT, related_name="individual_assessments")
    device = models.CharField(
        _("device or condition"), max_length=200, blank=True, help_text=_("Maker and model, if known.")
    )
    limits = models.JSONField(default=list, blank=True)  # rows of value, frequency and frequency_max, as text
    distances = models.JSONField(default=list, blank=True)  # rows of a source's id and `distance_m`
    limits_from = models.CharField(
        _("who gave these distances or limits"),
        max_length=200,
        blank=True,
        help_text=_("The device's maker or a physician, with the date."),
    )
    barred_points = models.ManyToManyField(
        Point,
        blank=True,
        related_name="+",
        verbose_name=_("also keep away from"),
        help_text=_("Whatever the readings say."),
    )
    measures = models.TextField(_("measures agreed with the worker"), max_length=5000)
    assessor = models.CharField(_("assessor"), max_length=200)
    review_on = models.DateField(_("review by"))
    ends_on = models.DateField(_("applies until"), null=True, blank=True)

    fixed_fields = ("declaration",)
    search_fields = ("declaration__worker__name", "device")
    archiving_means = _("The public levels apply to the worker again, and the declaration needs a new assessment.")

    class Meta:
        ordering = ["-created_at"]
        verbose_name, verbose_name_plural = _("individual assessment"), _("individual assessments")

    def get_absolute_url(self) -> str:
        return self.declaration.get_absolute_url()

    @property
    def worker_id(self) -> UUID:  # type: ignore[override]
        return self.declaration.worker_id

    @property
    def has_ended(self) -> bool:
        return self.ends_on is not None and self.ends_on < timezone.localdate()

    @property
    def is_due(self) -> bool:
        return self.review_on <= timezone.localdate()

    def personal_limits(self) -> list[PersonalLimit]:
        return [PersonalLimit.parse(row) for row in self.limits]

    def clean(self) -> None:
        self.limits = self.limits or []
        if not isinstance(self.limits, list) or len(self.limits) > MOST_LIMITS:
            raise ValidationError({"limits": _("Give a list of at most %d limits.") % MOST_LIMITS})
        try:
            self.personal_limits()
        except ValueError as error:
            raise ValidationError({"limits": str(error)}) from None
        self._clean_distances()
        if (self.limits or self.distances) and not self.limits_from:
            raise ValidationError({"limits_from": _("Say who gave these distances or limits.")})
        if self._has_twin():
            raise ValidationError(_("The declaration has an individual assessment already. Edit that one."))

    def personal_distances(self) -> dict[str, float]:
        """In metres, by the id of the source."""
        return {row["source"]: row["distance_m"] for row in self.distances}

    def distances_in_words(self) -> list[str]:
        metres = self.personal_distances()
        sources = Source.objects.filter(pk__in=metres, archived_at=None)
        return [local.labelled(source, format_metres(metres[str(source.pk)])) for source in sources]

    def _clean_distances(self) -> None:
        rows = self.distances = self.distances or []
        if not isinstance(rows, list) or not all(map(_is_distance_row, rows)):
            raise ValidationError({"distances": _("Give a list of sources, each with a distance of 0 m or more.")})
        named = self.personal_distances()
        if len(named) < len(rows):
            raise ValidationError({"distances": _("A source is named twice.")})
        known = Source.objects.filter(organisation=self.declaration.organisation_id, pk__in=named)
        if known.count() < len(named):
            raise ValidationError({"distances": _("There is no such record.")})

    def check_restorable(self) -> None:
        if self._has_twin():
            raise ConflictError(_("The declaration has another individual assessment. Archive that one first."))

    def _has_twin(self) -> bool:
        return self.declaration.individual_assessments.filter(archived_at=None).exclude(pk=self.pk).exists()
