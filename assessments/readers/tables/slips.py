"""Slips in a table: a row of totals, numbers with no header, a frequency with no unit, and mistyped names."""

import unicodedata
from collections.abc import Iterable

import numpy as np
import pyarrow.compute as pc

from assessments.readers.account import Question
from assessments.readers.contract import NO_RESULT, Fault, Imported, Options, RefusedError
from assessments.readers.grid import cells
from assessments.readers.grid.table import Table
from assessments.readers.words import vocabulary as words
from assessments.readers.words.targets import Role
from languages import gettext
from limits.notation.numbers import DecimalMark, quoted

_MAINS = (16.7, 16.67, 50, 60)
_HIGHEST_IN_MEGAHERTZ = 300_000


def check_points(table: Table, targets: list[str]) -> None:
    """A ditto mark or a row of totals would become a point."""
    points = table.columns[targets.index("point")]
    if dittos := points.unique().filter(cells.matching(points.unique(), words.DITTO)).to_pylist():
        cause = gettext("{text} would be a point of its own. Write the point's name in each row.").format(
            text=quoted(dittos[0])
        )
        raise RefusedError([Fault(cause, int(table.rows[pc.index(points, dittos[0]).as_py()]), "point")])
    last = {target: column[-1].as_py() for target, column in zip(targets, table.columns, strict=True)}
    if words.tight(last["point"]) in words.ROW_OF_TOTALS and not last.get("quantity"):
        cause = gettext("{text} looks like a row of totals. Delete the row, or rename the point.").format(
            text=quoted(last["point"])
        )
        raise RefusedError([Fault(cause, int(table.rows[-1]), "point")])


def check_unheaded(table: Table, roles: list[Role]) -> None:
    """Numbers after the values with no header may be more readings. Between commas, 1,5 is also two cells."""
    first = next(place for place, role in enumerate(roles) if role.holds_values)
    for place, (role, header) in enumerate(zip(roles, table.headers, strict=True)):
        if place < first or role.target or not any(table.headers):
            continue
        column = table.columns[place]
        if not header:
            stray = cells.numeric(column)
        elif table.delimiter == "," and words.ASIDES["remark"].search(words.spaced(header)):
            stray = cells.matching(column, r"^\d+$") & cells.matching(table.columns[place - 1], r"^[<+-]?\d+$")
        else:
            continue
        if stray.any():
            at = int(stray.argmax())
            text = column[at].as_py()
            cause = gettext(cells.FORMULA) if text == NO_RESULT else _unused(text, header, table.delimiter)
            raise RefusedError([Fault(cause, int(table.rows[at]), header or str(place + 1))])


def _unused(text: str, header: str, delimiter: str) -> str:
    if header:
        cause = gettext("The number {text} would not be used.").format(text=quoted(text))
    else:
        cause = gettext("The number {text} would not be used, as its column has no header.").format(text=quoted(text))
    if delimiter == "," and text.isdigit():
        advice = gettext("Is there a decimal comma? If not, say what the column holds, or map it to ignore (--column).")
    else:
        advice = gettext("Say what the column holds, or map it to ignore (--column).")
    return f"{cause} {advice}"


def check_formulas(table: Table, roles: list[Role]) -> None:
    for place, role in enumerate(roles):
        is_read = role.target not in ("", "ignore")
        if is_read and (at := pc.index(table.columns[place], NO_RESULT).as_py()) >= 0:
            raise RefusedError([Fault(gettext(cells.FORMULA), int(table.rows[at]), table.name(place))])


def check_frequency_unit(
    table: Table, roles: list[Role], decimal: DecimalMark, options: Options, imported: Imported
) -> None:
    """900 is more often megahertz than hertz. Mains, or a number too large to be megahertz, settles it."""
    place = next((place for place, role in enumerate(roles) if role.target == "frequency" and not role.unit), None)
    if place is None or options.frequency_unit:
        return
    texts = table.columns[place].unique()
    bare = texts.filter(cells.matching(texts, r"^[\d.,][^a-zA-Z]*([eE][+-]?\d+)?$"))
    numbers = np.array([cells.first_number(text, decimal) for text in bare[:10_000].to_pylist()])
    if not numbers.any() or np.isin(numbers, _MAINS).any() or numbers.max() > _HIGHEST_IN_MEGAHERTZ:
        return
    doubt = gettext("The frequencies have no unit, as in {text}.").format(
        text=quoted(bare[int(numbers.argmax())].as_py())
    )
    if roles[place].is_guess:
        advice = gettext("State the unit (--frequency-unit).")
        raise RefusedError([Fault(f"{doubt} {advice}", table.header_row, table.name(place))])
    imported.ask(Question("frequency_unit", doubt, gettext("They were taken as hertz."), ("Hz", "kHz", "MHz", "GHz")))


def lookalike_note(points: Iterable[str]) -> list[str]:
    """Readings are added only within a point, so a slip in its name can lower an index."""
    seen: dict[str, str] = {}
    for name in dict.fromkeys(points):
        first = seen.setdefault(unicodedata.normalize("NFKC", name).casefold().rstrip(".,;: "), name)
        if first.casefold() != name.casefold():
            return [
                gettext("{first} and {second} count as two points. If they are one, give them one name.").format(
                    first=quoted(first), second=quoted(name)
                )
            ]
    return []
