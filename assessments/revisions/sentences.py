"""What changed between two snapshots, as sentences for a reader. `difference` has every value, before and after.

A part that only one of the two snapshots has is passed over: it came with a release, and nobody changed it.
"""

from collections.abc import Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, Any

from django.utils.text import Truncator
from django.utils.translation import gettext as _

import languages
from assessments.evidence.table import source_rows
from assessments.revisions.rewording import worded_like
from assessments.workplaces.models import SOURCE_FIELDS, Source
from common.templatetags.design import day, some, uncapitalised
from languages import local
from limits.explorer.tags import STATUSES, WHO_NAMES
from limits.notation.numbers import format_index
from limits.results import Point

if TYPE_CHECKING:
    from assessments.revisions.snapshot import Snapshot

Plain = dict[str, Any]
MOST_OF_A_KIND = 6
Pair = tuple[str, str]  # before and after


def what_changed(old: "Snapshot", new: "Snapshot") -> list[str]:
    """The results first, then what they rest on, then the rest."""
    old = worded_like(new, old)
    said = list(_results(old, new))
    for sentences, more in (
        (_sources(old, new), _("Further changes to sources: %d.")),
        (_surveys(old, new), _("Further changes to surveys: %d.")),
        (_verdicts(old, new), _("Further changes to the results of sources: %d.")),
        (_points(old, new), _("Further changes at points: %d.")),
        (_actions(old, new), _("Further changes to actions: %d.")),
    ):
        own = list(sentences)
        said += own if len(own) <= MOST_OF_A_KIND + 1 else [*own[:MOST_OF_A_KIND], more % (len(own) - MOST_OF_A_KIND)]
    return [*said, *_wording(old, new), *_pictures(old, new), *_details(old, new)]


def _matched(
    old: Iterable[Plain], new: Iterable[Plain], key: str = "id"
) -> tuple[list[Plain], list[Plain], list[tuple[Plain, Plain]]]:
    """What is new, what is gone, and the pairs of what stayed."""
    before, after = {part[key]: part for part in old}, {part[key]: part for part in new}
    return (
        [part for id, part in after.items() if id not in before],
        [part for id, part in before.items() if id not in after],
        [(before[id], part) for id, part in after.items() if id in before],
    )


def _differing(was: Plain, now: Plain, names: Iterable[str]) -> list[str]:
    return [name for name in names if name in was and name in now and was[name] != now[name]]


def _naming(sentence: str, names: Iterable[str]) -> Iterator[str]:
    if listed := [_("“%s”") % name for name in dict.fromkeys(names)]:
        yield sentence % some(listed, MOST_OF_A_KIND)


def _word(status: str) -> str:
    return str(uncapitalised(STATUSES[status][1]))


def _by_change(pairs: Mapping[str, Pair]) -> Iterator[dict[str, str]]:
    """Groups of workers for whom the same has changed share a sentence."""
    groups: dict[Pair, list[str]] = {}
    for who, pair in pairs.items():
        if pair[0] != pair[1]:
            groups.setdefault(pair, []).append(uncapitalised(WHO_NAMES[who]))
    for (was, now), names in groups.items():
        yield {"was": was, "now": now, "who": local.with_semicolons(names)}


def _results(old: "Snapshot", new: "Snapshot") -> Iterator[str]:
    was, now = ({"workers": side["result"].status, **side["result"].groups} for side in (old, new))
    for change in _by_change({who: (_word(was[who]), _word(now[who])) for who in WHO_NAMES}):
        yield _("The overall result changed from “%(was)s” to “%(now)s” (%(who)s).") % change
    if old["regime"]["id"] != new["regime"]["id"]:
        titles = {"was": old["regime"]["short_title"], "now": new["regime"]["short_title"]}
        yield _("The limits applied are now those of %(now)s, in place of %(was)s.") % titles
    elif old["law"]["digest"] != new["law"]["digest"]:
        yield _("The limit tables or the legal duties were updated.")


