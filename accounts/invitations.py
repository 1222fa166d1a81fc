"""One-time links: to join an organisation, or to set up the first."""

import secrets
from datetime import timedelta

from django.conf import settings
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.actors import Actor
from accounts.models import Event, Invitation, Membership, Organisation, User
from accounts.roles import Right, Role
from accounts.services import create_organisation, require_admin_of
from accounts.tokens import digest_of
from common import mail
from common.errors import ConflictError

INVITATION_DAYS = 7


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
    invitation.invited_by = actor.membership
    invitation.full_clean(exclude=["digest", "expires_at"])
    actor.note(Event.Kind.INVITED, f"{email} ({invitation.get_role_display()})")
    return _issue(invitation)


def mail_invitation(*, actor: Actor, email: str, path: str) -> bool:
    """False if the admin has to pass the link on."""
    subject = _("Join %s in EMF Ledger") % " ".join(actor.organisation.name.split())
    text = _("%(admin)s invites you. Open this link to join:") % {"admin": actor.user}
    if not settings.MAIL_IS_SET_UP:
        return False
    return mail.send(kind="invitation", subject=subject, text=f"{text}\n{settings.BASE_URL}{path}", to=email)


@transaction.atomic
def withdraw_invitation(*, actor: Actor, invitation: Invitation) -> None:
    require_admin_of(actor, invitation.organisation)
    actor.note(Event.Kind.UNINVITED, invitation.email)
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
def accept_invitation(
    *, invitation: Invitation, user: User, organisation_name: str = "", country: str = ""
) -> Membership:
    """`user` is signed in already, or new and unsaved. A link never sets the password of an existing account."""
    if not Invitation.objects.filter(pk=invitation.pk).delete()[0]:
        raise ConflictError(_("This link has been used already."))
    if invitation.email and invitation.email != user.email:
        raise PermissionDenied(_("This invitation is for another email address."))
    user.full_clean()
    user.save()
    if invitation.organisation is None:
        return create_organisation(name=organisation_name, admin_email=user.email, country=country).membership
    membership = Membership(
        organisation=invitation.organisation, user=user, role=invitation.role, health_access=invitation.health_access
    )
    Actor.of(membership).stamp(membership)
    membership.save()
    return membership


def _is_set_up() -> bool:
    return Organisation.objects.filter(is_demo=False).exists()
