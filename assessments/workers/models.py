from collections.abc import Iterable
from uuid import UUID

from django.db import models
from django.utils.translation import gettext_lazy as _
from simple_history.models import HistoricalRecords

from accounts.actors import Actor
from accounts.roles import Right
from assessments.records.models import Record, listed_by
from assessments.workplaces.models import Workplace


class Worker(Record):
    name = models.CharField(_("name or badge number"), max_length=200)
    job_title = models.CharField(_("job"), max_length=200, blank=True)
    workplaces = models.ManyToManyField(Workplace, related_name="workers", blank=True, verbose_name=_("works in"))
    history = HistoricalRecords(m2m_fields=[workplaces])

    read_right, write_right = Right.READ_WORKERS, Right.ASSESS
    counters = ("people_version",)
    search_fields = ("name", "job_title")
    archiving_means = _("The worker leaves the lists and is no longer considered in assessments.")

    class Meta:
        ordering = ["name", "created_at"]
        verbose_name, verbose_name_plural = _("worker"), _("workers")
        indexes = listed_by("name", "created_at")

    def __str__(self) -> str:
        return self.name

    def moved_between(self, actor: Actor, others: set[Record]) -> Iterable[UUID]:
        """Without the health permission every move counts, or moving a worker would show who has declared."""
        counts = Right.READ_HEALTH not in actor.rights or self.declarations.filter(archived_at=None).exists()
        return [each.pk for each in others] if counts else ()
