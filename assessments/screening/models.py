from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from simple_history.models import HistoricalRecords

from accounts.roles import Right
from assessments.records.models import Record
from assessments.workplaces.models import Screening


class Equipment(Record):
    """An organisation's own entry in the screening list."""

    name = models.CharField(_("kind of equipment, and how it is used"), max_length=200)
    screening = models.CharField(_("who needs a specific assessment"), max_length=20, choices=Screening.choices[1:])
    basis = models.CharField(
        _("on what basis"), max_length=200, help_text=_("Like the maker's declaration or an earlier survey.")
    )
    history = HistoricalRecords()

    write_right = Right.ASSESS
    archiving_means = _("It leaves the screening list. Sources that were screened with it stay as they are.")

    class Meta:
        ordering = ["name"]
        verbose_name, verbose_name_plural = _("list entry"), _("your own equipment")

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("equipment-list")
