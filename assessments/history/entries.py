"""An organisation's history: the history tables of all its records, and its events, as one list."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from itertools import chain
from typing import Any
from uuid import UUID

from django.apps import apps
from django.core.exceptions import ObjectDoesNotExist
from django.db.models import F, QuerySet
from django.utils.translation import gettext_lazy as _

from accounts.actors import Actor
from accounts.models import Event, Organisation, User
from accounts.roles import Right
from assessments.history.remarks import remark_in_words
from assessments.history.wording import Change, described, kind_in_words
from languages import local

SHOWN = 50
ACCESS = "access"  # the kind of the events
_WAYS = {
    "form": _("By form"),
    "API": _("By API"),
    "import": _("By import"),
    "task": _("By task"),
    "command": _("By command"),
    "set-up": _("At set-up"),
}


@dataclass(frozen=True)
class Entry:
    at: datetime
    user: User | None
    via: str
    name: str
    what: str
    record: UUID | None = None
    changes: tuple[Change, ...] = ()

    @property
    def via_in_words(self) -> str:
        return str(_WAYS.get(self.via, self.via))


def kinds() -> dict[str, Any]:
    """The models that keep a history, by name."""
    tracked = (each for each in apps.get_models() if hasattr(each._meta, "simple_history_manager_attribute"))
    return {str(each._meta.model_name): each for each in tracked}


def people(organisation: Organisation) -> QuerySet[User]:
    """Everyone who is or was a member."""
    ever = kinds()["membership"].history.filter(organisation=organisation)
    return User.objects.filter(pk__in=ever.values("user")).order_by("name", "email")


def entries(
    actor: Actor, *, kind: str = "", user: User | None = None, record: UUID | None = None, until: datetime | None = None
) -> tuple[list[Entry], datetime | None]:
    """The latest up to `until`, newest first, and the `until` of the older ones."""
    actor.require(Right.MANAGE)
    tables = [rows.filter(who=user.pk) if user else rows for rows in _tables(actor.organisation, kind, record)]
    tables = [(rows.filter(moment__lte=until) if until else rows).order_by("-moment") for rows in tables]
    latest = [list(rows.values_list("moment", flat=True)[: SHOWN + 1]) for rows in tables]
    moments = sorted(chain(*latest), reverse=True)
    if not moments:
        return [], None
    # A page ends between two moments, so rows that share one are never split and none is skipped.
    first = moments[:SHOWN][-1]
    used = [rows for rows, own in zip(tables, latest, strict=True) if own and own[0] >= first]
    shown = sorted((row for rows in used for row in rows.filter(moment__gte=first)), key=lambda row: row.moment)
    moments += chain(*(rows.filter(moment__lt=first).values_list("moment", flat=True)[:1] for rows in used))
    older = max((each for each in moments if each < first), default=None)
    return [entry for row in reversed(shown) if (entry := _entry(row))], older


def _tables(organisation: Organisation, kind: str, record: UUID | None) -> Iterator[QuerySet[Any]]:
    if kind in ("", ACCESS) and not record:
        yield organisation.events.annotate(moment=F("at"), who=F("user")).select_related("user")
    for name, model in kinds().items():
        if kind in ("", name):
            rows = model.history.filter(**{"id" if model is Organisation else "organisation": organisation.pk})
            rows = rows.annotate(moment=F("history_date"), who=F("history_user")).select_related("history_user")
            yield rows.filter(id=record) if record else rows


def _entry(row: Any) -> Entry | None:
    """None for a save that changed nothing."""
    if isinstance(row, Event):
        return Entry(row.at, row.user, row.via, row.subject, str(row.get_kind_display()))
    via, _colon, remark = (row.history_change_reason or "").partition(": ")
    happened, changes = described(row)
    if not (happened or remark):
        return None
    what = local.labelled(kind_in_words(row.instance_type), remark_in_words(remark) or happened)
    return Entry(row.history_date, row.history_user, via, _name(row), what, row.id, tuple(changes))


def _name(row: Any) -> str:
    try:
        return str(row.instance)
    except ObjectDoesNotExist:  # it was named after another record, which has been removed
        return str(_("Part of a removed record"))
