"""Reads a regime from TOML, and refuses anything that could make a limit silently wrong."""

import hashlib
import json
import math
import re
import tomllib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from typing import Any

from languages import ENGLISH, speaking
from limits.law.checks import KINDS, Kind
from limits.law.formulas import PowerLaw, parse_formula, typeset
from limits.law.regime import BODY_PARTS, Edges, Level, Period, Regime, Row, Rule, Table
from limits.notation.numbers import parse_number, split_number
from limits.notation.units import DECIBEL_MICROVOLTS, QUANTITIES, parse_frequency, parse_unit, to_si
from limits.results import Status

Data = Mapping[str, Any]
SHIPPED = Path(__file__).parents[1] / "regimes"
_LENT = ("checks", "edges", "incomplete_above", "incomplete_note", "pulse_note", "peaks_in_stimulation")


class RegimeError(ValueError):
    pass


def load_regime(path: str | Path) -> Regime:
    path = Path(path)
    with speaking(ENGLISH), _within(path.name):
        data = tomllib.loads(path.read_text(encoding="utf-8"))
        if "limits_of" in data:
            data = _with_borrowed_limits(data)
        texts = dict.fromkeys(("id", "title", "short_title", "standing", "checked", "version", "edges"), str)
        optional: dict[str, type] = dict.fromkeys(("incomplete_above", "incomplete_note", "pulse_note", "country"), str)
        optional |= {"peaks_in_stimulation": bool, "comparison_only": bool}
        _expect(data, texts | {"checks": dict}, optional)
        if data["id"] != path.stem or not re.fullmatch(r"[a-z0-9-]{1,60}", data["id"]):
            raise ValueError("the id must be the file's name, in lower-case letters, digits and hyphens")
        _check_edges(data["edges"])
        if not re.fullmatch(r"([A-Z]{2})?", data.get("country", "")):
            raise ValueError("the country must be a code of two capital letters")
        if ("incomplete_above" in data) != ("incomplete_note" in data):
            raise ValueError("incomplete_above and incomplete_note go together")
        return Regime(
            id=data["id"],
            title=data["title"],
            short_title=data["short_title"],
            standing=data["standing"],
            checked=data["checked"],
            version=data["version"],
            digest=hashlib.sha256(json.dumps(data, sort_keys=True).encode()).hexdigest(),
            rules=_rules(data),
            incomplete_above=parse_frequency(data["incomplete_above"]) if "incomplete_above" in data else None,
            incomplete_note=data.get("incomplete_note", ""),
            pulse_note=data.get("pulse_note", ""),
            country=data.get("country", ""),
            comparison_only=data.get("comparison_only", False),
        )


def _with_borrowed_limits(data: Data) -> dict[str, Any]:
    """The checks of a regime that ships, under this one's citations and any titles of its own."""
    own = dict(data)
    lender, citations, titles = own.pop("limits_of"), own.pop("citations", {}), own.pop("titles", {})
    path = SHIPPED / f"{lender}.toml"
    lent = tomllib.loads(path.read_text(encoding="utf-8")) if path in SHIPPED.iterdir() else {}
    if "checks" not in lent:
        raise ValueError("limits_of must name a regime that ships with tables of its own")
    if clashing := own.keys() & lent.keys() & set(_LENT):
        raise ValueError(f"“{min(clashing)}” comes from {lender}, and cannot be given beside limits_of")
    with _within("citations"):
        _expect(citations, dict.fromkeys(lent["checks"], str), {})
    with _within("titles"):
        _expect(titles, {}, dict.fromkeys(lent["checks"], str))
    for check, entry in lent["checks"].items():
        entry["title"] = titles.get(check, entry["title"])
        for table in entry["tables"]:
            table["citation"] = citations[check]
    return own | {key: lent[key] for key in _LENT if key in lent}


def _check_edges(edges: str) -> None:
    if edges not in ("upper", "lower", "stricter"):
        raise ValueError("edges must be upper, lower or stricter")


@contextmanager
def _within(place: str) -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        raise RegimeError(f"{place}: {error}") from None


def _expect(data: object, required: Mapping[str, type], optional: Mapping[str, type]) -> None:
    if not isinstance(data, dict):
        raise ValueError("expected a table of keys")
    known = {**required, **optional}
    for key, value in data.items():
        if key not in known:
            raise ValueError(f"unknown key “{key}”")
        if not isinstance(value, known[key]):
            raise ValueError(f"“{key}” must be of type {known[key].__name__}")
    for key in required:
        if not data.get(key) or (isinstance(data[key], str) and not data[key].strip()):
            raise ValueError(f"“{key}” is missing")


def _rules(data: Data) -> dict[str, Rule]:
    rules = {}
    for check, entry in data["checks"].items():
        with _within(f"check {check}"):
            if check not in KINDS:
                raise ValueError(f"unknown check; the kinds are {', '.join(KINDS)}")
            rules[check] = _rule(check, entry, data["edges"])
    if data.get("peaks_in_stimulation"):
        if "peak" not in rules:
            raise ValueError("peaks_in_stimulation needs a peak check")
        rules |= {check: replace(rule, pulses=rules["peak"]) for check, rule in rules.items() if rule.kind.stimulation}
    return rules


