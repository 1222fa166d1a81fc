"""Drafts of the papers that national laws ask for, from a signed snapshot. What it lacks is left blank."""

from datetime import datetime
from typing import Any

from assessments.revisions.papers import papers_of
from assessments.revisions.snapshot import Snapshot
from languages import NAMES, current
from reports.models import Kind
from reports.papers.post_notice import notice_context
from reports.papers.technical_report import report_context

_CONTEXTS = {Kind.POST_NOTICE: notice_context, Kind.TECHNICAL_REPORT: report_context}


def paper_context(snapshot: Snapshot, kind: Kind) -> dict[str, Any]:
    signed, language = snapshot["revision"], snapshot["language"]
    assert signed
    return _CONTEXTS[kind](snapshot) | {
        "title": kind.label,
        "subject": snapshot["workplace"]["name"],
        "organisation": snapshot["organisation"],
        "workplace": snapshot["workplace"],
        "regime": snapshot["regime"],
        "duty": papers_of(snapshot)[kind],
        "is_draft": True,
        "drafted_from": signed["number"],
        "made_at": datetime.fromisoformat(signed["signed_at"]),
        "other_language": "" if language == current() else NAMES[language],
    }
