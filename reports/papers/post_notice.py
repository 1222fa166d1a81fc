"""France's notice de poste (R4453-18): a page for each place of work that the record does not clear for everyone."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext as _

from assessments.evidence.table import Row
from assessments.revisions.snapshot import Plain, Snapshot, rows_of
from limits.explorer.tags import GROUP_NAMES
from limits.results import GroupStatus, Point, SourceVerdict, Status, worst
from limits.verdicts.groups import GROUPS
from reports.papers.record import Excess, excesses_at, excesses_near, measures_of

MOST_NOTICES = 60


@dataclass(frozen=True)
class Post:
    name: str
    status: Status
    groups: dict[str, GroupStatus]
    excesses: list[Excess]
    points: frozenset[str] = frozenset()
    sources: frozenset[str] = frozenset()


def notice_context(snapshot: Snapshot) -> dict[str, Any]:
    posts = sorted(_posts(snapshot), key=lambda post: -list(Status).index(post.status))
    if not posts:
        result = snapshot["result"]
        posts = [Post(snapshot["workplace"]["name"], result.status, result.groups, [])]
    rows, measures = rows_of(snapshot), measures_of(snapshot)
    descriptions = {point["name"]: point["description"] for point in snapshot["points"]}
    return {
        "notices": [
            _notice(post, rows, measures) | {"description": descriptions.get(post.name, "") if post.points else ""}
            for post in posts[:MOST_NOTICES]
        ],
        "left_out": [post.name for post in posts[MOST_NOTICES:]],
    }


def _posts(snapshot: Snapshot) -> Iterator[Post]:
    """Each point; a field map as one; and each source with a concern of its own, or with none of those points."""
    result = snapshot["result"]
    concerned, mapped = list(filter(_concerns_someone, result.points_worst_first)), set(result.mapped_points)
    yield from (_at(point.point, [point]) for point in concerned if point.point not in mapped)
    if on_maps := [point for point in concerned if point.point in mapped]:
        yield _at(_("The area of the field map"), on_maps)
    measured = {source for point in concerned for source in point.sources}
    for verdict in result.sources:
        if verdict.findings or (verdict.source not in measured and not _is_clear(verdict)):
            groups = {name: group.status for name, group in verdict.groups.items()}
            excesses = list(excesses_near(verdict))
            yield Post(verdict.source, verdict.status, groups, excesses, sources=frozenset({verdict.source}))


def _concerns_someone(point: Point) -> bool:
    is_restricted = any(group.status == GroupStatus.RESTRICTED for group in point.groups.values())
    return bool(point.findings) or is_restricted or any(check.over for check in point.checks)


def _is_clear(verdict: SourceVerdict) -> bool:
    is_restricted = any(group.status == GroupStatus.RESTRICTED for group in verdict.groups.values())
    return verdict.status == Status.COMPLIANT and not is_restricted


def _at(name: str, points: list[Point]) -> Post:
    return Post(
        name,
        worst((point.status for point in points), Status.COMPLIANT),
        {who: worst((point.groups[who].status for point in points), GroupStatus.PERMITTED) for who in GROUPS},
        _highest_of_each(excess for point in points for excess in excesses_at(point)),
        frozenset(point.point for point in points),
        frozenset(source for point in points for source in point.sources if source),
    )


def _highest_of_each(excesses: Iterable[Excess]) -> list[Excess]:
    highest: dict[str, Excess] = {}
    for excess in sorted(excesses, key=lambda excess: -excess.index):
        highest.setdefault(excess.title, excess)
    return list(highest.values())


def _notice(post: Post, rows: list[Row], measures: list[Plain]) -> dict[str, Any]:
    own = [row for row in rows if row.name in post.sources]
    near = own or rows  # a post that names no source may be near any
    sources = {row.id for row in near}
    measures = [action for action in measures if _is_for(action, post, sources)]
    return {
        "post": post,
        "at_risk": [GROUP_NAMES[who] for who, status in post.groups.items() if status == GroupStatus.RESTRICTED],
        "equipment": own,
        "distances": [row for row in near if any(cell.distance for cell in row.cells)],
        "collective": [action for action in measures if action["measure"] != "protective"],
        "personal": [action for action in measures if action["measure"] == "protective"],
    }


def _is_for(action: Plain, post: Post, sources: set[str]) -> bool:
    """One that names neither a point nor a source is for the whole workplace."""
    if action["points"] and post.points:
        return not post.points.isdisjoint(action["points"])
    return action["source"] in sources if action["source"] else not action["points"]
