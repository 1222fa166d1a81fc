from dataclasses import dataclass, replace

from django.utils.translation import gettext as _

import limits
from accounts.actors import Actor
from assessments.distances.services import in_words
from assessments.evaluations.cache import result_of, result_with_all_surveys
from assessments.evaluations.result import AssessmentResult
from assessments.risk_assessments.models import Assessment
from assessments.surveys.evidence import engine_surveys
from assessments.surveys.models import Survey
from assessments.workers.health import Declaration, IndividualAssessment
from assessments.workplaces.models import Workplace
from languages import local
from limits import placement
from limits.duties import law_of
from limits.evidence.workplace import current_by_point
from limits.law.countries import default_regime
from limits.results import GroupStatus

Results = list[tuple[list[Survey], AssessmentResult]]  # with the chosen surveys, and with all if those differ


@dataclass(frozen=True)
class Placement:
    declaration: Declaration
    workplace: Workplace
    assessment: Assessment | None
    status: GroupStatus
    points: list[placement.Place]
    open_sources: list[str]  # why the workplace is not fully assessed for this worker
    distances: list[str]  # to keep from sources
    rule: str = ""  # what the law says beyond the individual assessment

    @property
    def names(self) -> dict[str, list[str]]:
        return {
            status.value: [place.point for place in self.points if place.status == status] for status in GroupStatus
        }


def individual_of(declaration: Declaration) -> IndividualAssessment | None:
    return declaration.individual_assessments.filter(archived_at=None).first()


def placements_in(actor: Actor, assessment: Assessment, result: AssessmentResult) -> list[Placement]:
    declarations = declared_in(actor, assessment.workplace)
    results = _results(assessment, result) if declarations else []
    return [_place(declaration, assessment, results) for declaration in declarations]


def declared_in(actor: Actor, workplace: Workplace) -> list[Declaration]:
    in_force = Declaration.objects.of(actor).filter(Declaration.in_force(), worker__workplaces=workplace)
    declarations = list(in_force.select_related("worker").order_by("worker__name"))
    Declaration.note_read(actor, declarations)
    return declarations


def placements_of(declaration: Declaration) -> list[Placement]:
    """In each of the worker's workplaces, by each of its assessments."""
    found = []
    for workplace in declaration.worker.workplaces.filter(archived_at=None):
        assessments = workplace.assessments.filter(archived_at=None)
        placed = [_place(declaration, own, _results(own, result_of(own))) for own in assessments]
        found += placed or [Placement(declaration, workplace, None, GroupStatus.NOT_ASSESSED, [], [], [])]
    return found


def _results(assessment: Assessment, result: AssessmentResult) -> Results:
    surveys, not_chosen = assessment.counted_surveys(), assessment.surveys_not_chosen()
    if not not_chosen:
        return [(surveys, result)]
    return [(surveys, result), ([*surveys, *not_chosen], result_with_all_surveys(assessment))]


def _place(declaration: Declaration, assessment: Assessment, results: Results) -> Placement:
    person, rule = _person(declaration, assessment.workplace, results[0][1]), _rule_in_pregnancy(assessment)
    is_of_pregnancy = declaration.kind == Declaration.Kind.PREGNANT
    pregnancies = declaration.worker.declarations.filter(Declaration.in_force(), kind=Declaration.Kind.PREGNANT)
    if rule and (is_of_pregnancy or pregnancies.exists()):
        person = replace(person, groups=tuple(dict.fromkeys([*person.groups, "pregnant"])), is_bound=True)
    if not is_of_pregnancy:
        rule = ""  # the document about an implant must not tell of a pregnancy
    scenarios = []
    for surveys, result in results:
        sifted = current_by_point(engine_surveys(surveys)) if person.limits else {}
        scenarios.append(placement.Scenario(result, {point: own.current for point, own in sifted.items()}))
    found = placement.place(person, scenarios)
    reasons = [reason.text for reason in found.open_sources]
    distances = [local.labelled(own.source, in_words(own.metres, own.at_least)) for own in found.distances]
    return Placement(
        declaration, assessment.workplace, assessment, found.status, found.points, reasons, distances, rule
    )


def _rule_in_pregnancy(assessment: Assessment) -> str:
    """The country's law holds even if the assessment was made under other limits."""
    for regime in (assessment.regime, default_regime(assessment.organisation.country)):
        if duty := law_of(regime).duty("pregnancy"):
            text = _(
                "The public levels bind in pregnancy (%(law)s, %(citation)s). No individual assessment lifts them."
            )
            return text % {"law": limits.get_regime(regime).short_title, "citation": duty.citation}
    return ""


def _person(declaration: Declaration, workplace: Workplace, result: AssessmentResult) -> placement.Person:
    if (individual := individual_of(declaration)) is None:
        return placement.Person(declaration.groups)
    metres = individual.personal_distances()
    barred = individual.barred_points.filter(workplace=workplace, archived_at=None)
    return placement.Person(
        declaration.groups,
        individual.personal_limits(),
        {verdict.source: metres[verdict.id] for verdict in result.sources if verdict.id in metres},
        list(barred.values_list("name", flat=True)),
        individual.has_ended,
    )
