"""Where a file's table is: under a header that is known, or else where its numbers are."""

import re
from collections import Counter
from dataclasses import replace

from assessments.readers.contract import MOST_COLUMNS, NUMBERS_WITHIN, Options, RefusedError
from assessments.readers.headers.header import Header, delimiters, first_header, lines, split_line
from assessments.readers.headers.header_rows import whole_header
from assessments.readers.headers.names import role_named
from assessments.readers.headers.preamble import is_setting
from assessments.readers.headers.roles import header_score, roles_of
from assessments.readers.words.spellings import is_number, is_unit, is_value
from languages import gettext

# A number with or without a unit, a date or a time.
_FIGURE = re.compile(r"[<>+\-−]?\s*[.,]?\d[\d.,:/'’ +\-TZeE]*\s*([^\d\s;,][^\s;,]{0,7})?")
_MARKER = re.compile(r"(?i)[\W_]*(data|begin|values|waveform data|trace ?\d?|daten|messwerte)?[\W_]*")


def find_table(text: str, options: Options) -> Header | None:
    """A table with no header has blank cells for one."""
    if options.first_row:
        return _by_numbers(text, options, _first_row(text, options))
    unproven: list[Header] = []

    def accept(header: Header) -> Header | None:
        if is_setting(header.cells):
            return None
        whole = whole_header(text, header)
        if header_score(whole.cells, options) < 2:
            return None
        if _has_values_below(text, whole, options):
            return whole
        unproven.append(whole)
        return None

    known = first_header(text, accept)
    if known and (own := [header for header in unproven if _has_row(header, known.cells, options)]):
        return own[0]
    # Where only its first rows are bad, the earlier header is the table's, and they are refused as such.
    unproven = [header for header in unproven if header.delimiter != " " and _is_sure(header, options)]
    if known and not (unproven and unproven[0].cells == known.cells):
        return known
    return unproven[0] if unproven else _by_numbers(text, options, None)


def _has_row(header: Header, cells: list[str], options: Options) -> bool:
    """A row with no number, like `B, n/a, mT, 50 Hz`, can pass for a header. Its unit or frequency gives it away."""
    if len(cells) != len(header.cells):
        return False
    roles = roles_of(header.cells, options)
    under = {role.target: cell for role, cell in zip(roles, cells, strict=True)}
    fits = is_unit(under.get("unit", "")) or re.match(r"(?i)\d.*hz$", under.get("frequency", ""))
    return bool(fits) and any(role.holds_values for role in roles)


def _is_sure(header: Header, options: Options) -> bool:
    roles = roles_of(header.cells, options)
    return any(role.holds_values and not role.is_guess for role in roles) and header_score(header.cells, options) >= 2


def _has_values_below(text: str, header: Header, options: Options) -> bool:
    roles = roles_of(header.cells, options)
    below = (split_line(line, header.delimiter) for line, _ in lines(text, header.body_start, 20))
    row = next((row for row in below if any(row) and not row[0].startswith("# ")), [])
    cells = [(role, cell) for role, cell in zip(roles, row, strict=False) if cell]
    if any(role.target == "time" and not re.search(r"\d", cell) for role, cell in cells):
        return False
    has_values = any(role.holds_values for role in roles)
    return any(is_figure(cell) for role, cell in cells if role.holds_values or not (has_values or role.target))


def is_figure(cell: str) -> bool:
    return bool(_FIGURE.fullmatch(cell[:60])) and not re.fullmatch(r"[2-5]G", cell)


def _first_row(text: str, options: Options) -> int:
    row = int(options.first_row) if re.fullmatch(r"[0-9]{1,8}", options.first_row.strip()) else 0
    if not 0 < row <= text.count("\n") + 1:
        raise RefusedError(gettext("Give the number of the row in which the table's numbers start (--first-row)."))
    return row - 1


