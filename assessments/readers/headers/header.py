"""Finds a table's header below any titles."""

import csv
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from assessments.readers.contract import HEADER_WITHIN, MOST_COLUMNS, RefusedError
from assessments.readers.words.spellings import METRES, is_number, is_unit, split_header
from languages import gettext

DELIMITERS = ("\t", ";", ",", "|", " ")
_OTHER_UNITS = re.compile(r"(?i)°[CF]?|deg|%\s?rh|h?pa|(hh?:)?mm:ss|hh:mm|(dd|tt|jj|yyyy)[./-]mm[./-][a-z]{2,4}")


@dataclass(frozen=True)
class Header:
    cells: list[str]
    delimiter: str
    row: int  # of its last line; for a table with no header, of the line above the table
    preamble: list[str]
    body_start: int  # the position in the text
    rows: tuple[list[str], ...] = ()  # as written, where the cells were made from several

    def settings(self) -> dict[str, list[str]]:
        """The preamble's `key,value` lines, by their keys in lower case."""
        rows = (split_line(line, self.delimiter) for line in self.preamble)
        return {row[0].casefold().rstrip(":"): [cell for cell in row[1:] if cell] for row in rows if row}


def split_line(line: str, delimiter: str) -> list[str]:
    if delimiter == " ":
        return re.findall(r"\S+(?:\s+[(\[][^()\[\]\s]*[)\]])?", line)
    try:
        return [cell.strip() for cell in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])]
    except csv.Error:
        return []


def lines(text: str, position: int = 0, most: int = HEADER_WITHIN) -> Iterator[tuple[str, int]]:
    """Each line, and where the next begins."""
    for _ in range(most):
        if position >= len(text):
            return
        end = text.find("\n", position)
        end = len(text) if end < 0 else end
        yield text[position : min(end, position + 100_000)], end + 1
        position = end + 1


def row_below(text: str, header: Header) -> tuple[list[str], Header]:
    """The next row that is not empty, as wide as the header, and a header that ends after it."""
    for row, (line, end) in enumerate(lines(text, header.body_start), header.row + 1):
        if any(cells := split_line(line, header.delimiter)):
            width = len(header.cells)
            return (cells + [""] * width)[:width], replace(header, row=row, body_start=end)
    return [""] * len(header.cells), header


def delimiters(text: str) -> tuple[str, ...]:
    hint = re.match(r'"?sep=([^\w\n"])', text, re.IGNORECASE)
    return (hint[1], *DELIMITERS) if hint and hint[1].isascii() else DELIMITERS


def find_header(text: str, score: Callable[[list[str]], int], *, units_row: bool = True) -> Header | None:
    """The first row in which `score` recognises at least two columns."""

    def accept(header: Header) -> Header | None:
        header = with_units(text, header) if units_row else header
        return header if score(header.cells) >= 2 else None

    return first_header(text, accept)


def first_header(text: str, accept: Callable[[Header], Header | None]) -> Header | None:
    """The first row of which `accept` makes a header. A `#` line counts only if no other does."""
    preamble: list[str] = []
    commented = None
    for row, (line, end) in enumerate(lines(text), 1):
        is_comment = bool(re.match(r'\s*"?[#%](?!"?[,;\t|])', line))
        whole, after = _with_line_breaks(text, line.lstrip("#% ") if is_comment else line, end)
        present = [mark for mark in delimiters(text) if mark in whole] or [";"]
        candidates = [Header(split_line(whole, mark), mark, row, preamble[:], after) for mark in present]
        if candidates[0].delimiter != " " and len(candidates[0].cells) > MOST_COLUMNS:
            raise RefusedError(
                gettext("The file has more than the limit of {limit} columns.").format(limit=MOST_COLUMNS)
            )
        for candidate in candidates:
            if len(candidate.cells) <= MOST_COLUMNS and (header := accept(candidate)) and _fits(text, header):
                if commented and not _is_all_comment(preamble[commented.row :]):
                    return commented  # rows follow it, which must not be taken for titles
                if not is_comment:
                    return header
                commented = header
                break
        preamble.append(line)
    return commented


def _is_all_comment(rows: list[str]) -> bool:
    return all(re.match(r'\s*("?[#%]|$)', row) for row in rows)


def _fits(text: str, header: Header) -> bool:
    """Words in a title are not a header. Spaces divide cells only if the next row has as many."""
    if header.delimiter != " ":
        return True
    below = next((line for line, _ in lines(text, header.body_start, 5) if line.strip()), "").split()
    return len(below) == len(header.cells) and any(map(is_number, below))


def _with_line_breaks(text: str, line: str, end: int) -> tuple[str, int]:
    """A spreadsheet keeps a line break inside a header's cell, between quotes."""
    whole = line
    if line.count('"') % 2 and re.search(r'(^|[,;\t])"[^"]*$', line):
        for more, after in lines(text, end, 20):
            whole += f" {more}"
            if whole.count('"') % 2 == 0:
                return whole, after
    return line, end


def with_units(text: str, header: Header) -> Header:
    """Takes a row of units below the names into the header."""
    line, end = next(lines(text, header.body_start, 1), ("", 0))
    units = ["" if cell == "-" else cell.strip("()[] ") for cell in split_line(line, header.delimiter)]
    if not any(units) or any(units[len(header.cells) :]):
        return header
    if not all(is_unit(unit) or unit in METRES or _OTHER_UNITS.fullmatch(unit) for unit in units if unit):
        return header
    cells = list(header.cells)
    for place, unit in enumerate(units[: len(cells)]):
        own = split_header(cells[place])[1]
        if unit and is_unit(own) and own != split_header(f"({unit})")[1]:
            return header  # two units: the row is then refused as a bad reading
        if unit and not is_unit(own):
            cells[place] += f" ({unit})"
    return replace(header, cells=cells, row=header.row + 1, body_start=end, rows=header.rows or (header.cells,))


def find_numbers(text: str) -> Header | None:
    """A table of numbers with nothing but comments above it. Its columns are called `column 1` and so on."""
    preamble: list[str] = []
    start = 0
    for line, end in lines(text):
        if line.strip(' ",;\t') and not re.match(r'\s*"?([#%]|sep=)', line):
            for delimiter in delimiters(text):
                cells = split_line(line.rstrip(f"{delimiter} "), delimiter)
                if 2 <= len(cells) <= MOST_COLUMNS and all(map(is_number, cells)):
                    return Header(numbered([""] * len(cells)), delimiter, len(preamble), preamble, start)
            return None
        preamble.append(line)
        start = end
    return None


def numbered(headers: list[str]) -> list[str]:
    """Headers that can be told apart: a blank or repeated one is called after its place."""
    return [
        header if header and header not in headers[:place] else f"column {place + 1}"
        for place, header in enumerate(headers)
    ]
