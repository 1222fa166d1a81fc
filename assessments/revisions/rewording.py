"""Makes two snapshots in different languages comparable, so that a translation does not count as a change."""

import re
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from assessments.evaluations.result import AssessmentResult

if TYPE_CHECKING:
    from assessments.revisions.snapshot import Snapshot

Plain = dict[str, Any]


def worded_like(new: "Snapshot", old: "Snapshot") -> "Snapshot":
    """The old one, with the new one's words wherever they say the same. What people typed stays as it is."""
    if old["language"] == new["language"]:
        return old
    return {
        **old,
        "regime": new["regime"] if old["regime"]["id"] == new["regime"]["id"] else old["regime"],
        "assessment": _named(old["assessment"], new["assessment"], "route", "derogation"),
        "sources": _each(_source, old["sources"], new["sources"]),
        "distances": _each(_distance, old["distances"], new["distances"], "source"),
        "surveys": _each(_survey, old["surveys"], new["surveys"]),
        "instruments": _each(_instrument, old["instruments"], new["instruments"]),
        "actions": _each(_action, old["actions"], new["actions"]),
        "questions": _each(_question, old["questions"], new["questions"], "key"),
        "plans": _each(_plan, old["plans"], new["plans"]),
        "result": _result(old["result"], new["result"]),
    }


def _each(
    reword: Callable[[Plain, Plain], Plain], old: Iterable[Plain], new: Iterable[Plain], key: str = "id"
) -> list[Plain]:
    after = {part.get(key): part for part in new}
    return [reword(part, after[part.get(key)]) if part.get(key) in after else part for part in old]


def _named(was: Plain, now: Plain, *codes: str) -> Plain:
    return was | {f"{code}_name": now[f"{code}_name"] for code in codes if was[code] == now[code]}


def _figures(part: object) -> list[str]:
    """The digits alone, which every language writes alike."""
    if isinstance(part, dict | list):
        return [digits for inner in (part.values() if isinstance(part, dict) else part) for digits in _figures(inner)]
    return re.findall(r"\d+", str(part))


def _by_figures(was: Plain, now: Plain, *names: str) -> Plain:
    return was | {name: now[name] for name in names if name in was and _figures(was[name]) == _figures(now[name])}


def _source(was: Plain, now: Plain) -> Plain:
    return _by_figures(_named(was, now, "screening"), now, "frequencies")


def _distance(was: Plain, now: Plain) -> Plain:
    return was | {"ways": _each(_way, was["ways"], now["ways"])}


def _way(was: Plain, now: Plain) -> Plain:
    typed = ("inputs", "assumptions") if was.get("model") == "statement" else ("given",)
    return now if all(was.get(name) == now.get(name) for name in typed) else was


def _survey(was: Plain, now: Plain) -> Plain:
    if len(was["instruments"]) != len(now["instruments"]):
        return was
    pairs = zip(was["instruments"], now["instruments"], strict=True)
    return was | {"instruments": [_by_figures(*pair, "name", "uncertainty") for pair in pairs]}


def _instrument(was: Plain, now: Plain) -> Plain:
    return _by_figures(was, now, "name", "budget", "calibrations")


def _action(was: Plain, now: Plain) -> Plain:
    if (was["state"], was["progress"][0]) == (now["state"], now["progress"][0]):
        was = was | {"progress": now["progress"]}
    return was | {"description": now["description"]} if now.get("is_as_suggested") else was


def _question(was: Plain, now: Plain) -> Plain:
    """A drafted answer follows the data, whose changes are listed for themselves."""
    is_drafted = was["text"] and now["text"] and not (was.get("is_typed") or now.get("is_typed"))
    return now if is_drafted else was


def _plan(was: Plain, now: Plain) -> Plain:
    return was | {"zones": _each(_zone, was["zones"], now["zones"])}


def _zone(was: Plain, now: Plain) -> Plain:
    return was | {"signs": now["signs"]} if len(was["signs"]) == len(now["signs"]) else was


def _result(was: AssessmentResult, now: AssessmentResult) -> AssessmentResult:
    """Of its sentences, only the findings on sources are compared."""
    after = {verdict.id: verdict.findings for verdict in now.sources}
    verdicts = []
    for verdict in was.sources:
        findings = after.get(verdict.id, [])
        before, since = ([(one.code, one.status, one.index) for one in own] for own in (verdict.findings, findings))
        verdicts.append(replace(verdict, findings=findings) if before == since else verdict)
    return replace(was, sources=verdicts)
