from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext_lazy as _
from simple_history.models import HistoricalRecords

import languages
from accounts.roles import Right
from assessments.records.fields import in_a_year, known_regime
from assessments.records.models import Record, listed_by
from assessments.surveys.models import Survey
from assessments.workplaces.models import Workplace
from common.errors import ConflictError

LONGEST_REASON = 2000
REASON_HELP = _("The record opens with this, and with what has changed. Everyone can read it: leave out health data.")
DETAILS = [
    "assessor",
    "competence",
    "route",
    "route_reason",
    "consultation",
    "explosives_nearby",
    "review_on",
    "derogation",
    "derogation_reference",
    "derogation_ends_on",
]


class Policy(models.TextChoices):
    ADDITIVE = "additive", _("Add the uncertainty to each reading (the cautious choice)")
    SHARED_RISK = "shared_risk", _("Compare readings as measured, and note close calls")


class Route(models.TextChoices):
    FULL = "full", _("Full assessment")
    NOT_NEEDED = "not_needed", _("Short: a reasoned statement that no detailed assessment is needed")
    PUBLIC = "public", _("Short: open to the public, and already evaluated against the public levels")


class Derogation(models.TextChoices):
    MRI = "mri", _("MRI for patients")
    MILITARY = "military", _("Military systems")
    EXEMPTION = "exemption", _("A time-limited exemption")


class Assessment(Record):
    workplace = models.ForeignKey(Workplace, models.PROTECT, related_name="assessments", verbose_name=_("workplace"))
    title = models.CharField(
        _("title"), max_length=200, blank=True, help_text=_("Otherwise the workplace's name is used.")
    )
    regime = models.CharField(_("limits to apply"), max_length=60, validators=[known_regime])
    language = models.CharField(
        _("language of the record"),
        max_length=2,
        choices=languages.NAMES,
        default=languages.ENGLISH,
        help_text=_("Drafted answers and documents are written in it. What you type is not translated."),
    )
    uncertainty_policy = models.CharField(
        _("measurement uncertainty"), max_length=20, choices=Policy, default=Policy.ADDITIVE
    )
    spatial_averaging_reason = models.TextField(
        _("reason for averaging over heights"),
        max_length=5000,
        blank=True,
        help_text=_(
            "Leave this empty and the highest reading at a point counts. With a reason, heating is averaged where "
            "three or more heights were measured. That suits a radio field that reaches the whole body from a distance."
        ),
    )
    surveys = models.ManyToManyField(
        Survey,
        blank=True,
        related_name="assessments",
        verbose_name=_("use only these surveys"),
        help_text=_("With none chosen, every survey of the workplace counts, later ones too."),
    )
    assessor = models.CharField(_("assessor"), max_length=200, blank=True)
    competence = models.TextField(
        _("the assessor's competence"), max_length=5000, blank=True, help_text=_("Role, training and experience.")
    )
    route = models.CharField(_("kind of assessment"), max_length=20, choices=Route, default=Route.FULL)
    route_reason = models.TextField(_("why this short route is enough"), max_length=5000, blank=True)
    consultation = models.TextField(
        _("consultation of workers"),
        max_length=5000,
        blank=True,
        help_text=_("Which workers or representatives, and when."),
    )
    explosives_nearby = models.BooleanField(
        _("Work is done close to detonators, explosives or flammable atmospheres"), default=False
    )
    review_on = models.DateField(
        _("review by"), default=in_a_year, help_text=_("A year is usual. Italy's law allows four at most.")
    )
    derogation = models.CharField(_("derogation"), max_length=20, choices=Derogation, blank=True)
    derogation_reference = models.CharField(_("its reference"), max_length=200, blank=True)
    derogation_ends_on = models.DateField(_("it expires on"), null=True, blank=True)
    revision_reason = models.TextField(
        _("why this revision is made"),
        max_length=LONGEST_REASON,
        blank=True,
        help_text=REASON_HELP,
    )
    # By question: the text (empty where the drafted one was accepted) and a digest of the data that it answered.
    answers = models.JSONField(default=dict, blank=True, editable=False)
    is_signed = models.BooleanField(default=False, editable=False)
    latest_revision = models.ForeignKey(
        "Revision", models.PROTECT, null=True, blank=True, related_name="+", editable=False
    )
    history = HistoricalRecords(m2m_fields=[surveys])

    write_right = Right.ASSESS
    search_fields = ("title", "workplace__name", "workplace__site", "regime", "assessor")
    fixed_fields = ("workplace",)
    archiving_means = _("The assessment leaves the lists. Its documents stay as they are.")

    class Meta:
        ordering = ["-created_at"]
        verbose_name, verbose_name_plural = _("assessment"), _("assessments")
        indexes = listed_by("-created_at")

    def __str__(self) -> str:
        return self.title or _("Assessment of %s") % self.workplace

    @property
    def averages_heights(self) -> bool:
        return bool(self.spatial_averaging_reason.strip())

    def check_unlocked(self) -> None:
        if self.is_signed:
            raise ConflictError(_("The assessment is signed. Start its next revision to change it."))

    def clean_related(self, related: dict[str, list[Record]]) -> None:
        if any(survey.serializable_value("workplace") != self.workplace_id for survey in related.get("surveys", [])):
            raise ValidationError({"surveys": _("A survey is of another workplace.")})

    def counted_surveys(self) -> list[Survey]:
        chosen = list(self.surveys.all())
        surveys = chosen or self.workplace.surveys.all()
        return sorted((each for each in surveys if not each.archived_at), key=lambda each: (each.date, each.created_at))

    def surveys_not_chosen(self) -> list[Survey]:
        chosen = [survey.pk for survey in self.surveys.all()]
        return list(self.workplace.surveys.filter(archived_at=None).exclude(pk__in=chosen)) if chosen else []
