"""An assessment's result as types. It is JSON only in the API, in the cache and in a snapshot."""

import json
from dataclasses import dataclass, field
from typing import Any

import msgspec
from django.utils.translation import gettext as _

from assessments.evaluations.field_maps import FieldMap
from languages import local
from limits.evidence.workplace import WorkplaceResult
from limits.results import GroupStatus, Status

CONTRIBUTIONS = 20  # of each check, in pages, the cache and snapshots


@dataclass(frozen=True)
class AssessmentResult(WorkplaceResult):
    """Its points and sources have the ids of their records."""

    field_maps: list[FieldMap] = field(default_factory=list)
    mapped_points: list[str] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)
    measurement_counts: dict[str, int] = field(default_factory=dict)  # by the id of the survey

    def to_json(self) -> str:
        return json.dumps(self.to_dict())

    @classmethod
    def from_json(cls, text: str) -> "AssessmentResult":
        return msgspec.json.decode(text, type=cls)

    @classmethod
    def from_dict(cls, plain: dict[str, Any]) -> "AssessmentResult":
        """What an older snapshot lacks takes its default."""
        return msgspec.convert(plain, cls)

    @property
    def is_complete(self) -> bool:
        """Whether no check has contributions folded into one line."""
        checks = [check for point in self.points for check in point.checks]
        checks += [check for point in self.points for group in point.groups.values() for check in group.checks]
        return all(line.count == 1 for check in checks for line in check.contributions[-1:])


@dataclass(frozen=True)
class Summary:
    """What a list shows of a result."""

    status: Status
    groups: dict[str, GroupStatus]
    points: int
    reason: str

    @classmethod
    def of(cls, result: AssessmentResult) -> "Summary":
        return cls(result.status, result.groups, len(result.points), _reason(result))

    def to_json(self) -> str:
        return msgspec.json.encode(self).decode()

    @classmethod
    def from_json(cls, text: str) -> "Summary":
        return msgspec.json.decode(text, type=cls)


def _reason(result: AssessmentResult) -> str:
    failing = (point for point in result.points if point.status == result.status != Status.COMPLIANT)
    worst = max(failing, key=lambda point: point.findings[0].index or 0, default=None)
    at_point = local.labelled(worst.point, worst.reason) if worst else ""
    if worst and worst.findings[0].index:
        return at_point
    # A source says best what would settle it; its points only say that it is open.
    reason = next((finding.text for finding in result.findings if finding.status == result.status), at_point)
    if reason or result.permits_all_groups:
        return reason
    return _("Workers at particular risk are restricted or not assessed in places.")
