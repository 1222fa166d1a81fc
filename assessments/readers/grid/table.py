"""Delimited text as columns of strings, with the row number of each cell."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv as arrow_csv

from assessments.readers.contract import MOST_CELLS, MOST_COLUMNS, Fault, Faults, NoTableError, RefusedError
from assessments.readers.headers.header import Header, lines, split_line
from assessments.readers.words.spellings import is_number
from languages import gettext, local
from limits.notation.numbers import quoted

_BATCH = 50_000  # rows held as Python strings at one time
_PIECE = 8_000_000  # characters parsed at one time, so that a large file is never copied whole
_BLANK_LINES = re.compile(r"\n*")


@dataclass
class Table:
    headers: list[str]
    columns: list[pa.Array]
    rows: np.ndarray
    delimiter: str = ","
    header_row: int | None = None
    notes: list[str] = field(default_factory=list)
    outside: list[tuple[int, str]] = field(default_factory=list)  # the lines around the table, by row
    header_rows: tuple[list[str], ...] = ()

    @classmethod
    def of(cls, headers: list[str], records: Sequence[Sequence[str]], rows: Sequence[int]) -> "Table":
        columns = [pa.array([record[i] for record in records], pa.string()) for i in range(len(headers))]
        return cls(headers, [pc.utf8_trim_whitespace(column) for column in columns], np.array(rows, int))

    def place(self, start: str) -> int:
        """Of the first column whose header starts so, in any letter case."""
        for place, header in enumerate(self.headers):
            if header.casefold().startswith(start):
                return place
        raise RefusedError([Fault(gettext("The column {column} is missing.").format(column=start), self.header_row)])

    def column(self, start: str) -> pa.Array:
        return self.columns[self.place(start)]

    def name(self, place: int) -> str:
        """For messages and mappings."""
        header = self.headers[place]
        return header if header and header not in self.headers[:place] else f"column {place + 1}"

    def with_column(self, place: int, column: pa.Array) -> "Table":
        return replace(self, columns=[*self.columns[:place], column, *self.columns[place + 1 :]])

    def measured(self, places: Iterable[int]) -> list[int]:
        """These columns, less remarks: those with words and not one digit."""
        kept = []
        for place in places:
            if pc.any(pc.match_substring_regex(self.columns[place], r"\d|(?i)ov(e?r|l)")).as_py():
                kept.append(place)
            else:
                self.notes.append(
                    gettext("The column {column} holds no numbers and was not used.").format(
                        column=quoted(self.headers[place])
                    )
                )
        return kept

    def where(self, kept: np.ndarray) -> "Table":
        if not kept.any():
            raise NoTableError(gettext("The file has a header but no readings."))
        if kept.all():
            return self
        return replace(self, columns=[column.filter(kept) for column in self.columns], rows=self.rows[kept])


def filled(column: pa.Array) -> np.ndarray:
    return np.asarray(pc.binary_length(column).to_numpy() > 0)


def read_table(text: str, header: Header, *, ragged: bool = False, is_list: bool = False) -> Table:
    """The rows below a header, less empty ones and comments. With `ragged`, cells beyond the header's are dropped."""
    delimiter, width = header.delimiter, len(header.cells)
    blank = _BLANK_LINES.match(text, header.body_start)
    assert blank
    start, first_row = blank.end(), header.row + 1 + len(blank[0])
    if (len(text) - start) * width > MOST_CELLS and text.count("\n", start) * width > MOST_CELLS:
        raise RefusedError(
            gettext("The file has more than the limit of {limit} cells.").format(limit=local.count(MOST_CELLS))
        )
    if delimiter == " ":
        spaced = pc.replace_substring_regex(pa.scalar(text[start:]), r"[ \t]+", "\t").as_py()
        text = spaced.replace("\n\t", "\n").replace("\t\n", "\n").strip("\t")
        start, delimiter = 0, "\t"
    columns = _regular(text, start, delimiter, width, ragged=ragged)
    overlong = "" if ragged else _overlong(delimiter, is_list=is_list)
    columns = columns or _irregular(text[start:], delimiter, width, first_row, overlong)
    table = Table(header.cells, columns, np.arange(len(columns[0])) + first_row, header.delimiter)
    table.header_row = header.row if any(header.cells) and header.row else None
    table.outside, table.header_rows = list(enumerate(header.preamble, 1)), header.rows
    kept = np.zeros(len(table.rows), bool)
    for column in columns[1:]:
        if not kept.all():
            kept |= filled(column)
    if not kept.all():
        comments = pc.match_substring_regex(columns[0], r"^#(\s|$)").to_numpy(zero_copy_only=False) & ~kept
        kept |= filled(columns[0]) & ~comments
        if comments.any():
            table.notes.append(
                gettext("Comment lines were skipped, the first in row {row}.").format(row=table.rows[comments.argmax()])
            )
            table.outside += zip(table.rows[comments].tolist(), columns[0].filter(comments).to_pylist(), strict=True)
    return table.where(kept & ~_repeated_headers(table))


