import uuid
from typing import Any, ClassVar

from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from simple_history.models import HistoricalRecords

from accounts.roles import Role
from languages import local


class Users(BaseUserManager["User"]):
    def get_by_natural_key(self, username: str | None) -> "User":
        return self.get(email=(username or "").strip().lower())


class User(AbstractBaseUser):
    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    email = models.EmailField(_("email address"), unique=True)
    name = models.CharField(_("name"), max_length=200, blank=True)
    language = models.CharField(max_length=2, blank=True, default="", editable=False)  # blank follows the browser
    is_active = models.BooleanField(default=True)
    may_make_organisations = models.BooleanField(default=False, editable=False)  # only the operator's command sets it
    created_at = models.DateTimeField(default=timezone.now, editable=False)

    USERNAME_FIELD = EMAIL_FIELD = "email"
    objects: ClassVar[Users] = Users()

    def __str__(self) -> str:
        return self.name or self.email

    def save(self, *args: Any, **kwargs: Any) -> None:
        self.email = self.email.strip().lower()
        super().save(*args, **kwargs)


class Country(models.TextChoices):
    AUSTRIA = "AT", _("Austria")
    FRANCE = "FR", _("France")
    GERMANY = "DE", _("Germany")
    GREAT_BRITAIN = "GB", _("Great Britain")
    ITALY = "IT", _("Italy")
    SPAIN = "ES", _("Spain")
    OTHER_EU = "EU", _("Another country of the EU")
    UNITED_STATES = "US", _("United States")
    ELSEWHERE = "ZZ", _("Elsewhere")


class Organisation(models.Model):
    class Paper(models.TextChoices):
        A4 = "A4", "A4"
        LETTER = "Letter", _("US Letter")

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    name = models.CharField(_("name"), max_length=200)
    country = models.CharField(_("country"), max_length=2, choices=Country, blank=True, default="")
    paper = models.CharField(_("paper size of documents"), max_length=10, choices=Paper, default=Paper.A4)
    requires_two_factor = models.BooleanField(_("Every member must use two-factor sign-in"), default=False)
    logo = models.BinaryField(default=b"", blank=True)  # a small PNG
    is_demo = models.BooleanField(default=False, editable=False)
    created_at = models.DateTimeField(default=timezone.now, editable=False)
    history = HistoricalRecords(excluded_fields=["logo"])

    def __str__(self) -> str:
        return self.name


class Grant(models.Model):
    """What a person may do in an organisation."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    role = models.CharField(
        _("role"),
        max_length=20,
        choices=Role,
        default=Role.ASSESSOR,
        help_text=_(
            "A viewer reads. A surveyor keeps workplaces, sources and surveys, and sees no workers. "
            "An assessor also keeps workers and assessments. An admin also manages members."
        ),
    )
    health_access = models.BooleanField(
        _("May see health declarations"),
        default=False,
        help_text=_("Who has declared an implant or a pregnancy. This has no effect for a surveyor."),
    )
    created_at = models.DateTimeField(default=timezone.now, editable=False)

    class Meta:
        abstract = True


class Membership(Grant):
    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="memberships")
    user = models.ForeignKey(User, models.PROTECT, related_name="memberships")
    history = HistoricalRecords()

    class Meta:
        ordering = ["created_at"]
        constraints = [models.UniqueConstraint(fields=["organisation", "user"], name="one_membership_each")]

    def __str__(self) -> str:
        return f"{self.user} ({self.get_role_display()})"


class Invitation(Grant):
    """A one-time link. With no organisation, it sets up the installation's first."""

    organisation = models.ForeignKey(Organisation, models.PROTECT, null=True, related_name="invitations")
    email = models.EmailField(_("email address"))
    digest = models.CharField(max_length=64, unique=True)
    expires_at = models.DateTimeField()
    # It ends with its maker's rights, or a removed admin could come back through a link of their own.
    invited_by = models.ForeignKey(Membership, models.CASCADE, null=True, blank=True, related_name="invitations")

    def __str__(self) -> str:
        return self.email


class ApiToken(models.Model):
    """Only the digest is kept. A token never has more rights than its member has at the time of use."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    membership = models.ForeignKey(Membership, models.CASCADE, related_name="tokens")
    name = models.CharField(_("name"), max_length=200, help_text=_("What it is for, like “Survey tablet 2”."))
    digest = models.CharField(max_length=64, unique=True)
    scope = models.CharField(
        _("what it may do"),
        max_length=20,
        default="all",
        choices=[
            ("survey", _("Read and write workplaces, sources and surveys")),
            ("read", _("Read only")),
            ("all", _("All that I may do")),
        ],
    )
    health_access = models.BooleanField(_("May see health declarations"), default=False)
    created_at = models.DateTimeField(default=timezone.now, editable=False)
    expires_at = models.DateTimeField(null=True, blank=True)
    revoked_at = models.DateTimeField(null=True, blank=True)
    last_used_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        ordering = ["-created_at"]

    def __str__(self) -> str:
        return self.name

    @property
    def is_live(self) -> bool:
        return self.revoked_at is None and (self.expires_at is None or self.expires_at > timezone.now())


class Event(models.Model):
    """For the history: something that a member did and that changes no record."""

    class Kind(models.TextChoices):
        INVITED = "invited", _("Invited")
        UNINVITED = "uninvited", _("Invitation withdrawn")
        TOKEN_MADE = "token_made", _("API token made")
        TOKEN_REVOKED = "token_revoked", _("API token revoked")
        TWO_FACTOR_ON = "two_factor_on", _("Two-factor sign-in turned on")
        TWO_FACTOR_OFF = "two_factor_off", _("Two-factor sign-in turned off")
        EXPORTED = "exported", _("Everything exported")
        HANDED_OVER = "handed_over", _("Hand-over archive downloaded")
        LOADED = "loaded", _("Loaded from an export")
        REARRANGED = "rearranged", _("Mistake put right")

    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="events")
    user = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")  # none for the operator's commands
    via = models.CharField(max_length=20)
    kind = models.CharField(max_length=20, choices=Kind)
    subject = models.TextField()
    at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return local.labelled(self.get_kind_display(), self.subject)


class Withdrawal(models.Model):
    """An erasure or a change of access, which restoring an earlier backup must not undo. It holds ids, and no names."""

    class Kind(models.TextChoices):
        ORGANISATION = "organisation"  # deleted
        WORKER = "worker"  # erased
        EARLIER_ERASURES = "earlier_erasures"  # from before this table, when it was not kept whose data went
        TOKEN = "token"  # revoked
        MEMBER = "member"  # removed
        RIGHTS = "rights"  # of a member, as they now are
        INVITATION = "invitation"  # withdrawn or used
        PASSWORD = "password"  # changed
        ACCOUNT = "account"  # what a user may do in the whole installation, as it now is
        SECOND_FACTOR = "second_factor"  # turned off
        RECOVERY_CODE = "recovery_code"  # used
        TWO_FACTOR_RULE = "two_factor_rule"  # of an organisation, as it now is

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    kind = models.CharField(max_length=20, choices=Kind)
    within = models.UUIDField(null=True)  # the organisation, which it outlasts
    subject = models.CharField(max_length=64)  # an id or a digest
    details = models.JSONField(default=dict)
    at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return f"{self.kind} {self.subject}"
