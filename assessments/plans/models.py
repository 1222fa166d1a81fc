"""Positions are in metres from the picture's bottom-left corner, with y upwards."""

import uuid
from collections.abc import Iterable

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext_lazy as _
from simple_history.models import HistoricalRecords

from assessments.records.models import Record
from assessments.surveys.models import SurveyFile
from assessments.workplaces.models import Point, Source, Workplace, finite
from limits.notation.typed import as_typed

SIGNS = {
    "radiation": _("Non-ionising radiation"),
    "magnetic": _("Magnetic field"),
    "active_implants": _("No active implants"),
    "metal_implants": _("No metallic implants"),
}
TARGETS = ("point", "source", "field_map")
MOST_CORNERS = 100


def _path(plan: "FloorPlan", name: str) -> str:
    return f"{plan.organisation_id}/plans/{uuid.uuid4()}"


class FloorPlan(Record):
    workplace = models.ForeignKey(Workplace, models.PROTECT, related_name="plans", verbose_name=_("workplace"))
    name = models.CharField(_("name"), max_length=200, default="Floor plan")
    file = models.FileField(upload_to=_path, max_length=200, editable=False)
    content_type = models.CharField(max_length=40, editable=False)
    sha256 = models.CharField(max_length=64, editable=False)
    aspect = models.FloatField(editable=False)  # height over width
    width_m = models.FloatField(null=True, blank=True, editable=False)  # none until the scale is set
    history = HistoricalRecords()

    fixed_fields = ("workplace",)
    archiving_means = _("It is no longer shown in assessments.")

    class Meta:
        ordering = ["created_at"]
        verbose_name, verbose_name_plural = _("floor plan"), _("floor plans")

    def __str__(self) -> str:
        return self.name

    def affected_workplaces(self) -> Iterable[uuid.UUID]:
        return [self.workplace_id]

    @property
    def size(self) -> tuple[float, float]:
        """Without a scale, in hundredths of the width."""
        width = self.width_m or 100.0
        return width, width * self.aspect

    def check_on_it(self, x: float, y: float, field: str) -> None:
        if not self.width_m:
            raise ValidationError(_("Set the plan's scale first."))
        if not all(-0.01 <= each <= side + 0.01 for each, side in zip((x, y), self.size, strict=True)):
            cause = _("This is outside the plan, which is %.1f m by %.1f m.") % self.size
            raise ValidationError({field: as_typed(cause)})


class OnPlan(Record):
    plan = models.ForeignKey(FloorPlan, models.PROTECT, related_name="%(class)ss")

    fixed_fields: tuple[str, ...] = ("plan",)  # type: ignore[misc]
    archiving_means = _("It is no longer drawn on the plan.")

    class Meta:
        abstract = True
        ordering = ["created_at"]

    def get_absolute_url(self) -> str:
        return self.plan.get_absolute_url()

    def affected_workplaces(self) -> Iterable[uuid.UUID]:
        return [self.plan.workplace_id]


class Marker(OnPlan):
    """Where a point, a source, or the origin of a field map is."""

    point = models.ForeignKey(Point, models.PROTECT, null=True, blank=True, related_name="+")
    source = models.ForeignKey(Source, models.PROTECT, null=True, blank=True, related_name="+")
    field_map = models.ForeignKey(SurveyFile, models.PROTECT, null=True, blank=True, related_name="+")
    x = models.FloatField(_("metres from the left edge"), validators=[finite])
    y = models.FloatField(_("metres from the bottom edge"), validators=[finite])
    history = HistoricalRecords()

    search_fields = ("point__name", "source__name")

    class Meta(OnPlan.Meta):
        verbose_name, verbose_name_plural = _("position"), _("positions")

    def __str__(self) -> str:
        return str(self.point or self.source or self.field_map)

    def clean(self) -> None:
        targets = [each for each in (self.point, self.source, self.field_map and self.field_map.survey) if each]
        if len(targets) != 1 or targets[0].workplace_id != self.plan.workplace_id:
            raise ValidationError(_("Name one point, source or field map of the plan's workplace."))
        twins = self.plan.markers.filter(
            archived_at=None, point=self.point, source=self.source, field_map=self.field_map
        )
        if twins.exclude(pk=self.pk).exists():
            raise ValidationError(_("It is on the plan already. Move that position instead."))
        if self.x is not None and self.y is not None:
            self.plan.check_on_it(self.x, self.y, "x")


class Zone(OnPlan):
    name = models.CharField(_("name"), max_length=200)
    corners = models.JSONField(default=list, blank=True)  # pairs of x and y
    signs = models.JSONField(default=list, blank=True)
    history = HistoricalRecords()

    class Meta(OnPlan.Meta):
        verbose_name, verbose_name_plural = _("zone"), _("zones")

    def __str__(self) -> str:
        return self.name

    def clean(self) -> None:
        if not 3 <= len({tuple(corner) for corner in self.corners}) <= len(self.corners) <= MOST_CORNERS:
            raise ValidationError({"corners": _("A zone needs 3 to %d different corners.") % MOST_CORNERS})
        for x, y in self.corners:
            self.plan.check_on_it(x, y, "corners")
