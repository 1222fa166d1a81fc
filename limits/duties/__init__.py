"""What each law makes an employer consider, do and record. The data paraphrases the laws; it is not legal text."""

import hashlib
import json
import tomllib
from collections.abc import Set
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any, Self

from languages import gettext

FOLDER = Path(__file__).parent

# What a trigger may ask about a workplace.
FACTS = frozenset(
    {
        "always",
        "level_exceeded",  # an action level, without the limit behind it being shown to be met
        "above_a_level",  # even if the limit behind it is shown to be met
        "above_upper_level",  # a level that guards health, even if its limit is shown to be met
        "limits_not_shown",
        "limit_exceeded",
        "sensory_limit_exceeded",
        "indirect_level_exceeded",
        "above_low_electric",
        "above_low_magnetic",
        "sensory_limit_not_shown",
        "above_static_sensory",
        "above_contact_level",
        "above_upper_implant",
        "above_upper_projectile",
        "groups_restricted",
        "pregnant_not_permitted",  # restricted, or not assessed
        "particular_risk",
        "explosives",
        "symptom_reported",
        "derogation",
        "no_derogation",
        "exemption",  # a derogation that is neither for MRI nor military
    }
)


@dataclass(frozen=True)
class Item:
    """A topic of the assessment, or a kind of measure."""

    id: str
    title: str
    citation: str  # empty under a regime that has no duties of its own
    prompt: str = ""

    def translated(self) -> "Item":
        return Item(self.id, _said(self.title), _said(self.citation), _said(self.prompt))


@dataclass(frozen=True)
class Duty:
    id: str
    title: str
    text: str
    citation: str
    when: tuple[frozenset[str], ...]  # it applies if all the facts of any one set hold
    asked: bool = True  # the assessor has to say how it is met
    asks_cause: bool = True  # for an exceeded limit: the law wants its cause recorded
    drafted_in: str = ""  # the language of the paper that it asks for, if that can be drafted from the record
    keep_years: int = 0  # for which a signed record is kept
    keeps_readings: bool = False  # they are kept as long, signed or not
    every_years: int = 0  # how often training or surveillance falls due

    def applies(self, facts: Set[str]) -> bool:
        return any(needed <= facts for needed in self.when)

    def translated(self) -> Self:
        return replace(self, title=_said(self.title), text=_said(self.text), citation=_said(self.citation))


@dataclass(frozen=True)
class Notification(Duty):
    """Someone who has to be told."""

    again_with: str = "findings"  # a change of which calls for telling anew: findings, revision or derogation


@dataclass(frozen=True)
class Law:
    """It is shared by all readers, so it holds English, and each part is translated as it is read."""

    _checked: str
    _topics: tuple[Item, ...]
    _measures: tuple[Item, ...]
    _duties: tuple[Duty, ...]
    _notifications: tuple[Notification, ...]
    _derogations: str
    _training: tuple[str, ...]
    digest: str
    derogation_kinds: tuple[str, ...] | None = None  # where the law knows only some

    @property
    def checked(self) -> str:
        return _said(self._checked)

    @property
    def topics(self) -> tuple[Item, ...]:
        return tuple(topic.translated() for topic in self._topics)

    @property
    def measures(self) -> tuple[Item, ...]:
        """In the order of prevention."""
        return tuple(measure.translated() for measure in self._measures)

    @property
    def duties(self) -> tuple[Duty, ...]:
        return tuple(duty.translated() for duty in self._duties)

    def duty(self, duty_id: str) -> Duty | None:
        return next((duty.translated() for duty in self._duties if duty.id == duty_id), None)

    @property
    def notifications(self) -> tuple[Notification, ...]:
        return tuple(notification.translated() for notification in self._notifications)

    @property
    def derogations(self) -> str:
        return _said(self._derogations)

    @property
    def training(self) -> tuple[str, ...]:
        return tuple(map(_said, self._training))


def _said(text: str) -> str:
    return gettext(text) if text else ""


def _read(name: str) -> dict[str, Any]:
    return tomllib.loads((FOLDER / f"{name}.toml").read_text(encoding="utf-8"))


@cache
def wording() -> dict[str, Any]:
    return _read("wording")


@cache
def law_of(regime_id: str) -> Law:
    """A regime without a file of its own takes the Directive's structure, less its article numbers."""
    own = regime_id != "wording" and (FOLDER / f"{regime_id}.toml").exists()
    data, words = _read(regime_id if own else "eu-2013-35"), wording()

    def if_own(text: str) -> str:
        return text if own else ""

    def items(part: str) -> tuple[Item, ...]:
        return tuple(Item(key, citation=if_own(cited), **words[part][key]) for key, cited in data[part].items())

    duties = tuple(
        Duty(
            key,
            entry.get("title", words["duties"][key]["title"]),
            entry.get("text", words["duties"][key]["text"]),
            if_own(entry["citation"]),
            tuple(map(frozenset, entry["when"])),
            asked=words["duties"][key].get("asked", True),
            **{name: value for name, value in entry.items() if name not in ("title", "text", "citation", "when")},
        )
        for key, entry in data["duties"].items()
    )
    notifications = tuple(
        Notification(key, **entry | {"when": tuple(map(frozenset, entry["when"]))})
        for key, entry in data.get("notifications", {}).items()
    )
    if unknown := {fact for duty in (*duties, *notifications) for facts in duty.when for fact in facts} - FACTS:
        raise ValueError(f"The duties of {regime_id} ask about unknown facts: {', '.join(sorted(unknown))}")
    return Law(
        _checked=data["checked"] if own else words["no_duties"],
        _topics=items("topics"),
        _measures=items("measures"),
        _duties=duties,
        _notifications=notifications,
        _derogations=if_own(data["derogations"]),
        _training=(*words["training"], *data.get("training", ())),
        digest=hashlib.sha256(json.dumps([own, data, words], sort_keys=True).encode()).hexdigest(),
        derogation_kinds=tuple(data["derogation_kinds"]) if "derogation_kinds" in data else None,
    )