def _rule(check: str, entry: Data, edges: Edges) -> Rule:
    kind = KINDS[check]
    optional: dict[str, type] = {"note": str}
    if check == "limb_current" and isinstance(entry, dict) and "averaging" not in entry:
        kind = replace(kind, averaged=False)
    if kind.total == "thermal":
        optional |= {"health_limit": bool, "plane_wave_from": str, "fields_add_up_to": str, "prefers_whole_body": bool}
    if check in ("static_projectile", "static_projectile_high"):
        optional["waived_up_to"] = str
    _expect(entry, {"title": str, "tables": list} | ({"averaging": list} if kind.averaged else {}), optional)
    tables = []
    for number, table in enumerate(entry["tables"], 1):
        with _within(f"table {number}"):
            tables.append(_table(table, kind, edges))
    parts = [part for table in tables for part in table.body_parts]
    if len(parts) != len(set(parts)):
        raise ValueError("two tables overlap: they take readings of the same body part")
    rule = Rule(
        id=check,
        kind=kind,
        title=entry["title"],
        above=Status.EXCEEDED if entry.get("health_limit") else kind.above,
        tables=tuple(tables),
        averaging=tuple(_period(period) for period in entry.get("averaging", ())),
        note=entry.get("note", ""),
        plane_wave_from=_start(entry.get("plane_wave_from", "10 MHz")),
        fields_add_up_to=parse_frequency(entry["fields_add_up_to"]) if "fields_add_up_to" in entry else None,
        prefers_whole_body=entry.get("prefers_whole_body", False),
        waived_up_to=_tesla(entry["waived_up_to"]) if "waived_up_to" in entry else None,
    )
    tops = [period.high for period in rule.averaging]
    if tops and (tops != sorted(set(tops)) or tops[-1] < rule.span[1]):
        raise ValueError("the averaging times must rise in frequency and reach the top of the table")
    return rule


def _start(text: str) -> float:
    hertz = parse_frequency(text.removeprefix("above "))
    return math.nextafter(hertz, math.inf) if text.startswith("above ") else hertz


def _tesla(text: str) -> float:
    number, unit = split_number(text)
    return to_si(parse_number(number), parse_unit(unit, "B"), "B")


def _period(entry: Data) -> Period:
    _expect(entry, {"to": str, "minutes": str}, {})
    return Period(parse_frequency(entry["to"]), parse_formula(entry["minutes"]), typeset(entry["minutes"]))


def _table(entry: Data, kind: Kind, edges: Edges) -> Table:
    optional = {"body_parts": list, "peak_values": bool, "remark": str, "edges": str}
    _expect(entry, {"citation": str, "units": dict, "rows": list}, optional)
    edges = entry.get("edges", edges)
    _check_edges(edges)
    _expect(entry["units"], {}, dict.fromkeys(kind.quantities, str))
    units = {quantity: parse_unit(unit, quantity) for quantity, unit in entry["units"].items()}
    if DECIBEL_MICROVOLTS in units.values():
        raise ValueError("levels cannot be in decibels")
    body_parts = tuple(entry.get("body_parts", BODY_PARTS))
    if not body_parts or any(part not in BODY_PARTS for part in body_parts):
        raise ValueError(f"body_parts must be among {', '.join(BODY_PARTS)}")
    rows = []
    for number, row in enumerate(entry["rows"], 1):
        with _within(f"row {number}"):
            rows.append(_row(row, units, first=number == 1, last=number == len(entry["rows"])))
    for number, (before, after) in enumerate(pairwise(rows), 1):
        if before.high != after.low:
            raise ValueError(f"{'a gap' if before.high < after.low else 'an overlap'} after row {number}")
    for quantity in units:
        filled = [number for number, row in enumerate(rows) if quantity in row.levels]
        if not filled or len(filled) != filled[-1] - filled[0] + 1:
            raise ValueError(f"a gap in the column {quantity}")
    if kind.stimulation and any(level.law.p not in (0, -1, -2) for row in rows for level in row.levels.values()):
        raise ValueError("the weighted peak method needs levels that are flat or go as 1/f or 1/f^2")
    return Table(
        citation=entry["citation"],
        rows=tuple(rows),
        edges=edges,
        body_parts=body_parts,
        peak_values=entry.get("peak_values", False),
        excludes_bottom=entry["rows"][0]["from"].startswith("above "),
        excludes_top=entry["rows"][-1]["to"].startswith("below "),
        remark=entry.get("remark", ""),
    )


def _row(entry: Data, units: dict[str, str], *, first: bool, last: bool) -> Row:
    _expect(entry, {"from": str, "to": str}, dict.fromkeys(units, str))
    low = parse_frequency(entry["from"].removeprefix("above ") if first else entry["from"])
    high = parse_frequency(entry["to"].removeprefix("below ") if last else entry["to"])
    if not 0 <= low < high:
        raise ValueError("the row must end above its start")
    levels = {}
    for quantity, unit in units.items():
        if quantity in entry:
            law = parse_formula(entry[quantity])
            if low == 0 and law.p:
                raise ValueError("a level that starts at 0 Hz must be flat")
            in_si = PowerLaw(law.k * QUANTITIES[quantity].units[unit], law.p)
            levels[quantity] = Level(quantity, in_si, typeset(entry[quantity]), unit)
    if not levels:
        raise ValueError("a gap: the row has no level")
    return Row(low, high, levels)
