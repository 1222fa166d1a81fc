"""What one row of a record's history changed, in words."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from typing import Any

from django.db.models import Model
from django.utils.text import capfirst
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from accounts.models import Membership, Organisation
from assessments.revisions.questions import SECTIONS, question_titles
from common.templatetags.design import day
from languages import local
from limits.notation.typed import as_typed

_UNSHOWN = ("version", "updated_at", "archived_at", "latest_revision", "is_signed", "verification")
_WITH_NUMBERS = ("frequencies", "frequency", "frequency_max", "highest_value", "uncertainty")


@dataclass(frozen=True)
class Change:
    field: str
    before: str
    after: str

    @property
    def is_long(self) -> bool:
        return len(self.before + self.after) > 200


def kind_in_words(model: type[Model], *, plural: bool = False) -> str:
    if model is Organisation:
        return _("Organisations") if plural else _("Organisation")
    if model is Membership:
        return _("Memberships") if plural else _("Membership")
    return capfirst(str(model._meta.verbose_name_plural if plural else model._meta.verbose_name))


def described(row: Any) -> tuple[str, list[Change]]:
    """The kind of change, and the fields that differ from the row before."""
    earlier = row.prev_record if row.history_type == "~" else None
    if earlier is None:
        kinds = {"+": pgettext("kind of change", "made"), "-": pgettext("kind of change", "removed")}
        return kinds.get(row.history_type, ""), []
    if getattr(row, "archived_at", None) != getattr(earlier, "archived_at", None):
        return pgettext("kind of change", "archived") if row.archived_at else pgettext("kind of change", "restored"), []
    before, after = _values(earlier), _values(row)
    changes = [
        change
        for field in after
        if before[field] != after[field] and field.name not in _UNSHOWN
        for change in _changes(row, field, before[field], after[field])
        if change.before != change.after
    ]
    return pgettext("kind of change", "changed") if changes else "", changes


def _values(row: Any) -> dict[Any, Any]:
    """By field. The library's own comparison leaves out fields that no form edits, such as the answers."""
    values = {field: getattr(row, field.attname) for field in row.tracked_fields}
    for field in row.instance_type._meta.many_to_many:
        values[field] = sorted(getattr(row, field.name).values_list(field.m2m_reverse_name(), flat=True))
    return values


def _changes(row: Any, field: Any, old: Any, new: Any) -> Iterator[Change]:
    if field.name == "answers":
        titles = question_titles(row.regime)
        for key in new:
            label = _("Answer on “%s”") % (titles.get(key) or SECTIONS["cautions" if "caution" in key else "duties"])
            yield Change(label, _answer(old.get(key)), _answer(new[key]))
    else:
        yield Change(capfirst(str(field.verbose_name)), _in_words(field, old), _in_words(field, new))


def _answer(stored: dict[str, str] | None) -> str:
    return "" if stored is None else stored["text"] or _("as drafted")


def _in_words(field: Any, value: Any) -> str:
    if value in (None, "", [], {}):
        return ""
    if field.many_to_many:
        return _names(field.related_model, value)
    if field.is_relation:
        return _names(field.related_model, [value])
    if field.choices:
        return str(dict(field.flatchoices).get(value, value))
    return as_typed(_plain(value)) if field.name in _WITH_NUMBERS else _plain(value)


def _names(model: type[Model], ids: list[Any]) -> str:
    return local.with_semicolons(map(str, model._default_manager.filter(pk__in=ids)))


def _plain(value: Any) -> str:
    match value:
        case bool():
            return _("yes") if value else _("no")
        case float():
            return local.number(f"{value:g}")
        case date():
            return day(value)
        case dict():
            return local.with_semicolons(f"{name.replace('_', ' ')} {_plain(each)}" for name, each in value.items())
        case list():
            return f"({', '.join(map(_plain, value))})"
    return str(value)
