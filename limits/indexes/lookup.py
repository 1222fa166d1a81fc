"""The limits of a regime at one frequency, and as curves."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from languages import gettext, gettext_noop, local, pgettext
from limits.indexes.plots import Plot
from limits.indexes.weights import convert
from limits.law.catalogue import get_regime
from limits.law.regime import Period, Regime, Row, Rule, Table
from limits.notation.units import HIGHEST_FREQUENCY, QUANTITIES, format_band, format_frequency, format_value

CURVE_UNITS = {"B": "µT", "E": "V/m", "S": "W/m²"}
# By whether a row leaves out its lowest frequency, and its highest.
_SPANS = {
    (False, False): gettext_noop("{low} to {high}"),
    (True, False): gettext_noop("above {low} to {high}"),
    (False, True): gettext_noop("{low} to below {high}"),
    (True, True): gettext_noop("above {low} to below {high}"),
}


@dataclass(frozen=True)
class Limit:
    check: str
    title: str
    quantity: str
    value: float  # in SI units
    text: str
    formula: str
    band: str
    peak_value: bool
    body_parts: tuple[str, ...]
    averaging_seconds: float | None
    citation: str
    remark: str


def limits_at(regime: str | Regime, frequency: float) -> list[Limit]:
    """Every limit of a regime at a frequency in hertz, as its tables give them."""
    if not 0 <= frequency <= HIGHEST_FREQUENCY:
        raise ValueError(gettext("The frequency must be from 0 Hz to 300 GHz."))
    regime = get_regime(regime) if isinstance(regime, str) else regime
    return [each for rule in regime.rules.values() for table in rule.tables for each in _limits(rule, table, frequency)]


def _limits(rule: Rule, table: Table, hertz: float) -> Iterator[Limit]:
    for quantity in rule.kind.quantities:
        if rows := [row for row in table.rows_at(hertz) if quantity in row.levels]:
            row = min(rows, key=lambda each: each.levels[quantity].law.at(hertz))
            level = row.levels[quantity]
            yield Limit(
                check=rule.id,
                title=rule.title,
                quantity=quantity,
                value=level.law.at(hertz),
                text=format_value(level.law.at(hertz), quantity, level.unit),
                formula=local.number(level.formula),
                band=format_band(row.low, row.high),
                peak_value=table.peak_values,
                body_parts=table.body_parts,
                averaging_seconds=rule.window(hertz),
                citation=gettext(table.citation),
                remark=gettext(table.remark),
            )


def curve(table: Table, quantity: str, unit: str, lowest: float = 0.1) -> tuple[list[float], list[float]]:
    """The corners of a column. Each piece is a straight line on log-log axes."""
    x, y = [], []
    for row in table.rows:
        if level := row.level_of(quantity):
            for hertz in (max(row.low, lowest), row.high):
                x.append(hertz)
                y.append(convert(level.law.at(hertz), level.quantity, quantity) / QUANTITIES[quantity].units[unit])
    return x, y


def curves(regimes: Sequence[Regime], quantity: str, frequency: float | None = None) -> Plot:
    """The levels for E, B or S of several regimes on one log-log chart. Allowed peaks are left out."""
    lines = []
    for number, regime in enumerate(regimes):
        for rule in regime.rules.values():
            x, y = curve(rule.tables[0], quantity, CURVE_UNITS[quantity])
            if x and rule.id != "peak":
                name = local.labelled(regime.short_title, local.within_sentence(rule.title))
                lines.append({"name": name, "style": "solid", "group": number, "x": x, "y": y})
    return {
        "kind": "limits",
        "title": gettext("Limits: {quantity}").format(quantity=local.within_sentence(QUANTITIES[quantity].label)),
        "x_label": gettext("Frequency"),
        "y_label": f"{quantity} ({CURVE_UNITS[quantity]})",
        "log_log": True,
        "lines": lines,
        "mark": None if frequency is None else {"name": format_band(frequency), "x": [max(frequency, 0.1)] * 2},
    }


def describe(regime: Regime) -> dict[str, Any]:
    """A regime with all its tables, in words and as plain data."""
    return identity(regime) | {
        "checks": [
            {
                "id": rule.id,
                "title": rule.title,
                "effect": rule.kind.effect,
                "note": rule.note,
                "averaging": [_period(period) for period in rule.averaging],
                "tables": [_described(table) for table in rule.tables],
            }
            for rule in regime.rules.values()
        ]
    }


def identity(regime: Regime) -> dict[str, Any]:
    return {
        name: getattr(regime, name)
        for name in ("id", "title", "short_title", "standing", "checked", "version", "digest")
    }


def _period(period: Period) -> str:
    sentence = gettext("{minutes} min up to {frequency}")
    return sentence.format(minutes=local.number(period.formula), frequency=format_frequency(period.high))


def _described(table: Table) -> dict[str, Any]:
    units = {quantity: own.unit for row in table.rows for quantity, own in row.levels.items()}

    def span(row: Row) -> str:
        is_open = table.excludes_bottom and row is table.rows[0], table.excludes_top and row is table.rows[-1]
        return gettext(_SPANS[is_open]).format(low=format_frequency(row.low), high=format_frequency(row.high))

    def cells(row: Row) -> list[str]:
        return [local.number(row.levels[quantity].formula) if quantity in row.levels else "" for quantity in units]

    level = pgettext("heading of a column of limits", "Level")

    return {
        "citation": gettext(table.citation),
        "remark": gettext(table.remark),
        "body_parts": list(table.body_parts),
        "peak_values": table.peak_values,
        "edges": table.edges,
        "columns": [f"{quantity if len(quantity) == 1 else level} ({unit})" for quantity, unit in units.items()],
        "rows": [[span(row), *cells(row)] for row in table.rows],
    }
