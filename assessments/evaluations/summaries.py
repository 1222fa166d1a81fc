"""Results for lists, which never wait for a heavy one and never show an old one.

Only a summary's reason is in a language. So counting and sorting take a result in any, and only the rows on show may
have theirs worked out in the viewer's.
"""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace

from django.db.models import Exists, OuterRef, QuerySet, Subquery

import languages
from assessments.evaluations import cache
from assessments.evaluations.models import Evaluation
from assessments.evaluations.result import Summary
from assessments.evaluations.stamps import current_evaluation, engine_digest, reloaded, stamp_of
from assessments.risk_assessments.models import Assessment
from jobs.models import Job


@dataclass(frozen=True)
class Pending:
    """In place of a summary, while the result is being worked out."""

    error: str = ""  # why its job has failed, if it has


def with_summaries(
    assessments: Iterable[Assessment], *, wait: bool = False, with_reasons: bool = True
) -> list[tuple[Assessment, Summary | Pending]]:
    """One query, if the assessments come with their workplaces and none has changed."""
    listed = list(assessments)
    kept = Evaluation.objects.filter(assessment__in=[assessment.pk for assessment in listed], engine=engine_digest())
    stamps = ("assessment", "regime", "assessment_version", "data_version")
    texts: dict[object, dict[str, str]] = defaultdict(dict)
    for *stamp, language, text in kept.values_list(*stamps, "language", "summary"):
        texts[tuple(stamp)][language] = text

    def summary(assessment: Assessment) -> Summary | Pending:
        own = texts[assessment.pk, assessment.regime, assessment.version, assessment.workplace.data_version]
        return _usable(own, with_reason=with_reasons) or _renewed(assessment, wait=wait, with_reason=with_reasons)

    return [(assessment, summary(assessment)) for assessment in listed]


def refresh(assessments: QuerySet[Assessment], most: int | None = None, *, wait: bool = False) -> int:
    """Brings kept results up to date, or has that begun. Says how many are not current yet."""
    stale = assessments.filter(~Exists(current_evaluation())).only("pk")
    # Those that a worker has in hand come last, or they would keep the others from their turn.
    in_hand = Evaluation.objects.filter(assessment=OuterRef("pk"), job__isnull=False).exclude(
        job__status=Job.Status.DONE
    )
    taken = list(stale.order_by(Exists(in_hand).asc(), "-created_at")[:most])
    pending = sum(isinstance(_renewed(assessment, wait=wait, with_reason=False), Pending) for assessment in taken)
    return stale.count() if len(taken) == most else pending


def worst(assessments: QuerySet[Assessment]) -> QuerySet[Assessment]:
    """Those with a finding for anyone, of those whose result is current. Call `refresh` first."""
    ranked = assessments.alias(rank=Subquery(current_evaluation().values("rank")[:1]))
    return ranked.filter(rank__gt=0).order_by("-rank", "-created_at")


def not_current(assessments: QuerySet[Assessment]) -> QuerySet[Assessment]:
    return assessments.filter(~Exists(current_evaluation()))


def _usable(texts: dict[str, str], *, with_reason: bool) -> Summary | None:
    """Of current summaries by language. Another language's serves where no reason is to be shown."""
    if text := texts.get(languages.current()):
        return Summary.from_json(text)
    if not texts:
        return None
    foreign = Summary.from_json(next(iter(texts.values())))
    return None if with_reason and foreign.reason else replace(foreign, reason="")


def _renewed(assessment: Assessment, *, wait: bool, with_reason: bool) -> Summary | Pending:
    """Most edits of an assessment, such as an answer, leave its result as it is."""
    fresh = reloaded(assessment)
    kept = cache.kept_in_any_language(fresh, fresh.regime)
    if texts := dict(kept.values_list("language", "summary")):
        kept.update(**stamp_of(fresh))
    if summary := _usable(texts, with_reason=with_reason):
        return summary
    if wait or not cache.is_heavy(fresh):
        return Summary.from_json(cache.wait_for(fresh, None, "summary"))
    job = cache.order(fresh, fresh.regime)
    return _usable(texts, with_reason=False) or Pending(job.error)