def _repeated_headers(table: Table) -> np.ndarray:
    """A header stands again where exports were joined, or at the top of each printed page."""
    repeated = np.zeros(len(table.rows), bool)
    for names in table.header_rows or [table.headers]:
        same = np.full(len(table.rows), any(names) and not any(map(is_number, names)))
        for name, column in zip(names, table.columns, strict=False):
            if same.any():
                same &= pc.equal(column, name).to_numpy(zero_copy_only=False)
        repeated |= same
    return repeated


def _regular(text: str, start: int, delimiter: str, width: int, *, ragged: bool) -> list[pa.Array] | None:
    """The fast way, for rows of one length whose quotation marks are all in order."""
    count = len(split_line(next(lines(text, start), ("", 0))[0], delimiter))
    if not 0 < count <= MOST_COLUMNS:
        return None
    chunks: list[list[pa.Array]] = [[] for _ in range(min(count, width))]
    for piece in _pieces(text, start):
        read = _parsed(piece, delimiter, count)
        if read is None or (not ragged and any(filled(column).any() for column in read[width:])):
            return None
        for own, column in zip(chunks, read, strict=False):
            own.append(column)
    if not chunks or not chunks[0]:
        return None
    columns = []
    while chunks:  # one column at a time is held twice
        own = chunks.pop(0)
        columns.append(pa.concat_arrays(own) if len(own) > 1 else own[0])
        if len(own) > 1:
            del own
            pa.default_memory_pool().release_unused()
    return columns + [pa.repeat("", len(columns[0])) for _ in range(width - count)]


def _pieces(text: str, start: int) -> Iterator[str]:
    while start < len(text):
        end = text.find("\n", start + _PIECE) + 1 or len(text)
        yield text[start:end]
        start = end


def _parsed(body: str, delimiter: str, count: int) -> list[pa.Array] | None:
    if '"' in body and not _is_well_quoted(body, delimiter):
        return None
    names = [str(number) for number in range(count)]
    try:
        read = arrow_csv.read_csv(
            pa.BufferReader(body.encode()),
            arrow_csv.ReadOptions(column_names=names),
            arrow_csv.ParseOptions(delimiter=delimiter, ignore_empty_lines=False),
            arrow_csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string()), check_utf8=False),
        )
    except pa.ArrowInvalid:
        return None
    padded = " " in body or not body.isascii() or (delimiter != "\t" and "\t" in body)
    return [(pc.utf8_trim_whitespace(each) if padded else each).combine_chunks() for each in read.columns]


def _is_well_quoted(body: str, delimiter: str) -> bool:
    mark = rf"\x{ord(delimiter):02x}"
    cell = rf'("([^"\n]|"")*"|[^"\n{mark}]*)'
    return bool(pc.match_substring_regex(pa.scalar(body), rf"^{cell}([\n{mark}]{cell})*$").as_py())


def _overlong(delimiter: str, *, is_list: bool) -> str:
    """The extra cells of a list cannot be mapped."""
    cause = gettext("The row has more cells than the header.")
    if delimiter != ",":
        advice = (
            gettext("Give each column a header.")
            if is_list
            else gettext("Give each column a header, or map it (--column).")
        )
    elif is_list:
        advice = gettext("Is there a decimal comma or a comma in a name? If not, give each column a header.")
    else:
        advice = gettext(
            "Is there a decimal comma or a comma in a name? If not, give each column a header, or map it (--column)."
        )
    return f"{cause} {advice}"


def _irregular(body: str, delimiter: str, width: int, first_row: int, overlong: str) -> list[pa.Array]:
    """`overlong` is the fault of a row with more cells than the header, if that is one."""
    if '"' in body:
        body = re.sub(rf'(?<=")[ ]+(?=[\n{re.escape(delimiter)}]|$)', "", body)  # spaces after a closing quote
    parsed = csv.reader(io.StringIO(body), delimiter=delimiter, skipinitialspace=True, strict=True)
    reader = enumerate(parsed, first_row)
    faults = Faults()
    batches = []
    row = first_row - 1
    while True:
        records = []
        try:
            for row, cells in islice(reader, _BATCH):
                if len(cells) > width and overlong and any(cell.strip() for cell in cells[width:]):
                    faults.add(overlong, [row], "")
                if any(_swallows_rows(cell, delimiter, width) for cell in cells if "\n" in cell):
                    faults.add(gettext("A quotation mark is closed only in a later row."), [row], "")
                records.append(cells if len(cells) == width else cells[:width] + [""] * (width - len(cells)))
        except csv.Error:
            # Reading on would swallow the rows that follow into one cell.
            raise RefusedError(
                [Fault(gettext("A quotation mark is not closed, or text follows it."), row + 1)]
            ) from None
        batches.append(Table.of([""] * width, records, ()).columns)
        if len(records) < _BATCH:
            break
    faults.refuse_if_any()
    return [pa.concat_arrays(parts) for parts in zip(*batches, strict=True)]


def _swallows_rows(cell: str, delimiter: str, width: int) -> bool:
    """Two ditto marks make one cell of everything between them, readings included."""
    return cell.count(delimiter) >= max(1, width - 1) and any(char.isdigit() for char in cell)
