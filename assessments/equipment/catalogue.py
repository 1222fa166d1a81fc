"""Reads the equipment list from `sectors/`, and refuses what is malformed. Needs no Django."""

import math
import re
import tomllib
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Mapping
from functools import cache, partial
from pathlib import Path
from types import MappingProxyType
from typing import Any, TypeVar

from assessments.equipment.entries import Entry, Guidance, Precaution
from assessments.equipment.searching import search
from languages import gettext, gettext_noop, in_every_language
from limits.duties import wording
from limits.evidence.sources import SCREENINGS
from limits.notation.emissions import FIELD_KINDS, parse_frequencies
from limits.verdicts.groups import GROUPS

__all__ = [
    "SECTORS",
    "CatalogueError",
    "Entry",
    "Guidance",
    "Precaution",
    "by_id",
    "by_name",
    "listed",
    "search",
    "title_of",
]

FOLDER = Path(__file__).parent / "sectors"
# Each has a file of its name.
SECTORS = {
    "general": gettext_noop("Any workplace"),
    "offices": gettext_noop("Offices"),
    "shops": gettext_noop("Shops, salons and security"),
    "garages": gettext_noop("Garages and vehicle repair"),
    "metal": gettext_noop("Metalworking and foundries"),
    "plastics": gettext_noop("Plastics, wood and textiles"),
    "food": gettext_noop("Kitchens and food production"),
    "hospitals": gettext_noop("Hospitals, clinics and dentists"),
    "laboratories": gettext_noop("Laboratories and electronics"),
    "energy": gettext_noop("Electricity and energy"),
    "transport": gettext_noop("Transport and warehouses"),
    "telecoms": gettext_noop("Telecoms and broadcasting"),
    "construction": gettext_noop("Building sites, farms and recycling"),
}
CALCULATORS = ("far_field", "line_current", "conductor_pair", "three_phase", "loop", "welding_cable", "electrode_loop")
PROTECTED = ("workers", "particular_risk", "active_implant")
# The fewest and the most precautions of an entry in each class.
_PRECAUTIONS = {"no_group": (0, 0), "active_implants": (1, 2), "particular_risk": (1, 2), "all_workers": (2, 4)}
_PROVENANCE = {
    False: gettext_noop("Model-labelled"),
    True: gettext_noop("2011 proposal, part C; the implant class is model-labelled"),
}
_TEXT_KEYS = dict.fromkeys(("also", "kind", "frequencies", "fields", "measure_where", "measure_state"), str)
_LIST_KEYS = dict.fromkeys(("also_in", "calculators", "precautions"), list)
_KEYS = _TEXT_KEYS | _LIST_KEYS | {"guidance": str, "pulsed": bool, "in_2011_proposal": bool}

Row = Mapping[str, Any]
Item = TypeVar("Item")


class CatalogueError(ValueError):
    pass


@cache
def listed() -> tuple[Entry, ...]:
    return load(FOLDER)


def by_id(id: str) -> Entry | None:
    return next((entry for entry in listed() if entry.id == id), None)


def by_name(name: str) -> Entry | None:
    """By its whole name, in any language."""
    return _names().get(_key(name))


def title_of(name: str) -> str:
    """A source's kind of equipment in the current language, if it is one of the list."""
    entry = by_name(name)
    return entry.title if entry and by_name(entry.title) is entry else name


def _key(name: str) -> str:
    return " ".join(name.replace("’", "'").split()).casefold()


@cache
def _names() -> dict[str, Entry]:
    """A translation that fits two entries names neither, since one of them may be the stronger source."""
    meanings: dict[str, set[Entry]] = defaultdict(set)
    for entry in listed():
        for name in in_every_language(partial(gettext, entry.name)):
            meanings[_key(name)].add(entry)
    translated = {name: entries.pop() for name, entries in meanings.items() if len(entries) == 1}
    return translated | {_key(entry.name): entry for entry in listed()}


def load(folder: Path) -> tuple[Entry, ...]:
    for path in folder.glob("*.toml"):
        if path.stem not in (*SECTORS, "precautions", "guidance"):
            raise CatalogueError(f"{path.name}: there is no such sector")
    precautions = _read(folder / "precautions.toml", _precaution)
    guidance = _read(folder / "guidance.toml", _guidance)
    entries: list[Entry] = []
    for sector in SECTORS:
        build = partial(_entry, sector=sector, precautions=precautions, guidance=guidance)
        entries += _read(folder / f"{sector}.toml", build).values()
    _check_together(entries)
    return tuple(entries)


