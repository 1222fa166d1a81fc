"""Whether a whole result fits in the web process. It takes far more memory than the readings that it comes from."""

from collections import Counter
from collections.abc import Iterable, Sequence

from django.utils.translation import gettext as _

from common.capacity import most_listed
from common.errors import RequestRefusedError
from languages import local
from limits.measurements.readings import Measurement, Reading
from limits.results import Point


def check_answer_to(measurements: Sequence[Measurement], contributions: int | None) -> None:
    """Repeats of a reading are listed once."""
    if len(measurements) > most_listed():
        readings = (reading for reading in measurements if isinstance(reading, Reading))
        distinct = {(reading.point, reading.source, reading.quantity, reading.frequency) for reading in readings}
        _check_listed(Counter(key[0] for key in distinct).values(), contributions)


def check_longer_form(points: Sequence[Point], contributions: int | None) -> None:
    """From a result's short form, whose last lines say how many they stand for."""
    _check_listed(map(_longest_check, points), contributions)


def _longest_check(point: Point) -> int:
    return max((sum(line.count for line in check.contributions) for check in point.checks), default=0)


def _check_listed(counts: Iterable[int], contributions: int | None) -> None:
    listed = sum(count if contributions is None else min(count, contributions) for count in counts)
    if listed > most_listed():
        cause = _("The answer would list more than the limit of %s readings. Ask for fewer, with ?contributions=20.")
        raise RequestRefusedError(413, "too_large", cause % local.count(most_listed()))
