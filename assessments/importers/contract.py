"""What every importer is given, and what it gives back."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

if TYPE_CHECKING:  # the process that reads workbooks starts sooner without the engine
    from limits.readings import Log, Measurement, Reading, Waveform

KINDS = ("spot", "log", "waveform")
LARGEST_FILE = 200_000_000
MOST_SAMPLES = 10_000_000
MOST_COLUMNS = 1000
MOST_CELLS = 100_000_000
MOST_SHEET_CELLS = 20_000_000
MOST_FAULTS = 100
HEADER_WITHIN = 200  # rows


@dataclass(frozen=True, kw_only=True)
class Options:
    """What the file does not say. A cell that is filled always wins over an option."""

    kind: str = ""
    point: str = ""
    source: str = ""
    quantity: str = ""
    unit: str = ""
    frequency: str = ""
    frequency_max: str = ""
    body_part: str = ""
    uncertainty: str = ""
    date_order: str = ""
    decimal: str = ""
    columns: dict[str, str] = field(default_factory=dict)  # their header to ours
    scale: str = ""
    channels: str = ""
    method: str = ""

    def defaults(self) -> dict[str, str]:
        names = ("point", "source", "quantity", "unit", "frequency", "frequency_max", "body_part", "uncertainty")
        return {name: value for name in names if (value := getattr(self, name))}


@dataclass(frozen=True)
class Document:
    """A text file, or one sheet of a workbook as text."""

    text: str
    point: str  # for a file that names no point
    sheet: str = ""
    sheets: tuple[str, ...] = ()

    @property
    def head(self) -> str:
        return self.text[:65_536]


@dataclass
class Imported:
    format: str
    readings: list[Reading] = field(default_factory=list)
    logs: list[Log] = field(default_factory=list)
    waveforms: list[Waveform] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)  # what was skipped or assumed, and why
    untried: bool = False  # the layout was never tried on a real file
    positions: dict[str, tuple[float, float, float]] = field(default_factory=dict)  # metres, by point name

    @property
    def measurements(self) -> list[Measurement]:
        return [*self.readings, *self.logs, *self.waveforms]


@dataclass(frozen=True)
class Fault:
    cause: str
    row: int | None = None  # as a spreadsheet counts: the header is a row too
    column: str = ""
    sheet: str = ""

    def __str__(self) -> str:
        parts = {"sheet": self.sheet, "row": self.row, "column": self.column[:60]}
        place = ", ".join(f"{name} {part}" for name, part in parts.items() if part)
        return f"{place[0].upper()}{place[1:]}: {self.cause}" if place else self.cause


class RefusedError(ValueError):
    """Input of which nothing may be stored. It holds the first faults, and counts them all.

    `needs` names the fields of `Options` that would settle it.
    """

    def __init__(self, faults: Iterable[Fault] | str, count: int = 0, *, needs: Iterable[str] = ()) -> None:
        self.needs = list(dict.fromkeys(needs))
        found = [Fault(faults)] if isinstance(faults, str) else sorted(faults, key=lambda fault: fault.row or 0)
        self.faults, self.count = found[:MOST_FAULTS], max(count, len(found))
        super().__init__("\n".join(self.lines()))

    def lines(self) -> list[str]:
        more = self.count - len(self.faults)
        return [*map(str, self.faults), *([f"And {more} more."] if more else [])]


class NoTableError(RefusedError):
    """No importer finds rows to read. In a workbook, such a sheet is passed over."""


def check_samples(count: int) -> None:
    if count > MOST_SAMPLES:
        raise RefusedError(f"The file has more than the limit of {MOST_SAMPLES:,} samples.")


class Faults:
    """Collects faults, so that all bad rows are reported at once."""

    def __init__(self) -> None:
        self._found: list[Fault] = []
        self._count = 0

    def add(self, cause: str, rows: Iterable[int], column: str, count: int = 1) -> None:
        """`rows` need hold only the first MOST_FAULTS of the `count` rows that have this fault."""
        self._count += count
        self._found += [Fault(cause, int(row), column) for row in rows]
        if len(self._found) > 10 * MOST_FAULTS:
            self._found = RefusedError(self._found).faults

    def refuse_if_any(self) -> None:
        if self._count:
            # Each axis of a row finds the same fault in the cells that they share.
            distinct = list(dict.fromkeys(self._found))
            raise RefusedError(distinct, self._count - len(self._found) + len(distinct))