def _sources(old: "Snapshot", new: "Snapshot") -> Iterator[str]:
    added, gone, stayed = _matched(old["sources"], new["sources"])
    yield from _naming(_("These sources were added: %s."), (source["name"] for source in added))
    yield from _naming(_("These sources were removed: %s."), (source["name"] for source in gone))
    for was, now in stayed:
        names = {"was": was["name"], "name": now["name"]}
        if was["name"] != now["name"]:
            yield _("The source “%(was)s” is now called “%(name)s”.") % names
        fields: list[Any] = [Source._meta.get_field(name) for name in _differing(was, now, SOURCE_FIELDS)]
        if labels := local.with_semicolons(str(field.verbose_name) for field in fields if field.name != "name"):
            yield _("These details of “%(name)s” changed: %(details)s.") % (names | {"details": labels})
        if old["format"] == new["format"] and _ways(old, was["name"]) != _ways(new, now["name"]):
            yield _("The documents or calculations on which “%(name)s” is assessed changed.") % names


def _ways(snapshot: "Snapshot", source: str) -> list[object]:
    ways = (way for distance in snapshot["distances"] if distance["source"] == source for way in distance["ways"])
    return [(way["name"], way.get("inputs")) for way in ways]


def _verdicts(old: "Snapshot", new: "Snapshot") -> Iterator[str]:
    if not old["result"].sources:
        yield from _distances(old, new)
    before = {row.id: row for row in source_rows(old["result"], old["sources"], old["distances"])}
    for row in source_rows(new["result"], new["sources"], new["distances"]):
        if row.id not in before:
            continue
        cells = list(zip(before[row.id].cells, row.cells, strict=True))
        for change in _by_change({now.who: (_word(was.status), _word(now.status)) for was, now in cells}):
            sentence = _("For “%(name)s”, the result changed from “%(was)s” to “%(now)s” (%(who)s).")
            yield sentence % (change | {"name": row.name})
        yield from _to_keep(row.name, {now.who: (was.distance, now.distance) for was, now in cells})


def _distances(old: "Snapshot", new: "Snapshot") -> Iterator[str]:
    """A snapshot of format 1 has these, and no verdicts on its sources."""
    for was, now in _matched(old["distances"], new["distances"], "source")[2]:
        changed = _differing(was["distances_m"], now["distances_m"], WHO_NAMES)
        yield from _to_keep(now["source"], {who: (was["words"][who], now["words"][who]) for who in changed})


def _to_keep(source: str, distances: Mapping[str, Pair]) -> Iterator[str]:
    for change in _by_change(distances):
        if not change["was"]:
            sentence = _("The distance to keep from “%(name)s” is now %(now)s (%(who)s).")
        elif not change["now"]:
            sentence = _("The distance of %(was)s from “%(name)s” is no longer given (%(who)s).")
        else:
            sentence = _("The distance to keep from “%(name)s” changed from %(was)s to %(now)s (%(who)s).")
        yield sentence % (change | {"name": source})


def _surveys(old: "Snapshot", new: "Snapshot") -> Iterator[str]:
    added, gone, stayed = _matched(old["surveys"], new["surveys"])
    yield from (_("The survey of %s was added.") % day(survey["date"]) for survey in added)
    yield from (_("The survey of %s no longer counts.") % day(survey["date"]) for survey in gone)
    for was, now in stayed:
        if _differing(was, now, ("version", "date", "surveyor", "notes")):
            yield _("The survey of %s was corrected or added to.") % day(now["date"])
        elif any(_differing(*pair, pair[0]) for pair in zip(was["instruments"], now["instruments"], strict=False)):
            yield _("The data or calibration of an instrument in the survey of %s changed.") % day(now["date"])
    corrected = (now["name"] for was, now in _matched(old["instruments"], new["instruments"])[2] if was != now)
    yield from _naming(_("The probe factors or the uncertainty budget of these instruments changed: %s."), corrected)


def _points(old: "Snapshot", new: "Snapshot") -> Iterator[str]:
    before, after = (
        {point.id or point.point: point for point in side["result"].points_worst_first} for side in (old, new)
    )
    yield from _naming(_("These points were added: %s."), (after[id].point for id in after if id not in before))
    yield from _naming(_("These points were removed: %s."), (before[id].point for id in before if id not in after))
    for id, point in after.items():
        if id in before:
            yield from _at_point(before[id], point)


def _at_point(was: Point, now: Point) -> Iterator[str]:
    named = {"name": now.point}
    if was.point != now.point:
        yield _("The point “%(was)s” is now called “%(name)s”.") % (named | {"was": was.point})
    for change in _by_change({who: (_word(was.status_for(who)), _word(now.status_for(who))) for who in WHO_NAMES}):
        yield _("At “%(name)s”, the result changed from “%(was)s” to “%(now)s” (%(who)s).") % (named | change)
    if was.top_check and now.top_check:
        indexes = {"was": format_index(was.top_check.index), "now": format_index(now.top_check.index)}
        if indexes["was"] != indexes["now"]:
            yield _("At “%(name)s”, the highest index went from %(was)s to %(now)s; 1 is the limit.") % (
                named | indexes
            )


