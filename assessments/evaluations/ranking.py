"""Which points of a result matter most."""

from typing import Any

from limits.results import Status

PointResult = dict[str, Any]


def highest_index(point: PointResult) -> float | None:
    index: float | None = max((check["index"] for check in point["checks"]), default=None)
    return index


def worst_first(points: list[PointResult]) -> list[PointResult]:
    def rank(point: PointResult) -> tuple[int, float]:
        return -list(Status).index(point["status"]), -(highest_index(point) or 0)

    return sorted(points, key=rank)
