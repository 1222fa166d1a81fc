"""Draws up the account of a table, and turns whatever it leaves unexplained into a question."""

import re
from dataclasses import replace

import numpy as np
import pyarrow as pa

from assessments.readers.account import REASONS, Account, ColumnAccount, Question, Status
from assessments.readers.contract import Imported, Options, column_title
from assessments.readers.grid import cells
from assessments.readers.grid.contents import AMOUNT_OF_FIELD, distinct, explain_rest
from assessments.readers.grid.table import Table, filled
from assessments.readers.headers.roles import mapped_places
from assessments.readers.tables.outside import account_of_lines
from assessments.readers.words import vocabulary as words
from assessments.readers.words.spellings import is_unit
from assessments.readers.words.targets import AXES, Role, ignored, label_of
from languages import gettext, gettext_noop, local
from limits.notation.numbers import quoted, split_number
from limits.notation.units import QUANTITIES, format_band

_ROWS_SHOWN = 5
_CELL_SHOWN = 60
_BODY_PARTS = {
    "whole_body": gettext_noop("Whole body"),
    "head": gettext_noop("Head"),
    "trunk": gettext_noop("Trunk"),
    "limb": gettext_noop("Limb"),
}


def account_of(table: Table, roles: list[Role], options: Options) -> Account:
    columns, shown = [], set(range(min(_ROWS_SHOWN, len(table.rows))))
    for place, role in enumerate(roles):
        column = table.columns[place]
        if role.holds_values or role.target in ("time", "frequency"):
            numbers = filled(column)
        elif role.target in ("point", "source", "quantity", "unit"):
            numbers = np.zeros(1, bool)  # names
        else:
            numbers = cells.numeric(column) | (cells.matching(column, AMOUNT_OF_FIELD) if not role.target else False)
        if not role.target and not numbers.any():
            role = ignored("text")
        if role.holds_values and not role.unit:
            role = replace(role, unit=_unit_in_cells(table, roles, place) or options.unit)
        if not role.target and len(shown) < 2 * _ROWS_SHOWN:
            shown.add(int(numbers.argmax()))
        own = _column_account(table.name(place), role, options)
        columns.append(replace(own, numbers=int(numbers.sum()), title=column_title(own.header)))
    kept = [place for place, header in enumerate(table.headers) if header or filled(table.columns[place]).any()]
    rows = [
        (int(table.rows[at]), [table.columns[place][at].as_py()[:_CELL_SHOWN] for place in kept])
        for at in sorted(shown)
    ]
    lines = account_of_lines(table, roles, options)
    has_strays = any(line.status == "unexplained" for line in lines)
    return Account([columns[place] for place in kept], rows, len(table.rows), lines, has_stray_lines=has_strays)


def _column_account(header: str, role: Role, options: Options) -> ColumnAccount:
    if not role.target:
        return ColumnAccount(header, "unexplained", "", gettext("Numbers with no known meaning"))
    if role.target == "ignore":
        return ColumnAccount(header, "ignored", role.reason, gettext(REASONS[role.reason]))
    status: Status = "used"
    if role.target == "unit_of":
        return ColumnAccount(header, status, "unit", gettext("Unit of another column"))
    if not role.holds_values:
        return ColumnAccount(header, status, role.target, label_of(role.target), _unit_of(role, options))
    details = {
        gettext("{axis} axis").format(axis=role.target.upper()): role.target in AXES,
        gettext("The total"): role.target == "total",
        gettext("Peak"): role.detector == "peak",
        gettext("Harmonic {number}").format(number=role.harmonic): role.harmonic,
        gettext(_BODY_PARTS.get(role.body_part, "")): role.body_part,
        gettext("Added to the others"): role.part and role.target != "total",
        gettext("At a height of {metres} m").format(metres=local.number(f"{role.height or 0:g}")): role.height
        is not None,
        gettext("At the point {point}").format(point=role.point): role.point,
    }
    return ColumnAccount(
        header,
        status,
        code=role.target if role.target in (*AXES, "total") else role.quantity or "value",
        meaning=QUANTITIES[role.quantity].label if role.quantity else gettext("Values"),
        unit=role.unit.replace("μ", "µ"),
        frequency=format_band(*role.band) if role.band else "",
        detail=". ".join(detail for detail, applies in details.items() if applies),
    )


def _unit_in_cells(table: Table, roles: list[Role], place: int) -> str:
    """The units that the first values have beside them, or in a column of their own."""
    own = [split_number(text.lstrip("<"))[1] for text in distinct(table.columns[place][:200])]
    own += [
        text
        for role, column in zip(roles, table.columns, strict=True)
        if role.target == "unit"
        for text in distinct(column)
    ]
    return ", ".join(list(dict.fromkeys(filter(is_unit, own)))[:4])


def _unit_of(role: Role, options: Options) -> str:
    stated = {"frequency": options.frequency_unit, "frequency_max": options.frequency_unit, "time": options.time_unit}
    return (role.unit or stated.get(role.target, "")).replace("μ", "µ")


def close_account(
    imported: Imported, table: Table, roles: list[Role], options: Options, *, is_meter: bool = False
) -> None:
    """Every importer ends with this. One of a meter's files says in its own words what it left out."""
    account = account_of(table, roles, options)
    imported.accounts.append(account)
    places = {table.name(place): place for place in range(len(roles))}
    for column in account.columns:
        if column.status == "unexplained":
            example = _highest(table.columns[places[column.header]])
            doubt = gettext("The column {column} holds numbers with no known meaning, such as {example}.").format(
                column=quoted(column.title), example=quoted(example)
            )
            assumption = gettext("They were not used. If they matter, say what they are.")
            imported.ask(Question("columns", doubt, assumption, column=column.header))
        elif column.status == "ignored" and column.code not in ("spot", "highest") and not is_meter:
            imported.notes.append(
                gettext("The column {column} was not used. {reason}.").format(
                    column=quoted(column.title), reason=column.meaning
                )
            )
    if stray := [line for line in account.lines if line.status == "unexplained"]:
        quote = gettext("row {row}, “{text}”")
        quotes = "; ".join(quote.format(row=line.row, text=line.text) for line in stray[:5]) + "; …" * (len(stray) > 5)
        doubt = gettext("Outside the table there are numbers that may be readings: {lines}.").format(lines=quotes)
        imported.ask(Question("outside", doubt, gettext("They were not used."), ("ignore",)))


def _highest(column: pa.Array) -> str:
    texts = column.filter(cells.numeric(column) | cells.matching(column, AMOUNT_OF_FIELD)).unique()
    decimal = cells.meter_mark([texts], Options())
    if (plain := cells.plain_numbers(texts, decimal)) is not None:
        return str(texts[int(np.argmax(plain))].as_py())
    return str(max(texts[:100_000].to_pylist(), key=lambda text: cells.first_number(text, decimal)))


def meter_roles(table: Table, known: dict[int, Role], options: Options, **left_out: str) -> list[Role]:
    """For a fixed layout: the columns that were read, and for each reason a pattern of the headers left out for it."""
    roles = [known.get(place, Role("")) for place in range(len(table.headers))]
    chosen = mapped_places(table.headers, options)
    for place, header in enumerate(table.headers):
        reasons = [reason for reason, pattern in left_out.items() if re.search(pattern, words.folded(header))]
        reasons += ["chosen"] * (chosen.get(place) == "ignore")
        if reasons and place not in known:
            roles[place] = ignored(reasons[0])
    explain_rest(table, roles)
    return [Role("") if role.target == "part" else role for role in roles]
