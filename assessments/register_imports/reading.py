"""A file as tables of text. What looks like health data does not get past here."""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import PurePath

from django.utils.translation import gettext as _

from assessments.readers.contract import NoTableError, RefusedError
from assessments.readers.decoding import workbook
from assessments.readers.decoding.text import decode
from assessments.readers.grid.table import read_table
from assessments.readers.headers.header import Header, first_header, numbered, with_units
from assessments.register_imports import columns
from assessments.register_imports.health import is_health_header, names_a_condition

LARGEST_FILE = 10_000_000
MOST_ROWS = 5000
MOST_COLUMNS = 100
WITHHELD = "\ufffd"  # stands for a cell that was dropped
_TITLE_ROWS = 40
_TOTAL = re.compile(r"(?i)(grand |sub-?)?(totals?|totale|sum|summe|gesamt|insgesamt)(\s*[:=]\s*(\d.*)?)?")


@dataclass
class Table:
    kind: str
    sheet: str
    headers: list[str]
    rows: list[list[str]]
    numbers: list[int]  # of the rows, as a spreadsheet counts them
    header_row: int
    delimiter: str
    is_exact: bool = False  # its numbers come from a workbook's numeric cells
    withheld: list[str] = field(default_factory=list)  # the headers of the columns that were dropped


