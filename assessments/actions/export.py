"""The action plan as a spreadsheet."""

from collections.abc import Iterable

from django.http import Http404
from django.http.response import HttpResponseBase
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from assessments.risk_assessments.models import Assessment
from common.pages import download
from common.spreadsheets import to_csv, to_xlsx

_COLUMNS = [
    gettext_noop("workplace"),
    gettext_noop("finding"),
    gettext_noop("action"),
    gettext_noop("measure"),
    gettext_noop("points"),
    gettext_noop("owner"),
    gettext_noop("due"),
    gettext_noop("state"),
    gettext_noop("evidence"),
    gettext_noop("reason set aside"),
]


def _rows(assessment: Assessment) -> list[list[object]]:
    return [
        [
            assessment.workplace.name,
            action.finding,
            action.description,
            str(action.get_measure_display()),
            "; ".join(point.name for point in action.points.all()),
            action.owner,
            action.due_on,
            action.progress[1],
            action.evidence,
            action.reason,
        ]
        for action in assessment.actions.filter(archived_at=None).prefetch_related("points")
    ]


def actions_xlsx(assessments: Iterable[Assessment]) -> bytes:
    rows = ([assessment.workplace.site, *row] for assessment in assessments for row in _rows(assessment))
    return to_xlsx([_("site"), *map(_, _COLUMNS)], rows, _("Actions"))


def export_file(assessment: Assessment, kind: str) -> HttpResponseBase:
    if kind not in ("csv", "xlsx"):
        raise Http404
    if kind == "csv":  # programs read it, so its header is the same in every language
        return download(to_csv(_COLUMNS, _rows(assessment)), "action-plan.csv")
    return download(to_xlsx([*map(_, _COLUMNS)], _rows(assessment), _("Actions")), "action-plan.xlsx")
