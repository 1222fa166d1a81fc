"""The instruments that a snapshot's surveys used."""

from typing import Any

from assessments.revisions.snapshot import Snapshot, as_json
from common.templatetags.design import day


def meters_of(snapshot: Snapshot) -> list[tuple[dict[str, Any], list[str]]]:
    """Each once for each of its calibrations, with the days of its surveys. Older snapshots have only its name."""
    used: dict[str, tuple[dict[str, Any], list[str]]] = {}
    for survey in snapshot["surveys"]:
        for instrument in survey["instruments"]:
            if "meter" in instrument:
                days = used.setdefault(as_json(instrument), (instrument, []))[1]
                days.append(day(survey["date"]))
    return [(instrument, list(dict.fromkeys(days))) for instrument, days in used.values()]
