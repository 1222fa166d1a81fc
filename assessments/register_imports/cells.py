"""A table's cells as the values of records' fields. A blank cell gives no value, and so changes nothing."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import UTC, date, datetime
from typing import Any

import numpy as np
import pyarrow as pa
from django.utils.translation import gettext as _

from assessments.readers.contract import NO_RESULT, Fault, Faults, Options, RefusedError
from assessments.readers.flags import flags_in
from assessments.readers.grid.cells import FORMULA, decimal_mark
from assessments.readers.grid.times import read_times
from assessments.readers.words.vocabulary import UNKNOWN
from assessments.register_imports import columns
from assessments.register_imports.reading import WITHHELD, Table
from limits.explorer.fields import MetresField, lacks_unit
from limits.notation.numbers import parse_number, quoted, split_number
from limits.notation.unstated import unstated

_LENGTHS = ("nearest_m", "distance_workers_m", "distance_risk_groups_m")
_DATES = ("calibrated_on", "valid_until")
_CHOSEN = ("screening", "fields", "awaited", "quantity")
_PROSE = ("description", "maker_data", "screening_reason")
_MILLITESLA = {"mT": 1, "T": 1000, "µT": 1e-3, "μT": 1e-3, "uT": 1e-3, "G": 0.1}
_NOTHING = {"-", "–", "—", "?", "n/a", "n.a.", "k.a.", "k. a.", "n/d", "n.d.", "not known", *UNKNOWN}
_ERROR = re.compile(r"#(N/A|NV|N/D|DIV/0!|NAME\?|REF!|BEZUG!|VALUE!|WERT!|VALEUR!|VALORE!|¡\w+!|NULL!|NUM!|#+)")


@dataclass
class Row:
    table: Table
    number: int
    values: dict[str, Any]
    headers: Mapping[str, str]  # theirs, by our column

    def fault(self, column: str, cause: str) -> Fault:
        return Fault(cause, self.number, self.headers.get(column, ""), self.table.sheet)


def without_guard(text: str) -> str:
    """An export puts an apostrophe before what a spreadsheet would take for a formula."""
    return re.sub(r"^'(?=\s*[=+@-])", "", text).strip()


class Cells:
    def __init__(self, table: Table, targets: list[str], options: Mapping[str, Any]) -> None:
        self.table, self.options = table, options
        self.places = {target: place for place, target in enumerate(targets) if target not in ("", columns.IGNORE)}
        self.headers = {target: table.headers[place] for target, place in self.places.items()}
        self.faults: list[Fault] = []
        self.withheld: list[int] = []
        numeric = [pa.array(self._column(name)) for name in (*_LENGTHS, "static_field_mt") if name in self.places]
        stated = "point" if table.is_exact else options.get("decimal", "")
        self.decimal = decimal_mark(numeric, table.delimiter, Options(decimal=stated))
        dates = [re.match(r"(\d\d?)[./-](\d\d?)[./-]", cell) for name in _DATES for cell in self._column(name)]
        shown = {"dmy" for found in dates if found and int(found[1]) > 12}
        shown |= {"mdy" for found in dates if found and int(found[2]) > 12}
        self.date_order = options.get("date_order") or (shown.pop() if len(shown) == 1 else "")

    def _column(self, name: str) -> list[str]:
        return [row[self.places[name]] for row in self.table.rows] if name in self.places else []

    def rows(self) -> Iterator[Row]:
        """Those with a value. A bad cell is added to `faults`."""
        for number, cells in zip(self.table.numbers, self.table.rows, strict=True):
            row = Row(self.table, number, {}, self.headers)
            for name, place in self.places.items():
                text = without_guard(cells[place])
                if text == WITHHELD and name not in columns.NAMING:
                    self.withheld.append(number)
                elif text and (name == "name" or text.casefold() not in _NOTHING):
                    try:
                        row.values[name] = self._value(name, text)
                    except ValueError as error:
                        self.faults.append(row.fault(name, str(error)))
            if row.values and not (self.faults and self.faults[-1].row == number):
                yield row

    def _value(self, name: str, text: str) -> Any:
        unit = columns.unit_of(self.headers[name])
        if text == WITHHELD:
            raise ValueError(_("The cell seems to hold health data. Leave only the name in it."))
        if text == NO_RESULT:
            raise ValueError(_(FORMULA))
        if _ERROR.fullmatch(text):
            raise ValueError(_("The cell shows the error %s. Correct it in the spreadsheet.") % text[:20])
        if re.search(r"[\x00-\x08\x0e-\x1b\x7f]", text):
            raise ValueError(_("The cell contains a control character. Type it again."))
        if name in _LENGTHS:
            return self._metres(text, unit or "m" * (self.headers[name] == name))
        if name == "static_field_mt":
            return self._millitesla(text, unit or "mT" * columns.key_of(self.headers[name]).endswith("mt"))
        if name == "guarded":
            return self._choice(name, text) == "true"
        if name in _CHOSEN:
            return self._choice(name, text)
        if name in _DATES:
            return self._date(text)
        if name in _PROSE or name == "workplaces":
            return text
        return self._text(name, " ".join(text.split()), unit)

    def _text(self, name: str, text: str, unit: str) -> str:
        if name in ("asset_number", "serial_number", "badge") and re.fullmatch(r"\d[.,]\d+[eE]\+\d\d", text):
            raise ValueError(_("A spreadsheet has shortened this number to %s. Format its column as text.") % text)
        is_amount = name in ("frequencies", "frequency", "frequency_max", "band", "highest_value", "uncertainty")
        if is_amount and text[-1].isdigit() and re.fullmatch(r"[kMG]?Hz|%|dB|[mµμun]?T|[kmµ]?[VAW]/\w+|m?A", unit):
            return f"{text} {unit}"
        # Under their own names they are in hertz, as in the API.
        if name in ("frequency", "frequency_max") and self.headers[name] != name and lacks_unit(text):
            raise ValueError(_("%s needs its unit: Hz, kHz, MHz or GHz.") % quoted(text))
        return text

    def _metres(self, text: str, unit: str) -> float:
        number, own = split_number(text)
        unit = (own or unit).casefold()
        if unit not in MetresField.UNITS or number[:1].isalpha():
            raise ValueError(_("%s is not a length. Write it like 0.5 m or 30 cm.") % quoted(text))
        length = parse_number(number, self.decimal)
        if not unit and length >= MetresField.PLAIN_UP_TO:
            raise ValueError(_("%s needs its unit: m, cm or mm.") % quoted(text))
        return float(f"{length / MetresField.UNITS[unit]:.15g}")

    def _millitesla(self, text: str, unit: str) -> float:
        number, own = split_number(text)
        if (own or unit) not in _MILLITESLA:
            raise ValueError(_("%s needs its unit: T, mT, µT or G.") % quoted(text))
        return float(f"{parse_number(number, self.decimal) * _MILLITESLA[own or unit]:.15g}")

    def _date(self, text: str) -> date:
        faults = Faults()
        times = read_times(pa.array([text]), np.array([0]), faults, order=self.date_order)
        try:
            faults.refuse_if_any()
        except RefusedError as error:
            if "date-order" in flags_in(str(error)):
                cause = _("%s could have the day or the month first. State the date order.") % quoted(text)
                raise ValueError(unstated("date_order", cause)) from None
        else:
            if times.absolute:
                return datetime.fromtimestamp(times.seconds[0], UTC).date()
        raise ValueError(_("%s is not a date such as 2026-03-02.") % quoted(text))

    def _choice(self, name: str, text: str) -> str:
        if value := columns.choices_of(self.table.kind, name).get(columns.key_of(text)):
            return value
        field: Any = columns.MODELS[self.table.kind]._meta.get_field(name)
        choices = ", ".join(dict(field.choices) if field.choices else ("true", "false"))
        raise ValueError(_("%(cell)s is not one of: %(choices)s.") % {"cell": quoted(text), "choices": choices})
