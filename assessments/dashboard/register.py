"""All assessments as a spreadsheet."""

from django.http.response import HttpResponseBase
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from accounts.actors import Actor
from assessments.revisions.review import Standing, standings, with_review_data
from assessments.risk_assessments.models import Assessment
from common.pages import download
from common.spreadsheets import to_xlsx
from limits.explorer.tags import GROUP_NAMES, STATUSES

_LIVE = [_("site"), _("workplace"), _("assessment"), _("regime"), _("result today")]
_SIGNED = [_("revision"), _("signed by"), _("signed on"), _("review by"), _("review due"), "SHA-256"]


def register_file(actor: Actor) -> HttpResponseBase:
    return download(register_xlsx(actor), "assessments.xlsx")


def register_xlsx(actor: Actor) -> bytes:
    assessments = with_review_data(Assessment.objects.of(actor).live()).order_by("workplace__site", "workplace__name")
    header = [str(name) for name in (*_LIVE, *GROUP_NAMES.values(), *_SIGNED)]
    return to_xlsx(header, map(_row, standings(assessments, wait=True, with_reasons=False)), str(_("Assessments")))


def _row(standing: Standing) -> list[object]:
    assessment, summary = standing.assessment, standing.summary
    assert summary  # it was waited for
    row: list[object] = [
        assessment.workplace.site,
        assessment.workplace.name,
        str(assessment),
        standing.regime.short_title,
    ]
    row += [str(STATUSES[status][1]) for status in (summary.status, *summary.groups.values())]
    if last := assessment.latest_revision:
        signed_on, reasons = timezone.localdate(last.signed_at), " ".join(standing.reasons)
        row += [last.number, last.signer, signed_on, last.review_on, reasons, last.sha256]
    return row
