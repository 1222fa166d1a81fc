"""Who changed what and when. Health data has no history; its own log is apart."""

from collections.abc import Iterator
from datetime import UTC, datetime
from typing import Any

from django.apps import apps
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.text import Truncator
from django.utils.translation import gettext as _

from accounts.actors import Actor, needs
from accounts.models import Organisation
from accounts.roles import Right

SHOWN = 50
_NOISE = ("version", "updated_at", "latest_revision", "verification")


def _latest(actor: Actor, before: datetime | None) -> Iterator[Any]:
    for model in apps.get_models():
        if hasattr(model._meta, "simple_history_manager_attribute"):
            history: Any = model.history  # type: ignore[attr-defined]
            own = history.filter(**{"id" if model is Organisation else "organisation": actor.organisation.pk})
            yield from (own.filter(history_date__lt=before) if before else own).select_related("history_user")[
                : SHOWN + 1
            ]


def _entry(row: Any) -> dict[str, Any]:
    meta, earlier = row.instance_type._meta, row.prev_record if row.history_type == "~" else None
    differences = row.diff_against(earlier, excluded_fields=_NOISE).changes if earlier else []
    changes = []
    for each in differences:
        field = meta.get_field(each.field)
        old, new = (
            Truncator(str(value)).chars(120) if value not in (None, "") else "–" for value in (each.old, each.new)
        )
        changes.append(
            str(field.verbose_name) if isinstance(each.new, list | dict) else f"{field.verbose_name}: {old} → {new}"
        )
    via, _colon, remark = (row.history_change_reason or "").partition(": ")
    verb = {"+": _("Made"), "~": _("Changed"), "-": _("Removed")}[row.history_type]
    return {
        "row": row,
        "what": f"{verb}: {meta.verbose_name}",
        "name": row.instance,
        "via": via,
        "changes": [remark] if remark else changes,
    }


@needs(Right.MANAGE)
def history(request: HttpRequest, actor: Actor) -> HttpResponse:
    try:
        before = datetime.fromisoformat(request.GET.get("before", "")).astimezone(UTC)
    except (ValueError, OverflowError):
        before = None
    rows = sorted(_latest(actor, before), key=lambda row: row.history_date, reverse=True)
    older = rows[SHOWN - 1].history_date.isoformat() if len(rows) > SHOWN else None
    context = {
        "entries": list(map(_entry, rows[:SHOWN])),
        "older": older,
        "trail": [(_("Settings"), reverse("settings"))],
    }
    return render(request, "history.html", context)
