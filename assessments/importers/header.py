"""Finds a table's header below any titles, and takes its cells apart into names and units."""

import csv
import re
import unicodedata
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import lru_cache

from assessments.importers.contract import HEADER_WITHIN, MOST_COLUMNS, RefusedError
from limits.units import parse_unit

DELIMITERS = ("\t", ";", ",", "|", " ")
TIME_UNITS = (
    dict.fromkeys(("s", "sec", "second", "seconds"), 1.0)
    | dict.fromkeys(("µs", "μs", "us"), 1e-6)
    | {"ms": 1e-3, "ns": 1e-9, "ps": 1e-12, "min": 60.0, "h": 3600.0}
)
VOLTS = dict.fromkeys(("v", "volt", "volts"), 1.0) | dict.fromkeys(("µv", "μv", "uv"), 1e-6) | {"mv": 1e-3, "kv": 1e3}
METRES = {"m": 1.0, "cm": 1e-2, "mm": 1e-3}
_NUMBER = re.compile(r"[+\-−]?(\d+([.,]\d*)?|[.,]\d+)([eE][+-]?\d+)?")


@dataclass(frozen=True)
class Header:
    cells: list[str]
    delimiter: str
    row: int  # of its last line; for a table with no header, of the line above the table
    preamble: list[str]
    body_start: int  # the position in the text

    def settings(self) -> dict[str, list[str]]:
        """The preamble's `key,value` lines, by their keys in lower case."""
        rows = (split_line(line, self.delimiter) for line in self.preamble)
        return {row[0].casefold().rstrip(":"): [cell for cell in row[1:] if cell] for row in rows if row}


def is_number(cell: str) -> bool:
    return bool(_NUMBER.fullmatch(cell[:100]))


def known_unit(text: str) -> str:
    """The usual spelling of a unit of any quantity, or nothing."""
    try:
        return parse_unit(text[:40])
    except ValueError:
        return ""


def is_unit(text: str) -> bool:
    word = text.casefold()
    return word in TIME_UNITS or word in VOLTS or bool(re.fullmatch(r"[kmg]?hz|db", word) or known_unit(text))


@lru_cache(maxsize=4096)
def split_header(header: str) -> tuple[str, str]:
    """`B (µT)`, `frequency [kHz]`, `B in µT` or `time_ms` as a name and a unit."""
    text = unicodedata.normalize("NFKC", header[:200]).strip().rstrip(":").strip()
    if found := re.fullmatch(r"(.*?)[(\[]([^()\[\]]*)[)\]]", text):
        return found[1].strip(" _/"), found[2].strip()
    for gap in re.finditer(r"\s+in\s+|\s*[/_,]\s*|\s+", text):
        name, unit = text[: gap.start()], text[gap.end() :]
        # "Channel A" is not in amperes, nor "B min" in minutes.
        doubtful = (len(unit) == 1 and unit != "%" and gap[0].isspace()) or unit.casefold() in ("min", "h")
        if name and is_unit(unit) and (not doubtful or name.casefold() in ("time", "t")):
            return name, unit
    return text, ""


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
    """The first row in which `score` recognises at least two columns. A `#` line counts only if no other does."""
    preamble: list[str] = []
    commented = None
    for row, (line, end) in enumerate(lines(text), 1):
        is_comment = bool(re.match(r'\s*"?[#%](?!"?[,;\t|])', line))
        whole, after = _with_line_breaks(text, line.lstrip("#% ") if is_comment else line, end)
        present = [each for each in delimiters(text) if each in whole] or [";"]
        headers = [Header(split_line(whole, each), each, row, preamble[:], after) for each in present]
        if headers[0].delimiter != " " and len(headers[0].cells) > MOST_COLUMNS:
            raise RefusedError(f"The file has more than the limit of {MOST_COLUMNS} columns.")
        headers = [each for each in headers if len(each.cells) <= MOST_COLUMNS]
        if units_row:
            headers = [_with_units(text, each) for each in headers]
        for header in headers:
            if score(header.cells) >= 2 and _fits(text, header):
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


def _with_units(text: str, header: Header) -> Header:
    """Takes a row of units below the names into the header."""
    line, end = next(lines(text, header.body_start, 1), ("", 0))
    units = ["" if cell == "-" else cell.strip("()[] ") for cell in split_line(line, header.delimiter)]
    if not any(units) or any(units[len(header.cells) :]):
        return header
    if not all(is_unit(unit) or unit in METRES for unit in units if unit):
        return header
    cells = list(header.cells)
    for place, unit in enumerate(units[: len(cells)]):
        own = split_header(cells[place])[1]
        if unit and own and own != split_header(f"({unit})")[1]:
            return header  # two units: the row is then refused as a bad reading
        if unit and not own:
            cells[place] += f" ({unit})"
    return replace(header, cells=cells, row=header.row + 1, body_start=end)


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
