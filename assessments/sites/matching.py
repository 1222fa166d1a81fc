"""Matching unscreened machines to the equipment list. The list suggests, and only the user's choice gives a class."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

from accounts.actors import Actor
from assessments.equipment import catalogue
from assessments.equipment.catalogue import Entry
from assessments.equipment.spellings import folded
from assessments.screening.services import entries
from assessments.sites.names import base_name, digest
from assessments.workplaces.models import Screening, Source
from languages import ENGLISH, NAMES

MOST_KINDS = 60  # on one page
MOST_CANDIDATES = 5
_WHO = {
    "no_group": _("%s: concerns nobody"),
    "active_implants": _("%s: concerns active implants"),
    "particular_risk": _("%s: concerns workers at particular risk"),
    "all_workers": _("%s: concerns all workers"),
}


@dataclass(frozen=True)
class Kind:
    """Machines that the user calls by one word."""

    name: str
    sources: list[Source]

    @property
    def models(self) -> list[str]:
        return list(dict.fromkeys(filter(None, (f"{own.maker} {own.model}".strip() for own in self.sources))))


def kinds_of(sources: Iterable[Source]) -> list[Kind]:
    """Of those that are not screened. One word for a kind, like “Welder”, must not class two machines alike."""
    kinds: dict[str, Kind] = {}
    for source in sources:
        if source.screening == Screening.UNSCREENED:
            name = re.sub(r"(?i)(?<=\w)[\s#-]+(n[or]\.? ?)?\d{1,3}$", "", base_name(source))
            if source.equipment and source.equipment.casefold() != name.casefold():
                is_listed = catalogue.by_name(source.equipment)
                name = source.equipment if is_listed else f"{name} ({source.equipment})"
            kinds.setdefault(name.casefold(), Kind(name, [])).sources.append(source)
    return sorted(kinds.values(), key=lambda kind: -len(kind.sources))


def candidates_for(kind: Kind, listed: Sequence[Entry]) -> list[Entry]:
    """The entries with all of its words, or else with the most telling of them. A list may be in any language."""

    def search(words: str) -> list[Entry]:
        return catalogue.search(listed, words, [ENGLISH]) or catalogue.search(listed, words, NAMES)

    named = [entry for entry in listed if _is_called(entry, kind.name)]
    if found := list(dict.fromkeys([*named, *search(kind.name)])):
        return found[:MOST_CANDIDATES]
    scores: dict[Entry, float] = defaultdict(float)
    for word in list(dict.fromkeys(re.findall(r"[^\W\d_]{3,}", kind.name.casefold())))[:4]:
        found = search(word)
        for entry in found:
            scores[entry] += 1 / len(found)
    return sorted(scores, key=lambda entry: -scores[entry])[:MOST_CANDIDATES]


def _is_called(entry: Entry, name: str) -> bool:
    return entry.name.casefold() == name.casefold() or entry is catalogue.by_name(name)


def classify(source: Source, entry: Entry, *, as_intended: bool) -> None:
    """The list holds only for recent, maintained equipment used as intended."""
    source.equipment = entry.name
    source.screening = entry.screening if as_intended else Screening.ALL_WORKERS
    source.note_listed_class(entry.screening)
    source.frequencies, source.fields = source.frequencies or entry.frequencies, source.fields or entry.fields


def apply_matches(actor: Actor, kinds: Iterable[Kind], matches: Mapping[str, str], *, as_intended: bool) -> set[Source]:
    """`matches` has the id of an entry for the name of a kind. The sources are changed, and not yet saved."""
    known = {entry.id: entry for entry in entries(actor)}
    if unknown := [chosen for chosen in matches.values() if chosen and chosen not in known]:
        raise ValidationError({"equipment": _("“%s” is not in the list.") % unknown[0][:60]})
    changed = set()
    for kind in kinds:
        if chosen := matches.get(kind.name):
            for source in kind.sources:
                classify(source, known[chosen], as_intended=as_intended)
            changed |= set(kind.sources)
    return changed


def option_of(entry: Entry) -> tuple[str, str]:
    return entry.id, _WHO[entry.screening] % entry.title


def options_of(listed: Iterable[Entry]) -> list[tuple[str, str]]:
    return sorted(map(option_of, listed), key=lambda option: folded(option[1]))


def as_intended_field() -> forms.ChoiceField:
    return forms.ChoiceField(
        label=_("Is all of it recent, maintained and used as intended?"),
        choices=[("yes", _("Yes")), ("no", _("No, or not known: treat it as needing an assessment for all workers"))],
        required=False,
        widget=forms.RadioSelect,
    )


class MatchingForm(forms.Form):
    as_intended = as_intended_field()
    is_final = True

    def __init__(self, data: Any, actor: Actor, kinds: list[Kind], earlier: Mapping[str, Any] | None = None) -> None:
        earlier = earlier or {}
        super().__init__(data, initial={"as_intended": earlier.get("as_intended")})
        self.kinds = {f"kind-{digest(kind.name)}": kind for kind in kinds[:MOST_KINDS]}
        self.later = len(kinds) - len(self.kinds)
        listed = entries(actor) if kinds else []
        everything = options_of(listed)
        for name, kind in self.kinds.items():
            likely = candidates_for(kind, listed)
            choices: list[Any] = [("", _("Not screened yet"))]
            choices += [(_("Likely"), list(map(option_of, likely)))] if likely else []
            choices += [
                (_("The whole list"), [option for option in everything if option not in map(option_of, likely)])
            ]
            # A guess is chosen beforehand only where it leaves nobody out.
            is_safe = likely and (likely[0].screening == "all_workers" or _is_called(likely[0], kind.name))
            initial = earlier.get("equipment", {}).get(kind.name, likely[0].id if is_safe else "")
            label = catalogue.title_of(kind.name)
            self.fields[name] = forms.ChoiceField(label=label, choices=choices, required=False, initial=initial)

    @property
    def rows(self) -> list[tuple[Kind, forms.BoundField]]:
        return [(kind, self[name]) for name, kind in self.kinds.items()]

    @property
    def matches(self) -> dict[str, str]:
        return {kind.name: self.cleaned_data.get(name, "") for name, kind in self.kinds.items() if name in self.data}

    def clean(self) -> None:
        if self.is_final and any(self.matches.values()) and not self.cleaned_data.get("as_intended"):
            self.add_error("as_intended", _("Choose yes or no."))
