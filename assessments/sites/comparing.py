"""Drafts side by side: every part of each one's record, shown once for all the drafts that have it."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any

from django.template.loader import render_to_string

import languages
import limits
from assessments.evaluations.cache import result_of
from assessments.evidence.table import Row
from assessments.plans.drawing import distinct_views
from assessments.revisions.difference import difference
from assessments.revisions.questions import page_questions
from assessments.revisions.snapshot import Snapshot, rows_of, signed_snapshot, state_of, take_snapshot
from assessments.revisions.task_list import Task, tasks_of
from assessments.risk_assessments.models import Assessment
from assessments.sites.names import distinct_names


@dataclass(frozen=True)
class Draft:
    assessment: Assessment
    name: str
    snapshot: Snapshot
    state: str
    open_tasks: list[Task]

    @property
    def key(self) -> str:
        return self.assessment.pk.hex

    @property
    def machines(self) -> list[str]:
        named = [(self.plain(source["name"]), source["asset_number"]) for source in self.snapshot["sources"]]
        return [f"{name} ({number})" if number else name for name, number in named]

    def plain(self, text: str) -> str:
        """Less the asset numbers in its machines' names, which the list of drafts gives."""
        for source in self.snapshot["sources"]:
            suffix = f" ({source['asset_number']})"
            if source["name"].endswith(suffix):
                text = text.replace(source["name"], source["name"].removesuffix(suffix))
        return text


@dataclass(frozen=True)
class Photo:
    id: str = field(repr=False)  # parts are compared by their repr, and any copy of one picture will do
    sha256: str
    kind: str
    of: str
    caption: str


@dataclass
class Block:
    """What exactly these drafts have in common."""

    names: list[str]
    parts: dict[str, list[Any]] = field(default_factory=lambda: defaultdict(list))


def as_shown(assessments: list[Assessment]) -> list[Draft]:
    names = distinct_names([assessment.workplace for assessment in assessments])
    drafts = []
    for assessment in assessments:
        snapshot = take_snapshot(assessment, with_measurements=False)
        result = result_of(assessment)
        tasks = tasks_of(assessment, result, page_questions(assessment, result))
        open_tasks = [task for task in tasks if task.missing]
        drafts.append(Draft(assessment, names[assessment.workplace_id], snapshot, state_of(snapshot), open_tasks))
    return drafts


def names_by_result(drafts: list[Draft]) -> list[tuple[str, list[str]]]:
    """The worst first."""
    named = [
        (status, [own.name for own in drafts if own.snapshot["result"].status == status]) for status in limits.Status
    ]
    return [(status, names) for status, names in reversed(named) if names]


def blocks_of(drafts: list[Draft]) -> list[Block]:
    """What all share comes first, then what fewer and fewer do."""
    holders: dict[tuple[str, str], dict[str, None]] = defaultdict(dict)
    values: dict[tuple[str, str], Any] = {}
    for draft in drafts:
        with languages.speaking(draft.snapshot["language"]):
            parts = list(_parts(draft))
        for kind, value in parts:
            holders[kind, repr(value)][draft.name] = None
            values[kind, repr(value)] = value
    blocks: dict[tuple[str, ...], Block] = {}
    for part, names in holders.items():
        blocks.setdefault(tuple(names), Block(list(names))).parts[part[0]].append(values[part])
    for block in blocks.values():
        block.parts = dict(block.parts)
    return sorted(blocks.values(), key=lambda block: -len(block.names))


def _parts(draft: Draft) -> Iterator[tuple[str, Any]]:
    """All that the page for signing one assessment shows."""
    snapshot, result = draft.snapshot, draft.snapshot["result"]
    points = result.points_worst_first
    yield "verdicts", render_to_string("components/verdict.html", {"result": result, "points": points})
    yield "regimes", limits.get_regime(draft.assessment.regime).short_title
    if (earlier := draft.assessment.latest_revision) and "opening" in snapshot:
        yield "openings", snapshot["opening"]
        if earlier.is_intact and (changes := difference(signed_snapshot(earlier), snapshot)):
            yield "changes", render_to_string("revisions/difference.html", {"changes": changes})
    unnumbered = [source | {"asset_number": ""} for source in snapshot["sources"]]
    for row in rows_of({**snapshot, "sources": unnumbered}):
        yield "sources", _plain_row(draft, row)
    drawings = [chart for plan in snapshot["plans"] for _names, chart in distinct_views(plan)]
    if points or drawings or result.left_out:
        context = {"points": points, "drawings": drawings, "plans": snapshot["plans"], "result": result}
        yield "places", render_to_string("sites/places.html", context)
    details = {"assessment": snapshot["assessment"], "law": snapshot["law"]}
    yield "details", render_to_string("revisions/details.html", details)
    for question in snapshot["questions"]:
        yield "questions", question | {"text": draft.plain(question["text"]), "prompt": ""}
    for photo in snapshot.get("photos", []):
        yield "photos", Photo(photo["id"], photo["sha256"], photo["kind"], draft.plain(photo["of"]), photo["caption"])
    for action in snapshot["actions"]:
        words = {name: draft.plain(action[name]) for name in ("description", "finding")}
        yield "actions", words | {name: action[name] for name in ("owner", "due_on", "state", "reason", "progress")}


def _plain_row(draft: Draft, row: Row) -> Row:
    return replace(row, id="", name=draft.plain(row.name), open=list(map(draft.plain, row.open)))