def _by_numbers(text: str, options: Options, start: int | None) -> Header | None:
    head = [line for line, _ in lines(text, most=(start or 0) + NUMBERS_WITHIN)]
    delimiter = _delimiter(text, head[start or 0 :], options)
    rows = [_cells(line, delimiter) for line in head]
    if start is None and (start := _start(rows)) is None:
        return None
    width = max(map(len, [row for row in rows[start : start + 200] if row and any(map(is_figure, row))] or [[]]))
    is_prose = delimiter == " " and sum(map(is_figure, rows[start])) < len(rows[start]) / 2 - 1
    if not 0 < width <= MOST_COLUMNS or is_prose:
        return None
    ends = [0]
    for _ in range(start):
        ends.append(text.index("\n", ends[-1]) + 1)
    above = [number for number in range(start) if any(rows[number]) and not _is_marker(head[number], width)][-3:]
    for number in above:  # the furthest that, with the rows between, makes one header
        names = _cells(re.sub(r'^[!#%]\s*(DATA\s+)?(?=[\w"])', "", head[number]), delimiter)
        # Above a line like DATA stand settings, unless they are known names.
        is_apart = any(re.search(r"\w", line) for line in head[above[-1] + 1 : start])
        is_apart |= delimiter == " " and (len(names) != width or head[number].startswith("%"))  # so is a legend
        if _could_be_header(names, width) and (not is_apart or _are_known(names)):
            names += [""] * (width - len(names))
            header = whole_header(text, Header(names, delimiter, number + 1, head[:number], ends[number + 1]))
            if header.row > above[-1]:
                return replace(header, row=start, body_start=ends[start])
    return Header([""] * width, delimiter, start, head[:start], ends[start])


def _is_marker(line: str, width: int) -> bool:
    return bool(_MARKER.fullmatch(line)) and (width > 1 or "values" not in line.casefold())


def _cells(line: str, delimiter: str) -> list[str]:
    cells = split_line(line, delimiter)
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _delimiter(text: str, head: list[str], options: Options) -> str:
    """The first that most of the last lines with numbers have. A list of single values gets one that it lacks."""
    numeric = [line.strip() for line in head if re.search(r"\d", line)]
    last = [line for line in numeric if re.match(r'"?[<+\-−]?[.,]?\d', line)][-20:] or numeric[-20:]
    for mark in delimiters(text):
        divided = [line for line in last if len(_cells(line, mark)) > 1]
        if 2 * len(divided) > len(last) and not _is_one_column(divided, mark, head, options):
            return mark
    return next((mark for mark in delimiters(text) if last and all(line.endswith(mark) for line in last)), ";")


def _is_one_column(divided: list[str], mark: str, head: list[str], options: Options) -> bool:
    if mark == " ":
        return all(len(cells := line.split()) == 2 and is_number(cells[0]) and is_unit(cells[1]) for line in divided)
    if mark != "," or not all(re.fullmatch(r"[<+\-−]?\d+,\d+([eE][+-]?\d+)?", line) for line in divided):
        return False
    words = [line for line in head if re.match(r'"?[^\W\d]', line)]
    if options.decimal or not words:
        return options.decimal == "comma"
    return "," not in words[-1] and role_named(words[-1]).holds_values


def _start(rows: list[list[str]]) -> int | None:
    """The first row of the table, which is the last run of like rows with numbers."""
    numeric = [number for number, row in enumerate(rows) if any(map(is_figure, row)) and not is_setting(row)]
    leading = [number for number in numeric if is_figure(rows[number][0])]
    if leading and len(leading) >= min(2, len(numeric)):
        usual = Counter(len(rows[number]) for number in leading).most_common(1)[0][0]
        first = next(number for number in leading if len(rows[number]) >= usual)
        if 2 * len(leading) >= sum(number >= first for number in numeric):
            return _run_start(rows, first, set(leading))
    pairs = [number for number in numeric if number - 1 in numeric and len(rows[number]) == len(rows[number - 1])]
    return _run_start(rows, (pairs or numeric)[-1], set(numeric)) if numeric else None


def _run_start(rows: list[list[str]], start: int, numeric: set[int]) -> int:
    places = [place for place, cell in enumerate(rows[start]) if is_figure(cell)]
    for number in range(start - 1, -1, -1):
        row = rows[number]
        if not row:
            continue
        is_alike = number in numeric and any(is_figure(row[place]) for place in places if place < len(row))
        is_setting_line = len(row) < len(rows[start]) and (len(row) <= 2 or number < start - 1)
        if not is_alike or is_setting_line or _has_names_over(row, places):
            break
        start = number
    return start


def _has_names_over(row: list[str], places: list[int]) -> bool:
    over = [row[place] for place in places if place < len(row) and row[place]]
    return any(not is_figure(cell) and role_named(cell).target for cell in over)


def _are_known(names: list[str]) -> bool:
    return role_named(names[0]).target in ("time", "frequency", "point") and not any(map(is_figure, names))


def _could_be_header(names: list[str], width: int) -> bool:
    if not names or is_setting(names) or any(map(is_value, names)):
        return False
    if width == 1:
        return len(names) == 1 and len(names[0]) < 60 and ":" not in names[0]
    return len(names) >= width or (len(names) > 1 and any(role_named(name).target for name in names))
