"""The stored PDFs as witnesses of what was signed. It reads columns only, so that a migration can use it."""

import hashlib
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from django.core.files.storage import default_storage

from assessments.revisions.copies import Copy
from common.write_once import names_under
from reports.fingerprints import UnreadableError, fingerprints_of
from reports.models import PAPERS


@dataclass(frozen=True)
class Document:
    """A PDF of a revision, as its row describes it."""

    revision: Copy
    kind: str
    name: str  # blank until it is made
    sha256: str


def documents_of_revisions(reports: Any) -> list[Document]:
    columns = ("revision__organisation_id", "revision__assessment_id", "revision__number", "revision__sha256")
    rows = reports.exclude(revision=None).exclude(kind__in=PAPERS).values_list(*columns, "kind", "file", "sha256")
    return [
        Document(Copy(str(organisation), str(assessment), number, signed), kind, name, sha256)
        for organisation, assessment, number, signed, kind, name, sha256 in rows
        if not name.endswith(".docx")  # an editable copy proves nothing
    ]


def objection(document: Document) -> str | None:
    """Why this PDF, which has been made, does not bear out its revision."""
    if not document.name.startswith(f"{document.revision.organisation}/reports/") or ".." in document.name:
        return "is not among the documents that were made here"
    pdf = read_stored(document.name)
    if pdf is None:
        return "is missing"
    if hashlib.sha256(pdf).hexdigest() != document.sha256:
        return "does not match its hash"
    try:
        found = fingerprints_of(pdf)
    except UnreadableError:
        return "is not a PDF"
    if document.kind == "assessment" and found.attached != document.revision.sha256:
        return "carries another snapshot"
    if document.revision.sha256 not in found.printed:
        return "shows another fingerprint"
    return None


def unlisted_documents(organisations: Iterable[str], reports: Any) -> list[str]:
    """The files among the documents that no row names."""
    stored = [name for organisation in organisations for name in names_under(f"{organisation}/reports")]
    return sorted(set(stored) - set(reports.values_list("file", flat=True)))


def signed_in(name: str) -> Copy | None:
    """The revision whose snapshot this stored file carries."""
    try:
        found = fingerprints_of(read_stored(name) or b"")
    except UnreadableError:
        return None
    return Copy(name.partition("/")[0], found.assessment, found.number, found.attached) if found.number else None


def read_stored(name: str) -> bytes | None:
    try:
        with default_storage.open(name, "rb") as file:
            return bytes(file.read())
    except (FileNotFoundError, IsADirectoryError):
        return None
