"""The papers that a national law asks for beside the record, and that can be drafted from it."""

from assessments.revisions.snapshot import Snapshot
from limits.duties import Duty, law_of


def papers_of(snapshot: Snapshot) -> dict[str, Duty]:
    """By their kind of document: those whose duty applied when the record was signed."""
    applied = {duty["id"] for duty in snapshot["duties"]}
    duties = law_of(snapshot["regime"]["id"]).duties
    return {duty.id: duty for duty in duties if duty.drafted_in and duty.id in applied}
