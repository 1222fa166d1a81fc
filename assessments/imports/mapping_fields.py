"""The fields with which someone says what each column of a table means."""

from typing import Any, NamedTuple

from django import forms
from django.utils.translation import gettext as _

from assessments.imports.models import Import
from assessments.imports.questions import check_unit
from assessments.readers.contract import column_title
from assessments.readers.words.targets import TARGETS, label_of, parse_target
from assessments.surveys.forms import choice_field
from languages import local
from limits.explorer.fields import WithNumbersField, lacks_unit

_EXAMPLES = 3


class Column(NamedTuple):
    meaning: forms.BoundField
    unit: forms.BoundField
    frequency: forms.BoundField
    examples: list[str]

    @property
    def has_numbers(self) -> bool:
        return any(cell.lstrip("<+-−.,")[:1].isdigit() for cell in self.examples)


class MappingFields:
    """Adds them to a form. A column that is left blank is read as the file has it."""

    def __init__(self, form: forms.Form, upload: Import, *, is_needed: bool) -> None:
        self.form = form
        self.table = upload.table or {"headers": [], "rows": [], "guesses": {}}
        self.headers: list[str] = self.table["headers"]
        self.given: dict[str, str] = upload.options.get("columns") or {}
        self.is_open = is_needed or bool(self.given)
        accounts = (upload.refusal or upload.preview or {}).get("accounts", [])
        understood = {
            column["header"]
            for account in accounts
            for column in account["columns"]
            if column["status"] != "unexplained" and column["code"] != "text"
        }
        guesses = {name: guess for name, guess in self.table["guesses"].items() if name not in understood}
        self.has_guesses = is_needed and not self.given and bool(guesses)
        for place, header in enumerate(self.headers):
            self._add(place, header, (guesses if self.has_guesses else self.given).get(header, ""))

    def _add(self, place: int, header: str, ours: str) -> None:
        choices = [("", _("As the file has it")), *((target, label_of(target)) for target in TARGETS)]
        fields, initial = self.form.fields, self.form.initial
        fields[f"column_{place}"] = choice_field(column_title(header) or _("Column %d") % (place + 1), choices)
        for name, label in (("unit", _("Its unit")), ("frequency", _("Its frequency or band"))):
            widget = forms.TextInput(
                {"aria-label": local.labelled(label, column_title(header)), "autocapitalize": "off"}
            )
            kind = WithNumbersField if name == "frequency" else forms.CharField
            fields[f"column_{place}_{name}"] = kind(label=label, required=False, max_length=60, widget=widget)
        try:
            role = parse_target(ours)
        except ValueError:
            return
        frequency = ours.partition("@")[2].strip()
        initial[f"column_{place}"], initial[f"column_{place}_unit"] = role.target, role.unit
        initial[f"column_{place}_frequency"] = f"{frequency} Hz" if lacks_unit(frequency) else frequency

    @property
    def columns(self) -> list[Column]:
        columns = []
        for place in range(len(self.headers)):
            examples = [row[place] for row in self.table["rows"] if place < len(row) and row[place]][:_EXAMPLES]
            name, form = f"column_{place}", self.form
            columns.append(Column(form[name], form[f"{name}_unit"], form[f"{name}_frequency"], examples))
        return columns

    def _ours(self, place: int) -> str:
        given: dict[str, Any] = self.form.cleaned_data
        target, unit, frequency = (given.get(f"column_{place}{part}", "") for part in ("", "_unit", "_frequency"))
        if (unit or frequency) and not target:
            raise ValueError(_("Choose what the column holds, as well as its unit or frequency."))
        ours = target + (f" ({unit})" if unit else "") + (f"@{frequency}" if frequency else "")
        if ours:
            parse_target(ours)
        check_unit(frequency.rpartition("-")[2])
        return str(ours)

    def check(self) -> None:
        for place in range(len(self.headers)):
            try:
                self._ours(place)
            except (ValueError, forms.ValidationError) as error:
                self.form.add_error(
                    f"column_{place}", error if isinstance(error, forms.ValidationError) else str(error)
                )

    def chosen(self) -> dict[str, str]:
        """With whatever was mapped for columns that these fields do not show, such as those of another sheet."""
        others = {name: ours for name, ours in self.given.items() if name not in self.headers}
        return others | {header: ours for place, header in enumerate(self.headers) if (ours := self._ours(place))}
