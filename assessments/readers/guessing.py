"""A look at an unknown table, with guesses, so that someone can map its columns."""

import re
from dataclasses import dataclass

from assessments.readers.contract import MOST_COLUMNS, Options, RefusedError
from assessments.readers.decoding import workbook
from assessments.readers.decoding.text import check_size, decode
from assessments.readers.headers.header import Header, lines, numbered, split_line, with_units
from assessments.readers.headers.layout import find_table
from assessments.readers.headers.preamble import is_setting
from assessments.readers.headers.roles import roles_of
from assessments.readers.words.spellings import known_unit, split_header
from assessments.readers.words.targets import AXES, TARGETS, Role
from limits.measurements.parsing import keyword
from limits.notation.units import QUANTITIES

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
    signatures: list[list[str]]  # rows that a saved mapping may know the file by. A new one is saved for the first


def inspect(data: bytes, name: str, options: Options | None = None) -> Inspection | None:
    """None for a file with no table in it. Of a workbook, the sheet that looks most like readings."""
    where = Options(first_row=options.first_row, sheet=options.sheet) if options else Options()
    try:
        check_size(len(data))
        if workbook.is_workbook(data):
            texts = [sheet.text for sheet in workbook.read_sheets(data) if where.sheet in ("", sheet.name)]
        else:
            texts = [decode(data)[0]]
        found = [inspection for text in texts if (inspection := _inspect(text, where))]
    except RefusedError:
        return None
    return max(found, key=lambda inspection: (len(inspection.guesses), len(inspection.headers)), default=None)


def _inspect(text: str, where: Options) -> Inspection | None:
    header = find_table(text, where)
    if header is None:
        return None
    below = [row for line, _ in lines(text, header.body_start) if any(row := split_line(line, header.delimiter))]
    width = min(MOST_COLUMNS, max([len(header.cells), *map(len, below)]))
    cells, *rows = [(row + [""] * width)[:width] for row in [header.cells, *below]]
    kept = [place for place in range(width) if cells[place] or any(row[place] for row in rows)]
    names, roles, rows = numbered(cells), roles_of(cells, Options()), rows[:_SHOWN]
    guesses: dict[str, str] = {}
    for place in kept:
        guess = _known(roles[place])
        if guess and not (guess in ("value", "unit", "uncertainty") and guess in guesses.values()):
            guesses[names[place]] = guess
    volts = [place for place in kept if roles[place].target == "signal" and not roles[place].quantity]
    if any(role.target == "time" for role in roles):
        guesses |= {names[place]: axis for place, axis in zip(volts, AXES, strict=False)}
    for place in kept:
        guess = _guess(names[place], [row[place] for row in rows if row[place]])
        has_values = any(target in ("value", *QUANTITIES, *AXES) for target in guesses.values())
        if guess and guess not in guesses.values() and not (guess == "value" and has_values):
            guesses.setdefault(names[place], guess)
    shown = [[row[place] for place in kept] for row in rows]
    headers = [names[place] for place in kept]
    return Inspection(headers, shown, guesses, _signatures(header, headers)) if rows else None


def _signatures(header: Header, headers: list[str]) -> list[list[str]]:
    """An instrument's names may stand a row or two above its numbers, and earlier releases took those."""
    above = [line for line in header.preamble if line.strip()][-2:]
    rows = [split_line(line, header.delimiter) for line in above]
    if rows:  # the header that was found may be that row's units
        rows.append(with_units(header.delimiter.join(header.cells), Header(rows[-1], header.delimiter, 0, [], 0)).cells)
    names = [row for row in rows if header.delimiter != " " and sum(map(bool, row)) >= max(2, len(headers) / 2)]
    names = [row for row in names if not is_setting(row) and (any(header.cells) or len(row) >= len(headers))]
    others = [numbered(row) for row in (*header.rows, *names)]
    return [headers, *others] if any(header.cells) or not names else others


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
