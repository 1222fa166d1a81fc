from django.core.exceptions import ValidationError
from django.db import models
from django.utils import timezone
from django.utils.text import Truncator
from django.utils.translation import gettext_lazy as _
from simple_history.models import HistoricalRecords

from accounts.roles import Right
from assessments.actions.comparing import is_borne_out
from assessments.evaluations.cache import result_with_all_surveys
from assessments.records.models import Record, listed_by
from assessments.risk_assessments.models import Assessment
from assessments.surveys.models import Survey
from assessments.workplaces.models import Point, Source
from limits.duties import wording

MEASURES = {key: _(words["title"]) for key, words in wording()["measures"].items()} | {
    "assessment": _("Completing the assessment"),
    "information": _("Information and training"),
}


class Action(Record):
    """Its progress is tracked beside the revisions: it can change while the assessment is signed."""

    class State(models.TextChoices):
        PLANNED = "planned", _("Planned")
        IN_PROGRESS = "in_progress", _("In progress")
        DONE = "done", _("Done")
        SET_ASIDE = "set_aside", _("Set aside")

    assessment = models.ForeignKey(Assessment, models.PROTECT, related_name="actions")
    description = models.TextField(_("what is to be done"), max_length=2000)
    measure = models.CharField(_("kind of measure"), max_length=20, choices=MEASURES)
    points = models.ManyToManyField(Point, blank=True, related_name="actions", verbose_name=_("points concerned"))
    owner = models.CharField(_("who does it"), max_length=200, blank=True)
    due_on = models.DateField(_("due by"), null=True, blank=True)
    state = models.CharField(_("state"), max_length=20, choices=State, default=State.PLANNED)
    evidence = models.TextField(_("evidence that it is done"), max_length=5000, blank=True)
    reason = models.TextField(_("why it is set aside"), max_length=2000, blank=True)
    suggestion = models.CharField(max_length=60, blank=True, editable=False)  # the key of the one that it answers
    finding = models.CharField(max_length=300, blank=True, editable=False)
    source = models.ForeignKey(Source, models.PROTECT, null=True, blank=True, related_name="+", editable=False)
    verified_by = models.ForeignKey(Survey, models.PROTECT, null=True, blank=True, related_name="+", editable=False)
    verification = models.JSONField(default=list, blank=True, editable=False)  # before and after, at each point
    history = HistoricalRecords(m2m_fields=[points])

    write_right = Right.ASSESS
    fixed_fields = ("assessment",)
    search_fields = ("description", "owner", "finding", "assessment__workplace__name")
    archiving_means = _("It leaves the action plan. If it came from a suggestion, that is open again.")

    class Meta:
        ordering = [models.F("due_on").asc(nulls_last=True), "created_at"]
        verbose_name, verbose_name_plural = _("action"), _("actions")
        indexes = listed_by("due_on", "created_at")

    def __str__(self) -> str:
        return Truncator(Truncator(self.description).words(9)).chars(90)

    def clean(self) -> None:
        needed = {"owner": _("Say who does it."), "due_on": _("Say by when.")}
        if self.state == self.State.SET_ASIDE:
            needed = {"reason": _("Say why it is set aside.")}
        elif self.state == self.State.DONE:
            needed["evidence"] = _("Say what shows that it is done.")
        if missing := {name: text for name, text in needed.items() if not getattr(self, name)}:
            raise ValidationError(missing)

    def clean_related(self, related: dict[str, list[Record]]) -> None:
        if any(
            point.serializable_value("workplace") != self.assessment.workplace_id for point in related.get("points", [])
        ):
            raise ValidationError({"points": _("A point is in another workplace.")})

    @property
    def is_open(self) -> bool:
        return self._is_unfinished and not self.is_retired

    @property
    def is_retired(self) -> bool:
        """An unfinished action closes with its source, and opens again if that is restored."""
        return self._is_unfinished and self.source is not None and self.source.archived_at is not None

    @property
    def _is_unfinished(self) -> bool:
        return self.state in (self.State.PLANNED, self.State.IN_PROGRESS)

    @property
    def is_overdue(self) -> bool:
        return self.is_open and self.due_on is not None and self.due_on < timezone.localdate()

    @property
    def is_verified(self) -> bool:
        counts = self.state == self.State.DONE and self.verified_by is not None and not self.verified_by.archived_at
        if not (counts and self.verification and all(point["improved"] for point in self.verification)):
            return False
        return is_borne_out(self.verification, result_with_all_surveys(self.assessment))

    @property
    def progress(self) -> tuple[str, str]:
        """A tone and a word."""
        if self.is_retired:
            return "aside", str(_("Closed: the equipment is retired"))
        if self.is_overdue:
            return "serious", str(_("Overdue"))
        if self.verification and self.state == self.State.DONE:
            if not self.is_verified:
                return "caution", str(_("Done, but not shown to be enough"))
            if any(each["after"]["status"] != "compliant" for each in self.verification):
                return "caution", str(_("Verified; measures still required"))
            return "good", str(_("Verified"))
        return {"done": "good", "set_aside": "aside"}.get(self.state, "waiting"), str(self.get_state_display())
