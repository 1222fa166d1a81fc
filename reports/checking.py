"""Whether a PDF that someone holds is one that was made here, and whether the record still agrees with it."""

import hashlib
import json
import subprocess
from contextlib import suppress
from dataclasses import dataclass, field
from enum import StrEnum
from itertools import zip_longest
from uuid import UUID

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from accounts.actors import Actor
from accounts.roles import Right
from assessments.models import Revision
from assessments.revisions.copies import SET_ASIDE, Copy, listed_copies
from common.capped import run_capped
from common.storage import storage_errors
from common.write_once import names_under
from reports import fingerprints
from reports.fingerprints import Fingerprints
from reports.models import PAPERS, Kind, Report
from reports.witnesses import read_stored


class Outcome(StrEnum):
    SAME = "same"  # byte for byte the PDF of a signed revision
    UNSIGNED = "unsigned"  # made here, and no signed revision's
    OTHER_FILE = "other_file"  # it names a revision rightly, and is not that revision's file
    CONTRADICTS = "contradicts"  # its snapshot is not that of the revision that it names
    RECORD_ALTERED = "record_altered"  # the fault is here, whatever the PDF is worth
    SET_ASIDE = "set_aside"  # signed here, and dropped by a restore
    UNKNOWN = "unknown"


@dataclass(frozen=True)
class Finding:
    outcome: Outcome
    revision: Revision | None = None
    report: Report | None = None
    differing_pages: list[int] = field(default_factory=list)
    is_compared: bool = False  # whether there was a stored PDF to compare the pages with


def check_pdf(*, actor: Actor, pdf: bytes) -> Finding:
    """Nothing is stored. What the actor may not read is as unknown as what was never made."""
    actor.require(Right.READ)
    if b"%PDF-" not in pdf[:1024]:
        raise ValidationError({"file": _("This is not a PDF. A Word file or a photo cannot be checked.")})
    report = Report.of(actor).filter(sha256=hashlib.sha256(pdf).hexdigest()).first()
    if report and (not report.revision or report.kind in PAPERS):
        return Finding(Outcome.UNSIGNED, report=report)
    found = _read_in_a_child(pdf)
    with storage_errors(_("A stored file could not be read")):
        if report and report.revision:
            is_sound = _is_sound(report.revision) and _bears_out(found, report, report.revision)
            return Finding(Outcome.SAME if is_sound else Outcome.RECORD_ALTERED, report.revision, report)
        return _by_its_content(actor, found)


def _read_in_a_child(pdf: bytes) -> Fingerprints:
    with suppress(subprocess.TimeoutExpired):
        child = run_capped(fingerprints.__file__, pdf)
        if child.returncode == 0:
            return Fingerprints(**json.loads(child.stdout))
    cause = _("The PDF cannot be read. It may be damaged, have a password, or be far larger inside than it looks.")
    raise ValidationError({"file": cause})


def _is_sound(revision: Revision) -> bool:
    return revision.is_intact and Copy.of(revision).is_whole()


def _bears_out(found: Fingerprints, report: Report, revision: Revision) -> bool:
    is_made_here = str(report.file.name).startswith(f"{report.organisation_id}/reports/")
    has_snapshot = report.kind != Kind.ASSESSMENT or found.attached == revision.sha256
    return is_made_here and has_snapshot and revision.sha256 in found.printed


def _by_its_content(actor: Actor, found: Fingerprints) -> Finding:
    revisions = Revision.objects.filter(organisation=actor.organisation)
    hashes = [found.attached] if found.number else found.printed
    if revision := revisions.filter(sha256__in=hashes).first():
        return _compared(actor, found, revision) if _is_sound(revision) else Finding(Outcome.RECORD_ALTERED, revision)
    named = revisions.filter(assessment=UUID(found.assessment), number=found.number).first() if found.number else None
    if any(copy.sha256 in hashes for copy in listed_copies(actor.organisation.pk)[1]):
        return Finding(Outcome.RECORD_ALTERED, named)
    if any(sha256 in name for name in names_under(f"{SET_ASIDE}/{actor.organisation.pk}") for sha256 in hashes):
        return Finding(Outcome.SET_ASIDE)
    if named := named or revisions.filter(sha256__in=found.printed).first():
        return Finding(Outcome.CONTRADICTS if _is_sound(named) else Outcome.RECORD_ALTERED, named)
    return Finding(Outcome.UNKNOWN)


def _compared(actor: Actor, found: Fingerprints, revision: Revision) -> Finding:
    """With the most alike of the revision's PDFs: without its attachment, a PDF does not say which it is."""
    findings = []
    for report in Report.of(actor).filter(revision=revision, file__endswith=".pdf").exclude(kind__in=PAPERS):
        stored = read_stored(str(report.file.name))
        if stored is None or hashlib.sha256(stored).hexdigest() != report.sha256:
            continue
        if report.kind == Kind.ASSESSMENT or not found.attached:
            pairs = list(zip_longest(found.pages, _read_in_a_child(stored).pages))
            differing = [number for number, (held, made) in enumerate(pairs, 1) if held != made]
            finding = Finding(Outcome.OTHER_FILE, revision, report, differing, is_compared=True)
            findings.append((len(differing) / max(len(pairs), 1), finding))
    return min(findings, key=lambda pair: pair[0])[1] if findings else Finding(Outcome.OTHER_FILE, revision)
