"""What goes into each document. An assessment's documents are made from its snapshot and nothing else."""

from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from django.template.loader import render_to_string
from django.utils import timezone
from django.utils.translation import gettext as _

import languages
from assessments.models import IndividualAssessment
from assessments.placements.services import placements_of
from assessments.plans.drawing import distinct_views, draw_field_map
from assessments.revisions.copies import Copy
from assessments.revisions.snapshot import (
    Snapshot,
    as_json,
    letterhead,
    opening_of,
    rows_of,
    signed_snapshot,
    take_snapshot,
)
from assessments.surveys.export import readings_csv
from jobs.running import JobError
from limits import shortened
from limits.results import GroupStatus, Point
from limits.verdicts.groups import GROUPS
from reports.management_report import management_context
from reports.meters import meters_of
from reports.models import PAPERS, Kind, Report
from reports.papers import paper_context
from reports.photos import photos_context
from reports.printability import require_fonts
from reports.shop_floor import sheet_context, signs_context

MOST_PARTS = 6  # of one check; the attached snapshot has more
MOST_MAPPED = 10
MOST_PLOTS = 12
NEXT_ACTIONS = 4
MOST_ON_ONE_PAGE = 1  # sources


@dataclass(frozen=True)
class Document:
    html: str
    attachments: list[tuple[str, bytes, str]] = field(default_factory=list)  # name, content, description
    language: str = field(default_factory=languages.current)


def compose(report: Report) -> Document:
    """A refusal is in the asker's language, and the document in its own."""
    if report.kind in (Kind.ASSESSMENT, Kind.ACTION_PLAN, *PAPERS):
        snapshot = _snapshot_for(report)
        with languages.speaking(report.language if report.kind in PAPERS else snapshot["language"]):
            return _from_snapshot(report, snapshot)
    with languages.speaking(report.language):
        return _from_live_data(report)


def _from_live_data(report: Report) -> Document:
    if report.kind == Kind.MANAGEMENT:
        context = management_context(report.organisation) | {"is_editable": report.is_editable}
        return Document(render_to_string("documents/management.html", context))
    if report.individual_assessment:
        return _individual(report.individual_assessment)
    own = signs_context(report.subject, report.signs) if report.kind == Kind.SIGNS else sheet_context(report.subject)
    own |= {
        "title": report,
        "subject": own.get("workplace") or report.subject,
        "organisation": letterhead(report.organisation),
        "made_at": timezone.now(),
    }
    return Document(render_to_string(f"documents/{report.kind}.html", own))


def _snapshot_for(report: Report) -> Snapshot:
    assert report.assessment
    revision = report.revision
    if revision and not revision.is_intact:
        raise JobError(_("The revision does not match its hash, so no document is made from it."))
    if revision and not Copy.of(revision).exists():  # or a forged row could get a PDF to vouch for it
        raise JobError(_("The revision does not agree with its copy, so no document is made from it."))
    snapshot = signed_snapshot(revision) if revision else take_snapshot(report.assessment)
    if revision and not report.is_editable and report.kind not in PAPERS:
        require_fonts(snapshot)
    return snapshot


def _from_snapshot(report: Report, snapshot: Snapshot) -> Document:
    if report.kind in PAPERS:
        context = paper_context(snapshot, Kind(report.kind)) | {"is_editable": report.is_editable}
        return Document(render_to_string(f"documents/{report.kind}.html", context))
    revision = report.revision
    context = _context(snapshot, report.kind) | photos_context(snapshot, report)
    context["opening"] = opening_of(revision, snapshot) if revision else snapshot.get("opening")
    context |= {"sha256": revision.sha256 if revision else "", "is_editable": report.is_editable}
    # A summary that fits on the first page has it to itself. A longer one would leave most of a page blank.
    context["runs_on"] = report.is_editable or context["opening"] or len(snapshot["sources"]) > MOST_ON_ONE_PAGE
    html = render_to_string(f"documents/{report.kind}.html", context)
    if report.kind != Kind.ASSESSMENT or report.is_editable:
        return Document(html)
    rows = ([*row, survey["date"]] for survey in snapshot["surveys"] for row in survey["readings"])
    text = revision.snapshot if revision else as_json(snapshot)
    with languages.speaking(languages.ENGLISH):  # it is for programs, and can be imported again
        readings = readings_csv(rows, ["survey_date"], snapshot["reading_columns"])
    return Document(
        html,
        [
            ("readings.csv", readings, _("Every spot reading, as entered")),
            ("snapshot.json", text.encode(), _("The inputs, results and wording of this record")),
        ],
    )


