"""A snapshot's corrections as lines, for what changed between two. An older snapshot has none."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from assessments.revisions.snapshot import Snapshot
from common.templatetags.design import day
from languages import local


def correction_lines(snapshot: Snapshot) -> Iterator[tuple[object, str, str, str]]:
    for survey in snapshot["surveys"]:
        for row in survey.get("operating_conditions", []):
            subject = f"{row['source'] or _('Unnamed source')}, {day(survey['date'])}"
            yield (survey["id"], row["source"].casefold()), _("Operating conditions"), subject, row["conditions"]
    for instrument in snapshot["instruments"]:
        for calibration in instrument["calibrations"]:
            factors = local.with_semicolons(
                local.labelled(row["frequency"], row["factor"]) for row in calibration["factors"]
            )
            subject = f"{instrument['name']}, {day(calibration['date'])}"
            yield (instrument["id"], calibration["date"]), _("Probe factors"), subject, factors
        if budget := instrument["budget"]:
            rows = local.with_semicolons(local.labelled(row["name"], row["standard"]) for row in budget["rows"])
            yield instrument["id"], _("Uncertainty budgets"), instrument["name"], f"{budget['expanded']} ({rows})"
    reason = snapshot["assessment"].get("spatial_averaging_reason", "")
    yield "heights", _("Corrections"), _("Averaging over heights"), reason.strip()
