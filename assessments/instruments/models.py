from collections.abc import Iterable
from datetime import date
from typing import Any
from uuid import UUID

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext_lazy as _
from simple_history.models import HistoricalRecords

import limits
from assessments.instruments.tables import budget_from, factors_from
from assessments.records.models import Record
from assessments.records.services import touch
from languages import local
from limits.explorer.fields import quantity_label
from limits.measurements.parsing import parse_value
from limits.measurements.readings import ReadingError
from limits.measurements.uncertainty import parse_uncertainty
from limits.notation.numbers import format_number
from limits.notation.typed import as_typed
from limits.notation.units import parse_frequency

MEASURABLE = ("B", "E", "S", "contact_current", "limb_current")
INSTRUMENT_FIELDS = ["name", "serial_number", "quantity", "frequency", "frequency_max", "highest_value", "uncertainty"]


class Instrument(Record):
    """One meter with one probe. A probe for both fields is entered twice."""

    name = models.CharField(_("meter and probe"), max_length=200)
    serial_number = models.CharField(_("serial number"), max_length=100, blank=True)
    quantity = models.CharField(
        _("it measures"), max_length=20, choices=[(name, quantity_label(name)) for name in MEASURABLE]
    )
    frequency = models.CharField(_("lowest frequency"), max_length=40, help_text=_("Like 5 Hz. 0 is static."))
    frequency_max = models.CharField(_("highest frequency"), max_length=40, help_text=_("Like 400 kHz."))
    highest_value = models.CharField(
        _("highest value"), max_length=40, blank=True, help_text=_("With its unit, like 80 mT.")
    )
    uncertainty = models.CharField(
        _("uncertainty"), max_length=30, blank=True, help_text=_("Expanded (95 %), like 25% or 2 dB.")
    )
    uncertainty_budget = models.JSONField(_("uncertainty budget"), default=list, blank=True)  # see `tables`
    history = HistoricalRecords()

    counters = ("data_version", "surveys_version")
    search_fields = ("name", "serial_number")
    archiving_means = _("It is no longer offered for new surveys. Earlier surveys keep it.")

    class Meta:
        ordering = ["name", "created_at"]
        verbose_name, verbose_name_plural = _("instrument"), _("instruments")

    def __str__(self) -> str:
        return f"{self.name} ({self.serial_number})" if self.serial_number else self.name

    def clean(self) -> None:
        faults = {}
        parsers = {
            "frequency": parse_frequency,
            "frequency_max": parse_frequency,
            "uncertainty": parse_uncertainty,
            "highest_value": lambda text: self.quantity in MEASURABLE and parse_value(text, "", self.quantity),
        }
        for name, parse in parsers.items():
            try:
                if text := getattr(self, name):
                    parse(text)  # type: ignore[operator]
            except ValueError as error:
                faults[name] = " ".join(error.faults.values()) if isinstance(error, ReadingError) else str(error)
        if not faults and self.frequency and self.frequency_max and not 0 <= self.band[0] <= self.band[1]:
            faults["frequency_max"] = str(_("The range must run upwards from 0 Hz or more."))
        try:
            budget_from(self.uncertainty_budget, is_power=self.quantity == "S")
        except ValidationError as error:
            faults["uncertainty_budget"] = error.messages[0]
        if faults:
            raise ValidationError(faults)

    def affected_workplaces(self) -> Iterable[UUID]:
        return self.surveys.values_list("workplace", flat=True)

    def get_frequency_display(self) -> str:
        return as_typed(self.frequency)

    def get_frequency_max_display(self) -> str:
        return as_typed(self.frequency_max)

    def get_highest_value_display(self) -> str:
        return as_typed(self.highest_value)

    def get_uncertainty_display(self) -> str:
        return as_typed(self.uncertainty)

    @property
    def band(self) -> tuple[float, float]:
        return parse_frequency(self.frequency), parse_frequency(self.frequency_max)

    @property
    def budget(self) -> limits.Budget | None:
        return budget_from(self.uncertainty_budget, is_power=self.quantity == "S")

    @property
    def expanded_uncertainty(self) -> limits.Uncertainty | None:
        """The larger of the stated one and the budget's."""
        known = [parse_uncertainty(self.uncertainty)] if self.uncertainty else []
        if budget := self.budget:
            known.append(budget.expanded)
        return max(known, key=lambda uncertainty: uncertainty.factor(is_power=self.quantity == "S"), default=None)

    @property
    def uncertainty_in_words(self) -> str:
        """The one that counts. A stated one reads as it was entered."""
        budget = self.budget
        if budget and self.expanded_uncertainty == budget.expanded:
            return f"{format_number(budget.expanded.amount)} {budget.unit}"
        return as_typed(self.uncertainty)

    def as_on(self, day: date) -> limits.Instrument:
        calibration = self.calibration_on(day)
        factors = factors_from(calibration.factors) if calibration else None
        earlier = [other for other in self.calibrations.all() if other.date <= day and not other.archived_at]
        return limits.Instrument(
            str(self),
            self.quantity,
            *self.band,
            highest=parse_value(self.highest_value, "", self.quantity)[0] if self.highest_value else None,
            uncertainty=self.expanded_uncertainty,
            is_calibrated=calibration is not None,
            factors=factors,
            has_other_factors=any(other.factors for other in earlier),
        )

    def was_calibrated(self, day: date) -> bool:
        return self.calibration_on(day) is not None

    def calibration_on(self, day: date) -> "Calibration | None":
        return _valid_on(day, self.calibrations.all())

    @property
    def calibrated_until(self) -> date | None:
        return max((each.valid_until for each in self.calibrations.all() if not each.archived_at), default=None)


