"""An assessment's circumstances, for the engine to say which duties follow."""

from typing import Any

from django.utils import timezone

from assessments.evaluations.result import AssessmentResult
from assessments.risk_assessments.models import Assessment
from assessments.workers.health import Declaration
from limits.duties import Duty
from limits.duties.triggers import Circumstances, duties_for


def circumstances_of(assessment: Assessment) -> Circumstances:
    workplace, ends = assessment.workplace, assessment.derogation_ends_on
    return Circumstances(
        has_derogation=bool(assessment.derogation) and (ends is None or ends >= timezone.localdate()),
        derogation_kind=assessment.derogation,
        explosives_nearby=assessment.explosives_nearby,
        has_declarations=Declaration.objects.filter(Declaration.in_force(), worker__workplaces=workplace).exists(),
        symptom_reported=workplace.symptoms.filter(archived_at=None).exists(),
    )


def duties_of(assessment: Assessment, result: AssessmentResult) -> list[Duty]:
    return duties_for(result, circumstances_of(assessment))


def described_duties(assessment: Assessment, result: AssessmentResult) -> list[dict[str, Any]]:
    names = ("id", "title", "text", "citation")
    return [{name: getattr(duty, name) for name in names} for duty in duties_of(assessment, result)]
