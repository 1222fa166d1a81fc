"""The one way in which a record is written: right, ownership, version, validation and history together."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from uuid import UUID

from django.apps import apps
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction
from django.db.models.functions import Greatest
from django.dispatch import Signal
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.actors import Actor
from accounts.roles import Right
from assessments.records.models import AnyRecord, ChangeCount, Record, Removal
from common.errors import ConflictError, StaleError

record_changed = Signal()  # with `actor`, `record` and `before`, inside the transaction


@contextmanager
def writing(actor: Actor, right: Right) -> Iterator[int]:
    """A transaction in which no one else writes for the organisation. Yields the version of what it writes."""
    actor.require(right)
    with transaction.atomic():
        counts = ChangeCount.objects.filter(organisation=actor.organisation)
        raised = Greatest("count", "floor") + 1
        if not counts.update(count=raised):
            ChangeCount.objects.get_or_create(organisation=actor.organisation)
            counts.update(count=raised)
        yield counts.get().count


def save_record(*, actor: Actor, record: AnyRecord, related: Mapping[str, Iterable[Record]] | None = None) -> AnyRecord:
    """Creates or changes a record. `related` holds the many-to-many fields to set."""
    sets = {name: list(members) for name, members in (related or {}).items()}
    with writing(actor, record.right_to_change()) as version:
        stored = None
        if record._state.adding:
            record.organisation = actor.organisation
            if type(record).objects.filter(pk=record.pk).exists():
                raise ConflictError(_("This id is in use already."))
        else:
            stored = current(actor, record)
            if stored.archived_at:
                raise ConflictError(_("The record is archived. Restore it before changing it."))
            stored.check_unlocked()
            for name in record.fixed_fields:
                if record.serializable_value(name) != stored.serializable_value(name):
                    raise ValidationError({name: _("This cannot be changed once the record is made.")})
        _check_references(actor, record, sets)
        record.full_clean(validate_unique=False, validate_constraints=False)
        record.clean_related(sets)
        store(actor, record, version)
        for name, members in sets.items():
            before = set(getattr(record, name).all())
            getattr(record, name).set(members)
            touch(record.moved_between(actor, before ^ set(members)), record.counters, version)
        if stored:
            record_changed.send(type(record), actor=actor, record=record, before=stored)
    return record


def archive_record(*, actor: Actor, record: Record, archived: bool = True) -> None:
    with writing(actor, record.right_to_change()) as version:
        if bool(current(actor, record).archived_at) != archived:
            record.archived_at = timezone.now() if archived else None
            if not archived:
                record.check_restorable()
                joined = {each for field in record._meta.many_to_many for each in getattr(record, field.name).all()}
                touch(record.moved_between(actor, joined), record.counters, version)
            store(actor, record, version)


def refuse_removed(actor: Actor, pk: UUID | None) -> None:
    """A request that is repeated late must not bring back what was removed since."""
    if pk and Removal.objects.filter(organisation=actor.organisation, record_id=pk).exists():
        raise ConflictError(_("This record was made, and it was removed afterwards."))


def current(actor: Actor, record: AnyRecord) -> AnyRecord:
    """The stored record, which must be the actor's and unchanged since `record` was read."""
    stored: AnyRecord | None = type(record).objects.of(actor).filter(pk=record.pk).first()
    if stored is None:
        raise PermissionDenied
    if stored.version != record.version:
        raise StaleError(_("Someone else has changed this record meanwhile. Look at their change, then save again."))
    return stored


def store(actor: Actor, record: Record, version: int, what: str = "") -> None:
    """The last step of a service, inside `writing`. `what` tells the history of a change that no field shows."""
    record.version, record.updated_at = version, timezone.now()
    actor.stamp(record, what)
    record.save()
    touch(record.affected_workplaces(), record.counters, version)


def touch(workplaces: Iterable[UUID], counters: Iterable[str], version: int) -> None:
    affected = apps.get_model("assessments", "Workplace").objects.filter(pk__in=list(workplaces))
    affected.update(**dict.fromkeys(counters, version))


def _check_references(actor: Actor, record: Record, sets: Mapping[str, list[Record]]) -> None:
    references = [(field.name, getattr(record, field.name, None)) for field in record._meta.fields if field.is_relation]
    for name, other in [*references, *((name, member) for name, members in sets.items() for member in members)]:
        if isinstance(other, Record):
            if other.organisation_id != actor.organisation.pk:
                raise ValidationError({name: _("There is no such record.")})
            if other.archived_at and record._state.adding:
                raise ValidationError({name: _("This record is archived. Restore it first.")})
