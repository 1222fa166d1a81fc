from django.db import models

from accounts.models import Membership


class Notice(models.Model):
    """Something that a member has been mailed about, so that it is not mailed again."""

    membership = models.ForeignKey(Membership, models.CASCADE, related_name="+")
    key = models.CharField(max_length=200)
    batch = models.UUIDField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["membership", "key"], name="one_notice_of_a_thing")]

    def __str__(self) -> str:
        return self.key
