"""Organisations, invitations and members."""

import secrets
from datetime import timedelta

from django.conf import settings
from django.core.exceptions import PermissionDenied, ValidationError
from django.core.mail import send_mail
from django.db import transaction
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.actors import Actor
from accounts.models import Invitation, Membership, Organisation, User
from accounts.roles import Right, Role
from accounts.tokens import digest_of
from common.errors import ConflictError

INVITATION_DAYS = 7


@transaction.atomic
def create_organisation(*, name: str, admin_email: str, is_demo: bool = False) -> Actor:
    organisation = Organisation(name=name.strip(), is_demo=is_demo)
    organisation.full_clean()
    vars(organisation)["_change_reason"] = "set-up"
    organisation.save()
    membership = Membership.objects.create(
        organisation=organisation, user=user_with(admin_email), role=Role.ADMIN, health_access=True
    )
    return Actor.of(membership, "command")


def user_with(email: str) -> User:
    """The user with this address; a new one has no password yet."""
    email = email.strip().lower()
    if user := User.objects.filter(email=email).first():
        return user
    user = User(email=email)
    user.set_unusable_password()
    user.full_clean()
    user.save()
    return user


@transaction.atomic
def save_organisation(*, actor: Actor, organisation: Organisation) -> None:
    _require_admin_of(actor, organisation)
    organisation.full_clean()
    actor.stamp(organisation)
    organisation.save()


@transaction.atomic
def first_invitation() -> str | None:
    """While there is no organisation but the demo: the path of a new set-up link, which ends any earlier one."""
    Invitation.objects.filter(organisation=None).delete()
    return None if _is_set_up() else _issue(Invitation(role=Role.ADMIN, health_access=True))


@transaction.atomic
def invite(*, actor: Actor, email: str, role: str, health_access: bool) -> str:
    """The path of the link."""
    actor.require(Right.MANAGE)
    email = email.strip().lower()
    if actor.organisation.memberships.filter(user__email=email).exists():
        raise ValidationError({"email": _("This person is a member already.")})
    actor.organisation.invitations.filter(email=email).delete()
    invitation = Invitation(organisation=actor.organisation, email=email, role=role, health_access=health_access)
    invitation.full_clean(exclude=["digest", "expires_at"])
    return _issue(invitation)


def mail_invitation(*, actor: Actor, email: str, path: str) -> bool:
    """False if the admin has to pass the link on."""
    subject = _("Join %s in EMF Ledger") % " ".join(actor.organisation.name.split())
    text = _("%(admin)s invites you. Open this link to join:") % {"admin": actor.user}
    return settings.MAIL_IS_SET_UP and bool(
        send_mail(subject, f"{text}\n{settings.BASE_URL}{path}", None, [email], fail_silently=True)
    )


def withdraw_invitation(*, actor: Actor, invitation: Invitation) -> None:
    _require_admin_of(actor, invitation.organisation)
    invitation.delete()


def _issue(invitation: Invitation) -> str:
    secret = secrets.token_urlsafe(32)
    invitation.digest, invitation.expires_at = digest_of(secret), timezone.now() + timedelta(days=INVITATION_DAYS)
    invitation.save()
    return reverse("join", args=[secret])


def open_invitation(secret: str) -> Invitation | None:
    invitation = Invitation.objects.filter(digest=digest_of(secret), expires_at__gt=timezone.now()).first()
    return None if invitation is None or (invitation.organisation is None and _is_set_up()) else invitation


@transaction.atomic
def accept_invitation(*, invitation: Invitation, user: User, organisation_name: str = "") -> Membership:
    """`user` is signed in already, or new and unsaved. A link never sets the password of an existing account."""
    if not Invitation.objects.filter(pk=invitation.pk).delete()[0]:
        raise ConflictError(_("This link has been used already."))
    if invitation.email and invitation.email != user.email:
        raise PermissionDenied(_("This invitation is for another email address."))
    user.full_clean()
    user.save()
    if invitation.organisation is None:
        return create_organisation(name=organisation_name, admin_email=user.email).membership
    membership = Membership(
        organisation=invitation.organisation, user=user, role=invitation.role, health_access=invitation.health_access
    )
    Actor.of(membership).stamp(membership)
    membership.save()
    return membership


@transaction.atomic
def save_membership(*, actor: Actor, membership: Membership) -> None:
    _require_admin_of(actor, membership.organisation)
    if membership.role != Role.ADMIN:
        _keep_an_admin(membership)
    membership.full_clean()
    actor.stamp(membership)
    membership.save()


@transaction.atomic
def remove_member(*, actor: Actor, membership: Membership) -> None:
    """The member's tokens go with the membership."""
    _require_admin_of(actor, membership.organisation)
    _keep_an_admin(membership)
    actor.stamp(membership)
    membership.delete()


def _keep_an_admin(leaving: Membership) -> None:
    Organisation.objects.select_for_update().get(pk=leaving.organisation_id)
    if not leaving.organisation.memberships.filter(role=Role.ADMIN).exclude(pk=leaving.pk).exists():
        raise ValidationError(_("An organisation needs an admin. Make someone else an admin first."))


def _require_admin_of(actor: Actor, organisation: Organisation | None) -> None:
    actor.require(Right.MANAGE)
    if organisation != actor.organisation:
        raise PermissionDenied


def _is_set_up() -> bool:
    return Organisation.objects.filter(is_demo=False).exists()
