"""What a result depends on, and how to read all of that as it was at one moment."""

import hashlib
from collections.abc import Callable
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any, TypeVar

from django.db import transaction
from django.db.models import OuterRef, QuerySet

import limits
from assessments.evaluations.models import Evaluation
from assessments.records.models import ChangeCount
from assessments.risk_assessments.models import Assessment

Read = TypeVar("Read")


def reloaded(assessment: Assessment) -> Assessment:
    return Assessment.objects.select_related("workplace").prefetch_related("surveys").get(pk=assessment.pk)


def consistently(assessment: Assessment, read: Callable[[Assessment], Read]) -> Read:
    """Reads that take several queries are repeated if a write fell between them. That needs no lock."""
    for _attempt in range(5):
        before = reloaded(assessment)
        found = read(before)
        after = reloaded(assessment)
        if (after.version, after.workplace.data_version) == (before.version, before.workplace.data_version):
            return found
    # Under a stream of writes, make them wait instead.
    with transaction.atomic():
        ChangeCount.objects.select_for_update().get(organisation=assessment.organisation_id)
        return read(reloaded(assessment))


def key_of(assessment: Assessment, regime: str) -> str:
    chosen = sorted(survey.pk for survey in assessment.surveys.all())
    choices = [regime, assessment.uncertainty_policy, assessment.averages_heights, chosen]
    inputs = [assessment.workplace.data_version, choices, engine_digest()]
    return hashlib.sha256(repr(inputs).encode()).hexdigest()


def stamp_of(assessment: Assessment) -> dict[str, Any]:
    return {
        "engine": engine_digest(),
        "data_version": assessment.workplace.data_version,
        "assessment_version": assessment.version,
    }


def current_evaluation() -> QuerySet[Evaluation]:
    """For a subquery on assessments. Any language will do, as the verdicts are the same in all."""
    own = {"assessment_version": OuterRef("version"), "data_version": OuterRef("workplace__data_version")}
    kept = Evaluation.objects.filter(assessment=OuterRef("pk"), regime=OuterRef("regime"))
    return kept.filter(engine=engine_digest(), **own)


def engine_digest() -> str:
    # Groups at particular risk and meters' indexes draw on other regimes, so all of them count.
    digests = [regime.digest for regime in limits.all_regimes()]
    return hashlib.sha256(repr([_code_digest(), digests]).encode()).hexdigest()


@cache
def _code_digest() -> str:
    """Corrected code or translations must not be answered from what the old ones gave."""
    packages = (Path(package.__path__[0]) for package in map(import_module, ("limits", "assessments", "languages")))
    files = sorted(
        path for package in packages for path in package.rglob("*") if path.suffix in (".py", ".toml", ".mo")
    )
    return hashlib.sha256(b"".join(path.read_bytes() for path in files)).hexdigest()
