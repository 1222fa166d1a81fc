"""One worker's data: handing it over, and erasing it."""

from datetime import datetime
from typing import Any
from uuid import UUID

from django.apps import apps
from django.db import transaction
from django.db.models import Q, QuerySet
from django.dispatch import Signal
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from accounts.actors import Actor
from accounts.models import Withdrawal
from accounts.roles import Right
from accounts.withdrawals import note_withdrawal
from assessments.records.services import current, store, writing
from assessments.workers.health import HealthAccess, HealthRecord, IndividualAssessment
from assessments.workers.models import Worker
from assessments.workplaces.models import Point
from common.overwriting import overwrite_deleted_rows, rewrite_tables

ERASED = gettext_noop("Erased a worker's data")
worker_erased = Signal()  # sent with `actor` inside the erasure's transaction, for whatever holds a copy


def _health_records(worker: Worker) -> dict[str, QuerySet[Any]]:
    return {
        "individual_assessments": IndividualAssessment.objects.filter(declaration__worker=worker),
        "declarations": worker.declarations.all(),
        "health_surveillance": worker.surveillance.all(),
        "symptoms": worker.symptoms.all(),
    }


def export_worker(*, actor: Actor, worker: Worker) -> dict[str, Any]:
    actor.require(Right.READ_HEALTH)
    HealthAccess.log(actor, [worker.pk], gettext_noop("Exported"))
    return {
        "worker": {"id": worker.pk, "name": worker.name, "job_title": worker.job_title},
        "workplaces": list(worker.workplaces.values_list("name", flat=True)),
        "training": list(worker.trainings.values("date", "trainer", "content")),
        **{name: list(records.values()) for name, records in _health_records(worker).items()},
        "barred_points": list(
            Point.objects.filter(
                pk__in=_health_records(worker)["individual_assessments"].values("barred_points")
            ).values_list("name", flat=True)
        ),
        "access_log": list(HealthAccess.objects.filter(worker=worker).values("at", "user__email", "what", "via")),
    }


def erase_worker(*, actor: Actor, worker: Worker, identity_too: bool) -> None:
    """For good. No revision holds any of it, so no hash breaks. Stored individual documents go with their rows."""
    with writing(actor, Right.EDIT_HEALTH) as version:
        current(actor, worker)
        note_erasure(actor, worker.pk, identity_too=identity_too)
        delete_health_data(worker)
        HealthAccess.log(actor, [None], ERASED)
        if identity_too:
            erase_identity(actor, worker, version)
        worker_erased.send(Worker, actor=actor)
        overwrite_erased_text()


def note_erasure(actor: Actor, worker: UUID, *, identity_too: bool) -> None:
    """So that a restore erases it again."""
    details: dict[str, Any] = {"identity_too": identity_too, "by": str(actor.user.pk)}
    note_withdrawal(Withdrawal.Kind.WORKER, worker, within=actor.organisation.pk, **details)


def overwrite_erased_text() -> None:
    """The last step of any transaction that erases workers' data."""
    health = [model for model in apps.get_models() if issubclass(model, HealthRecord)]
    rewrite_tables([*health, Worker, Worker.history.model])
    transaction.on_commit(overwrite_deleted_rows, robust=True)


def delete_health_data(worker: Worker, which: Q | None = None, until: datetime | None = None) -> int:
    """All of it, or these records and the log's entries up to a time. Returns how many records went."""
    deleted = sum(records.filter(which or Q()).delete()[0] for records in _health_records(worker).values())
    entries = HealthAccess.objects.filter(worker=worker)
    (entries.filter(at__lte=until) if until else entries).update(worker=None)
    return deleted


def erase_identity(actor: Actor, worker: Worker, version: int) -> None:
    worker.workplaces.clear()
    worker.history.all().delete()
    worker.name, worker.job_title, worker.archived_at = _("Erased worker"), "", timezone.now()
    store(actor, worker, version, "erased")
