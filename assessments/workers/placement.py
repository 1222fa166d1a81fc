"""Where a worker with a declaration may work. This joins results to people, so it is health data."""

from collections import defaultdict
from dataclasses import dataclass
from typing import Any

from accounts.actors import Actor
from assessments.evaluations.models import Assessment
from assessments.evaluations.results import Result, current_measurements, result_of
from assessments.workers.models import Declaration, IndividualAssessment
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

    @property
    def status(self) -> GroupStatus:
        unknown = [GroupStatus.NOT_ASSESSED] * bool(self.open_sources or not self.assessment)
        return worst([point["status"] for point in self.points] + unknown, GroupStatus.PERMITTED)

    @property
    def names(self) -> dict[str, list[str]]:
        return {
            status.value: [each["point"] for each in self.points if each["status"] == status] for status in GroupStatus
        }


def individual_of(declaration: Declaration) -> IndividualAssessment | None:
    return declaration.individual_assessments.filter(archived_at=None).first()


def place(declaration: Declaration, assessment: Assessment, result: Result) -> Placement:
    individual = individual_of(declaration)
    individual = None if individual and individual.has_ended else individual
    barred = {str(point.pk) for point in individual.barred_points.all()} if individual else set()
    own_limits, measured = individual.personal_limits() if individual else [], defaultdict(list)
    for each in current_measurements(assessment.counted_surveys())[0] if own_limits else ():
        measured[describing(each).point].append(each)
    points = []
    for point in result["points"]:
        groups = [point["groups"][group] for group in declaration.groups]
        status = worst((GroupStatus(group["status"]) for group in groups), GroupStatus.PERMITTED)
        index = max((group["index"] for group in groups if group["index"] is not None), default=None)
        if measurements := measured[point["point"]]:
            status, index = assess_person(measurements, declaration.groups, own_limits, assessment.uncertainty_policy)
        status = worst([status, _FOR_EVERYONE.get(point["status"], status)], GroupStatus.PERMITTED)
        points.append(
            {
                "point": point["point"],
                "status": GroupStatus.RESTRICTED if point["id"] in barred else status,
                "index": index,
            }
        )
    reasons = [text for group in declaration.groups for text in result["open_for_groups"][group]]
    return Placement(declaration, assessment.workplace, assessment, points, list(dict.fromkeys(reasons)))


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
        found += placed or [Placement(declaration, workplace, None, [], [])]
    return found
