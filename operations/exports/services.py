"""Ordering an export, making it, handing it out and deleting it."""

import tempfile
from collections.abc import Callable
from dataclasses import replace
from datetime import date
from typing import IO, Any

from django.core.files import File
from django.core.files.storage import default_storage
from django.db import transaction
from django.db.models import QuerySet
from django.http import FileResponse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from accounts.actors import Actor
from accounts.models import Event
from accounts.roles import Right
from assessments.models import HealthAccess
from assessments.records.services import writing
from common.errors import ConflictError
from common.pages import download
from common.storage import empty_folder, storage_errors, subfolders
from jobs import queue
from jobs.models import Job
from jobs.running import JobError, Run
from operations.exports.archive import Progress, write_export
from operations.models import EXPORT, EXPORTS_FOLDER, RIGHTS, Export, export_expiry, folder_of

Write = Callable[[Actor, IO[bytes], Progress], str | None]  # may return the state that the file holds


def request_export(*, actor: Actor, kind: str = EXPORT) -> Export:
    """It takes the place of the actor's earlier one of its kind, unless that is still being made."""
    with writing(actor, RIGHTS[kind]):
        has_health_data = kind == EXPORT and Right.READ_HEALTH in actor.rights
        earlier = Export.of(actor, kind).filter(has_health_data=has_health_data).first()
        if earlier and earlier.job.is_open:
            return earlier
        own = Export.objects.filter(job__organisation=actor.organisation, job__requested_by=actor.user)
        _delete(own.filter(job__kind=kind))
        return Export.objects.create(job=queue.enqueue(actor=actor, kind=kind), has_health_data=has_health_data)


def make_export(run: Run) -> None:
    make_file(run, write_export)


def make_file(run: Run, write: Write) -> None:
    export, actor = _order_of(run.job)
    empty_folder(folder_of(run.job))
    run.report(1, _("Collecting the records"))
    with storage_errors(_("The export could not be written")), tempfile.TemporaryFile() as draft:
        state = write(actor, draft, run.report_soon) or ""
        size = draft.tell()
        run.report(95, _("Storing the file"))
        export.file.save("export.zip", File(draft), save=False)
    try:
        with run.finishing():
            made = {"file": export.file.name, "size": size, "state": state}
            Export.objects.filter(pk=export.pk).update(**made, expires_at=export_expiry())
    except BaseException:
        export.file.delete(save=False)
        raise


def _order_of(job: Job) -> tuple[Export, Actor]:
    """The export, and whoever ordered it, with no more rights than they had then."""
    membership = job.organisation.memberships.filter(user=job.requested_by).first()
    actor = Actor.of(membership) if membership else None
    if actor is None or RIGHTS[job.kind] not in actor.rights:
        raise JobError(_("Whoever ordered the file no longer has the role for it."))
    export = Export.of(actor, job.kind).filter(job=job).first()
    if export is None:
        raise JobError(_("The export was deleted, or whoever ordered it may no longer read health data."))
    if not export.has_health_data:
        actor = replace(actor, rights=actor.rights - {Right.READ_HEALTH, Right.EDIT_HEALTH})
    return export, actor


def finished(actor: Actor, kind: str) -> Export | None:
    export = Export.of(actor, kind).exclude(file="").first()
    return export if export and default_storage.exists(str(export.file.name)) else None


def export_response(*, actor: Actor) -> FileResponse:
    if not (export := finished(actor, EXPORT)):
        raise ConflictError(_("There is no export to download. Make a new one, or wait until it is done."))
    _note_download(actor, has_health_data=export.has_health_data)
    response = download(export.file, _file_name(timezone.localdate(export.job.finished_at)), "application/zip")
    Export.objects.filter(pk=export.pk).update(downloaded_at=timezone.now())
    return response


def direct_export_response(*, actor: Actor) -> FileResponse:
    """Made within the request, so it needs no worker, and nothing is stored."""
    actor.require(Right.MANAGE)
    _note_download(actor, has_health_data=Right.READ_HEALTH in actor.rights)
    with storage_errors(_("The export could not be written")):
        file = tempfile.TemporaryFile()  # noqa: SIM115  # the response closes it
        write_export(actor, file, lambda progress, stage: None)
        file.seek(0)
    return FileResponse(file, as_attachment=True, filename=_file_name(timezone.localdate()))


def _file_name(made_on: date) -> str:
    return f"emf-ledger-export-{made_on}.zip"


def _note_download(actor: Actor, *, has_health_data: bool) -> None:
    actor.note(Event.Kind.EXPORTED, actor.organisation)
    if has_health_data:
        HealthAccess.log(actor, [None], gettext_noop("Exported the organisation"))


def delete_exports_after_erasure(*, actor: Actor, **signal: Any) -> None:
    """Those without health data go too, as they name the worker. If a file cannot go, the erasure fails."""
    _delete(Export.objects.filter(job__organisation=actor.organisation))
    for folder in subfolders(f"{EXPORTS_FOLDER}/{actor.organisation.pk}"):
        empty_folder(folder)


def delete_expired_exports() -> None:
    """Also the files that have no row, as after a restore or a worker's death."""
    _delete(Export.objects.filter(expires_at__lte=timezone.now()))
    # Listed before the rows are read, so that an export that is ordered meanwhile is left alone.
    folders = {folder for parent in subfolders(EXPORTS_FOLDER) for folder in subfolders(parent)}
    for folder in folders - {folder_of(export.job) for export in Export.objects.select_related("job")}:
        empty_folder(folder)
        default_storage.delete(folder)


def _delete(exports: QuerySet[Export]) -> None:
    for export in exports.select_related("job"):
        with transaction.atomic():
            # First, so that a worker either has finished, and its file is found, or can no longer finish.
            queue.cancel(export.job, _("The export was deleted."))
            empty_folder(folder_of(export.job))
            export.delete()
