"""Columns of uncertainties under other names and in other forms, as one column that the engine reads."""

from dataclasses import replace

import pyarrow as pa

from assessments.readers.contract import Fault, Imported, RefusedError
from assessments.readers.grid.table import Table
from assessments.readers.words.spellings import field_of, is_decibel, known_unit
from assessments.readers.words.targets import Role, ignored
from languages import gettext
from limits.measurements.uncertainty import Uncertainty, parse_uncertainty
from limits.notation.numbers import DecimalMark, parse_number, quoted, split_number
from limits.notation.units import QUANTITIES


def with_one_uncertainty(table: Table, roles: list[Role], decimal: DecimalMark, imported: Imported) -> Table:
    """Expanded, in % or dB. Of several columns, each row takes its highest."""
    places = [place for place, role in enumerate(roles) if role.target == "uncertainty"]
    if not places or (len(places) == 1 and not roles[places[0]].statistic and not field_of(roles[places[0]].unit)):
        return table
    columns = [_expanded(table, roles, place, decimal) for place in places]
    highest = [max(filter(None, row), key=_size, default=None) for row in zip(*columns, strict=True)]
    if any(roles[place].statistic for place in places):
        imported.notes.append(gettext("A standard uncertainty was doubled, to give the expanded one."))
    if len(places) > 1:
        imported.notes.append(gettext("Of the columns of uncertainties, the highest in each row counts."))
    for place in places[1:]:
        roles[place] = ignored("highest")
    roles[places[0]] = replace(roles[places[0]], statistic="")
    texts = [f"{found.amount:.9e} {found.unit}" if found else "" for found in highest]
    return table.with_column(places[0], pa.array(texts))


def _size(uncertainty: Uncertainty) -> float:
    return uncertainty.factor(is_power=False)


def _expanded(table: Table, roles: list[Role], place: int, decimal: DecimalMark) -> list[Uncertainty | None]:
    role, found = roles[place], []
    # One in the unit of the field belongs to the values before it.
    beside = [at for at, other in enumerate(roles[:place]) if other.holds_values and not is_decibel(other.unit)]
    beside = [at for at in beside if field_of(role.unit) and field_of(roles[at].unit) == field_of(role.unit)]
    for at, text in enumerate(table.columns[place].to_pylist()):
        number, unit = split_number(text.removeprefix("±").removeprefix("+/-"))
        try:
            if not text:
                uncertainty = None
            elif beside and not unit:
                value = split_number(table.columns[beside[-1]][at].as_py().lstrip("<"))[0]
                share = _in_si(number, role.unit, decimal) / (_in_si(value, roles[beside[-1]].unit, decimal) or 1e-300)
                uncertainty = Uncertainty(min(100 * abs(share), 500))
            else:
                uncertainty = parse_uncertainty(f"{number} {unit or role.unit}", decimal)
            if uncertainty and role.statistic:
                uncertainty = replace(uncertainty, amount=2 * uncertainty.amount)
        except ValueError as error:
            cause = (
                str(error)
                if text[0].isdigit()
                else gettext("{text} is not an uncertainty such as 25% or 2 dB.").format(text=quoted(text))
            )
            raise RefusedError([Fault(cause, int(table.rows[at]), table.name(place))]) from None
        found.append(uncertainty)
    return found


def _in_si(number: str, unit: str, decimal: DecimalMark) -> float:
    return parse_number(number, decimal) * QUANTITIES[field_of(unit)].units[known_unit(unit)]
