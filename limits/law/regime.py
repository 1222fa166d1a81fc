"""A regime as loaded: its checks, and the tables of each."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

from languages import gettext, local
from limits.law.checks import Kind
from limits.law.formulas import PowerLaw
from limits.notation.texts import translated
from limits.notation.units import SAME_FIELD
from limits.results import Status

BODY_PARTS = ("whole_body", "head", "trunk", "limb")

Edges = Literal["upper", "lower", "stricter"]


@dataclass(frozen=True)
class Level:
    quantity: str
    law: PowerLaw  # in SI units
    formula: str = field(compare=False)
    unit: str = field(compare=False)


@dataclass(frozen=True)
class Row:
    low: float
    high: float
    levels: dict[str, Level]

    def level_of(self, quantity: str) -> Level | None:
        """The quantity's own column; for H and B, failing that, the other's."""
        return self.levels.get(quantity) or self.levels.get(SAME_FIELD.get(quantity, ""))


@dataclass(frozen=True)
class Table:
    """Its texts stay English, as they go into cached weights. Whatever shows them translates them."""

    citation: str = field(compare=False)
    rows: tuple[Row, ...]
    edges: Edges
    body_parts: tuple[str, ...]  # of the readings that it takes
    peak_values: bool
    excludes_bottom: bool
    excludes_top: bool
    remark: str = field(compare=False)

    @property
    def low(self) -> float:
        return self.rows[0].low

    @property
    def high(self) -> float:
        return self.rows[-1].high

    def rows_at(self, hertz: float) -> list[Row]:
        """The row that owns a frequency; at an edge where the stricter value counts, both."""
        if (hertz == self.low and self.excludes_bottom) or (hertz == self.high and self.excludes_top):
            return []
        rows = [row for row in self.rows if row.low <= hertz <= row.high]
        return {"upper": rows[-1:], "lower": rows[:1], "stricter": rows}[self.edges]


@dataclass(frozen=True)
class Period:
    """The averaging time, in minutes, up to a frequency."""

    high: float
    minutes: PowerLaw
    formula: str


@translated("title", "note")
@dataclass(frozen=True, eq=False)
class Rule:
    """One check of one regime."""

    id: str
    kind: Kind
    title: str
    above: Status
    tables: tuple[Table, ...]
    averaging: tuple[Period, ...] = ()
    note: str = ""  # shown on every result that the check appears in
    plane_wave_from: float = 10e6
    fields_add_up_to: float | None = None  # E and H of one component are added up to here, in a single sum
    prefers_whole_body: bool = False
    waived_up_to: float | None = None  # for a source whose static field is no stronger, in tesla
    pulses: "Rule | None" = None  # a peak reading enters with its ratio under this rule, where that has one

    @property
    def citation(self) -> str:
        return local.with_semicolons(dict.fromkeys(gettext(table.citation) for table in self.tables))

    @cached_property
    def span(self) -> tuple[float, float]:
        return min(table.low for table in self.tables), max(table.high for table in self.tables)

    def table_for(self, body_part: str) -> Table | None:
        return next((table for table in self.tables if body_part in table.body_parts), None)

    def window(self, hertz: float) -> float | None:
        """The averaging time in seconds."""
        return next((60 * period.minutes.at(hertz) for period in self.averaging if hertz <= period.high), None)


@translated("title", "short_title", "standing", "checked", "incomplete_note", "pulse_note")
@dataclass(frozen=True, eq=False)
class Regime:
    id: str
    title: str
    short_title: str
    standing: str
    checked: str
    version: str
    digest: str  # SHA-256 of the data, whatever its comments and layout
    rules: dict[str, Rule]
    incomplete_above: float | None = None  # a field above this frequency is at best `not_assessed`
    incomplete_note: str = ""
    pulse_note: str = ""
    country: str = ""  # its ISO code, where the regime is that country's law
    comparison_only: bool = False  # repealed, or never adopted
