from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from accounts.actors import Actor
from assessments.evaluations.cache import result_of
from assessments.evaluations.evaluating import evaluate_surveys
from assessments.evaluations.result import AssessmentResult
from assessments.records.services import save_record
from assessments.statements.models import Statement
from assessments.workplaces.models import Source, Workplace
from languages import in_every_language
from limits.law.countries import default_regime


def latest_result(workplace: Workplace) -> AssessmentResult:
    """That of its latest assessment, or before there is one, under the law of the country."""
    if assessment := workplace.assessments.filter(archived_at=None).first():
        return result_of(assessment)
    surveys = list(workplace.surveys.filter(archived_at=None))
    return evaluate_surveys(workplace, surveys, default_regime(workplace.organisation.country))


def adopt_guidance(*, actor: Actor, source: Source) -> Statement:
    """The equipment list's distances count only once they are the assessor's own statement."""
    if not (source.entry and (guidance := source.entry.guidance)):
        raise ValidationError(_("The equipment list has no published distance for this source."))
    own = {"kind": Statement.Kind.GUIDANCE, "reference": guidance.reference}
    wordings = in_every_language(lambda: guidance.local_conditions)
    for adopted in source.statements.filter(archived_at=None, conditions__in=wordings, **own):
        if adopted.distances_m == guidance.distances_m:
            return adopted
    own |= {"conditions": guidance.local_conditions}
    return save_record(actor=actor, record=Statement(source=source, distances_m=dict(guidance.distances_m), **own))
