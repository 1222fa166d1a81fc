"""Rows of sources: each is found by its asset number, or else by its name in its workplace."""

from collections import Counter, defaultdict
from copy import copy
from dataclasses import dataclass
from uuid import UUID

from django.utils.translation import gettext as _

from assessments.equipment import catalogue
from assessments.equipment.catalogue import Entry
from assessments.register_imports.cells import Row
from assessments.register_imports.plan import Plan, Step, name_key, number_key
from assessments.register_imports.workplaces import Directory
from assessments.screening.services import entries
from assessments.sites.copying import twin_of
from assessments.sites.matching import Kind, candidates_for
from assessments.sites.names import base_name
from assessments.workplaces.models import Screening, Source, Workplace
from limits.evidence.sources import is_lower_class


@dataclass
class Machine:
    row: Row
    workplace: Workplace
    name: str
    asset: str
    stored: Source | None = None


def add_sources(plan: Plan, directory: Directory, rows: list[Row]) -> None:
    if not rows:
        return
    stored = list(Source.objects.of(plan.actor).select_related("workplace"))
    _place_by_asset_number(directory, rows, stored)
    machines = _machines(plan, directory, rows)
    _match(plan, machines, stored)
    claimed = {machine.stored.pk for machine in machines if machine.stored}
    spare: dict[str, list[Source]] = defaultdict(list)
    for source in stored:
        if source.pk not in claimed and not source.archived_at and not source.workplace.archived_at:
            spare[number_key(source.asset_number)].append(source)
    names = Counter((machine.workplace.pk, name_key(machine.name)) for machine in machines)
    assets = Counter(machine.asset for machine in machines)
    taken = {(source.workplace_id, source.name_key) for source in stored}
    known = entries(plan.actor)
    listed = {name_key(entry.name) for entry in known}
    for machine in machines:
        elsewhere = spare[machine.asset] if machine.asset and assets[machine.asset] == 1 else []
        step = _step(plan, machine, elsewhere[0] if len(elsewhere) == 1 else None)
        assert isinstance(step.record, Source)
        key = (machine.workplace.pk, name_key(machine.name))
        earlier = copy(machine.stored or step.moved_from)
        _fill(plan, step, step.record, machine, is_shared=names[key] > 1 or key in taken, listed=listed)
        if earlier and step.is_written:
            _check_it_is_the_same(plan, step, step.record, earlier, known)


def _place_by_asset_number(directory: Directory, rows: list[Row], stored: list[Source]) -> None:
    """A row that only updates a machine needs no workplace, if its number is on file once."""
    places: dict[str, set[UUID]] = defaultdict(set)
    for source in stored:
        if source.asset_number and not source.archived_at and source.workplace_id in directory.labels:
            places[number_key(source.asset_number)].add(source.workplace_id)
    for row in rows:
        found = places[number_key(row.values.get("asset_number", ""))]
        if len(found) == 1 and not directory.named_in(row, "workplace") and not directory.plan.options.get("fill_down"):
            row.values["workplace"] = directory.labels[next(iter(found))]


def _machines(plan: Plan, directory: Directory, rows: list[Row]) -> list[Machine]:
    machines: list[Machine] = []
    seen: dict[tuple[UUID, str, str], Row] = {}
    above = ""
    for row in rows:
        place = directory.named_in(row, "workplace") or above * bool(plan.options.get("fill_down"))
        above = place
        if not place:
            needs = "fill_down" if machines and "workplace" in row.headers else "workplace"
            plan.refuse(row, "workplace", _("The workplace is missing."), needs)
        elif workplace := directory.find(row, "workplace", place):
            if workplace.archived_at:
                plan.refuse(row, "workplace", _("“%s” is archived. Restore it, or leave its rows out.") % workplace)
                continue
            name = row.values.get("name") or row.values.get("equipment", "")
            asset = number_key(row.values.get("asset_number", ""))
            key = (workplace.pk, asset, "" if asset else name_key(name))
            if key in seen and not (asset and _is_export(row) and name != seen[key].values.get("name")):
                plan.refuse_twin(row, seen[key], "asset_number" if asset else "name")
            else:
                seen[key] = row
                machines.append(Machine(row, workplace, name, asset))
    return machines


def _is_export(row: Row) -> bool:
    """A stored machine may be listed as two sources, which share its asset number."""
    return row.headers.get("screening_reason") == "screening_reason"


