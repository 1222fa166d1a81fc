import uuid
from collections.abc import Iterable
from contextlib import suppress

from django.core.exceptions import ValidationError
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from simple_history.models import HistoricalRecords

from accounts.actors import Actor
from assessments.instruments.models import Instrument
from assessments.records.models import Record, listed_by
from assessments.surveys.conditions import cleaned_conditions
from assessments.workplaces.models import Point, Source, Workplace
from languages import local
from limits.explorer.tags import BODY_PARTS as BODY_PART_NAMES
from limits.law.catalogue import get_regime
from limits.law.regime import BODY_PARTS
from limits.measurements.conditions import parse_load
from limits.measurements.readings import DETECTORS, METHODS
from limits.notation.typed import as_typed

# The limits that a meter can show a percentage of, in words that fit any regime.
CHECK_NAMES = {
    "e_low": _("Electric field, low action level"),
    "e_high": _("Electric field, high action level"),
    "b_low": _("Magnetic field, low action level"),
    "b_high": _("Magnetic field, high action level"),
    "b_limb": _("Magnetic field, action level for the limbs"),
    "e_stimulation": _("Electric field, where the regime has one level"),
    "b_stimulation": _("Magnetic field, where the regime has one level"),
    "thermal": _("Heating of the body"),
    "thermal_local": _("Local heating"),
}


class Survey(Record):
    workplace = models.ForeignKey(Workplace, models.PROTECT, related_name="surveys", verbose_name=_("workplace"))
    date = models.DateField(_("date"), help_text=_("A reading replaces the same reading from an earlier date."))
    surveyor = models.CharField(_("surveyor"), max_length=200, blank=True)
    instruments = models.ManyToManyField(
        Instrument,
        blank=True,
        related_name="surveys",
        verbose_name=_("instruments"),
        help_text=_("A reading with no uncertainty of its own takes its instrument's."),
    )
    notes = models.TextField(_("method and conditions"), max_length=5000, blank=True)
    # How each source was running, in words, by its name. Readings with no source have the blank name.
    operating_conditions = models.JSONField(_("operating conditions"), default=dict, blank=True)
    request_digest = models.CharField(max_length=64, blank=True, editable=False)  # to recognise a repeated request
    stored_readings = models.PositiveIntegerField(default=0, editable=False)  # archived ones too; none is ever deleted
    history = HistoricalRecords(excluded_fields=["request_digest", "stored_readings"], m2m_fields=[instruments])

    counters = ("data_version", "surveys_version")
    search_fields = ("workplace__name", "surveyor", "notes")
    fixed_fields = ("workplace",)
    archiving_means = _("Its readings are left out of draft assessments, which will say so.")

    class Meta:
        ordering = ["-date", "-created_at"]
        verbose_name, verbose_name_plural = _("survey"), _("surveys")
        indexes = listed_by("-date", "-created_at")

    def __str__(self) -> str:
        return _("Survey of %s") % local.day(self.date)

    def clean(self) -> None:
        # A mistyped year would have this survey replace every later one. A day is allowed for time zones.
        if self.date and (self.date - timezone.localdate()).days > 1:
            raise ValidationError({"date": _("The date of a survey cannot be in the future.")})
        try:
            self.operating_conditions = cleaned_conditions(self.operating_conditions)
        except ValidationError as error:
            raise ValidationError({"operating_conditions": error}) from None

    def affected_workplaces(self) -> Iterable[uuid.UUID]:
        return [self.workplace_id]