def _actions(old: "Snapshot", new: "Snapshot") -> Iterator[str]:
    added, gone, stayed = _matched(old["actions"], new["actions"])
    if planned := sum(action["state"] != "set_aside" for action in added):
        yield _("Actions added to the plan: %d.") % planned
    if planned < len(added):
        yield _("Further measures considered and set aside: %d.") % (len(added) - planned)
    yield from (_("The action “%s” was taken out of the plan.") % _short(action) for action in gone)
    for was, now in stayed:
        words = {"name": _short(now), "now": uncapitalised(now["progress"][1])}
        if was["progress"][1] != now["progress"][1]:
            yield _("The action “%(name)s” is now “%(now)s”.") % words
        if was["due_on"] != now["due_on"] and was["due_on"] and now["due_on"]:
            days = {"was": day(was["due_on"]), "now": day(now["due_on"])}
            yield _("The action “%(name)s” was moved from %(was)s to %(now)s.") % (words | days)
        if _differing(was, now, ("description", "owner")):
            yield _("The action “%(name)s” was reworded or given to someone else.") % words


def _short(action: Plain) -> str:
    return Truncator(Truncator(action["description"]).words(12)).chars(120).rstrip(".,")


def _wording(old: "Snapshot", new: "Snapshot") -> Iterator[str]:
    added, gone, _stayed = _matched(old["duties"], new["duties"])
    yield from _naming(_("These duties now apply: %s."), (duty["title"] for duty in added))
    yield from _naming(_("These duties no longer apply: %s."), (duty["title"] for duty in gone))
    answers = _matched(old["questions"], new["questions"], "key")[2]
    yield from _naming(
        _("These answers changed: %s."), (now["title"] for was, now in answers if was["text"] != now["text"])
    )


def _pictures(old: "Snapshot", new: "Snapshot") -> Iterator[str]:
    added, gone, stayed = _matched(old["plans"], new["plans"])
    yield from _naming(_("These floor plans were added: %s."), (plan["name"] for plan in added))
    yield from _naming(_("These floor plans were removed: %s."), (plan["name"] for plan in gone))
    redrawn = (now["name"] for was, now in stayed if _drawn(was) != _drawn(now))
    yield from _naming(_("Zones or positions changed on these floor plans: %s."), redrawn)
    if "photos" in old and "photos" in new:
        added, gone, _stayed = _matched(old["photos"], new["photos"])
        if added:
            yield _("Photos added: %d.") % len(added)
        if gone:
            yield _("Photos removed: %d.") % len(gone)


def _drawn(plan: Plain) -> object:
    markers = sorted((marker["id"], marker["x"], marker["y"]) for marker in [*plan["points"], *plan["sources"]])
    return markers, [(zone["name"], zone["corners"], zone["signs"]) for zone in plan["zones"]]


def _details(old: "Snapshot", new: "Snapshot") -> Iterator[str]:
    if old["language"] != new["language"]:
        spoken = {"was": languages.NAMES[old["language"]], "now": languages.NAMES[new["language"]]}
        yield _("The language of the record changed from %(was)s to %(now)s.") % spoken
    if _differing(old["workplace"], new["workplace"], ("name", "site", "description")):
        yield _("The workplace's name, site or description changed.")
    was, now = old["assessment"], new["assessment"]
    sentences = {
        _("The assessor is now %s.") % now["assessor"]: ["assessor"] if now["assessor"] else [],
        _("The account of the assessor's competence changed."): ["competence"],
        _("The account of how workers were consulted changed."): ["consultation"],
        _("The kind of assessment, or the reason for it, changed."): ["route", "route_reason"],
        _("The way in which measurement uncertainty is counted changed."): ["uncertainty_policy"],
        _("Whether work is done close to explosives or flammable atmospheres changed."): ["explosives_nearby"],
        _("Averaging over heights, or the reason for it, changed."): ["spatial_averaging_reason"],
        _("The derogation changed."): ["derogation", "derogation_reference", "derogation_ends_on"],
        _("The next review is now due by %s.") % day(now["review_on"]): ["review_on"],
    }
    yield from (sentence for sentence, names in sentences.items() if _differing(was, now, names))
