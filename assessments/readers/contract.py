"""What every importer is given, and what it gives back."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import languages
from assessments.readers.account import Account, Question
from languages import gettext, gettext_noop, local, ngettext

if TYPE_CHECKING:  # the process that reads workbooks starts sooner without the engine
    from limits.measurements.readings import Log, Measurement, Reading, Waveform

KINDS = ("spot", "log", "waveform")
LARGEST_FILE = 200_000_000
MOST_SAMPLES = 10_000_000
MOST_COLUMNS = 1000
MOST_CELLS = 100_000_000
MOST_SHEET_CELLS = 20_000_000
MOST_FAULTS = 100
_MOST_LINES = 20
HEADER_WITHIN = 200  # rows
NUMBERS_WITHIN = 5000  # rows
NO_RESULT = "formula with no result"  # stands for such a cell in a sheet's text

# The options that take one of a few words.
CHOICES = {
    "kind": KINDS,
    "decimal": ("point", "comma"),
    "date_order": ("dmy", "mdy"),
    "columns_are": ("parts", "repeats", "axes", "points"),
    "sheets_are": ("parts", "repeats", "points"),
    "clock": ("continuous", "as_written"),
    "outside": ("ignore",),
}
# A fault may name a column by our key for it, which a file in another language does not have.
_COLUMN_LABELS = {
    "point": gettext_noop("Point"),
    "source": gettext_noop("Source"),
    "quantity": gettext_noop("Quantity"),
    "value": gettext_noop("Value"),
    "unit": gettext_noop("Unit"),
    "frequency": gettext_noop("Frequency"),
}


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
    height: str = ""
    load: str = ""
    probe_factor: str = ""
    date_order: str = ""
    decimal: str = ""
    columns: dict[str, str] = field(default_factory=dict)  # their header to ours
    scale: str = ""
    channels: str = ""
    method: str = ""
    frequency_unit: str = ""
    time_unit: str = ""
    columns_are: str = ""
    clock: str = ""  # how to take times that step back
    first_row: str = ""  # of the table's numbers
    sheet: str = ""
    sheets_are: str = ""
    outside: str = ""  # what to do with numbers outside the table
    sample_rate: str = ""
    bandwidth_hz: str = ""
    antenna_factor: str = ""  # one number, or the text of a table by frequency
    cable_loss: str = ""
    rbw: str = ""

    @property
    def maps_columns(self) -> bool:
        """Other than to leave them out."""
        return bool(set(self.columns.values()) - {"ignore"})

    def defaults(self) -> dict[str, str]:
        names = ("point", "source", "quantity", "unit", "frequency", "frequency_max", "body_part", "uncertainty")
        return {name: value for name in (*names, "height", "load", "probe_factor") if (value := getattr(self, name))}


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
    operating_conditions: dict[str, str] = field(default_factory=dict)  # by source name
    accounts: list[Account] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)

    def ask(self, question: Question) -> None:
        if question not in self.questions:
            self.questions.append(question)
            self.notes.append(str(question))

    @property
    def measurements(self) -> list[Measurement]:
        return [*self.readings, *self.logs, *self.waveforms]


@dataclass(frozen=True)
class Fault:
    cause: str
    row: int | None = None  # as a spreadsheet counts: the header is a row too
    column: str = ""
    sheet: str = ""

    @property
    def kind(self) -> tuple[str, str]:
        """The same for faults that differ only in their row and in what they quote."""
        return re.sub(r"“[^”]*”|„[^“]*“|«[^»]*»|\d[\d.,]*", "", self.cause), self.column

    def __str__(self) -> str:
        places = {
            (True, True, True): gettext("Sheet {sheet}, row {row}, column {column}: {cause}"),
            (True, True, False): gettext("Sheet {sheet}, row {row}: {cause}"),
            (True, False, True): gettext("Sheet {sheet}, column {column}: {cause}"),
            (True, False, False): gettext("Sheet {sheet}: {cause}"),
            (False, True, True): gettext("Row {row}, column {column}: {cause}"),
            (False, True, False): gettext("Row {row}: {cause}"),
            (False, False, True): gettext("Column {column}: {cause}"),
        }
        column = self.column[:60].removeprefix("column ")
        if column in _COLUMN_LABELS and languages.current() != languages.ENGLISH:
            column = gettext(_COLUMN_LABELS[column])
        sentence = places.get((bool(self.sheet), bool(self.row), bool(column)), "{cause}")
        return sentence.format(sheet=self.sheet, row=self.row, column=column, cause=self.cause)


def column_title(name: str) -> str:
    """A column with no header is `column 3` in a mapping, whatever the language."""
    found = re.fullmatch(r"column (\d+)", name)
    return gettext("column {number}").format(number=found[1]) if found else name


class RefusedError(ValueError):
    """Input of which nothing may be stored. It holds the first faults, and counts them all.

    `needs` names the fields of `Options` that would settle it. `accounts` tells how far the reading came.
    """

    def __init__(
        self,
        faults: Iterable[Fault] | str,
        count: int = 0,
        *,
        needs: Iterable[str] = (),
        unlisted: Iterable[tuple[Fault, int]] = (),
    ) -> None:
        self.needs = list(dict.fromkeys(needs))
        self.accounts: list[Account] = []
        found = [Fault(faults)] if isinstance(faults, str) else sorted(faults, key=lambda fault: fault.row or 0)
        self.faults, self.count = found[:MOST_FAULTS], max(count, len(found))
        # Faults past the first: an example, and how many rows it stands for.
        self.unlisted = [*((fault, 1) for fault in found[MOST_FAULTS:]), *unlisted]
        super().__init__("\n".join(self.lines()))

    def reworded(self, change: Callable[[Fault], Fault], needs: Iterable[str] = ()) -> RefusedError:
        unlisted = [(change(fault), count) for fault, count in self.unlisted]
        error = RefusedError(map(change, self.faults), self.count, needs=[*self.needs, *needs], unlisted=unlisted)
        error.accounts = self.accounts
        return error

    def lines(self) -> list[str]:
        """Each cause once, with its first row."""
        alike: dict[tuple[str, str], list[Fault]] = {}
        counts: Counter[tuple[str, str]] = Counter()
        for fault, count in [*((fault, 1) for fault in self.faults), *self.unlisted]:
            alike.setdefault(fault.kind, []).append(fault)
            counts[fault.kind] += count
        causes: dict[object, list[Fault]] = {}
        for kind, faults in alike.items():  # one cause in the same rows of many columns is still one
            causes.setdefault((kind[0], faults[0].row, counts[kind]), []).append(faults[0])
        shown = list(causes.values())[:_MOST_LINES]
        lines = [_line(columns, alike[columns[0].kind], counts[columns[0].kind]) for columns in shown]
        more = self.count - sum(counts[fault.kind] for columns in shown for fault in columns)
        if more > 0:
            lines.append(ngettext("And {count} more.", "And {count} more.", more).format(count=more))
        return lines


def _line(columns: list[Fault], rows: list[Fault], count: int) -> str:
    sentences = [str(rows[0])]
    if count == 2 and len(rows) == 2 and rows[1].row:
        sentences.append(gettext("The same in row {row}.").format(row=rows[1].row))
    elif count > 1:
        listed = [str(row) for row in dict.fromkeys(fault.row for fault in rows[1:6]) if row]
        listed += ["…"] * (len(listed) < count - 1)
        same = ngettext("The same in {count} more row: {rows}", "The same in {count} more rows: {rows}", count - 1)
        sentences.append(same.format(count=local.count(count - 1), rows=", ".join(listed)))
    if len(columns) > 1:
        names = [column_title(fault.column[:60]) for fault in columns[1:6]] + ["…"] * (len(columns) > 6)
        sentences.append(gettext("Also in: {columns}").format(columns=", ".join(names)))
    return " ".join(sentences)


class NoTableError(RefusedError):
    """No importer finds rows to read. In a workbook, such a sheet is passed over."""


def check_samples(count: int) -> None:
    if count > MOST_SAMPLES:
        raise RefusedError(
            gettext("The file has more than the limit of {limit} samples.").format(limit=local.count(MOST_SAMPLES))
        )


class Faults:
    """Collects faults, so that all bad rows are reported at once."""

    def __init__(self) -> None:
        self._listed: dict[tuple[str, str], dict[Fault, None]] = {}
        self._counts: Counter[tuple[str, str]] = Counter()

    def add(self, cause: str, rows: Iterable[int], column: str, count: int = 1) -> None:
        """`rows` need hold only the first MOST_FAULTS of the `count` rows that have this fault."""
        faults = [Fault(cause, int(row), column) for row in rows]
        kind = Fault(cause, None, column).kind
        listed = self._listed.setdefault(kind, {})
        # Each axis of a row finds the same fault in the cells that they share.
        if faults and all(fault in listed for fault in faults):
            return
        self._counts[kind] += count
        listed |= dict.fromkeys(faults)
        if len(listed) > 10 * MOST_FAULTS:
            self._listed[kind] = dict.fromkeys(sorted(listed, key=lambda fault: fault.row or 0)[:MOST_FAULTS])

    def refuse_if_any(self) -> None:
        if count := self._counts.total():
            found = [fault for listed in self._listed.values() for fault in listed]
            rest = [
                (list(listed)[-1], self._counts[kind] - len(listed)) for kind, listed in self._listed.items() if listed
            ]
            raise RefusedError(found, count, unlisted=[(fault, more) for fault, more in rest if more > 0])