def _check_together(entries: list[Entry]) -> None:
    for labels in ([entry.id for entry in entries], [entry.name.casefold() for entry in entries]):
        if twice := [label for label, count in Counter(labels).items() if count > 1]:
            raise CatalogueError(f"“{twice[0]}” is listed twice")
    strictness = {entry.id: SCREENINGS.index(entry.screening) for entry in entries}
    for entry in entries:
        kind = entry.kind or entry.id
        if kind not in strictness:
            raise CatalogueError(f"{entry.id}: kind: “{kind}” is not known")
        if strictness[entry.id] < strictness[kind]:
            raise CatalogueError(f"{entry.id}: its class is more lenient than that of its kind, {kind}")


def _read(path: Path, build: Callable[[str, Row], Item]) -> dict[str, Item]:
    try:
        rows = tomllib.loads(path.read_text(encoding="utf-8"))
    except (OSError, ValueError) as error:
        raise CatalogueError(f"{path.name}: {error}") from None
    items = {}
    for key, row in rows.items():
        try:
            if not re.fullmatch(r"[a-z0-9-]+", key):
                raise ValueError("an id has only lower-case letters, digits and hyphens")
            items[key] = build(key, row)
        except ValueError as error:
            raise CatalogueError(f"{path.name}: {key}: {error}") from None
    return items


def _precaution(key: str, row: Row) -> Precaution:
    _expect(row, {"measure": str, "who": str, "text": str}, {})
    _among("measure", [row["measure"]], [*wording()["measures"], "assessment", "information"])
    _among("who", [row["who"]], PROTECTED)
    return Precaution(id=key, **row)


def _guidance(key: str, row: Row) -> Guidance:
    _expect(row, {"reference": str, "conditions": str, "distances_m": dict}, {})
    _among("distances_m", list(row["distances_m"]), ["workers", *GROUPS])
    distances = {}
    for people, metres in row["distances_m"].items():
        if type(metres) not in (int, float) or not 0 <= metres < math.inf:
            raise ValueError(f"the distance for {people} must be a number of metres, 0 or more")
        distances[people] = float(metres)
    return Guidance(row["reference"], row["conditions"], MappingProxyType(distances))


def _entry(
    key: str, row: Row, *, sector: str, precautions: Mapping[str, Precaution], guidance: Mapping[str, Guidance]
) -> Entry:
    _expect(row, {"name": str, "screening": str}, _KEYS)
    sectors = (sector, *row.get("also_in", []))
    _among("also_in", sectors, SECTORS)
    _among("screening", [row["screening"]], _PRECAUTIONS)
    _among("fields", [row.get("fields", "")], FIELD_KINDS)
    _among("calculators", row.get("calculators", []), CALCULATORS)
    _among("precautions", row.get("precautions", []), precautions)
    if "guidance" in row:
        _among("guidance", [row["guidance"]], guidance)
    parse_frequencies(row.get("frequencies", ""))
    _check_class(row)
    return Entry(
        id=key,
        name=row["name"],
        screening=row["screening"],
        provenance=_PROVENANCE[row.get("in_2011_proposal", False)],
        sectors=sectors,
        calculators=tuple(row.get("calculators", [])),
        precautions=tuple(precautions[name] for name in row.get("precautions", [])),
        guidance=guidance.get(row.get("guidance", "")),
        pulsed=row.get("pulsed", False),
        **{name: row[name] for name in _TEXT_KEYS if name in row},
    )


def _check_class(row: Row) -> None:
    screening = row["screening"]
    fewest, most = _PRECAUTIONS[screening]
    if not fewest <= len(row.get("precautions", [])) <= most:
        raise ValueError(f"the class {screening} takes {fewest} to {most} precautions")
    for name in ("measure_where", "measure_state"):
        if (name in row) == (screening == "no_group"):
            raise ValueError(f"{name} belongs to every class but no_group")


def _expect(row: object, required: Mapping[str, type], optional: Mapping[str, type]) -> None:
    if not isinstance(row, dict):
        raise ValueError("expected a table of keys")
    if missing := [name for name in required if not row.get(name)]:
        raise ValueError(f"{missing[0]} is missing")
    kinds = {**required, **optional}
    for name, value in row.items():
        if name not in kinds:
            raise ValueError(f"the key {name} is not known")
        if not isinstance(value, kinds[name]):
            raise ValueError(f"{name} must be a {kinds[name].__name__}")
        if value == "":
            raise ValueError(f"{name} is blank: leave it out")


def _among(name: str, values: Collection[object], allowed: Collection[str]) -> None:
    for value in values:
        if not isinstance(value, str) or value not in allowed:
            raise ValueError(f"{name}: “{value}” is not known")
    if len(set(values)) < len(values):
        raise ValueError(f"{name} repeats a value")
