"""Ordering a document, making it, and handing it out."""

import hashlib
from collections.abc import Sequence
from typing import Any
from uuid import UUID, uuid4

from django.core.exceptions import ValidationError
from django.core.files.base import ContentFile
from django.http.response import HttpResponseBase
from django.utils.translation import gettext as _

import languages
from accounts.actors import Actor
from accounts.models import Organisation
from accounts.roles import Right
from assessments.models import Assessment, IndividualAssessment, Revision
from assessments.plans.models import SIGNS
from assessments.records.services import writing
from assessments.revisions.papers import papers_of
from assessments.revisions.snapshot import signed_snapshot
from common.errors import ConflictError
from common.pages import download
from common.storage import empty_folder, opened
from jobs import queue
from jobs.running import JobError, LostClaimError, Run
from languages import local
from limits.duties import Duty
from reports.documents import Document, compose
from reports.language import checked_language, usual_language
from reports.models import CONTENT_TYPES, EDITABLE_KINDS, PAPERS, SUBJECTS, Format, Kind, Report, folder_of
from reports.rendering import render_pdf, render_word

JOB = "report"
LONG_JOB = "management_report"  # it may have to wait for every result of the organisation


def request_report(
    *,
    actor: Actor,
    kind: str,
    format: str = Format.PDF,
    id: UUID | None = None,
    signs: Sequence[str] = (),
    language: str = "",
    **subject: Any,
) -> Report:
    """`subject` names the one record that it is about. A revision has one file of each kind and format, for good."""
    with writing(actor, Right.EDIT_HEALTH if kind == Kind.INDIVIDUAL else Right.ASSESS):
        if Format(format) == Format.DOCX and kind not in EDITABLE_KINDS:
            raise ValidationError({"format": _("This kind of document is made as a PDF only.")})
        own = {"kind": kind, "format": format, **_checked_subject(actor, Kind(kind), subject)}
        usual = own.get("language") or usual_language(next((own[name] for name in subject), None))
        if language:
            own["language"] = checked_language(kind, language, usual)
        if "revision" in own and (kept := Report.objects.filter(**own).first()):
            return kept
        if id and Report.objects.filter(pk=id).exists():
            if repeated := Report.of(actor).filter(pk=id, **own).first():
                return repeated
            raise ConflictError(_("This id is in use already."))
        if kind == Kind.SIGNS:
            wanted = signs or getattr(own.get("zone"), "signs", ())
            own["signs"] = [sign for sign in SIGNS if sign in wanted]
            if not own["signs"]:
                raise ValidationError({"signs": _("Choose at least one sign.")})
        own.setdefault("language", usual)
        job = queue.enqueue(actor=actor, kind=LONG_JOB if kind == Kind.MANAGEMENT else JOB)
        return Report.objects.create(id=id or uuid4(), organisation=actor.organisation, job=job, **own)


def _checked_subject(actor: Actor, kind: Kind, subject: dict[str, Any]) -> dict[str, Any]:
    """The columns of a report that say what it is about."""
    names = SUBJECTS.get(kind, ("assessment",))
    if not names:
        if subject:
            raise ValidationError(dict.fromkeys(subject, _("This kind of document is about the whole organisation.")))
        return {}
    if len(subject) != 1 or not subject.keys() <= set(names):
        raise ValidationError({names[0]: _("This kind of document is about one %s.") % local.one_of(names)})
    ((name, given),) = subject.items()
    record = type(given).objects.of(actor).get(pk=given.pk)
    if kind == Kind.INDIVIDUAL and record.archived_at:
        raise ConflictError(_("The individual assessment is archived."))
    if kind in (Kind.ASSESSMENT, Kind.ACTION_PLAN) and record.is_signed:
        return {name: record, "revision": record.latest_revision}
    if kind in PAPERS:
        return {name: record, "revision": record.latest_revision, "language": _duty_for(kind, record).drafted_in}
    return {name: record}


def _duty_for(paper: Kind, assessment: Assessment) -> Duty:
    revision = assessment.latest_revision
    if revision is None:
        raise ConflictError(_("This document is drafted from the signed record. Sign the assessment first."))
    if not revision.is_intact:
        raise ConflictError(_("The revision does not match its hash, so no document is made from it."))
    if duty := papers_of(signed_snapshot(revision)).get(paper):
        return duty
    raise ConflictError(_("The law does not ask for this document, given the signed result."))


def order_documents(*, actor: Actor, revision: Revision, **signal: Any) -> None:
    has_plan = revision.assessment.actions.filter(archived_at=None).exists()
    for kind in (Kind.ASSESSMENT, Kind.ACTION_PLAN)[: 1 + has_plan]:
        request_report(actor=actor, kind=kind, assessment=revision.assessment)


def retry_report(*, actor: Actor, report: Report) -> None:
    with writing(actor, Right.ASSESS):
        queue.retry(report.job)


def make_report(run: Run) -> None:
    report = Report.objects.filter(job=run.job).first()
    if report is None:
        empty_folder(folder_of(run.job))
        raise JobError(_("The record that the document was about has been erased."))
    run.report(10, _("Collecting the results"))
    document = compose(report)
    run.report(40, _("Laying out the pages"))
    content = _rendered(report, document)
    run.report(90, _("Storing the document"))
    report.file.save("report", ContentFile(content), save=False)
    stored = {"file": report.file.name, "sha256": hashlib.sha256(content).hexdigest(), "size": len(content)}
    stored["language"] = document.language  # a draft's may have changed since the order
    try:
        with run.finishing():
            is_wanted = Report.objects.filter(pk=report.pk).update(**stored)
    except LostClaimError:
        report.file.delete(save=False)
        raise
    empty_folder(folder_of(run.job), keep=str(report.file.name) if is_wanted else "")


def render_document(
    *,
    organisation: Organisation,
    kind: str,
    format: str,
    assessment: Assessment | None = None,
    revision: Revision | None = None,
) -> bytes:
    """A document made here and now, and not stored: for an archive. It takes seconds, so call it from a job.

    With an `assessment` alone it is a draft of today's data, and with neither the management report.
    """
    assessment = revision.assessment if revision else assessment
    report = Report(organisation=organisation, kind=kind, format=format, assessment=assessment, revision=revision)
    report.language = assessment.language if assessment else languages.current()
    return _rendered(report, compose(report))


def _rendered(report: Report, document: Document) -> bytes:
    with languages.speaking(document.language):
        return render_word(document) if report.is_editable else render_pdf(document)


def file_response(actor: Actor, report: Report) -> HttpResponseBase:
    if not report.file:
        raise ConflictError(_("The document is not ready."))
    if report.individual_assessment:
        IndividualAssessment.note_read(actor, [report.individual_assessment])
    with opened(report.file) as file:
        content = file.read()
    if hashlib.sha256(content).hexdigest() != report.sha256:
        raise ConflictError(_("The stored document was altered. Restore it from a backup."))
    return download(content, report.file_name, CONTENT_TYPES[report.format])
