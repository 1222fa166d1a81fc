"""Organisations and their members."""

from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from accounts.actors import Actor
from accounts.models import Membership, Organisation, User
from accounts.roles import Right, Role


@transaction.atomic
def create_organisation(*, name: str, admin_email: str, country: str = "", is_demo: bool = False) -> Actor:
    organisation = Organisation(name=name.strip(), country=country, is_demo=is_demo)
    organisation.full_clean()
    membership = Membership(organisation=organisation, user=user_with(admin_email), role=Role.ADMIN, health_access=True)
    for made in (organisation, membership):
        vars(made)["_change_reason"] = "set-up"
        made.save()
    return Actor.of(membership, "command")


def rename_user(*, user: User, name: str) -> None:
    """Signed revisions keep the name that was typed then."""
    user.name = name
    user.full_clean(exclude=["password"])
    user.save(update_fields=["name"])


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
    require_admin_of(actor, organisation)
    organisation.full_clean()
    actor.stamp(organisation)
    organisation.save()


@transaction.atomic
def save_membership(*, actor: Actor, membership: Membership) -> None:
    require_admin_of(actor, membership.organisation)
    if membership.role != Role.ADMIN:
        _keep_an_admin(membership)
        membership.invitations.all().delete()
    membership.full_clean()
    actor.stamp(membership)
    membership.save()


@transaction.atomic
def remove_member(*, actor: Actor, membership: Membership) -> None:
    """The member's tokens, and the open invitations that they made, go with the membership."""
    require_admin_of(actor, membership.organisation)
    _keep_an_admin(membership)
    actor.stamp(membership)
    membership.delete()


def _keep_an_admin(leaving: Membership) -> None:
    Organisation.objects.select_for_update().get(pk=leaving.organisation_id)
    if not leaving.organisation.memberships.filter(role=Role.ADMIN).exclude(pk=leaving.pk).exists():
        raise ValidationError(_("An organisation needs an admin. Make someone else an admin first."))


def require_admin_of(actor: Actor, organisation: Organisation | None) -> None:
    actor.require(Right.MANAGE)
    if organisation != actor.organisation:
        raise PermissionDenied
