"""A look at an unknown table, with guesses, so that someone can map its columns."""

import re
from dataclasses import dataclass
from functools import partial

from assessments.importers import workbook
from assessments.importers.contract import MOST_COLUMNS, Options, RefusedError
from assessments.importers.header import (
    Header,
    delimiters,
    find_header,
    find_numbers,
    is_number,
    known_unit,
    lines,
    numbered,
    split_header,
    split_line,
)
from assessments.importers.roles import AXES, TARGETS, Role, header_score, roles_of
from assessments.importers.text import check_size, decode
from limits.parsing import keyword

__all__ = ["TARGETS", "Inspection", "inspect"]

_SHOWN = 5
# Only guesses: nothing is read by these words unless someone confirms it.
_WORDS = {
    "point": "point|punkt|punto|ponto|location|position|place|spot|ort|lieu|lugar|stelle|^name$|^id$",
    "source": "source|quelle|fuente|fonte|machine|equipment|device",
    "frequency": "^f$|fre[qck]|fréq",
    "unit": "unit|einheit|unid",
    "quantity": "quantity|größe|grösse|grandeur|magnitud$",
    "date": "date|datum|fecha|^data$|^day$",
    "time": "time|zeit|temps|heure|hora|tiempo|tempo|clock",
    "uncertainty": "uncert|unsicher|incert",
    "overload": "overl|over_?range|overdriv|übersteuer",
    "value": "value|wert|valeur|valor|reading|result|level|measured|field|feld",
}


@dataclass(frozen=True)
class Inspection:
    headers: list[str]  # all different: a blank or repeated one is called `column 3`
    rows: list[list[str]]  # the first few
    guesses: dict[str, str]  # their header to one of TARGETS; a column with no guess is left out


def inspect(data: bytes, name: str) -> Inspection | None:
    """None for a file with no table in it. Of a workbook, the sheet that looks most like readings."""
    try:
        check_size(len(data))
        if workbook.is_workbook(data):
            texts = [sheet.text for sheet in workbook.read_sheets(data)]
        else:
            texts = [decode(data)[0]]
        found = [inspection for text in texts if (inspection := _inspect(text))]
    except RefusedError:
        return None
    return max(found, key=lambda each: (len(each.guesses), len(each.headers)), default=None)


def _inspect(text: str) -> Inspection | None:
    header = find_header(text, lambda cells: header_score(cells, Options())) or find_numbers(text) or _widest(text)
    if header is None:
        return None
    width = len(header.cells)
    below = (split_line(line, header.delimiter) for line, _ in lines(text, header.body_start))
    rows = [(row + [""] * width)[:width] for row in below if any(row)][:_SHOWN]
    kept = [place for place in range(width) if header.cells[place] or any(row[place] for row in rows)]
    names, roles = numbered(header.cells), roles_of(header.cells, Options())
    guesses = {names[place]: guess for place in kept if (guess := _known(roles[place]))}
    volts = [place for place in kept if roles[place].target == "signal" and not roles[place].quantity]
    if any(role.target == "time" for role in roles):
        guesses |= {names[place]: axis for place, axis in zip(volts, AXES, strict=False)}
    for place in kept:
        guess = _guess(names[place], [row[place] for row in rows if row[place]])
        has_values = any(TARGETS[each].startswith("Value") for each in guesses.values())
        if guess and guess not in guesses.values() and not (guess == "value" and has_values):
            guesses.setdefault(names[place], guess)
    shown = [[row[place] for place in kept] for row in rows]
    return Inspection([names[place] for place in kept], shown, guesses) if rows else None


def _widest(text: str) -> Header | None:
    """The first row of words that is as wide as the rows of numbers below it."""
    head = [line for line, _ in lines(text)]
    for delimiter in delimiters(text):
        rows = [split_line(line, delimiter) for line in head]
        widths = [sum(map(bool, row)) for row in rows if any(re.match(r"[<+-]?[.,]?\d", cell) for cell in row)]
        width = max(set(widths), key=lambda each: (widths.count(each), each), default=0)
        for row in rows if 2 <= width <= MOST_COLUMNS else []:
            if sum(map(bool, row)) >= width and not any(map(is_number, row)):
                if header := find_header(text, partial(_is_row, row)):
                    return header
                break
    return None


def _is_row(row: list[str], cells: list[str]) -> int:
    """The cells may have gained their units from the row below."""
    return 2 * (len(row) == len(cells) and all(map(str.startswith, cells, row)))


def _known(role: Role) -> str:
    if role.target in ("named", "total"):
        return role.quantity or "value"
    return role.quantity if role.target == "signal" else role.target


def _guess(header: str, cells: list[str]) -> str:
    name, unit = split_header(header)
    if unit.casefold().endswith("hz"):
        return "frequency"
    for target, shape in (
        ("time", r".*\d:\d\d.*"),
        ("date", r"\d+([./-])\d+\1\d+"),
        ("frequency", r"[\d., ]+[kMG]?Hz"),
    ):
        if cells and all(re.fullmatch(shape, cell[:60]) for cell in cells):
            return target
    if cells and all(len(cell) > 1 and known_unit(cell) for cell in cells):
        return "unit"
    return next((target for target, words in _WORDS.items() if re.search(words, keyword(name))), "")