class Calibration(Record):
    instrument = models.ForeignKey(
        Instrument, models.PROTECT, related_name="calibrations", verbose_name=_("instrument")
    )
    date = models.DateField(_("calibrated on"))
    valid_until = models.DateField(_("valid until"))
    certificate = models.CharField(_("laboratory and certificate number"), max_length=200, blank=True)
    factors = models.JSONField(_("probe factors"), default=list, blank=True)  # see `tables`
    history = HistoricalRecords()

    fixed_fields = ("instrument",)
    search_fields = ("certificate",)
    archiving_means = _("Surveys that relied on it will count as made without a calibration.")

    class Meta:
        ordering = ["-date"]
        verbose_name, verbose_name_plural = _("calibration"), _("calibrations")

    def __str__(self) -> str:
        return _("Calibration of %s") % local.day(self.date)

    def save(self, *args: Any, **kwargs: Any) -> None:
        """A signed record is due for review if the factors of one of its surveys change, and not otherwise."""
        before = self._factors_of_surveys()
        super().save(*args, **kwargs)
        after = self._factors_of_surveys()
        changed = {workplace for workplace, day in after if before.get((workplace, day)) != after[workplace, day]}
        touch(changed, ["surveys_version"], self.version)

    def get_absolute_url(self) -> str:
        return self.instrument.get_absolute_url()

    def clean(self) -> None:
        if self.date and self.valid_until and self.valid_until < self.date:
            raise ValidationError({"valid_until": _("This cannot be before the calibration.")})
        try:
            factors_from(self.factors)
        except ValidationError as error:
            raise ValidationError({"factors": error}) from None

    def affected_workplaces(self) -> Iterable[UUID]:
        return self.instrument.affected_workplaces()

    def _factors_of_surveys(self) -> dict[tuple[UUID, Any], object]:
        """As stored, by each survey's workplace and day."""
        stored = list(Calibration.objects.filter(instrument=self.instrument))
        surveys = self.instrument.surveys.filter(archived_at=None).values_list("workplace", "date")
        valid = {(workplace, day): _valid_on(day, stored) for workplace, day in surveys}
        return {survey: calibration.factors if calibration else [] for survey, calibration in valid.items()}


def _valid_on(day: date, calibrations: Iterable[Calibration]) -> Calibration | None:
    """Of several, the latest."""
    valid = [one for one in calibrations if one.date <= day <= one.valid_until and not one.archived_at]
    return max(valid, key=lambda one: (one.date, one.created_at), default=None)
