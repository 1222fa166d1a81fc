import hashlib
import json
import uuid
from typing import Any, ClassVar, NoReturn

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from accounts.models import Organisation, User
from assessments.risk_assessments.models import Assessment


class FrozenError(Exception):
    """Code tried to change or delete a signed revision."""


def _refuse(*args: Any, **kwargs: Any) -> NoReturn:
    raise FrozenError("A signed revision cannot be changed or deleted.")


class Revisions(models.QuerySet["Revision"]):
    update = delete = bulk_update = _refuse


class Revision(models.Model):
    """One signed state of an assessment. The snapshot is the record; the other columns repeat parts of it."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    assessment = models.ForeignKey(Assessment, models.PROTECT, related_name="revisions")
    number = models.PositiveIntegerField()
    snapshot = models.TextField()  # JSON, kept as the very text that was hashed; it holds the previous hash
    sha256 = models.CharField(max_length=64)
    previous_sha256 = models.CharField(max_length=64, blank=True)
    status = models.CharField(max_length=20)
    signer = models.CharField(max_length=200)
    signed_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    signed_at = models.DateTimeField()
    review_on = models.DateField()
    version = models.BigIntegerField()  # of the organisation's writes; later ones may call for a review
    law_digest = models.CharField(max_length=64)
    keep_until = models.DateField(null=True, blank=True)  # where the law sets a period
    follow_ups = models.JSONField(null=True, blank=True)

    objects: ClassVar[Revisions] = Revisions.as_manager()  # type: ignore[assignment]

    class Meta:
        ordering = ["-number"]
        constraints = [models.UniqueConstraint(fields=["assessment", "number"], name="one_revision_of_a_number")]

    def __str__(self) -> str:
        return _("Revision %d") % self.number

    def save(self, *args: Any, **kwargs: Any) -> None:
        if not self._state.adding:
            _refuse()
        super().save(force_insert=True)

    def get_absolute_url(self) -> str:
        return reverse("revision-detail", args=[self.pk])

    delete = _refuse

    @property
    def data(self) -> dict[str, Any]:
        data: dict[str, Any] = json.loads(self.snapshot)
        return data

    @property
    def is_intact(self) -> bool:
        return sha256_of(self.snapshot) == self.sha256


def sha256_of(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()
