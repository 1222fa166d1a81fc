"""Reading an uploaded file, and storing what it holds. A request or a job does it."""

import re
from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import asdict, replace
from datetime import date
from typing import Any

from django.core.exceptions import PermissionDenied, ValidationError
from django.utils.translation import gettext as _

from accounts.actors import Actor
from accounts.roles import Right
from assessments.imports.models import Import, MappingProfile
from assessments.imports.preview import preview_of
from assessments.instruments.models import Instrument
from assessments.readers.contract import Imported, Options, RefusedError
from assessments.readers.flags import without_flags
from assessments.records.services import save_record, writing
from assessments.surveys.models import Survey, SurveyFile
from assessments.surveys.services import add_measurements, set_operating_conditions
from assessments.workplaces.models import Point
from common.errors import ConflictError
from common.storage import opened
from common.text import storable
from jobs.running import JobError, Run

State = Import.State


def run_import(run: Run) -> None:
    upload = Import.objects.filter(job=run.job).first()
    membership = run.job.organisation.memberships.filter(user=run.job.requested_by).first()
    if upload is None or membership is None:
        raise JobError(_("The upload was discarded, or whoever made it is no longer a member."))
    try:
        process(Actor.of(membership), upload, run.report, run.finishing)
    except PermissionDenied as error:
        raise JobError(str(error)) from None


def _signatures(upload: Import) -> list[list[str]]:
    table = upload.table or {}
    return list(table.get("signatures") or [table.get("headers", [])])


def headers_of(upload: Import) -> list[str]:
    """What the next file of its kind will be recognised by."""
    return _signatures(upload)[0]


def profile_for(upload: Import) -> MappingProfile | None:
    def named(headers: list[str]) -> list[str]:
        return [header for header in headers if header and not re.fullmatch(r"column \d+", header)] or headers

    own = [named(headers) for headers in _signatures(upload) if headers]
    profiles = MappingProfile.objects.filter(organisation=upload.organisation_id, archived_at=None)
    fitting = [profile for profile in profiles if named(profile.headers) in own]
    return min(fitting, key=lambda profile: profile.headers != headers_of(upload), default=None)


def has_account(upload: Import) -> bool:
    """A preview from an earlier release has none, and asked no questions."""
    return "accounts" in (upload.preview or {})


def _read(upload: Import) -> Imported:
    from assessments.readers.files import read_file
    from assessments.readers.guessing import inspect

    with opened(upload.file) as file:
        data = file.read()
    if upload.preview is None and upload.refusal is None:  # its first reading
        upload.table = storable(asdict(table)) if (table := inspect(data, upload.name)) else None
        if "columns" not in upload.options and (profile := profile_for(upload)):
            upload.options, upload.profile = profile.options | upload.options, profile.name
    options = Options(**upload.options)
    is_elsewhere = options.first_row or options.sheet or (upload.table or {}).get("was_moved")
    if is_elsewhere and (table := inspect(data, upload.name, options)):
        # The next file is first looked at with no options, so it must be recognised by what that finds.
        upload.table = storable(asdict(table)) | {"signatures": _signatures(upload), "was_moved": True}
    return read_file(data, upload.name, options)


def process(
    actor: Actor,
    upload: Import,
    report: Callable[[int, str], None],
    finishing: Callable[[], AbstractContextManager[Any]],
) -> None:
    storing = upload.state == State.STORING
    unchanged = Import.objects.filter(pk=upload.pk, state=upload.state, job=upload.job)
    report(15, _("Reading the file"))
    try:
        imported = _read(upload)
        report(60, _("Storing the measurements") if storing else _("Preparing the preview"))
        upload.preview = upload.preview if storing and has_account(upload) else storable(preview_of(imported))
        upload.state, upload.refusal = State.STORED if storing else State.PREVIEWED, None
        with finishing(), writing(actor, Right.SURVEY):
            if unchanged.exists():  # of two confirmations at once, only one stores
                if storing:
                    _store(replace(actor, via="import"), upload, imported)
                upload.save()
    except (RefusedError, ValidationError, ConflictError) as error:
        with finishing():
            kept = {"options": upload.options, "profile": upload.profile, "table": upload.table}
            unchanged.update(state=State.REFUSED, preview=None, refusal=storable(_refusal(error)), **kept)


def _refusal(error: RefusedError | ValidationError | ConflictError) -> dict[str, Any]:
    if isinstance(error, RefusedError):
        return {
            "faults": list(map(asdict, error.faults)),
            "count": error.count,
            "lines": list(map(without_flags, error.lines())),
            "needs": error.needs,
            "accounts": list(map(asdict, error.accounts)),
        }
    causes = error.messages if isinstance(error, ValidationError) else [str(error)]
    faults = [{"cause": cause, "row": None, "column": ""} for cause in causes]
    return {"faults": faults, "count": len(causes), "lines": causes, "needs": []}


def _store(actor: Actor, upload: Import, imported: Imported) -> None:
    if upload.survey is None:
        own = dict(upload.new_survey)
        instruments = Instrument.objects.of(actor).filter(pk__in=own.pop("instruments"))
        survey = Survey(workplace=upload.workplace, **own | {"date": date.fromisoformat(own["date"])})
        upload.survey = save_record(actor=actor, record=survey, related={"instruments": instruments})
    own = {name: getattr(upload, name) for name in ("name", "size", "sha256", "options")}
    notes = storable([without_flags(note) for note in imported.notes])
    kept = SurveyFile(file=upload.file.name, format=storable(imported.format), notes=notes, **own)
    add_measurements(actor=actor, survey=upload.survey, measurements=imported.measurements, file=kept)
    set_operating_conditions(actor=actor, survey=upload.survey, conditions=imported.operating_conditions, keep=True)
    positions = {name.casefold(): list(at) for name, at in imported.positions.items()}
    mapped = [point for point in upload.workplace.points.all() if point.name_key in positions] if positions else []
    for point in mapped:
        point.position = {"file": str(kept.pk), "name": kept.name, "at": positions[point.name_key]}
    Point.objects.bulk_update(mapped, ["position"], batch_size=500)
