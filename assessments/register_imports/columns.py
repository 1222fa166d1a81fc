"""The four lists, their columns, and which of them a header or a sheet's name means."""

import re
import tomllib
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from functools import cache, partial
from pathlib import Path
from typing import Any

from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

from assessments.instruments.models import Instrument
from assessments.readers.words.vocabulary import tight
from assessments.records.models import Record
from assessments.workers.models import Worker
from assessments.workplaces.models import Source, Workplace
from languages import in_every_language

# In the order in which they are stored.
MODELS: dict[str, type[Record]] = {
    "workplaces": Workplace,
    "sources": Source,
    "workers": Worker,
    "instruments": Instrument,
}
IGNORE = "ignore"
RECORD_ID = "record_id"  # an export has it only where names do not tell its rows apart
NAMING = ("name", "first_name", "last_name", "badge", "equipment")
_LABELS = {
    RECORD_ID: _("Id from an export"),
    "site": _("Site or address"),
    "first_name": _("First name"),
    "last_name": _("Last name"),
    "badge": _("Badge number"),
    "band": _("Range of frequencies"),
    "calibrated_on": _("Calibrated on"),
    "valid_until": _("Calibration valid until"),
    "certificate": _("Calibration certificate"),
    "nearest_m": _("How close workers come"),
    "guarded": _("Guarded"),
    "contact": _("Whom workers tell"),
}
_UNIT = re.compile(r"(?:[(\[]\s*(?:in |en )?([^()\[\]]{0,30})[)\]]|\b(?:in|en) ([cm]?m|[kMG]?Hz|[mµ]?T|%))[\s*:]*$")


@cache
def _file() -> dict[str, Any]:
    return tomllib.loads((Path(__file__).parent / "words.toml").read_text(encoding="utf-8"))


def key_of(text: str) -> str:
    return tight(text.replace("º", "").replace("°", ""))


def _keys(words: str) -> list[str]:
    keys = []
    for word in map(str.strip, words.split(",")):
        keys += _keys(_file()["shared"][word[1:]]) if word.startswith("@") else [key_of(word)]
    return keys


@cache
def _meanings(kind: str) -> dict[str, list[tuple[int, str]]]:
    """For each word, the columns that it can mean, with its rank among their words."""
    found: dict[str, list[tuple[int, str]]] = {key_of(RECORD_ID): [(0, RECORD_ID)]}
    for column, words in _file()[kind].items():
        for rank, key in enumerate(_keys(words)):
            found.setdefault(key, []).append((rank, column))
    for column in columns_of(kind):
        for key in map(key_of, _labels(kind, column)):
            if all(column != meant for _rank, meant in found.setdefault(key, [])):
                found[key].append((1, column))
    return found


def _labels(kind: str, column: str) -> list[str]:
    """What the pages call it, in any language: in an import's preview, and on the record's own form."""
    own: list[Any] = [field for field in MODELS[kind]._meta.fields if field.name == column]
    labels = in_every_language(lambda: label_of(kind, column))
    return labels + in_every_language(lambda: str(own[0].verbose_name)) if own else labels


@cache
def choices_of(kind: str, column: str) -> dict[str, str]:
    """Each value by its code, by its own spellings and by its label in any language, unless that fits two."""
    field: Any = MODELS[kind]._meta.get_field(column)
    meanings = defaultdict(set)
    for value, label in field.choices or ():
        for words in in_every_language(partial(str, label)):
            meanings[key_of(words)].add(value)
    labels = {key: values.pop() for key, values in meanings.items() if len(values) == 1}
    spellings = {key: value for value, words in _file()["values"].get(column, {}).items() for key in _keys(words)}
    return labels | {key_of(value): value for value, _label in field.choices or ()} | spellings


@cache
def _sheet_names(kind: str) -> list[str]:
    return [*_keys(_file()["sheets"][kind]), *map(key_of, in_every_language(lambda: title_of(kind)))]


def columns_of(kind: str) -> list[str]:
    return [*_file()[kind], RECORD_ID]


def label_of(kind: str, column: str) -> str:
    if column in _LABELS:
        return str(_LABELS[column])
    field: Any = MODELS[kind]._meta.get_field(column)
    return str(capfirst(field.verbose_name))


def title_of(kind: str) -> str:
    return str(capfirst(MODELS[kind]._meta.verbose_name_plural))


def unit_of(header: str) -> str:
    found = _UNIT.search(header[:200])
    return (found[1] or found[2] or "").strip() if found else ""


def meanings_of(kind: str, header: str) -> list[tuple[int, str]]:
    known = _meanings(kind)
    return known.get(key_of(header)) or known.get(key_of(_UNIT.sub("", header[:200])), [])


def mapped(kind: str, headers: Sequence[str], chosen: Mapping[str, str]) -> list[str]:
    """Each header's column, IGNORE, or nothing. What the user has chosen goes first, then the best word."""
    allowed = (*columns_of(kind), IGNORE)
    targets = [chosen[header] if chosen.get(header) in allowed else "" for header in headers]
    offers = [
        (rank, place, column) for place, header in enumerate(headers) for rank, column in meanings_of(kind, header)
    ]
    for _rank, place, column in sorted(offers):
        if not targets[place] and column not in targets:
            targets[place] = column
    stand_ins = {"workplaces": ("site", "name"), "sources": ("site", "workplace"), "workers": ("site", "workplaces")}
    for stand_in, wanted in [stand_ins.get(kind, ("", "")), ("description", "name")]:
        lacks_it = wanted not in targets and not (wanted == "name" and set(NAMING) & set(targets))
        if stand_in and lacks_it and stand_in in targets and headers[targets.index(stand_in)] not in chosen:
            targets[targets.index(stand_in)] = wanted
    return targets


def kind_named(name: str) -> str:
    """By the name of a sheet or a file, like “Machines 2026”. Of “Shop staff” the last word tells."""
    words = [key_of(word) for word in re.findall(r"[^\W\d_]+", name[:100])]
    for word in ["".join(words), *reversed(words)]:
        for kind in MODELS:
            if word in _sheet_names(kind):
                return kind
    return ""


def kind_of_headers(headers: Sequence[str]) -> str:
    """The list that has the most of these columns, if only one has."""
    scores = Counter({kind: sum(map(bool, mapped(kind, headers, {}))) for kind in MODELS})
    (best, most), (_next, fewer) = scores.most_common(2)
    if {"name", "site"} <= set(mapped("workplaces", headers, {})) and most - scores["workplaces"] < 2:
        if most == scores["workplaces"] == len(list(filter(None, headers))) and "location" not in map(key_of, headers):
            return "workplaces"  # a name and an address
        if not any(column == "workplace" for header in headers for _rank, column in meanings_of("sources", header)):
            return (
                "workplaces" if best == "workplaces" and most > fewer else ""
            )  # “Site” may be its own, or where it is
    return best if most > fewer else ""
