import math
from collections.abc import Iterable
from typing import Any
from uuid import UUID

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _
from simple_history.models import HistoricalRecords

from assessments.records.models import Record, listed_by
from limits.parsing import parse_name

COUNTERS = ["data_version", "sources_version", "surveys_version", "people_version"]


def finite(number: float) -> None:
    if not math.isfinite(number):
        raise ValidationError(_("Enter a finite number."))


DISTANCE: list[Any] = [finite, MinValueValidator(0), MaxValueValidator(100_000)]


class Workplace(Record):
    name = models.CharField(_("name"), max_length=200, help_text=_("A room, hall or area, like “Welding shop”."))
    site = models.CharField(_("site or address"), max_length=200, blank=True)
    description = models.TextField(_("the work done here"), max_length=5000, blank=True)
    contact = models.CharField(
        _("whom workers tell about a symptom, an implant or a pregnancy"), max_length=200, blank=True
    )
    # The version of the last write: that a result depends on, and of each kind that calls for a review.
    data_version = models.BigIntegerField(default=0, editable=False)
    sources_version = models.BigIntegerField(default=0, editable=False)
    surveys_version = models.BigIntegerField(default=0, editable=False)
    people_version = models.BigIntegerField(default=0, editable=False)
    history = HistoricalRecords(excluded_fields=COUNTERS)

    search_fields = ("name", "site", "description")
    archiving_means = _("The workplace leaves the lists. Its surveys, assessments and documents stay as they are.")

    class Meta:
        ordering = ["name", "created_at"]
        verbose_name, verbose_name_plural = _("workplace"), _("workplaces")
        indexes = listed_by("name", "created_at")

    def __str__(self) -> str:
        return self.name

    def save(self, *args: Any, **kwargs: Any) -> None:
        if not self._state.adding:  # this copy's counters may be old, and must not be written back
            kwargs["update_fields"] = [each.name for each in self._meta.fields if each.name not in (*COUNTERS, "id")]
        super().save(*args, **kwargs)

    def affected_workplaces(self) -> Iterable[UUID]:
        return [self.pk]


class Named(Record):
    """Something in a workplace that readings refer to by name, whatever its letter case."""

    workplace: "models.ForeignKey[Workplace, Workplace]"
    workplace_id: UUID
    name: "models.CharField[str, str]"
    name_key = models.CharField(max_length=600, editable=False, blank=True)

    fixed_fields = ("workplace",)

    class Meta:
        abstract = True
        ordering = ["name_key"]
        constraints = [models.UniqueConstraint(fields=["workplace", "name_key"], name="one_%(class)s_of_a_name")]

    def __str__(self) -> str:
        return self.name

    def save(self, *args: Any, **kwargs: Any) -> None:
        self.name_key = self.name.casefold()
        super().save(*args, **kwargs)

    def clean(self) -> None:
        try:
            self.name = parse_name(self.name)
        except ValueError as error:
            raise ValidationError({"name": str(error)}) from None
        others = (
            type(self)
            .objects.filter(models.Q(workplace=self.workplace_id), name_key=self.name.casefold())
            .exclude(pk=self.pk)
        )
        if twin := others.first():
            archived = _("An archived record of this workplace has this name. Restore it, or choose another name.")
            raise ValidationError(
                {"name": archived if twin.archived_at else _("The workplace has one of this name already.")}
            )

    def affected_workplaces(self) -> Iterable[UUID]:
        return [self.workplace_id]


class Screening(models.TextChoices):
    UNSCREENED = "unscreened", _("Not screened yet")
    NO_GROUP = "no_group", _("Nobody")
    ACTIVE_IMPLANTS = "active_implants", _("Workers with active implants only")
    PARTICULAR_RISK = "particular_risk", _("All workers at particular risk")
    ALL_WORKERS = "all_workers", _("All workers")


SOURCE_FIELDS = [
    "name",
    "screening",
    "equipment",
    "maker",
    "model",
    "frequencies",
    "description",
    "maker_data",
    "distance_workers_m",
    "distance_risk_groups_m",
    "static_field_mt",
]


class Source(Named):
    workplace = models.ForeignKey(Workplace, models.PROTECT, related_name="sources", verbose_name=_("workplace"))
    name = models.CharField(_("name"), max_length=200, help_text=_("Readings refer to the source by this name."))
    maker = models.CharField(_("maker"), max_length=200, blank=True)
    model = models.CharField(_("model"), max_length=200, blank=True)
    description = models.TextField(_("how it is used"), max_length=5000, blank=True)
    screening = models.CharField(
        _("who needs a specific assessment"),
        max_length=20,
        choices=Screening,
        default=Screening.UNSCREENED,
        help_text=_("Until a source has readings, these workers count as not assessed."),
    )
    equipment = models.CharField(_("kind of equipment"), max_length=200, blank=True)
    frequencies = models.CharField(
        _("frequencies"), max_length=200, blank=True, help_text=_("Like 50 Hz, or 27.12 MHz.")
    )
    maker_data = models.TextField(_("the maker's data on fields"), max_length=5000, blank=True)
    distance_workers_m = models.FloatField(
        _("the maker's safety distance for workers, in m"), null=True, blank=True, validators=DISTANCE
    )
    distance_risk_groups_m = models.FloatField(
        _("the maker's safety distance for workers at particular risk, in m"),
        null=True,
        blank=True,
        validators=DISTANCE,
    )
    static_field_mt = models.FloatField(
        _("strongest static field, in mT"),
        null=True,
        blank=True,
        validators=[finite, MinValueValidator(0)],
        help_text=_("Only for magnets and direct current. At 100 mT or less, flying objects are not a risk."),
    )
    history = HistoricalRecords(excluded_fields=["name_key"])

    counters = ("data_version", "sources_version")
    search_fields = ("name", "equipment", "maker", "model", "description", "workplace__name")
    archiving_means = _(
        "The source no longer needs screening or readings. Readings that it has still count, "
        "until they are archived or a later survey replaces them."
    )

    class Meta(Named.Meta):
        verbose_name, verbose_name_plural = _("source"), _("sources")
        indexes = listed_by("name_key")


class Point(Named):
    """One position in one operating state."""

    workplace = models.ForeignKey(Workplace, models.PROTECT, related_name="points", verbose_name=_("workplace"))
    name = models.CharField(
        _("name"), max_length=200, help_text=_("A position and an operating state, like “Press 3, operator, welding”.")
    )
    description = models.TextField(_("where exactly, and who works there"), max_length=5000, blank=True)
    position = models.JSONField(null=True, blank=True, editable=False)  # in a field map: its `file`, `name` and `at`
    history = HistoricalRecords(excluded_fields=["name_key", "position"])

    counters = ("data_version", "surveys_version")
    search_fields = ("name", "description", "workplace__name")
    archiving_means = _("Its readings are left out of draft assessments, which will say so.")

    class Meta(Named.Meta):
        verbose_name, verbose_name_plural = _("point"), _("points")
        indexes = listed_by("name_key")
