"""Upload, preview, confirm. A preview is worked out afresh each time, against the records as they are then."""

import hashlib
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import asdict, replace
from datetime import timedelta
from pathlib import PurePath
from typing import Any
from uuid import UUID, uuid4

from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.actors import Actor
from accounts.roles import Right
from assessments.readers.contract import Fault, RefusedError, column_title
from assessments.records.services import archive_record, save_record, writing
from assessments.register_imports import columns
from assessments.register_imports.cells import Cells, Row
from assessments.register_imports.health import names_a_condition
from assessments.register_imports.instruments import add_instruments
from assessments.register_imports.models import RegisterImport
from assessments.register_imports.plan import Plan, Step
from assessments.register_imports.reading import Table, read_lists
from assessments.register_imports.sources import add_sources
from assessments.register_imports.workers import add_workers
from assessments.register_imports.workplaces import Directory
from assessments.sites.copying import copy_evidence
from assessments.sites.matching import Kind, apply_matches, kinds_of
from assessments.workplaces.models import Source
from common.errors import ConflictError
from common.overwriting import rewrite_tables
from languages import local
from limits.notation.unstated import unstated_in

KEPT_UNCONFIRMED = timedelta(days=1)
State = RegisterImport.State


def start_import(
    *,
    actor: Actor,
    name: str,
    data: bytes,
    kind: str = "",
    likely: str = "",
    options: Mapping[str, Any] | None = None,
    id: UUID | None = None,
) -> RegisterImport:
    """Raises RefusedError if the file holds no list. Bad rows show in its plan."""
    actor.require(columns.MODELS[kind].write_right if kind else Right.SURVEY)
    given = {name: value for name, value in (options or {}).items() if value}
    chosen, sheet = given.get("columns", {}), given.get("sheet", "")
    tables, notes = read_lists(data, name, kind=kind, likely=likely, chosen=chosen, sheet=sheet)
    for table in tables:
        actor.require(columns.MODELS[table.kind].write_right)
    upload = RegisterImport(
        id=id or uuid4(), organisation=actor.organisation, user=actor.user, kind=kind, size=len(data)
    )
    upload.name = "".join(filter(str.isprintable, PurePath(name).name))[-255:]
    upload.sha256, upload.options = hashlib.sha256(data).hexdigest(), given
    upload.tables, upload.notes = list(map(asdict, tables)), notes
    with writing(actor, Right.SURVEY):
        if RegisterImport.objects.filter(pk=upload.pk).exists():
            if earlier := RegisterImport.of(actor).filter(pk=upload.pk, sha256=upload.sha256, kind=kind).first():
                return earlier
            raise ConflictError(_("This id is in use already, for other content."))
        upload.save()
    return upload


def tables_of(upload: RegisterImport) -> list[Table]:
    return [Table(**table) for table in upload.tables]


def choice_key(table: Table, header: str) -> str:
    """In `columns`, a header may have its sheet before it, as in `Machines!Type`."""
    return f"{table.sheet}!{header}" if table.sheet else header


def plan_of(actor: Actor, upload: RegisterImport) -> Plan:
    plan = Plan(actor, upload.options, notes=list(upload.notes))
    rows: dict[str, list[Row]] = defaultdict(list)
    for table in tables_of(upload):
        actor.require(columns.MODELS[table.kind].write_right)
        rows[table.kind] += _rows(plan, table)
    directory = Directory(plan)
    directory.add_rows(rows["workplaces"])
    add_sources(plan, directory, rows["sources"])
    add_workers(plan, directory, rows["workers"])
    add_instruments(plan, rows["instruments"])
    plan.steps.sort(key=lambda step: list(columns.MODELS).index(step.kind))
    plan.validate()
    for step in plan.steps:
        if step.is_written and names_a_condition(step.row.values.get("description", "")):
            note = _("Row %d speaks of an implant or a pregnancy. Everyone can read it, so it must be about nobody.")
            plan.notes.append(note % step.row.number)
    if archived := [str(step.record) for step in plan.steps if step.action == "archived"]:
        note = _("These are archived, and stay so. Restore any that are in use again: %s.")
        plan.notes.append(note % local.with_semicolons(archived[:20]))
    return plan


