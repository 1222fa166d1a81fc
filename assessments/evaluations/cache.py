"""An assessment's result: worked out once in each language that is asked for, and kept until any input changes."""

import time

from django.db import connection, transaction
from django.db.models import QuerySet, Sum

import languages
import limits
from assessments.evaluations.affording import check_longer_form
from assessments.evaluations.claims import claiming, row_of
from assessments.evaluations.evaluating import evaluate_assessment, evaluate_surveys
from assessments.evaluations.models import Evaluation
from assessments.evaluations.result import CONTRIBUTIONS, AssessmentResult, Summary
from assessments.evaluations.signed import is_worse_than_signed
from assessments.evaluations.stamps import consistently, key_of, reloaded, stamp_of
from assessments.risk_assessments.models import Assessment
from assessments.surveys.models import Log, Reading, Waveform
from jobs import queue
from jobs.models import Job
from jobs.presence import present
from jobs.running import Run

JOB = "evaluation"
# More than any of these makes a result heavy: too slow for a list to wait for.
MOST_READINGS, MOST_POINTS, MOST_SAMPLES = 2000, 50, 20_000
PATIENCE = 2.0  # seconds for a worker to begin, after which whoever waits does the work
POLL_SECONDS = 0.05


def result_of(assessment: Assessment, regime: str | None = None) -> AssessmentResult:
    """In its short form and the current language. It waits for it. `regime` overrides the assessment's own."""
    return AssessmentResult.from_json(wait_for(assessment, regime, "result"))


def result_with(assessment: Assessment, regime: str | None, contributions: int | None) -> AssessmentResult:
    """With so many contributions of each check, or all of them. Only the short form is kept."""
    result = result_of(assessment, regime)
    if not result.is_complete and (contributions is None or contributions > CONTRIBUTIONS):
        check_longer_form(result.points, contributions)
        return consistently(assessment, lambda fresh: evaluate_assessment(fresh, result.regime, contributions))
    return result if contributions is None else limits.shortened(result, contributions)


def result_with_all_surveys(assessment: Assessment) -> AssessmentResult:
    """What today's data say, whichever surveys were chosen."""
    if not (not_chosen := assessment.surveys_not_chosen()):
        return result_of(assessment)
    surveys = [*assessment.counted_surveys(), *not_chosen]
    choices = assessment.regime, assessment.uncertainty_policy
    return evaluate_surveys(assessment.workplace, surveys, *choices, spatial_averaging=assessment.averages_heights)


def wait_for(assessment: Assessment, regime: str | None, column: str, *, may_order: bool = True) -> str:
    """A column of the current result, from the cache, from whoever is working on it, or worked out here."""
    start_at = None
    while True:
        fresh = reloaded(assessment)
        wanted = regime or fresh.regime
        if text := kept(fresh, wanted).values_list(column, flat=True).first():
            return str(text)
        if connection.in_atomic_block:  # whoever it waited for could be waiting for this transaction's lock
            return str(getattr(_evaluate_and_keep(fresh, wanted), column))
        if start_at is None:
            # In a worker it does not slow the pages that this process serves.
            is_for_worker = may_order and is_heavy(fresh) and present("worker").exists()
            start_at = time.monotonic() + (PATIENCE if is_for_worker and order(fresh, wanted).is_open else 0)
        if time.monotonic() >= start_at and (evaluation := try_to_evaluate(fresh, wanted)):
            return str(getattr(evaluation, column))
        time.sleep(POLL_SECONDS)


def kept(assessment: Assessment, regime: str) -> QuerySet[Evaluation]:
    return kept_in_any_language(assessment, regime).filter(language=languages.current())


def kept_in_any_language(assessment: Assessment, regime: str) -> QuerySet[Evaluation]:
    return Evaluation.objects.filter(assessment=assessment, regime=regime, key=key_of(assessment, regime))


def try_to_evaluate(assessment: Assessment, regime: str) -> Evaluation | None:
    """None if someone else is at it, or has just finished."""
    with claiming(assessment, regime) as is_ours:
        if is_ours and not kept(reloaded(assessment), regime).exists():
            return _evaluate_and_keep(assessment, regime)
    return None


def is_heavy(assessment: Assessment) -> bool:
    workplace = assessment.workplace
    surveys = workplace.surveys.filter(archived_at=None)
    if workplace.points.order_by()[: MOST_POINTS + 1].count() > MOST_POINTS:
        return True
    if Reading.objects.filter(survey__in=surveys).order_by()[: MOST_READINGS + 1].count() > MOST_READINGS:
        return True
    records = (model.objects.filter(survey__in=surveys, archived_at=None) for model in (Log, Waveform))
    return sum(rows.aggregate(total=Sum("sample_count"))["total"] or 0 for rows in records) > MOST_SAMPLES


def order(assessment: Assessment, regime: str) -> Job:
    """The job that works it out. There is one for each state of the data, and one that still waits does for a later."""
    row, key = row_of(assessment, regime), key_of(assessment, regime)

    def ordered() -> Job | None:
        job_id, job_key = row.values_list("job", "job_key").get()
        job = Job.objects.filter(pk=job_id).first() if job_id else None
        is_ours = job is not None and job_key == key and job.status != Job.Status.DONE
        return job if job and (is_ours or job.status == Job.Status.QUEUED) else None

    if job := ordered():
        return job
    with transaction.atomic():
        row.update(regime=regime)  # takes the row's lock, on either database
        if not (job := ordered()):
            job = queue.enqueue_for(assessment.organisation_id, kind=JOB)
            row.update(job=job, job_key=key)
    return job


def run_evaluation(run: Run) -> None:
    for assessment_id, regime in Evaluation.objects.filter(job=run.job).values_list("assessment", "regime"):
        wait_for(Assessment(pk=assessment_id), regime, "summary", may_order=False)
    with run.finishing():
        pass


def _evaluate_and_keep(assessment: Assessment, regime: str) -> Evaluation:
    def work(fresh: Assessment) -> Evaluation:
        result = evaluate_assessment(fresh, regime, CONTRIBUTIONS)
        return Evaluation(
            assessment=fresh,
            regime=regime,
            language=languages.current(),
            key=key_of(fresh, regime),
            **stamp_of(fresh),
            rank=2 * list(limits.Status).index(result.status) + (not result.permits_all_groups),
            worse_than=fresh.latest_revision_id if is_worse_than_signed(fresh, result) else None,
            summary=Summary.of(result).to_json(),
            result=result.to_json(),
        )

    evaluation = consistently(assessment, work)
    Evaluation.objects.bulk_create(
        [evaluation],
        update_conflicts=True,
        unique_fields=["assessment", "regime", "language"],
        update_fields=["key", "rank", "worse_than", "summary", "result", *stamp_of(assessment)],
    )
    return evaluation