def check_size(size: int) -> None:
    if size > LARGEST_FILE:
        raise RefusedError(_("The file is larger than the limit of %d MB for a list.") % (LARGEST_FILE // 10**6))


def read_lists(
    data: bytes, name: str, *, kind: str, likely: str = "", chosen: Mapping[str, str], sheet: str = ""
) -> tuple[list[Table], list[str]]:
    """The tables and some notes. Without a `kind` each sheet tells its own, or else is taken as the `likely` one."""
    check_size(len(data))
    if workbook.is_workbook(data):
        sheets, notes = _visible(workbook.read_sheets(data, as_lists=True), sheet)
    else:
        text, notes = decode(data, is_list=True)
        sheets = [workbook.Sheet("", text.replace("\0", ""), doubtful=True)]
    tables = []
    for one in sheets:
        if len(sheets) == 1:
            own = kind or _kind_of(one, PurePath(name).stem) or likely
        else:
            own = _kind_of(one, "") or _kind_if_it_fits(one, kind or likely)
        if own and kind in ("", own) and (table := _table(one, own, chosen, notes)):
            tables.append(table)
        elif len(sheets) > 1:
            notes.append(_("The sheet “%s” was not read: it does not hold such a list.") % one.name)
        elif not own:
            raise RefusedError(_("The headers do not tell what the file lists. Say what it lists."))
    if not tables:
        raise RefusedError(_("The file has no list with a header and rows under it."))
    if sum(len(table.rows) for table in tables) > MOST_ROWS:
        raise _too_long()
    return tables, notes


def _too_long() -> RefusedError:
    return RefusedError(_("The file has more than the limit of %d rows. Import it in parts.") % MOST_ROWS)


def _visible(sheets: list[workbook.Sheet], wanted: str) -> tuple[list[workbook.Sheet], list[str]]:
    shown = [sheet for sheet in sheets if not sheet.hidden]
    if wanted and wanted not in [sheet.name for sheet in shown]:
        raise RefusedError(_("The workbook has no visible sheet called “%s”.") % wanted)
    notes = [_("The sheet “%s” is hidden and was not read.") % sheet.name for sheet in sheets if sheet.hidden]
    return [sheet for sheet in shown if wanted in ("", sheet.name)], notes


def _candidates(text: str) -> list[Header]:
    found: list[Header] = []

    def note(header: Header) -> None:
        if header.delimiter == " ":  # a list of one column
            header = replace(header, cells=[" ".join(header.cells).strip('"')], delimiter="\t")
        if any(header.cells) and header.row <= _TITLE_ROWS and not header.cells[0].casefold().startswith("sep="):
            found.append(header)

    first_header(text[:200_000], note)
    return found


def _header(candidates: list[Header], kind: str, chosen: Mapping[str, str]) -> Header | None:
    """The row with the most known names. Of equals the widest, since a title has one cell."""

    def fit(header: Header) -> tuple[int, int, bool, int]:
        known = sum(map(bool, columns.mapped(kind, header.cells, chosen)))
        return known, sum(map(bool, header.cells)), "name" in map(str.casefold, header.cells), -header.row

    best = max(candidates, key=fit, default=None)
    if best is None or fit(best)[0] > 1:
        return best
    # One known word may as well be a title, or a workplace called “Workshop” under headers that are not known.
    wide = [header for header in candidates if sum(map(bool, header.cells)) > 1]
    below = {header.row for header in candidates if header.row > best.row}
    is_one_column = 3 * len(below & {header.row for header in wide}) <= 2 * len(below)
    if not wide or (best not in wide and fit(best)[0] and is_one_column):
        return best
    shapes = Counter((header.delimiter, len(header.cells)) for header in wide)
    return next(header for header in wide if (header.delimiter, len(header.cells)) == shapes.most_common(1)[0][0])


def _kind_of(sheet: workbook.Sheet, file_name: str) -> str:
    if named := columns.kind_named(sheet.name):
        return named
    candidates = _candidates(sheet.text)
    headers = [header for kind in columns.MODELS if (header := _header(candidates, kind, {}))]
    told = {columns.kind_of_headers(header.cells) for header in headers} - {""}
    named = columns.kind_named(file_name)
    if len(told) == 1 and not (named and told == {"workplaces"}):
        return told.pop()
    return named


def _kind_if_it_fits(sheet: workbook.Sheet, kind: str) -> str:
    header = _header(_candidates(sheet.text), kind, {}) if kind else None
    return kind if header and set(columns.NAMING) & set(columns.mapped(kind, header.cells, {})) else ""


def _table(sheet: workbook.Sheet, kind: str, chosen: Mapping[str, str], notes: list[str]) -> Table | None:
    if not (header := _header(_candidates(sheet.text), kind, chosen)):
        return None
    if len(re.findall(r"\w.*", sheet.text)) > 10 * MOST_ROWS:
        raise _too_long()
    header = _as_wide_as_its_rows(with_units(sheet.text, header) if len(header.cells) > 1 else header)
    try:
        read = read_table(sheet.text, header, is_list=True)
    except NoTableError:
        return None
    except RefusedError as error:
        raise error.reworded(lambda fault: replace(fault, sheet=sheet.name)) from None
    if len(read.rows) > MOST_ROWS:
        raise _too_long()
    cells = [column.to_pylist() for column in read.columns]
    names = numbered([" ".join(name.split())[:200] for name in header.cells])
    filled = {name: column for name, own, column in zip(names, header.cells, cells, strict=True) if own or any(column)}
    if len(filled) > MOST_COLUMNS:
        raise RefusedError(_("A list can have at most %d columns.") % MOST_COLUMNS)
    table = Table(kind, sheet.name, [], [], [], header.row, header.delimiter, is_exact=not sheet.doubtful)
    kept = _without_health_data(table, filled, chosen)
    table.headers = list(kept)
    for number, row in zip(read.rows.tolist(), zip(*kept.values(), strict=True), strict=False):
        if _is_total(row):
            notes.append(_("Row %d looks like a total, and was left out.") % number)
        elif re.search(r"[\w#\ufffd]", "".join(row)):  # not a ruled line
            table.rows.append(list(row))
            table.numbers.append(number)
    notes += read.notes
    return table if table.rows else None


def _as_wide_as_its_rows(header: Header) -> Header:
    """Cells beyond the header show as columns without a name. Between commas they more likely are a slip."""
    spare = 0 if header.delimiter == "," else 10
    return replace(header, cells=[*header.cells, *[""] * spare])


def _is_total(row: tuple[str, ...]) -> bool:
    first, *others = [cell for cell in row if cell] or [""]
    return bool(_TOTAL.fullmatch(first)) and all(re.fullmatch(r"[\d.,]+", cell) for cell in others)


def _without_health_data(table: Table, cells: dict[str, list[str]], chosen: Mapping[str, str]) -> dict[str, list[str]]:
    """A known column of machines may speak of implants: that is the maker's advice. A worker's may not."""
    of_people = table.kind == "workers" or columns.kind_of_headers(list(cells)) == "workers"
    known = columns.mapped(table.kind, list(cells), {})
    kept = {}
    for (header, column), target in zip(cells.items(), known, strict=True):
        is_named_so = not target and is_health_header(header, of_people=of_people)
        if not is_named_so and not of_people and (target or header in chosen):
            kept[header] = column
        elif is_named_so or (not target and any(map(names_a_condition, column))):
            table.withheld.append(header)
        elif target in ("workplaces", "site"):
            kept[header] = column
        else:
            kept[header] = [WITHHELD if names_a_condition(cell) else cell for cell in column]
    return kept
