"""Checks every revision against its hash, its chain and its copy, and every copy against the revisions."""

import json
from collections.abc import Collection, Iterator
from datetime import datetime
from typing import Any
from uuid import UUID

from assessments.revisions.copies import Copy, expected_copies, listed_copies
from assessments.revisions.models import Revision
from assessments.risk_assessments.models import Assessment


def revision_faults(stored_hashes: Collection[str] | None = None) -> Iterator[str]:
    """With the hashes of all stored files, it also looks for the meter files that each revision names."""
    sealed = listed_copies()[1]  # before the rows, as a seal is made after its row
    expected = expected_copies()
    latest: dict[str, Revision] = {}
    for copy in sorted(expected):
        revision = Revision.objects.filter(assessment=UUID(copy.assessment), number=copy.number).first()
        if revision is None:  # its organisation has just been erased
            continue
        for fault in (_fault(revision, latest.get(copy.assessment), stored_hashes), _copy_fault(copy, sealed)):
            if fault:
                yield f"{named(copy)} {fault}."
        revision.snapshot = ""  # it can be megabytes
        latest[copy.assessment] = revision
    for pk, latest_id, is_signed in Assessment.objects.values_list("pk", "latest_revision", "is_signed"):
        last = latest.get(str(pk))
        if latest_id != (last.pk if last else None) or (is_signed and not last):
            yield f"The last revision of assessment {pk} is missing."
    places = {(copy.assessment, copy.number) for copy in expected}
    for copy in sorted(sealed - expected):
        fate = "was altered in" if (copy.assessment, copy.number) in places else "is missing from"
        yield f"{named(copy)} {fate} the database. What was signed is in the file {copy.name}."


def organisation_faults(organisation: UUID, stored_hashes: Collection[str]) -> Iterator[str]:
    """Of rows that have just been loaded, and have no copies yet."""
    for assessment in Assessment.objects.filter(organisation=organisation):
        last = None
        for revision in assessment.revisions.order_by("number").iterator(chunk_size=1):
            if fault := _fault(revision, last, stored_hashes):
                yield f"{named(Copy.of(revision))} {fault}."
            last = revision
        if assessment.latest_revision_id != (last.pk if last else None) or (assessment.is_signed and not last):
            yield f"The last revision of assessment {assessment.pk} is missing."


def named(copy: Copy) -> str:
    return f"Revision {copy.number} of assessment {copy.assessment}"


def _copy_fault(copy: Copy, sealed: set[Copy]) -> str | None:
    if copy.is_whole():
        return None
    if copy.exists():
        return f"has a copy that was altered: {copy.name}"
    if copy in sealed:
        return f"has lost its copy: {copy.name}"
    return "has no copy outside the database that agrees with it"


def _fault(revision: Revision, previous: Revision | None, stored_hashes: Collection[str] | None) -> str | None:
    if not revision.is_intact:
        return "does not match its hash"
    try:
        data = json.loads(revision.snapshot)
        repeated = _repeated_columns(data)
        files = [file for survey in data["surveys"] for file in survey["files"]]
        missing = [file["name"] for file in files if stored_hashes is not None and file["sha256"] not in stored_hashes]
    except (ValueError, LookupError, TypeError):
        return "has a snapshot that cannot be read"
    follows = (previous.number + 1, previous.sha256) if previous else (1, "")
    if (repeated["number"], repeated["previous_sha256"]) != follows:
        return "does not follow from the revision before it"
    for name, value in repeated.items():
        if value not in (getattr(revision, name), str(getattr(revision, name))):
            return f"has a {name} that differs from its snapshot"
    if missing:
        return f"was signed with a meter file that is no longer stored as it was: {missing[0]!r}"
    return None


def _repeated_columns(data: dict[str, Any]) -> dict[str, Any]:
    heading = data["revision"]
    return {
        **{name: heading[name] for name in ("number", "previous_sha256", "signer")},
        "signed_at": datetime.fromisoformat(heading["signed_at"]),
        "status": data["result"]["status"],
        "review_on": data["assessment"]["review_on"],
        "assessment_id": data["assessment"]["id"],
        "law_digest": data["law"]["digest"],
        "keep_until": heading.get("keep_until"),
        "follow_ups": data.get("follow_ups"),
    }
