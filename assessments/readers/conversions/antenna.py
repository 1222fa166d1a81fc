"""From an analyser's level to a field: the antenna factor and the cable's loss."""

import math
import re
from dataclasses import dataclass, field

import numpy as np

from assessments.readers.contract import Faults, Options, RefusedError
from assessments.readers.flags import with_flag
from assessments.readers.grid import cells
from assessments.readers.grid.table import read_table
from assessments.readers.headers.header import find_header
from assessments.readers.headers.names import role_named
from assessments.readers.words.spellings import HERTZ, IndirectUnit
from languages import gettext
from limits.measurements.readings import Array, Reading, ReadingError
from limits.notation.numbers import parse_number, quoted, split_number
from limits.notation.units import DECIBEL_MICROVOLTS, QUANTITIES, format_band, parse_frequency

_STORED = {"E": DECIBEL_MICROVOLTS, "H": "A/m", "B": "µT", "S": "W/m²", "rate": "µT"}
_FACTOR = re.compile(r"(?i)fa[ck]t(o|eu)r|fattore|^af\b|^k\b|db.?/m|db.?\(?1/m")
_MAGNETIC = re.compile(r"(?i)db\s*\(?s\s*/\s*m")  # a loop's factor, from volts to A/m
_LARGEST = 200  # dB


@dataclass(frozen=True)
class AntennaFactor:
    """In decibels, with any cable loss that its table gives. One number has no frequencies."""

    decibels: Array
    hertz: Array | None = None
    quantity: str = "E"

    def over(self, low: float, high: float) -> float:
        """A band takes its highest. Between the table's rows it is straight on a logarithmic axis."""
        if self.hertz is None:
            return float(self.decibels[0])
        if not self.hertz[0] * (1 - 1e-9) <= low <= high <= self.hertz[-1] * (1 + 1e-9):
            span = format_band(self.hertz[0], self.hertz[-1])
            raise ReadingError(
                {"frequency": gettext("The antenna factor covers only {band} (--antenna-factor).").format(band=span)}
            )
        ends = np.interp(np.log([low, high]), np.log(self.hertz), self.decibels)
        return float(max(ends.max(), self.decibels[(low < self.hertz) & (self.hertz < high)].max(initial=-math.inf)))


@dataclass
class Corrections:
    factor: AntennaFactor | None = None
    loss: float = 0.0
    columns: dict[str, Array] = field(default_factory=dict)  # the table's own, by row. They win
    ohms: float = 50.0
    is_magnetic: bool = False
    was_applied: bool = False  # whether any level needed the factor

    @classmethod
    def of(cls, options: Options) -> "Corrections":
        factor = parse_factor(options.antenna_factor) if options.antenna_factor.strip() else None
        loss = abs(_decibels(options.cable_loss, "cable_loss")) if options.cable_loss else 0.0
        return cls(factor, loss, is_magnetic=bool(factor and factor.quantity == "H"))

    @property
    def has_loss(self) -> bool:
        return bool(self.loss)

    def stored_unit(self, indirect: IndirectUnit, unit: str) -> str:
        if not indirect.needs_antenna:
            return _STORED[indirect.measures]
        if self.factor is None and "antenna_factor" not in self.columns:
            if indirect.is_decibel:
                cause = gettext(
                    "A level in {unit} is what an analyser receives, and not a field. "
                    "State the antenna factor (--antenna-factor)."
                ).format(unit=unit)
            else:
                cause = gettext(
                    "The values are in volts, and not a field. A scope's record needs its times and the probe's scale "
                    "(--scale). An analyser's levels need the antenna factor (--antenna-factor)."
                )
            raise ReadingError({"unit": cause})
        return _STORED["H" if self.is_magnetic else "E"]

    def applied(self, values: Array, reading: Reading, indirect: IndirectUnit | None, at: np.ndarray) -> Array:
        if indirect is None or not indirect.needs_antenna:
            return values * math.pow(10, self.loss / (10 if QUANTITIES[reading.quantity].is_power else 20))
        self.was_applied = True
        volts = np.sqrt(values * self.ohms) if indirect.measures == "watts" else values
        gain = np.abs(self.columns["cable_loss"][at]) if "cable_loss" in self.columns else self.loss
        if "antenna_factor" in self.columns:
            gain = gain + self.columns["antenna_factor"][at]
        elif self.factor:
            gain = gain + self.factor.over(*reading.band)
        return np.asarray(volts * 10 ** (gain / 20))


def is_magnetic(text: str) -> bool:
    return bool(_MAGNETIC.search(text))


def _decibels(text: str, option: str) -> float:
    number, unit = split_number(text)
    try:
        if re.fullmatch(r"(?i)(db\s*(/m|\(?s/m\)?|\(1/m\))?)?", unit) and abs(found := parse_number(number)) < _LARGEST:
            return found
    except ValueError:
        pass
    raise RefusedError(
        with_flag(gettext("{text} is not a number of decibels. State it again.").format(text=quoted(text)), option)
    )


def parse_factor(text: str) -> AntennaFactor:
    """One number, or a table with the columns `frequency` and `factor (dB/m)`, and perhaps `cable loss (dB)`."""
    text = text.replace("\r\n", "\n").strip()
    if "\n" not in text:
        return AntennaFactor(np.array([_decibels(text, "antenna_factor")]), None, "H" if is_magnetic(text) else "E")
    try:
        return _table(text)
    except RefusedError as error:
        cause = gettext("The antenna factor's table cannot be read (--antenna-factor).")
        raise RefusedError(f"{cause} {error.lines()[0]}") from None


def _table(text: str) -> AntennaFactor:
    def score(row: list[str]) -> int:
        return any(role_named(cell).target == "frequency" for cell in row) + any(map(_FACTOR.search, row))

    header = find_header(text, score)
    if header is None:
        raise RefusedError(gettext("It needs a header with the columns frequency and factor (dB/m)."))
    table, faults = read_table(text, header), Faults()
    roles = [role_named(name) for name in table.headers]
    first = next(place for place, role in enumerate(roles) if role.target == "frequency")
    factors = [place for place, name in enumerate(table.headers) if _FACTOR.search(name)]
    losses = [place for place, role in enumerate(roles) if role.target == "cable_loss"]
    if "db" not in table.headers[factors[0]].casefold() and roles[factors[0]].unit:
        raise RefusedError(gettext("Give the factor in dB/m."))
    decimal = cells.decimal_mark(
        [table.columns[place] for place in (first, *factors, *losses)], table.delimiter, Options()
    )

    def frequency(cell: str) -> float:
        unit = HERTZ.get(roles[first].unit.casefold(), "") if cell[-1:].isdigit() else ""
        if not (hertz := parse_frequency(f"{cell} {unit}", decimal)) > 0:
            raise ValueError(gettext("The frequency must be above 0."))
        return hertz

    def numbers(place: int) -> Array:
        return cells.numbers(table.columns[place], decimal, table.rows, table.headers[place], faults)

    hertz = cells.each_distinct(table.columns[first], frequency, table.rows, table.headers[first], faults)
    # Of two polarisations, the higher factor gives the higher field.
    decibels = np.max([numbers(place) for place in factors], axis=0) + sum(np.abs(numbers(place)) for place in losses)
    cells.report(
        np.abs(decibels) > _LARGEST, lambda _: gettext("The factor is too large."), table.rows, "factor", faults
    )
    faults.refuse_if_any()
    order = np.lexsort((-decibels, hertz))
    hertz, firsts = np.unique(hertz[order], return_index=True)
    return AntennaFactor(decibels[order][firsts], hertz, "H" if is_magnetic(table.headers[factors[0]]) else "E")
