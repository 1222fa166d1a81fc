"""How long a law wants the records kept."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

from django.utils import timezone

import limits
from accounts.models import Organisation
from assessments.evaluations.cache import result_of
from assessments.revisions.duties import duties_of
from assessments.revisions.follow_ups import years_after
from assessments.revisions.models import Revision
from assessments.risk_assessments.models import Assessment
from limits.duties import law_of


@dataclass(frozen=True)
class Period:
    regime: str
    citation: str
    until: date

    @property
    def law(self) -> str:
        return limits.get_regime(self.regime).short_title


def running_periods(organisation: Organisation) -> list[Period]:
    """The one that ends last under each law. Archived records count too."""
    periods = sorted([*_of_revisions(organisation), *_of_readings(organisation)], key=lambda period: period.until)
    return list({period.regime: period for period in periods if period.until >= timezone.localdate()}.values())


def _of_revisions(organisation: Organisation) -> Iterator[Period]:
    revisions = Revision.objects.filter(organisation=organisation)
    for until, follow_ups in revisions.values_list("keep_until", "follow_ups"):
        if until and follow_ups:
            yield Period(follow_ups["regime"], follow_ups["keep"]["citation"], until)


def _of_readings(organisation: Organisation) -> Iterator[Period]:
    """Some laws want the readings kept whether or not anyone has signed."""
    laws = [regime.id for regime in limits.all_regimes() if any(own.keeps_readings for own in law_of(regime.id).duties)]
    for assessment in Assessment.objects.filter(organisation=organisation, regime__in=laws):
        surveys = assessment.counted_surveys()
        made_on = surveys[-1].date if surveys else timezone.localdate(assessment.updated_at)
        for duty in duties_of(assessment, result_of(assessment)):
            if duty.keeps_readings:
                yield Period(assessment.regime, duty.citation, years_after(made_on, duty.keep_years))
