"""What the installation has and a backup lacks, in words for the operator."""

import json
import zipfile
from collections.abc import Iterator
from typing import Any
from uuid import UUID

from django.apps import apps
from django.utils import timezone
from django.utils.text import capfirst

from accounts.models import Membership, Organisation
from assessments.models import Revision
from assessments.records.models import Record
from assessments.revisions.chain import named
from assessments.revisions.copies import Copy, expected_copies, listed_copies
from operations.backups.files import organisation_folders
from reports.models import PAPERS, Report
from reports.witnesses import signed_in, unlisted_documents


def losses(archive: zipfile.ZipFile) -> list[str]:
    """It names no worker. With the database lost, it knows only of what the file storage shows."""
    signed = {row["sha256"] for row in _rows(archive, Revision)}
    found = [*_organisations(archive), *_revisions(signed), *_documents(archive, signed), *_records(archive)]
    return [printable(line) for line in found]


def printable(text: str) -> str:
    """A name must not move the cursor of a terminal, or begin a line of its own."""
    return "".join(character if character.isprintable() else " " for character in text)


def _rows(archive: zipfile.ZipFile, model: Any) -> Iterator[dict[str, Any]]:
    name = f"tables/{model._meta.label_lower}.jsonl"
    if name in archive.namelist():
        with archive.open(name) as member:
            yield from map(json.loads, member)


def _organisations(archive: zipfile.ZipFile) -> Iterator[str]:
    organisations = {row["id"] for row in _rows(archive, Organisation)}
    for organisation in Organisation.objects.defer("logo").order_by("name"):
        if str(organisation.pk) not in organisations:
            yield f"The whole organisation “{organisation}”"
    members = {row["id"] for row in _rows(archive, Membership)}
    for member in Membership.objects.select_related("user", "organisation"):
        if str(member.pk) not in members and str(member.organisation_id) in organisations:
            yield f"The membership of {member.user.email} in “{member.organisation}”"


def _revisions(signed: set[str]) -> Iterator[str]:
    for copy in sorted(expected_copies() | listed_copies()[1]):
        if copy.sha256 not in signed:
            yield _described(copy)


def _described(copy: Copy) -> str:
    row = Revision.objects.filter(assessment=UUID(copy.assessment), sha256=copy.sha256).first()
    try:
        data = json.loads(row.snapshot if row else copy.read() or b"")
        signature = f"signed by {data['revision']['signer']} on {data['revision']['signed_at'][:10]}"
        if (until := data["revision"].get("keep_until", "")) >= timezone.localdate().isoformat():
            law, citation = data["regime"]["short_title"], data["follow_ups"]["keep"]["citation"]
            signature += f", to be kept until {until} ({law}, {citation})"
        return f"Revision {copy.number} of “{data['workplace']['name']}” ({data['organisation']['name']}), {signature}"
    except (ValueError, LookupError, TypeError):
        return f"{named(copy)}, which cannot be read"


def _documents(archive: zipfile.ZipFile, signed: set[str]) -> Iterator[str]:
    members = set(archive.namelist())
    reports = Report.objects.exclude(file="").select_related("revision", "assessment__workplace")
    for report in reports.defer("revision__snapshot").order_by("created_at"):
        if f"files/{report.file.name}" not in members:
            is_signed = report.revision and not report.is_editable and report.kind not in PAPERS
            kind = "signed document" if is_signed else "document"
            yield f"The {kind} {report.file_name} ({report.file.name})"
    for name in unlisted_documents(organisation_folders(), Report.objects):
        if f"files/{name}" not in members and (copy := signed_in(name)) and copy.sha256 not in signed:
            yield f"The signed document {name}, of revision {copy.number} of assessment {copy.assessment}"


def _records(archive: zipfile.ZipFile) -> Iterator[str]:
    for model in apps.get_models():
        if issubclass(model, Record):
            then = {row["id"]: row["version"] for row in _rows(archive, model)}
            now = {str(pk): version for pk, version in model._base_manager.values_list("pk", "version")}
            new = len(now.keys() - then.keys())
            changed = sum(now[pk] > then[pk] for pk in now.keys() & then.keys())
            if new or changed:
                yield f"{capfirst(model._meta.verbose_name_plural)}: {new} made and {changed} changed since the backup"
