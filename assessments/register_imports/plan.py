"""What an import would do, row by row. Nothing is written while it is worked out."""

import hashlib
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from accounts.actors import Actor
from assessments.readers.contract import Fault
from assessments.records.models import Record
from assessments.register_imports.cells import Row, without_guard
from assessments.register_imports.columns import label_of
from assessments.workplaces.models import Source
from languages import local

ACTIONS = ("new", "changed", "unchanged", "archived")


@dataclass
class Step:
    kind: str
    row: Row
    record: Record
    is_new: bool
    changes: list[tuple[str, str, str]] = field(default_factory=list)  # a label, before and after
    related: dict[str, list[Any]] = field(default_factory=dict)
    followers: list[Record] = field(default_factory=list)  # stored after it
    moved_from: Source | None = None

    @property
    def action(self) -> str:
        if self.record.archived_at:
            return "archived"
        if self.is_new:
            return "new"
        return "changed" if self.changes else "unchanged"

    @property
    def is_written(self) -> bool:
        return self.action in ("new", "changed")

    def set(self, values: Mapping[str, Any]) -> None:
        """Those of the values that are plain fields of the record, where they differ."""
        for name in (own.name for own in self.record._meta.fields if own.name in values and not own.is_relation):
            before, after = getattr(self.record, name), values[name]
            if _plain(before) != _plain(after) and not self.record.archived_at:
                shown = self._shown(name)
                setattr(self.record, name, after)
                self.changes.append((label_of(self.kind, name), "" if self.is_new else shown, self._shown(name)))

    def _shown(self, name: str) -> str:
        value = getattr(self.record, name)
        if isinstance(value, bool):
            return _("Yes") if value else _("No")
        if isinstance(value, float):
            return f"{local.number(f'{value:.10g}')} {'m' if name.endswith('_m') else 'mT'}"
        return str(getattr(self.record, f"get_{name}_display", lambda: value)() or "")


def _plain(value: object) -> object:
    """Less what a spreadsheet does to a value that nobody has changed."""
    if isinstance(value, float):
        return f"{value:.14g}"
    return " ".join(without_guard(value).split()) if isinstance(value, str) else value


def name_key(name: str) -> str:
    return " ".join(without_guard(name).split()).casefold()


def number_key(number: str) -> str:
    """A spreadsheet drops the zeros before a number."""
    return re.sub(r"^0+(?=\d+$)", "", name_key(number))


@dataclass
class Plan:
    actor: Actor
    options: Mapping[str, Any]
    steps: list[Step] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    needs: set[str] = field(default_factory=set)  # the options that would settle a fault
    targets: list[list[str]] = field(default_factory=list)  # of each table's columns

    def add(self, kind: str, row: Row, record: Record) -> Step:
        self.steps.append(Step(kind, row, record, is_new=record._state.adding))
        return self.steps[-1]

    def refuse(self, row: Row, column: str, cause: str, needs: str = "") -> None:
        self.faults.append(row.fault(column, cause))
        self.needs |= {needs} - {""}

    def refuse_twin(self, row: Row, earlier: Row, column: str) -> None:
        """A row that is there twice is taken once. Two that differ cannot both be right."""
        if row.values == earlier.values:
            numbers = {"row": row.number, "earlier": earlier.number}
            self.notes.append(_("Row %(row)d repeats row %(earlier)d, and is taken once.") % numbers)
        else:
            self.refuse(row, column, _("Row %d has the same, with other details. Tell the two apart.") % earlier.number)

    def validate(self) -> None:
        for step in (step for step in self.steps if step.is_written):
            for record in (step.record, *step.followers):
                links = [own.name for own in record._meta.fields if own.is_relation]
                try:
                    record.full_clean(exclude=links, validate_unique=False, validate_constraints=False)
                except ValidationError as error:
                    for name, causes in error.message_dict.items():
                        self.refuse(step.row, name, self._cause(step, name, " ".join(causes)))

    def _cause(self, step: Step, name: str, cause: str) -> str:
        if getattr(step.record, name, None) == "":
            return _("This is missing: %s.") % label_of(step.kind, name)
        return cause

    @property
    def counts(self) -> dict[str, dict[str, int]]:
        counts: dict[str, dict[str, int]] = {}
        for step in self.steps:
            counts.setdefault(step.kind, dict.fromkeys(ACTIONS, 0))[step.action] += 1
        return counts

    @property
    def digest(self) -> str:
        """Names what a preview showed."""
        shown = [(step.is_new or step.record.pk, step.action, step.changes, step.moved_from) for step in self.steps]
        return hashlib.sha256(repr([shown, self.targets]).encode()).hexdigest()[:32]