class SurveyFile(models.Model):
    """An uploaded file, kept as it came."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    survey = models.ForeignKey(Survey, models.PROTECT, related_name="files")
    name = models.CharField(max_length=255)
    file = models.FileField(max_length=200)  # stored by its import
    size = models.BigIntegerField()
    sha256 = models.CharField(max_length=64, db_index=True)
    format = models.CharField(max_length=100)
    options = models.JSONField(default=dict)
    notes = models.JSONField(default=list)
    created_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["created_at"]

    def __str__(self) -> str:
        return self.name

    @classmethod
    def of(cls, actor: Actor) -> "models.QuerySet[SurveyFile]":
        return cls.objects.filter(survey__organisation=actor.organisation)


class Batch(models.Model):
    """Measurements that a client added under an id of its own, so that a repeated request adds nothing."""

    survey = models.ForeignKey(Survey, models.PROTECT, related_name="+")
    key = models.UUIDField()
    digest = models.CharField(max_length=64)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["survey", "key"], name="one_batch_of_a_key")]

    def __str__(self) -> str:
        return str(self.key)


class Measured(models.Model):
    """What a survey holds. It is never changed: a correction archives it and adds another."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    survey = models.ForeignKey(Survey, models.PROTECT, related_name="%(class)ss")
    position = models.PositiveIntegerField()
    point = models.ForeignKey(Point, models.PROTECT, related_name="%(class)ss")
    source = models.ForeignKey(Source, models.PROTECT, related_name="%(class)ss", null=True)
    file = models.ForeignKey(SurveyFile, models.PROTECT, related_name="%(class)ss", null=True, db_index=False)
    quantity = models.CharField(max_length=20)
    body_part = models.CharField(max_length=10, choices=[(part, part) for part in BODY_PARTS])
    uncertainty = models.CharField(max_length=30, blank=True)
    near_body = models.BooleanField()
    overload = models.BooleanField()
    height = models.FloatField(null=True)  # in metres above the floor
    load = models.CharField(max_length=40, blank=True, default="", db_default="")  # like "60% current"
    probe_factor = models.FloatField(null=True)  # its own, in place of the calibration's
    archived_at = models.DateTimeField(null=True)

    class Meta:
        abstract = True
        ordering = ["position"]

    @property
    def kind(self) -> str:
        return str(self._meta.model_name)

    @property
    def remarks(self) -> list[str]:
        """All in which it differs from a plain whole-body rms reading."""
        own = vars(self)
        remarks = [
            own.get("calculation"),
            own.get("sample_count") and _("%d samples") % own["sample_count"],
            own.get("detector") == "peak" and _("peak"),
            self.body_part != "whole_body" and BODY_PART_NAMES[self.body_part],
            self.height is not None and as_typed(_("%g m above the floor") % self.height),
            self.load and _load_in_words(self.load),
            self.probe_factor and as_typed(_("probe factor %g") % self.probe_factor),
            own.get("duty", 1) < 1 and as_typed(_("duty %g") % own["duty"]),
            self.uncertainty and f"± {as_typed(self.uncertainty)}",
            own.get("meter_check") and _limit_in_words(own["meter_check"], own["meter_regime"]),
            self.near_body and _("near the body"),
            self.overload and _("over range"),
        ]
        return [str(each) for each in remarks if each]


def _limit_in_words(check: str, regime: str) -> str:
    with suppress(LookupError):  # a regime that the installation no longer has
        regime = get_regime(regime).short_title
    return f"{CHECK_NAMES.get(check, check)} ({regime})"


def _load_in_words(text: str) -> str:
    load = parse_load(text)
    sentences = {"current": _("at %g %% of the highest current"), "power": _("at %g %% of the highest power")}
    return as_typed(sentences.get(load.of, _("at %g %% load")) % load.percent)


class Component(Measured):
    value = models.CharField(max_length=64)  # as it was entered, in `unit`
    unit = models.CharField(max_length=12)
    value_si = models.FloatField()
    frequency = models.FloatField(null=True)
    frequency_max = models.FloatField(null=True)
    detector = models.CharField(max_length=4, choices=[(each, each) for each in DETECTORS])
    duty = models.FloatField()
    below_detection = models.BooleanField()
    meter_check = models.CharField(max_length=20, blank=True)
    meter_regime = models.CharField(max_length=60, blank=True)
    bin_weight = models.FloatField()

    class Meta(Measured.Meta):
        abstract = True
        constraints = [
            models.CheckConstraint(
                condition=models.Q(value_si__gte=0, duty__gt=0, duty__lte=1), name="%(class)s_value_and_duty_in_range"
            )
        ]


class Reading(Component):
    survey = models.ForeignKey(Survey, models.PROTECT, related_name="readings", db_index=False)  # see `indexes`
    calculation = models.TextField(db_default="")  # the inputs and assumptions of a value that was not measured

    class Meta(Component.Meta):
        indexes = [models.Index(fields=["survey", "position"])]

    def __str__(self) -> str:
        return f"{self.quantity} {local.number(str(self.value))} {self.unit}"


class Log(Component):
    """`value_si` is its highest sample."""

    clock = models.CharField(max_length=64, blank=True)
    sample_count = models.PositiveIntegerField()
    seconds = models.FloatField()
    samples = models.BinaryField()  # times and SI values; see `arrays`

    def __str__(self) -> str:
        return _("%s log") % self.quantity


class Waveform(Measured):
    method = models.CharField(max_length=12, choices=[(each, each) for each in METHODS])
    sample_rate = models.FloatField()
    bandwidth = models.FloatField(null=True)
    sample_count = models.PositiveIntegerField()
    peak_si = models.FloatField()
    samples = models.BinaryField()  # one row of SI values for each axis; see `arrays`

    def __str__(self) -> str:
        return _("%s waveform") % self.quantity


MEASURED: dict[str, type[Reading] | type[Log] | type[Waveform]] = {"reading": Reading, "log": Log, "waveform": Waveform}
