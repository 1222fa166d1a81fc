"""How a reading meets a table: which level applies, after which conversion, at which frequency of its band."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from limits.law.regime import Level, Row, Rule, Table
from limits.notation.units import MU_0, QUANTITIES, SAME_FIELD, WAVE_IMPEDANCE

CREST_BAND = (1.0, 10e6)  # here a peak reading is the crest of the wave; above, the level during a pulse

# As a plane wave, each quantity is factor * E ** power.
_FROM_E = {"E": (1.0, 1), "H": (1 / WAVE_IMPEDANCE, 1), "B": (MU_0 / WAVE_IMPEDANCE, 1), "S": (1 / WAVE_IMPEDANCE, 2)}
_PLANE_WAVE = {"E": "S", "H": "S", "B": "S", "S": "E"}


class Profile(NamedTuple):
    """All that a table needs to know of a reading."""

    quantity: str
    low: float
    high: float
    detector: str
    body_part: str
    pulsed: bool  # its duty is below 1


@dataclass(frozen=True)
class Weight:
    """A reading's ratio to its limit is `coefficient * value ** exponent`, before duty."""

    coefficient: float
    exponent: float
    citation: str
    frequency: float | None = None  # where in the reading's band the limit was taken
    level: Level | None = None
    crest: float = 1.0  # the factor between the reading's detector and the table's
    plane_wave: bool = False
    window: float | None = None
    adds: bool = False  # to the other field of its component
    slope: float = 0.0  # the coefficient goes as this power of the frequency
    method: str = ""  # how the ratio came about, where it is not one value over one level


def convert(value: float, quantity: str, into: str) -> float:
    if quantity == into:
        return value
    (own, own_power), (other, other_power) = _FROM_E[quantity], _FROM_E[into]
    return other * math.pow(value / own, other_power / own_power)


def level_for(rule: Rule, rows: list[Row], quantity: str, hertz: float) -> list[Level]:
    """The levels of the reading's own column; failing that, of the column it can be converted to."""
    columns = [quantity, SAME_FIELD.get(quantity)]
    if "S" in rule.kind.quantities and hertz >= rule.plane_wave_from:
        columns.append(_PLANE_WAVE[quantity])
    for column in columns:
        if levels := [row.levels[column] for row in rows if column in row.levels]:
            return levels
    return []


class Piece(NamedTuple):
    """A stretch of a band over which one formula and one set of rules hold."""

    low: float
    high: float
    rule: Rule
    table: Table
    level: Level


@lru_cache(maxsize=1024)
def edges_of(rule: Rule) -> frozenset[float]:
    """Every frequency at which a rule can begin to treat a reading differently."""
    own = frozenset({rule.plane_wave_from, *_breaks(rule, rule.tables)})
    return own | edges_of(rule.pulses) if rule.pulses else own


def _breaks(rule: Rule, tables: tuple[Table, ...]) -> set[float]:
    breaks = {*CREST_BAND, rule.fields_add_up_to or 0, *(period.high for period in rule.averaging)}
    for table in (*tables, *(rule.pulses.tables if rule.pulses else ())):
        breaks |= {edge for row in table.rows for edge in (row.low, row.high)}
    return breaks


@lru_cache(maxsize=65536)
def pieces(rule: Rule, profile: Profile) -> tuple[Piece, ...]:
    table = rule.table_for(profile.body_part)
    if table is None or profile.quantity not in rule.kind.quantities:
        return ()
    if profile.low == profile.high:
        return tuple(_pieces_between(rule, table, profile, profile.low, profile.low))
    breaks = _breaks(rule, (table,))
    edges = [profile.low, *sorted(edge for edge in breaks if profile.low < edge < profile.high), profile.high]
    found = [piece for low, high in pairwise(edges) for piece in _pieces_between(rule, table, profile, low, high)]
    # An end of the band belongs to it, but a column that the band only touches there does not apply.
    columns = {(piece.table.citation, piece.level.quantity) for piece in found}
    ends = [piece for end in (edges[0], edges[-1]) for piece in _pieces_between(rule, table, profile, end, end)]
    return (*found, *(end for end in ends if (end.table.citation, end.level.quantity) in columns))


