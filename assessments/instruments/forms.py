import re
from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from assessments.instruments.models import INSTRUMENT_FIELDS, Calibration, Instrument
from assessments.instruments.printing import DISTRIBUTIONS
from assessments.instruments.tables import MOST_FACTORS, MOST_INFLUENCES, parse_factor
from assessments.records.forms import RecordForm
from languages import local
from limits.explorer.fields import FrequencyField, NumberField, Prefilled, WithNumbersField, lacks_unit
from limits.measurements.parsing import LONGEST_CELL, LONGEST_NAME, parse_choice
from limits.measurements.uncertainty import parse_uncertainty
from limits.notation.numbers import quoted

_FACTOR_LINE = re.compile(r"(?i)(.*?hz|static|dc|[^\s;]+)(?:\s*[;:]\s*|,?\s+|(?<=hz),)(\S+(?:\s?db)?)")
_SPARE_ROWS, _FEWEST_ROWS = 3, 6


class RangeEndField(FrequencyField):
    within_limits = False  # a probe may reach beyond 300 GHz


class InstrumentForm(RecordForm):
    class Meta(RecordForm.Meta):
        model = Instrument
        fields = INSTRUMENT_FIELDS
        field_classes = {
            "frequency": RangeEndField,
            "frequency_max": RangeEndField,
            "highest_value": WithNumbersField,
            "uncertainty": WithNumbersField,
        }


class FactorsField(forms.CharField):
    """A frequency and its factor on each line, typed or pasted from a certificate."""

    bound_field_class = Prefilled

    def prepare_value(self, value: Any) -> Any:
        if not isinstance(value, list):
            return value
        return "\n".join(f"{_with_unit(str(row['frequency']))}  {row['factor']}" for row in value)

    def clean(self, value: Any) -> list[dict[str, Any]]:
        rows = []
        for number, line in enumerate(super().clean(value).splitlines(), 1):
            try:
                rows += [_factor_row(line.strip())] if line.strip() else []
            except (ValueError, forms.ValidationError) as error:
                cause = error.messages[0] if isinstance(error, forms.ValidationError) else error
                raise forms.ValidationError(
                    gettext("Line %(line)d: %(cause)s") % {"line": number, "cause": cause}
                ) from None
        return rows


def _with_unit(frequency: str) -> str:
    """Plain hertz from the API is shown with its unit, so that it can be saved again."""
    return f"{frequency} Hz" if lacks_unit(frequency) else frequency


def _factor_row(line: str) -> dict[str, Any]:
    if len(line) > 2 * LONGEST_CELL or not (found := _FACTOR_LINE.fullmatch(line)):
        raise ValueError(gettext("%s is not a frequency and a factor. Write it like 100 MHz 1.08") % quoted(line))
    frequency = RangeEndField().clean(" ".join(found[1].split()))
    written = found[2].replace(",", ".") if local.uses_comma() else found[2]  # no factor is in the thousands
    factor = parse_factor(written)
    return {"frequency": frequency, "factor": written if written.casefold().endswith("db") else factor}


class CalibrationForm(RecordForm):
    template_name = "instruments/calibration_form.html"

    factors = FactorsField(
        label=_("Frequencies and factors"),
        help_text=_(
            "One on each line, like 100 MHz 1.08 or 100 MHz 0.7 dB. The displayed field is multiplied by the factor. "
            "For a meter that shows a power density, give the factor of the field too, and not its square."
        ),
        required=False,
        max_length=MOST_FACTORS * LONGEST_CELL,
        widget=forms.Textarea({"rows": 8, "autocapitalize": "off", "spellcheck": "false"}),
    )

    class Meta(RecordForm.Meta):
        model = Calibration
        fields = ["date", "valid_until", "certificate", "factors"]


class BudgetForm(RecordForm):
    """A row of fields for each contribution, and a few spare ones."""

    COLUMNS = ("name", "value", "distribution", "sensitivity")
    template_name = "instruments/budget_form.html"
    marks_optional = False

    class Meta(RecordForm.Meta):
        model = Instrument
        fields: list[str] = []

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        held = self.instance.uncertainty_budget
        sent = sum(f"name_{row}" in self.data for row in range(MOST_INFLUENCES))
        self.rows = range(min(MOST_INFLUENCES, max(len(held) + _SPARE_ROWS, _FEWEST_ROWS, sent)))
        for row in self.rows:
            self.fields |= {f"{column}_{row}": field for column, field in _influence_fields().items()}
        for row, cells in enumerate(held):
            self.initial.update({f"{column}_{row}": cell for column, cell in cells.items()})
            self.initial[f"distribution_{row}"] = parse_choice(cells["distribution"], DISTRIBUTIONS)

    @property
    def field_rows(self) -> list[list[forms.BoundField]]:
        return [[self[f"{column}_{row}"] for column in self.COLUMNS] for row in self.rows]

    def clean(self) -> None:
        rows = [cells for row in self.rows if (cells := self._cells(row))]
        if not self.errors:
            self.instance.uncertainty_budget = rows

    def add_error(self, field: str | None, error: Any) -> None:
        """The record's own complaint is about the whole table, which is no field here."""
        if hasattr(error, "error_dict") and "uncertainty_budget" in error.error_dict:
            error = forms.ValidationError(error.messages)
        super().add_error(field, error)

    def _cells(self, row: int) -> dict[str, Any]:
        given = {column: self.cleaned_data.get(f"{column}_{row}") for column in self.COLUMNS}
        cells = {column: cell for column, cell in given.items() if cell not in (None, "")}
        if not cells.keys() & {"name", "value"}:  # emptying these two removes the row
            return {}
        for column in ("name", "value", "distribution"):
            if column not in cells and f"{column}_{row}" not in self.errors:
                self.add_error(f"{column}_{row}", gettext("A contribution needs this."))
        return cells


def _is_uncertainty(text: str) -> None:
    try:
        parse_uncertainty(text)
    except ValueError as error:
        raise forms.ValidationError(str(error)) from None


def _influence_fields() -> dict[str, forms.Field]:
    return {
        "name": forms.CharField(label=_("Contribution"), required=False, max_length=LONGEST_NAME),
        "value": WithNumbersField(label=_("Value (±)"), required=False, max_length=30, validators=[_is_uncertainty]),
        "distribution": forms.ChoiceField(
            label=_("Distribution"), required=False, choices=[("", ""), *DISTRIBUTIONS.items()]
        ),
        "sensitivity": NumberField(label=_("Sensitivity"), required=False, min_value=0.001, max_value=10),
    }