def _rows(plan: Plan, table: Table) -> list[Row]:
    given = plan.options.get("columns", {})
    chosen = {name: own for name in table.headers if (own := given.get(choice_key(table, name)) or given.get(name))}
    targets = columns.mapped(table.kind, table.headers, chosen)
    plan.targets.append(targets)
    for header in table.withheld:
        note = _("The column “%s” looks like health data, and was dropped. Record a declaration on the worker's page.")
        plan.notes.append(note % header)
    if unknown := [header for header, target in zip(table.headers, targets, strict=True) if not target]:
        plan.notes.append(
            _("These columns are not known, and are left out: %s.") % local.with_semicolons(map(column_title, unknown))
        )
    used = [target for target in targets if target not in ("", columns.IGNORE)]
    cause = ""
    if len(set(used)) < len(used):
        cause = _("Two columns have the same meaning. Leave one of them out.")
    elif not {*columns.NAMING, "asset_number", "serial_number"} & set(used):
        cause = _("No column holds the name. Say which one does.")
    if cause:
        plan.faults.append(Fault(cause, table.header_row, sheet=table.sheet))
        plan.needs.add("columns")
        return []
    cells = Cells(table, targets, plan.options)
    rows = list(cells.rows())
    plan.faults += cells.faults
    plan.needs |= {unstated_in(fault.cause) for fault in cells.faults} - {""}
    if cells.withheld:
        numbers = ", ".join(map(str, cells.withheld[:20]))
        plan.notes.append(_("Cells that look like health data were dropped, in these rows: %s.") % numbers)
    return rows


def refusal_of(plan: Plan) -> RefusedError | None:
    return RefusedError(dict.fromkeys(plan.faults), needs=sorted(plan.needs)) if plan.faults else None


def unscreened_in(plan: Plan) -> list[Kind]:
    """The kinds of machine that the user is asked to match to the equipment list."""
    records = (step.record for step in plan.steps if step.action != "archived")
    return kinds_of([record for record in records if isinstance(record, Source)])


def read_again(*, actor: Actor, upload: RegisterImport, options: Mapping[str, Any]) -> RegisterImport:
    with writing(actor, Right.SURVEY):
        upload = _waiting(actor, upload)
        upload.options = {name: value for name, value in options.items() if value}
        upload.save()
    return upload


def confirm_import(*, actor: Actor, upload: RegisterImport, shown: str | None = None) -> Plan | None:
    """All or nothing. `shown` is the digest of the plan that a person saw. None if it was stored before."""
    with writing(actor, Right.SURVEY):
        if RegisterImport.of(actor).filter(pk=upload.pk, state=State.STORED).exists():
            return None
        upload = _waiting(actor, upload)
        importer = replace(actor, via="import")
        plan = plan_of(importer, upload)
        if shown not in (None, plan.digest):
            raise ConflictError(_("What would be stored has changed. Look at the preview again."))
        if refused := refusal_of(plan):
            raise refused
        matches, as_intended = upload.options.get("equipment", {}), upload.options.get("as_intended") == "yes"
        screened = apply_matches(actor, unscreened_in(plan), matches, as_intended=as_intended)
        for step in plan.steps:
            if step.record in screened and step.action == "unchanged":
                kind = step.record.get_equipment_display()
                step.changes.append((columns.label_of("sources", "equipment"), "", kind))
            if step.is_written:
                _store(importer, step)
        upload.state, upload.counts = State.STORED, plan.counts
        upload.tables, upload.notes, upload.options = [], [], {}
        upload.save()
    return plan


def _store(actor: Actor, step: Step) -> None:
    try:
        save_record(actor=actor, record=step.record, related=step.related)
        for record in step.followers:
            save_record(actor=actor, record=record)
    except ValidationError as error:  # two rows that are each sound may still clash
        raise RefusedError([step.row.fault("", " ".join(error.messages))]) from None
    if step.moved_from and isinstance(step.record, Source):
        copy_evidence(actor, step.moved_from, step.record)
        archive_record(actor=actor, record=step.moved_from)


def discard_import(*, actor: Actor, upload: RegisterImport) -> None:
    with writing(actor, Right.SURVEY):
        _waiting(actor, upload).delete()


def discard_old_lists() -> None:
    RegisterImport.objects.filter(created_at__lt=timezone.now() - KEPT_UNCONFIRMED).exclude(state=State.STORED).delete()


def discard_after_erasure(*, actor: Actor, **signal: Any) -> None:
    """A list that still waits may name the worker."""
    RegisterImport.objects.filter(organisation=actor.organisation).exclude(state=State.STORED).delete()
    rewrite_tables([RegisterImport])


def _waiting(actor: Actor, upload: RegisterImport) -> RegisterImport:
    found = RegisterImport.of(actor).exclude(state=State.STORED).filter(pk=upload.pk).first()
    if found is None:
        raise ConflictError(_("The list is stored or discarded already."))
    return found