def _match(plan: Plan, machines: list[Machine], stored: list[Source]) -> None:
    by_asset: dict[tuple[UUID, str], list[Source]] = defaultdict(list)
    for source in sorted(stored, key=lambda source: bool(source.archived_at)):
        by_asset[source.workplace_id, number_key(source.asset_number)].append(source)
    by_name = {(source.workplace_id, source.name_key): source for source in stored}
    claimed = set()
    for machine in (machine for machine in machines if machine.asset):
        found = [source for source in by_asset[machine.workplace.pk, machine.asset] if source.pk not in claimed]
        found = [source for source in found if source.name_key == name_key(machine.name)] or found
        if found:
            machine.stored = found[0]
            claimed.add(found[0].pk)
    # Those without a number go first: a name is all that they have.
    for machine in sorted((own for own in machines if not own.stored), key=lambda own: bool(own.asset)):
        named = by_name.get((machine.workplace.pk, name_key(machine.name)))
        if named is None or named.pk in claimed:
            continue
        if machine.asset and named.asset_number:
            note = _(
                "Row %(row)d is added as another “%(name)s”, since the one on file has the asset number %(asset)s."
            )
            plan.notes.append(note % {"row": machine.row.number, "name": named.name, "asset": named.asset_number})
        else:
            machine.stored = named
            claimed.add(named.pk)


def _step(plan: Plan, machine: Machine, elsewhere: Source | None) -> Step:
    choice = plan.options.get("moved")
    if machine.stored or not elsewhere or choice == "separate":
        return plan.add("sources", machine.row, machine.stored or Source(workplace=machine.workplace))
    if not choice:
        cause = _("This asset number is that of “%(name)s” in “%(workplace)s”. Say whether the machine has moved.")
        names = {"name": elsewhere.name, "workplace": elsewhere.workplace.name}
        plan.refuse(machine.row, "asset_number", cause % names, "moved")
    source = twin_of(elsewhere, machine.workplace)
    source.nearest_m, source.guarded = None, False  # they were true of the place that it has left
    step = plan.add("sources", machine.row, source)
    step.moved_from = elsewhere
    step.changes.append((_("Retired in"), "", elsewhere.workplace.name))
    return step


def _fill(plan: Plan, step: Step, source: Source, machine: Machine, *, is_shared: bool, listed: set[str]) -> None:
    values, earlier_class = dict(machine.row.values), source.screening
    if machine.stored and (name_key(machine.name) in (name_key(base_name(source)), "") or "name" not in values):
        values.pop("name", None)
    elif is_shared and machine.asset and name_key(machine.name) != source.name_key:
        values["name"] = f"{machine.name} ({values['asset_number']})"
    elif machine.name:
        values["name"] = machine.name
    if machine.asset == number_key(source.asset_number):
        values.pop("asset_number", None)
    kind = values.get("equipment", "")
    if entry := catalogue.by_id(kind) or (name_key(kind) not in listed and catalogue.by_name(kind)):
        values["equipment"] = entry.name
    if name_key(source.equipment) in listed and name_key(values.get("equipment", "")) not in listed:
        values.pop("equipment", None)  # their own word for it has been matched to the list since
    step.set(values)
    is_lowered = is_lower_class(source.screening, earlier_class) or (
        not step.is_new and source.screening != earlier_class and is_lower_class(source.screening, source.class_in_list)
    )
    if is_lowered and not source.screening_reason:
        plan.refuse(step.row, "screening", _("Say why a lower class is enough, in a column called screening_reason."))


def _check_it_is_the_same(plan: Plan, step: Step, source: Source, earlier: Source, listed: list[Entry]) -> None:
    """An asset number may have passed to another machine, which must not inherit a lenient class."""
    is_renamed = source.name != earlier.name
    if is_renamed and source.screening == earlier.screening and "screening" not in step.row.values:
        before, now = (candidates_for(Kind(base_name(own), []), listed) for own in (earlier, source))
        is_unlike = not {*before, earlier.entry} & set(now)
        if now and is_unlike and is_lower_class(source.screening, now[0].screening):
            step.set({"screening": Screening.UNSCREENED})
    if is_renamed or (earlier.model and source.model != earlier.model):
        note = _(
            "Row %(row)d changes “%(name)s”, which keeps its evidence. Another machine needs another asset number."
        )
        plan.notes.append(note % {"row": step.row.number, "name": earlier.name})
