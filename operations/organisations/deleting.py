"""Deleting an organisation, which is allowed only once someone holds an export of all of it."""

from collections.abc import Iterable
from typing import Any
from uuid import UUID

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from accounts.actors import Actor
from accounts.models import User
from accounts.roles import Right
from assessments.records.services import writing
from assessments.revisions.keeping import running_periods
from common.errors import ConflictError
from operations.erasing import erase_organisation
from operations.exports.tables import owned_models, rows_of, state_of
from operations.models import Export


def obstacle(actor: Actor) -> str | None:
    """What must be done before this admin may delete the organisation."""
    export = Export.of(actor).exclude(file="").first()
    if Right.READ_HEALTH not in actor.rights:
        return _("An export is whole only with health data, so you need the health permission. An admin can give it.")
    if export is None or not export.has_health_data:
        return _("Make an export first, and download it.")
    if export.state != state_of(actor.organisation.pk):
        return _("The organisation has changed since your export. Make a new one, and download it.")
    if export.downloaded_at is None:
        return _("Download your export first. It is deleted together with the organisation.")
    return None


def delete_organisation(*, actor: Actor, typed_name: str, keeps_export: bool = False) -> None:
    with writing(actor, Right.MANAGE):
        if cause := obstacle(actor):
            raise ConflictError(cause)
        if typed_name.split() != actor.organisation.name.split():
            raise ValidationError({"name": _("This is not the organisation's name. Nothing was deleted.")})
        if not keeps_export and running_periods(actor.organisation):
            raise ValidationError(_("The law still wants these records kept. Confirm that you will keep the export."))
        accounts = _accounts_in(actor.organisation.pk) - {actor.user.pk}
        erase_organisation(actor.organisation.pk)
        for user in User.objects.filter(pk__in=accounts, may_make_organisations=False):
            if not _is_named_anywhere(user):
                user.delete()


def _user_columns() -> Iterable[tuple[Any, str]]:
    return (
        (model, field.name) for model in owned_models() for field in model._meta.fields if field.related_model is User
    )


def _accounts_in(organisation: UUID) -> set[UUID]:
    columns = (rows_of(model, organisation).order_by().values_list(name, flat=True) for model, name in _user_columns())
    return {pk for column in columns for pk in column.distinct() if pk}


def _is_named_anywhere(user: User) -> bool:
    """As a member of another organisation, or in its history."""
    return any(model._base_manager.filter(**{name: user}).exists() for model, name in _user_columns())
