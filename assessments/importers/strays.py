"""Slips in a readings table: a row of totals, spilt decimals, unknown columns and mistyped names."""

import re
import unicodedata
from collections.abc import Iterable

import pyarrow.compute as pc

from assessments.importers.contract import Fault, RefusedError
from assessments.importers.roles import VALUES, Role, unused_note
from assessments.importers.table import Table
from limits.numbers import quoted
from limits.parsing import keyword


def check_last_row(table: Table, targets: list[str]) -> None:
    last = {target: column[-1].as_py() for target, column in zip(targets, table.columns, strict=True)}
    if keyword(last["point"]).rstrip(":") in ("total", "sum", "mean", "average") and not last.get("quantity"):
        cause = f"{quoted(last['point'])} looks like a row of totals. Delete the row, or rename the point."
        raise RefusedError([Fault(cause, int(table.rows[-1]), "point")])


def _check_spilt_decimals(table: Table, place: int) -> None:
    """Between commas, 1,5 is two cells, and the second lands in a column of remarks or one with no header."""
    header = table.headers[place]
    if header and not (table.delimiter == "," and re.match(r"(?i)remark|note|comment", header)):
        return
    spilt = pc.utf8_is_digit(table.columns[place])
    if header:
        spilt = pc.and_(spilt, pc.match_substring_regex(table.columns[place - 1], r"^[<+-]?\d+$"))
    if (at := pc.index(spilt, True).as_py()) >= 0:
        cause = (
            f"The number {quoted(table.columns[place][at].as_py())} would not be used. Is there a decimal comma? "
            "If not, map the column to ignore (--column)."
        )
        raise RefusedError([Fault(cause, int(table.rows[at]), header or str(place + 1))])


def settle_unknown(table: Table, roles: list[Role]) -> tuple[list[Role], list[str]]:
    """A column that may hold readings is read or asked about, never passed over."""
    roles = [Role("") if role.target == "signal" and not role.quantity else role for role in roles]  # volts
    values = [place for place, role in enumerate(roles) if role.target in VALUES]
    doubtful = [table.headers[place] for place in values if roles[place].target == "signal"]
    if doubtful and len(values) > 1:
        cause = "The column is in the unit of a field. Map it to a quantity, or to ignore (--column)."
        raise RefusedError([Fault(cause, table.header_row, header) for header in doubtful])
    if not values:
        raise RefusedError([Fault("No column holds the values. Map one (--column).", table.header_row)])
    notes = [f"The column {quoted(header)} was read as the values." for header in doubtful]
    for place, (role, header) in enumerate(zip(roles, table.headers, strict=True)):
        if not role.target and place > values[0]:
            _check_spilt_decimals(table, place)
        notes += unused_note([] if role.target else [header])
    return roles, notes


def lookalike_note(points: Iterable[str]) -> list[str]:
    """Readings are added only within a point, so a slip in its name can lower an index."""
    seen: dict[str, str] = {}
    for name in dict.fromkeys(points):
        first = seen.setdefault(unicodedata.normalize("NFKC", name).casefold().rstrip(".,;: "), name)
        if first.casefold() != name.casefold():
            return [f"{quoted(first)} and {quoted(name)} count as two points. If they are one, give them one name."]
    return []
