from typing import Any
from uuid import UUID

from django import forms
from django.db.models import QuerySet
from django.http import QueryDict
from django.utils import timezone
from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _

import limits
from assessments.records.forms import RecordForm
from assessments.surveys.export import STORED
from assessments.surveys.models import CHECK_NAMES, Reading, Survey
from common.forms import FoldedForm
from languages import local
from limits.explorer.fields import FrequencyField, Typed, WithNumbersField, quantity_label
from limits.law.checks import KINDS
from limits.law.countries import regimes_for
from limits.measurements.conditions import LONGEST_CONDITIONS
from limits.measurements.parsing import COLUMNS
from limits.notation.typed import as_typed
from limits.notation.units import FIELDS, QUANTITIES, plain_frequency

MOST_TYPED_ROWS = 500
QUANTITY_CHOICES: list[tuple[str, Any]] = [
    ("", ""),
    *((name, format_lazy("{} ({})", quantity_label(name), name)) for name in FIELDS),
    *((name, quantity_label(name)) for name in QUANTITIES if name not in FIELDS),
]
BODY_PART_CHOICES = [("", _("Whole body")), ("head", _("Head")), ("trunk", _("Trunk")), ("limb", _("Limb"))]


def regime_choices(country: str = "") -> list[tuple[str, str]]:
    return [("", ""), *((regime.id, regime.short_title) for regime in regimes_for(country))]


def check_choices() -> list[tuple[str, Any]]:
    return [("", ""), *((check, CHECK_NAMES[check]) for check, kind in KINDS.items() if kind.meter_index)]


def text_field(label: Any, help_text: Any = "", **attrs: str) -> forms.CharField:
    return forms.CharField(
        label=label, help_text=help_text, required=False, widget=forms.TextInput({"autocomplete": "off", **attrs})
    )


def numbers_field(label: Any, help_text: Any = "", **attrs: str) -> WithNumbersField:
    widget = forms.TextInput({"autocomplete": "off", **attrs})
    return WithNumbersField(label=label, help_text=help_text, required=False, widget=widget)


def frequency_field(label: Any, help_text: Any = "") -> FrequencyField:
    widget = forms.TextInput({"autocomplete": "off"})
    return FrequencyField(label=label, help_text=help_text, required=False, widget=widget)


def choice_field(label: Any, choices: Any, help_text: Any = "") -> forms.ChoiceField:
    return forms.ChoiceField(label=label, choices=choices, help_text=help_text, required=False)


