from collections.abc import Iterable
from uuid import UUID

from django.db import models
from django.utils.translation import gettext_lazy as _
from simple_history.models import HistoricalRecords

from assessments.distances import methods
from assessments.records.models import Record
from assessments.workplaces.models import Source


class Distance(Record):
    """The inputs are kept, not the metres, which depend on the regime."""

    source = models.ForeignKey(Source, models.PROTECT, related_name="distances")
    model = models.CharField(max_length=20, choices=methods.METHODS)
    inputs = models.JSONField(default=dict, blank=True)
    history = HistoricalRecords()

    fixed_fields = ("source", "model")
    search_fields = ("source__name",)
    counters = ("data_version", "sources_version")
    archiving_means = _("It no longer counts for the source's safe distances, rings and signs.")

    class Meta:
        ordering = ["created_at"]
        verbose_name, verbose_name_plural = _("safe distance"), _("safe distances")

    def __str__(self) -> str:
        return str(self.get_model_display())

    def get_absolute_url(self) -> str:
        return self.source.url("distances")

    def clean(self) -> None:
        if self.model in methods.METHODS:
            self.inputs = methods.checked(self.model, self.inputs)

    def affected_workplaces(self) -> Iterable[UUID]:
        return [self.source.workplace_id]