def _pieces_between(rule: Rule, table: Table, profile: Profile, low: float, high: float) -> Iterator[Piece]:
    middle = (low + high) / 2
    levels = level_for(rule, table.rows_at(middle), profile.quantity, middle)
    if rule.id == "peak" and profile.detector != "peak" and not (profile.pulsed and middle > CREST_BAND[1]):
        return
    if levels and rule.pulses and profile.detector == "peak":
        pulse_table = rule.pulses.table_for(profile.body_part)
        if pulse_table and (pulses := list(_pieces_between(rule.pulses, pulse_table, profile, low, high))):
            yield from pulses
            return
    for level in levels:
        yield Piece(low, high, rule, table, level)


@lru_cache(maxsize=65536)
def weights(rule: Rule, profile: Profile) -> tuple[Weight, ...]:
    """The candidates for the worst frequency of a band. Which of them is worst can depend on the values."""
    kept: list[Weight] = []
    found = (_weight(piece, profile, hertz) for piece in pieces(rule, profile) for hertz in (piece.low, piece.high))
    for weight in sorted(found, key=lambda each: (-float(f"{each.coefficient:.12g}"), each.window or 0)):
        if not any(_dominates(other, weight) for other in kept):
            kept.append(weight)
    return tuple(kept)


def _dominates(strong: Weight, weak: Weight) -> bool:
    if strong.exponent != weak.exponent or (weak.adds and not strong.adds):
        return False
    # A shorter window can raise a mean by no more than the ratio of the windows.
    gain = max(1.0, strong.window / weak.window) if strong.window and weak.window else 1.0
    return strong.coefficient >= weak.coefficient * gain * (1 - 1e-11)


def _weight(piece: Piece, profile: Profile, hertz: float) -> Weight:
    rule, level, middle = piece.rule, piece.level, (piece.low + piece.high) / 2
    crest = 1.0
    is_wave = middle > 0 if piece.table.peak_values else middle >= CREST_BAND[0]  # a table of peaks may start at 0 Hz
    is_pulse = rule.kind.total == "highest"  # a single pulse has no rms value
    if not is_pulse and not QUANTITIES[profile.quantity].is_power and is_wave and middle <= CREST_BAND[1]:
        crest = (math.sqrt(2) if piece.table.peak_values else 1) / (math.sqrt(2) if profile.detector == "peak" else 1)
    power = 2 if rule.kind.squared and level.quantity != "S" else 1
    plane_wave = (profile.quantity == "S") != (level.quantity == "S")
    conversion = _FROM_E[level.quantity][1] / _FROM_E[profile.quantity][1] if plane_wave else 1
    return Weight(
        coefficient=(convert(crest, profile.quantity, level.quantity) / level.law.at(hertz)) ** power,
        exponent=power * conversion,
        citation=piece.table.citation,
        frequency=hertz,
        level=level,
        crest=crest,
        plane_wave=plane_wave,
        window=rule.window(hertz),
        adds=middle <= (rule.fields_add_up_to or -1),
        slope=-level.law.p * power,
    )


def uncovered(rules: tuple[Rule, ...], profile: Profile) -> tuple[float, float] | None:
    """The first stretch of a reading's band for which none of the rules has a level."""
    return _uncovered(rules, profile._replace(detector="rms", pulsed=False))


@lru_cache(maxsize=16384)
def _uncovered(rules: tuple[Rule, ...], profile: Profile) -> tuple[float, float] | None:
    spans = sorted((piece.low, piece.high) for rule in rules for piece in pieces(rule, profile))
    reached = profile.low
    for low, high in spans:
        if low > reached:
            return reached, low
        reached = max(reached, high)
    return None if spans and reached >= profile.high else (reached, profile.high)
