import math
from collections.abc import Iterable
from typing import Any
from uuid import UUID

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _
from simple_history.models import HistoricalRecords

from assessments.equipment import catalogue
from assessments.records.models import Record, listed_by
from limits.evidence.sources import is_lower_class
from limits.measurements.parsing import parse_name
from limits.notation.typed import as_typed

FARTHEST = 100_000  # metres
COUNTERS = ["data_version", "sources_version", "surveys_version", "people_version"]


def finite(number: float) -> None:
    if not math.isfinite(number):
        raise ValidationError(_("Enter a finite number."))


DISTANCE: list[Any] = [finite, MinValueValidator(0), MaxValueValidator(FARTHEST)]


def is_distance(metres: object) -> bool:
    return isinstance(metres, int | float) and not isinstance(metres, bool) and 0 <= metres <= FARTHEST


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
    # Set on the archived half of a merge. New readings under its name go to the other half.
    merged_into = models.ForeignKey("self", models.PROTECT, null=True, blank=True, related_name="+", editable=False)

    fixed_fields = ("workplace",)

    class Meta:
        abstract = True
        ordering = ["name_key"]
        constraints = [models.UniqueConstraint(fields=["workplace", "name_key"], name="one_%(class)s_of_a_name")]

    def __str__(self) -> str:
        return self.name

    def save(self, *args: Any, **kwargs: Any) -> None:
        self.name_key = self.name.casefold()
        if not self.archived_at:
            self.merged_into = None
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
            if twin.merged_into:
                merged = _("That name was merged into “%s”. To use it again, remove the archived record that has it.")
                raise ValidationError({"name": merged % twin.merged_into})
            archived = _("An archived record of this workplace has this name. Restore it, or choose another name.")
            raise ValidationError(
                {"name": archived if twin.archived_at else _("The workplace has one of this name already.")}
            )

    def affected_workplaces(self) -> Iterable[UUID]:
        return [self.workplace_id]

    def has_absorbed_another(self) -> bool:
        return type(self).objects.filter(models.Q(merged_into=self.pk)).exists()


class Screening(models.TextChoices):
    UNSCREENED = "unscreened", _("Not screened yet")
    NO_GROUP = "no_group", _("Nobody")
    ACTIVE_IMPLANTS = "active_implants", _("Workers with active implants only")
    PARTICULAR_RISK = "particular_risk", _("All workers at particular risk")
    ALL_WORKERS = "all_workers", _("All workers")


class Fields(models.TextChoices):
    MAGNETIC = "magnetic", _("Magnetic: driven by a high current, or a magnet")
    ELECTRIC = "electric", _("Electric: driven by a high voltage")
    BOTH = "both", _("Both")


class Awaited(models.TextChoices):
    MEASUREMENT = "measurement", _("A measurement is to be made")
    MAKER = "maker", _("The maker is to be asked for the data")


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
    "fields",
    "nearest_m",
    "guarded",
    "screening_reason",
    "asset_number",
    "awaited",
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
        help_text=_("For these workers the source needs the maker's distances, a calculation or readings."),
    )
    screening_reason = models.TextField(
        _("why this class is enough"),
        max_length=2000,
        blank=True,
        help_text=_("Needed for a lower class than the equipment list gives. The record prints it."),
    )
    # The highest class that the list has given it. It stays, so that renaming the kind does not lower the bar.
    listed_screening = models.CharField(_("class in the list"), max_length=20, blank=True, editable=False)
    asset_number = models.CharField(_("asset number"), max_length=100, blank=True)
    equipment = models.CharField(_("kind of equipment"), max_length=200, blank=True)
    frequencies = models.CharField(
        _("frequencies"),
        max_length=200,
        blank=True,
        help_text=_("Like “50 Hz”, “static; 300 Hz” or “10-400 kHz”. Readings have to cover each of them."),
    )
    fields = models.CharField(_("kind of field"), max_length=20, choices=Fields, blank=True)
    nearest_m = models.FloatField(
        _("how close a worker's head or trunk comes while it is on"), null=True, blank=True, validators=DISTANCE
    )
    guarded = models.BooleanField(_("A fixed guard or an interlock keeps everyone that far away"), default=False)
    awaited = models.CharField(_("what is awaited"), max_length=20, choices=Awaited, blank=True)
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
    history = HistoricalRecords(excluded_fields=["name_key", "merged_into"])

    counters = ("data_version", "sources_version")
    search_fields = ("name", "asset_number", "equipment", "maker", "model", "description", "workplace__name")
    archiving_means = _(
        "The source is retired: it needs no evidence, and its open measures close. Readings that it has still count, "
        "until they are archived or a later survey replaces them."
    )

    class Meta(Named.Meta):
        verbose_name, verbose_name_plural = _("source"), _("sources")
        indexes = listed_by("name_key")

    def clean(self) -> None:
        super().clean()
        if not self._state.adding:  # a new name or kind must not shed what the list said of it
            stored = Source.objects.get(pk=self.pk)
            self.note_listed_class(stored.class_in_list)
            if stored.entry and stored.entry != self.entry:
                self.frequencies = self.frequencies or stored.entry.frequencies
                self.fields = self.fields or stored.entry.fields
        self.note_listed_class(self.class_in_list)

    def note_listed_class(self, screening: str) -> None:
        if not self.listed_screening or is_lower_class(self.listed_screening, screening):
            self.listed_screening = screening

    @property
    def entry(self) -> catalogue.Entry | None:
        """Its kind in the equipment list."""
        return catalogue.by_name(self.equipment) or catalogue.by_name(self.name)

    def get_equipment_display(self) -> str:
        return catalogue.title_of(self.equipment)

    @property
    def calculators(self) -> tuple[str, ...]:
        """Those that suit it. All are offered for equipment that is not in the list."""
        return self.entry.calculators if self.entry else catalogue.CALCULATORS

    @property
    def class_in_list(self) -> str:
        listed = self.entry.screening if self.entry else ""
        return listed if is_lower_class(self.listed_screening, listed) else self.listed_screening or listed

    def get_frequencies_display(self) -> str:
        return as_typed(self.frequencies)

    @property
    def known_frequencies(self) -> str:
        return self.frequencies or (self.entry.frequencies if self.entry else "")

    @property
    def known_fields(self) -> str:
        return self.fields or (self.entry.fields if self.entry else "")


class Point(Named):
    """One position in one operating state."""

    workplace = models.ForeignKey(Workplace, models.PROTECT, related_name="points", verbose_name=_("workplace"))
    name = models.CharField(
        _("name"), max_length=200, help_text=_("A position and an operating state, like “Press 3, operator, welding”.")
    )
    description = models.TextField(_("where exactly, and who works there"), max_length=5000, blank=True)
    position = models.JSONField(null=True, blank=True, editable=False)  # in a field map: its `file`, `name` and `at`
    history = HistoricalRecords(excluded_fields=["name_key", "position", "merged_into"])

    counters = ("data_version", "surveys_version")
    search_fields = ("name", "description", "workplace__name")
    archiving_means = _("Its readings are left out of draft assessments, which will say so.")

    class Meta(Named.Meta):
        verbose_name, verbose_name_plural = _("point"), _("points")
        indexes = listed_by("name_key")
