"""Where a worker with a declaration may work. This joins results to people, so it is health data."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import limits
from accounts.actors import Actor
from assessments.distances.services import distances_in
from assessments.evaluations.evaluating import Result, current_measurements
from assessments.evaluations.models import Assessment
from assessments.evaluations.results import result_of
from assessments.workers.health import Declaration, IndividualAssessment
from assessments.workplaces.models import Workplace
from limits.personal import assess_person
from limits.readings import describing
from limits.results import GroupStatus, Status, worst

# Where workers in general may not simply work, nobody at particular risk may.
_FOR_EVERYONE = {
    Status.EXCEEDED: GroupStatus.RESTRICTED,
    Status.NOT_DEMONSTRATED: GroupStatus.NOT_ASSESSED,
    Status.NOT_ASSESSED: GroupStatus.NOT_ASSESSED,
}


@dataclass(frozen=True)
class Placement:
    declaration: Declaration
    workplace: Workplace
    assessment: Assessment | None
    points: list[dict[str, Any]]  # name, status and index
    open_sources: list[str]  # why the workplace is not fully assessed for this worker
    distances: list[str]  # to keep from sources

    @property
    def status(self) -> GroupStatus:
        unknown = [GroupStatus.NOT_ASSESSED] * bool(self.open_sources or not self.assessment)
        return worst(
            [point["status"] for point in self.points] + unknown + [GroupStatus.RESTRICTED] * bool(self.distances),
            GroupStatus.PERMITTED,
        )

    @property
    def names(self) -> dict[str, list[str]]:
        return {
            status.value: [each["point"] for each in self.points if each["status"] == status] for status in GroupStatus
        }


def individual_of(declaration: Declaration) -> IndividualAssessment | None:
    return declaration.individual_assessments.filter(archived_at=None).first()


def _statuses(
    declaration: Declaration, assessment: Assessment, result: Result, individual: IndividualAssessment | None
) -> Iterator[dict[str, Any]]:
    own_limits, measured = individual.personal_limits() if individual else [], defaultdict(list)
    for each in current_measurements(assessment.counted_surveys())[0] if own_limits else ():
        measured[describing(each).point].append(each)
    for point in result["points"]:
        groups = [point["groups"][group] for group in declaration.groups]
        statuses = [GroupStatus(group["status"]) for group in groups]
        index = max((group["index"] for group in groups if group["index"] is not None), default=None)
        if individual and (measurements := measured[point["point"]]):
            status, own_index = assess_person(
                measurements, declaration.groups, own_limits, assessment.uncertainty_policy
            )
            # Once it has ended, an individual assessment still forbids, but no longer permits.
            statuses = [*statuses, status] if individual.has_ended else [status]
            index = max(index or 0, own_index or 0) if individual.has_ended else own_index
        statuses.append(_FOR_EVERYONE.get(point["status"], GroupStatus.PERMITTED))
        yield {"point": point["point"], "status": worst(statuses, GroupStatus.PERMITTED), "index": index}


def place(declaration: Declaration, assessment: Assessment, result: Result) -> Placement:
    individual, workplace = individual_of(declaration), assessment.workplace
    points = {each["point"]: each for each in _statuses(declaration, assessment, result, individual)}
    for name in workplace.points.filter(archived_at=None).values_list("name", flat=True):
        points.setdefault(name, {"point": name, "status": GroupStatus.NOT_ASSESSED, "index": None})
    for barred in individual.barred_points.filter(workplace=workplace, archived_at=None) if individual else ():
        points[barred.name]["status"] = GroupStatus.RESTRICTED
    reasons = [text for group in declaration.groups for text in result["open_for_groups"][group]]
    distances = [
        f"{each['source']}: {each['words'][group]}"
        for each in distances_in(workplace, limits.get_regime(assessment.regime))
        for group in declaration.groups
        if each["distances_m"][group] != 0
    ]
    return Placement(
        declaration,
        workplace,
        assessment,
        list(points.values()),
        list(dict.fromkeys(reasons)),
        list(dict.fromkeys(distances)),
    )


def placements_in(actor: Actor, assessment: Assessment, result: Result) -> list[Placement]:
    in_force = Declaration.objects.of(actor).filter(Declaration.in_force(), worker__workplaces=assessment.workplace)
    declarations = list(in_force.select_related("worker").order_by("worker__name"))
    Declaration.note_read(actor, declarations)
    return [place(each, assessment, result) for each in declarations]


def placements_of(declaration: Declaration) -> list[Placement]:
    """In each of the worker's workplaces, by each of its assessments."""
    found = []
    for workplace in declaration.worker.workplaces.filter(archived_at=None):
        assessments = workplace.assessments.filter(archived_at=None)
        placed = [place(declaration, each, result_of(each)) for each in assessments]
        found += placed or [Placement(declaration, workplace, None, [], [], [])]
    return found