class SurveyForm(RecordForm):
    class Meta(RecordForm.Meta):
        model = Survey
        fields = ["workplace", "date", "surveyor", "instruments", "notes"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.initial["date"] = self.initial.get("date") or timezone.localdate()
        if not self.fields["instruments"].queryset.exists():  # type: ignore[attr-defined]
            del self.fields["instruments"]


class ReadingForm(FoldedForm):
    """One typed row. It is checked by the same parser as a row of a file."""

    MAIN: tuple[str, ...] = ("point", "source", "quantity", "value", "unit", "frequency")
    FOLDED = _("Band, peak, height, load and more")
    CARRIED = (
        "source",
        "quantity",
        "unit",
        "frequency",
        "frequency_max",
        "detector",
        "uncertainty",
        "load",
        "check",
        "regime",
    )
    template_name = "surveys/reading_fields.html"

    point = text_field(_("Point"), list="points")
    source = text_field(_("Source"), list="sources")
    quantity = choice_field(_("Quantity"), QUANTITY_CHOICES)
    value = numbers_field(_("Value"))
    unit = text_field(_("Unit"), list="units", autocapitalize="off")
    frequency = frequency_field(_("Frequency"))
    frequency_max = frequency_field(_("Top of the band"), _("For a broadband probe."))
    detector = choice_field(_("Detector"), [("", _("RMS (the usual)")), ("peak", _("Peak"))])
    body_part = choice_field(_("Body part"), BODY_PART_CHOICES)
    duty = numbers_field(_("Duty"), _("Share of the time that it is on, like 0.2."))
    uncertainty = numbers_field(_("Uncertainty"), _("Like 25% or 2 dB."))
    height = numbers_field(_("Height"), _("Above the floor, like 1.5 m."))
    load = numbers_field(_("Load"), _("If the source ran below its highest, like 60% current or 25% power."))
    check = choice_field(_("Limit behind a meter's percentage"), check_choices)
    regime = choice_field(_("Regime behind a meter's percentage"), regime_choices)
    near_body = forms.BooleanField(label=_("The source is within a few centimetres of the body"), required=False)
    overload = forms.BooleanField(label=_("The meter was over its range"), required=False)
    probe_factor = forms.CharField(widget=forms.HiddenInput, required=False)
    bin_weight = forms.CharField(widget=forms.HiddenInput, required=False)

    reading: limits.Reading | None = None

    def __init__(self, *args: Any, country: str = "", **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if country:
            self.fields["regime"].choices = regime_choices(country)  # type: ignore[attr-defined]

    def has_changed(self) -> bool:
        """A row with only what was repeated from the row above is still empty."""
        return bool(set(self.changed_data) - set(self.CARRIED))

    def clean(self) -> None:
        refused = {name: self[name].data for name in self.errors}
        try:
            reading = limits.parse_reading(self.cleaned_data | refused)
        except limits.ReadingError as error:
            for column, cause in error.faults.items():
                if column not in refused:
                    self.add_error(column, self._in_words(column, cause))
        else:
            self.reading = None if refused else reading

    def _in_words(self, column: str, cause: str) -> str:
        """The parser names limits by their ids, as files do."""
        if column not in ("check", "regime"):
            return cause
        if not self.cleaned_data.get(column):
            return str(_("Choose the limit and the regime that the meter's percentage is of."))
        rules = limits.get_regime(self.cleaned_data["regime"]).rules.values()
        names = local.with_semicolons(str(CHECK_NAMES[rule.id]) for rule in rules if rule.kind.meter_index)
        return _("That regime has no such limit. It has these: %s.") % names


class RowForm(ReadingForm):
    conditions = text_field(
        _("Operating conditions of this source"),
        _("Once for the whole survey, like “12 kA, 2 mm sheet”."),
        maxlength=str(LONGEST_CONDITIONS),
    )


ReadingRows = forms.formset_factory(RowForm, extra=3, max_num=MOST_TYPED_ROWS, absolute_max=MOST_TYPED_ROWS)


def with_more_rows(typed: QueryDict, country: str) -> "forms.BaseFormSet[RowForm]":
    """The rows just as they were typed, with no complaints yet, and three empty ones."""
    data = typed.copy()
    data["form-TOTAL_FORMS"] = str(min(len(ReadingRows(typed).forms) + 3, MOST_TYPED_ROWS))
    rows = ReadingRows(data, form_kwargs={"country": country})
    rows.full_clean()
    for row in rows:
        row.errors.clear()
    return rows


def typed_cells(readings: QuerySet[Reading]) -> dict[UUID, dict[str, str]]:
    """Stored readings by their ids, each as it would be typed in English: without what is blank or usual."""
    usual = {"detector": "rms", "body_part": "whole_body", "duty": 1, "bin_weight": 1}
    typed = {}
    for pk, *stored in readings.values_list("pk", *(STORED.get(name, name) for name in COLUMNS)):
        cells = dict(zip(COLUMNS, stored, strict=True))
        given = {name: cell for name, cell in cells.items() if cell is not None and cell is not False}
        typed[pk] = {name: _as_typed(name, cell) for name, cell in given.items() if cell != usual.get(name, "")}
    return typed


def in_local_marks(cells: dict[str, str]) -> dict[str, str]:
    """For cells that reach a page by another way than a form's fields."""
    fields = ReadingForm.base_fields
    return {name: as_typed(cell) if isinstance(fields.get(name), Typed) else cell for name, cell in cells.items()}


def _as_typed(name: str, cell: Any) -> str:
    if name in ("frequency", "frequency_max"):
        return plain_frequency(cell, 14)
    if name == "height":
        return f"{cell:.12g} m"
    return "on" if cell is True else str(cell)
