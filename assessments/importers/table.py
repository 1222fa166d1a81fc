"""Delimited text as columns of strings, with the row number of each cell."""

import csv
import io
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv as arrow_csv

from assessments.importers.contract import MOST_SAMPLES, Fault, Faults, RefusedError

DELIMITERS = (",", ";", "\t", "|")
HEADER_WITHIN = 60  # rows
MOST_COLUMNS = 1000


@dataclass
class Table:
    headers: list[str]
    columns: list[pa.Array]
    rows: np.ndarray
    delimiter: str = ","
    header_row: int | None = None

    @classmethod
    def of(cls, headers: list[str], records: Sequence[Sequence[str]], rows: Sequence[int]) -> "Table":
        columns = [pa.array([record[i] for record in records], pa.string()) for i in range(len(headers))]
        return cls(headers, [pc.utf8_trim_whitespace(column) for column in columns], np.array(rows, int))


@dataclass(frozen=True)
class Header:
    cells: list[str]
    delimiter: str
    row: int
    preamble: list[str]
    body_start: int  # the position in the text


def find_header(text: str, score: Callable[[list[str]], int]) -> Header | None:
    """The first row, below any titles, in which `score` recognises at least two columns."""
    position, preamble = 0, []
    for row in range(1, HEADER_WITHIN + 1):
        end = text.find("\n", position)
        end = len(text) if end < 0 else end
        line = text[position : min(end, position + 100_000)]
        splits = {each: _cells(line, each) for each in DELIMITERS}
        delimiter = max(splits, key=lambda each: score(splits[each]))
        if score(splits[delimiter]) >= 2:
            return Header(splits[delimiter], delimiter, row, preamble, end + 1)
        preamble.append(line)
        position = end + 1
    return None


def _cells(line: str, delimiter: str) -> list[str]:
    return [cell.strip() for cell in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])]


def split_header(header: str) -> tuple[str, str]:
    """`B (µT)` or `frequency [kHz]` as a name and a unit."""
    found = re.fullmatch(r"(.*?)[(\[]([^()\[\]]*)[)\]]", header[:200].strip())
    return (found[1].strip(), found[2].strip()) if found else (header.strip().rstrip(":"), "")


def read_table(text: str, header: Header, *, ragged: bool = False) -> Table:
    """The rows below a header, less the empty ones. With `ragged`, cells beyond the header's are dropped."""
    if len(header.cells) > MOST_COLUMNS:
        raise RefusedError(f"The file has more than the limit of {MOST_COLUMNS} columns.")
    if text.count("\n") > MOST_SAMPLES + HEADER_WITHIN:
        raise RefusedError(f"The file has more than the limit of {MOST_SAMPLES:,} rows.")
    body = text[header.body_start :]
    table = _regular(body, header) or _irregular(body, header, ragged=ragged)
    table.delimiter, table.header_row = header.delimiter, header.row
    filled = np.zeros(len(table.rows), bool)
    for column in table.columns:
        if not filled.all():
            filled |= pc.binary_length(column).to_numpy() > 0
    if not filled.any():
        raise RefusedError("The file has a header but no readings.")
    if not filled.all():
        table.columns, table.rows = [column.filter(filled) for column in table.columns], table.rows[filled]
    return table


def _regular(body: str, header: Header) -> Table | None:
    """The fast way, for a file without quotes whose rows all have the header's length."""
    if '"' in body:
        return None
    names = [str(number) for number in range(len(header.cells))]
    try:
        read = arrow_csv.read_csv(
            pa.BufferReader(body.encode()),
            arrow_csv.ReadOptions(column_names=names),
            arrow_csv.ParseOptions(delimiter=header.delimiter, ignore_empty_lines=False),
            arrow_csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string()), check_utf8=False),
        )
    except pa.ArrowInvalid:
        return None
    padded = " " in body or not body.isascii() or (header.delimiter != "\t" and "\t" in body)
    columns = [(pc.utf8_trim_whitespace(each) if padded else each).combine_chunks() for each in read.columns]
    return Table(header.cells, columns, np.arange(read.num_rows) + header.row + 1)


def _irregular(body: str, header: Header, *, ragged: bool) -> Table:
    width, faults, records = len(header.cells), Faults(), []
    row = header.row
    reader = csv.reader(io.StringIO(body), delimiter=header.delimiter, skipinitialspace=True, strict=True)
    try:
        for row, cells in enumerate(reader, header.row + 1):
            if not ragged and any(cell.strip() for cell in cells[width:]):
                cause = "The row has more cells than the header. Is there a decimal comma or a comma in a name?"
                faults.add(cause, [row], "")
            records.append(cells[:width] + [""] * (width - len(cells)))
    except csv.Error:
        # Reading on would swallow the rows that follow into one cell.
        raise RefusedError([Fault("A quotation mark is not closed, or text follows it.", row + 1)]) from None
    faults.refuse_if_any()
    return Table.of(header.cells, records, range(header.row + 1, row + 1))
