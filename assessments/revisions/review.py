"""When a signed assessment is due for review. It stays due until the next revision is signed."""

import hashlib
from collections.abc import Iterable
from dataclasses import dataclass

from django.db.models import Exists, F, OuterRef, Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

import limits
from assessments.evaluations.result import Summary
from assessments.evaluations.stamps import current_evaluation
from assessments.evaluations.summaries import Pending, refresh, with_summaries
from assessments.risk_assessments.models import Assessment
from limits.duties import law_of
from limits.law.catalogue import DEFAULT_REGIME, PUBLIC_REGIME


def law_digest(regime: str) -> str:
    """Of all the legal data that an assessment rests on: workers at particular risk draw on two more regimes."""
    digests = [limits.get_regime(each).digest for each in (regime, PUBLIC_REGIME, DEFAULT_REGIME)]
    return hashlib.sha256(" ".join([*digests, law_of(regime).digest]).encode()).hexdigest()


def with_review_data(assessments: QuerySet[Assessment]) -> QuerySet[Assessment]:
    found = assessments.select_related("workplace", "latest_revision").defer("latest_revision__snapshot")
    return found.annotate(is_evaluated=Exists(current_evaluation()), is_worse_now=_is_worse_now())


def _is_worse_now() -> Exists:
    return Exists(current_evaluation().filter(worse_than=OuterRef("latest_revision")))


def _is_worse_under_new_rules(assessment: Assessment) -> bool:
    if not getattr(assessment, "is_evaluated", False):
        own = Assessment.objects.filter(pk=assessment.pk)
        refresh(own)
        return own.filter(_is_worse_now()).exists()
    return bool(vars(assessment)["is_worse_now"])


def due_for_review(assessments: QuerySet[Assessment]) -> QuerySet[Assessment]:
    """Those that have `review_causes`, found by the database. Call `refresh` first."""
    today, signed = timezone.localdate(), F("latest_revision__version")
    due = (
        Q(latest_revision__review_on__lte=today)
        | Q(workplace__sources_version__gt=signed)
        | Q(workplace__surveys_version__gt=signed)
        | Q(workplace__people_version__gt=signed)
        | ~Q(latest_revision__law_digest__in=[law_digest(each.id) for each in limits.all_regimes()])
        | (Q(derogation_ends_on__lt=today) & ~Q(derogation=""))
        | Q(_is_worse_now())
    )
    return with_review_data(assessments.filter(due, latest_revision__isnull=False)).order_by(
        "latest_revision__review_on"
    )


def review_causes(assessment: Assessment) -> dict[str, str]:
    """By a short code. The words are safe for anyone to read, and for mail."""
    revision, workplace, today = assessment.latest_revision, assessment.workplace, timezone.localdate()
    if revision is None:
        return {}
    ends = assessment.derogation_ends_on if assessment.derogation else None
    is_unchanged = max(workplace.sources_version, workplace.surveys_version) <= revision.version
    causes = {
        "date": (revision.review_on <= today, _("Its review date has come.")),
        "sources": (workplace.sources_version > revision.version, _("The sources have changed.")),
        "surveys": (workplace.surveys_version > revision.version, _("The surveys have changed.")),
        "people": (workplace.people_version > revision.version, _("There is new information about the workforce.")),
        "law": (
            revision.law_digest
            not in map(law_digest, [assessment.regime, *(each.id for each in limits.all_regimes())]),
            _("The limit tables or the legal duties have changed."),
        ),
        "derogation": (ends is not None and ends < today, _("The derogation has expired.")),
        "rules": (
            is_unchanged and _is_worse_under_new_rules(assessment),
            _("The rules of evaluation have been corrected, and the result is now worse than the signed one."),
        ),
    }
    return {code: text for code, (holds, text) in causes.items() if holds}


def review_reasons(assessment: Assessment) -> list[str]:
    return list(review_causes(assessment).values())


@dataclass(frozen=True)
class Standing:
    """A row of a list: an assessment with its live result and its reasons for review."""

    assessment: Assessment
    summary: Summary | None
    pending: Pending | None
    reasons: list[str]
    regime: limits.Regime


def standings(assessments: Iterable[Assessment], *, wait: bool = False, with_reasons: bool = True) -> list[Standing]:
    rows = []
    for assessment, found in with_summaries(assessments, wait=wait, with_reasons=with_reasons):
        summary, pending = (None, found) if isinstance(found, Pending) else (found, None)
        regime = limits.get_regime(assessment.regime)
        rows.append(Standing(assessment, summary, pending, review_reasons(assessment), regime))
    return rows
