"""Italy's report to the inspectorate (art. 208, c. 6), by its seven items."""

from typing import Any

from assessments.revisions.snapshot import Snapshot
from limits.results import Status
from reports.meters import meters_of
from reports.papers.record import answers_to, excesses_at, excesses_near, measures_of

MOST_EXCESSES = 100


def report_context(snapshot: Snapshot) -> dict[str, Any]:
    result, measures = snapshot["result"], measures_of(snapshot)
    excesses = [excess for point in result.points for excess in excesses_at(point)]
    excesses += [excess for verdict in result.sources for excess in excesses_near(verdict)]
    excesses.sort(key=lambda excess: -excess.index)
    return {
        "status": result.status,
        "are_limits_met": result.status in (Status.COMPLIANT, Status.MEASURES_REQUIRED),
        "conditions": answers_to(snapshot, "duty_low_electric", "duty_low_magnetic"),
        "excesses": excesses[:MOST_EXCESSES],
        "more_excesses": len(excesses[MOST_EXCESSES:]),
        "method": answers_to(snapshot, "method"),
        "meters": meters_of(snapshot),
        "measures": [action for action in measures if action["measure"] != "information"],
        "protection": answers_to(snapshot, "duty_signs", "duty_movement"),
        "information": [action for action in measures if action["measure"] == "information"],
        "training": answers_to(snapshot, "duty_training"),
    }
