from django.db import models

import languages
from assessments.records.fields import in_a_year, known_regime
from assessments.risk_assessments.models import Assessment
from jobs.models import Job

__all__ = ["Evaluation", "in_a_year", "known_regime"]  # the first migration looks for the two functions here


class Evaluation(models.Model):
    """A result that was worked out before. It is used only while `key` still describes all its inputs."""

    assessment = models.ForeignKey(Assessment, models.CASCADE, related_name="evaluations")
    regime = models.CharField(max_length=60)
    language = models.CharField(max_length=2, default=languages.ENGLISH)  # of its sentences
    key = models.CharField(max_length=64)  # blank until there is a first result
    # What `key` stood for when it was last found to hold, so that the database can tell which results may be stale.
    engine = models.CharField(max_length=64)
    data_version = models.BigIntegerField()
    assessment_version = models.BigIntegerField()
    rank = models.PositiveSmallIntegerField()  # 0 is compliant, with every group permitted
    worse_than = models.UUIDField(null=True)  # the revision that signed a better result from the same data
    summary = models.TextField()  # JSON; as text, because PostgreSQL's own JSON type reorders keys
    result = models.TextField()
    # Who is working out the next one, and the job that was ordered for it.
    claim = models.UUIDField(null=True)
    claimed_until = models.DateTimeField(null=True)
    job = models.ForeignKey(Job, models.SET_NULL, null=True, related_name="+")
    job_key = models.CharField(max_length=64, default="")

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["assessment", "regime", "language"], name="one_evaluation_in_a_language")
        ]

    def __str__(self) -> str:
        return self.regime