def _context(snapshot: Snapshot, kind: str) -> dict[str, Any]:
    result, signed = snapshot["result"], snapshot["revision"]
    every = result.points_worst_first
    # A field map has hundreds of points. Its picture stands for them, with the worst few in the tables.
    mapped = set(result.mapped_points)
    folded = set([point.point for point in every if point.point in mapped][MOST_MAPPED:])
    points = [shortened(point, MOST_PARTS) for point in every if point.point not in folded]
    planned = [action for action in snapshot["actions"] if action["state"] != "set_aside"]
    waiting = [action for action in planned if action["state"] != "done" and not action.get("is_retired")]
    return {
        **snapshot,
        "title": Kind(kind).label,
        "subject": snapshot["workplace"]["name"],
        "is_draft": signed is None,
        "made_at": datetime.fromisoformat(signed["signed_at"]) if signed else timezone.now(),
        "points": points,
        "source_rows": rows_of(snapshot),
        "folded": len(folded),
        "failing": [point for point in every if point.findings],
        "concerned": [point for point in points if _is_of_concern(point)],
        "restricted": _names_by_group(every, GroupStatus.RESTRICTED),
        "unassessed": _names_by_group(every, GroupStatus.NOT_ASSESSED),
        "with_distances": {group: _has_distances(snapshot, group) for group in GROUPS},
        "plots": [(point.point, plot) for point in points for plot in point.plots][:MOST_PLOTS],
        "citations": {check.title: check.citation for point in points for check in point.checks},
        "notes": _shared_notes(points),
        "meters": meters_of(snapshot),
        "planned": planned,
        "considered": _considered(snapshot),
        "sections": {question["section"]: True for question in snapshot["questions"]},
        "next_actions": waiting[:NEXT_ACTIONS],
        "drawings": [(plan, [chart for _names, chart in distinct_views(plan)]) for plan in snapshot["plans"]],
        "maps": [draw_field_map(own, who) for own in result.field_maps for who in ("workers", "active_implant")],
    }


def _is_of_concern(point: Point) -> bool:
    return bool(point.findings) or any(group.status != GroupStatus.PERMITTED for group in point.groups.values())


def _names_by_group(points: list[Point], status: GroupStatus) -> dict[str, list[str]]:
    return {group: [point.point for point in points if point.groups[group].status == status] for group in GROUPS}


def _has_distances(snapshot: Snapshot, group: str) -> bool:
    if snapshot["format"] == 1:
        return bool(snapshot["distances"])
    return any(verdict.groups[group].must_keep_away for verdict in snapshot["result"].sources)


def _considered(snapshot: Snapshot) -> list[dict[str, Any]]:
    """Each kind of measure that the law lists or the plan uses, with what was decided about it."""
    kinds = {each["id"]: each for each in snapshot["law"]["measures"]}
    for each in [*snapshot["actions"], *snapshot["suggestions"]]:
        kinds.setdefault(each["measure"], {"title": each.get("measure_name") or each["measure_title"], "citation": ""})
    considered = []
    for measure, kind in kinds.items():
        actions = [each for each in snapshot["actions"] if each["measure"] == measure]
        set_aside = [each for each in actions if each["state"] == "set_aside"]
        waiting = [each for each in snapshot["suggestions"] if each["measure"] == measure]
        considered.append(kind | {"planned": len(actions) - len(set_aside), "set_aside": set_aside, "waiting": waiting})
    return considered


def _shared_notes(points: list[Point]) -> dict[str, list[str]]:
    """Each note once, with its points. Findings and cautions are printed elsewhere."""
    notes: dict[str, list[str]] = {}
    for point in points:
        elsewhere = {finding.text for finding in point.findings} | {caution.text for caution in point.cautions}
        for note in point.notes:
            if note not in elsewhere:
                notes.setdefault(note, []).append(point.point)
    return notes


def _individual(individual: IndividualAssessment) -> Document:
    declaration = individual.declaration
    context = {
        "title": Kind.INDIVIDUAL.label,
        "subject": _("Confidential"),
        "organisation": letterhead(individual.organisation),
        "made_at": timezone.now(),
        "individual": individual,
        "declaration": declaration,
        "placements": placements_of(declaration),
    }
    return Document(render_to_string("documents/individual.html", context))
