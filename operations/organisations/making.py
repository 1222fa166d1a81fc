"""Who may make organisations in the browser, and making one."""

from uuid import UUID, uuid5

from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from accounts.models import Membership, Organisation, User
from accounts.roles import Role


def permit(*, user: User, permitted: bool) -> None:
    user.may_make_organisations = permitted
    user.save(update_fields=["may_make_organisations"])


def require_permission(user: User) -> None:
    if not user.may_make_organisations:
        raise PermissionDenied(_("Making organisations needs a permission from whoever runs this installation."))


@transaction.atomic
def make_organisation(*, user: User, name: str, key: UUID, country: str = "") -> Membership:
    """The user becomes its admin. A form that is sent twice has one `key`, and makes one organisation."""
    require_permission(User.objects.select_for_update().get(pk=user.pk))
    organisation = Organisation(id=uuid5(user.pk, f"{key} {name}"), name=name, country=country)
    for held in user.memberships.select_related("organisation"):
        if held.organisation_id == organisation.pk:
            return held
        if held.organisation.name.casefold() == name.casefold():
            raise ValidationError({"name": _("You have an organisation of this name already.")})
    organisation.full_clean()
    membership = Membership(organisation=organisation, user=user, role=Role.ADMIN, health_access=True)
    for made in (organisation, membership):
        vars(made).update(_history_user=user, _change_reason="form")
        made.save()
    return membership
