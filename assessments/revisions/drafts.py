"""A first answer to each topic, written from the data. It is empty where only the assessor can know."""

from collections import Counter
from collections.abc import Iterable

from django.utils.translation import gettext as _

import limits
from assessments.distances.services import distances_in
from assessments.evaluations.evaluating import Result
from assessments.evaluations.models import Assessment
from assessments.revisions.duties import INDIRECT_CHECKS
from limits.explorer.tags import GROUP_NAMES, STATUSES
from limits.units import format_band


def listed(names: Iterable[str], most: int = 8) -> str:
    distinct = list(dict.fromkeys(names))
    return "; ".join(distinct[:most]) + (_(" and %d more") % (len(distinct) - most) if len(distinct) > most else "")


class Drafts:
    """One method for each topic."""

    def __init__(self, assessment: Assessment, result: Result) -> None:
        self.assessment, self.result, self.points = assessment, result, result["points"]
        self.sources = list(assessment.workplace.sources.filter(archived_at=None))
        self.is_clear = result["status"] == "compliant"

    def _parts(self, point: Result) -> list[Result]:
        return [part for check in point["checks"] for part in check["contributions"]]

    def _above(self) -> list[tuple[Result, Result]]:
        return [
            (point, check)
            for point in self.points
            for check in point["checks"]
            if check["over"] and not check["answered"]
        ]

    def _open(self) -> str:
        is_open = self.result["findings"] or any(
            f["status"] != "measures_required" and not f["index"] for p in self.points for f in p["findings"]
        )
        return " " + _("Part of the exposure is not assessed; see the results.") if is_open else ""

    def method(self) -> str:
        surveys = self.assessment.counted_surveys()
        if not self.points:
            return _("Readily accessible information: each source was screened by its kind. Nothing was measured.")
        instruments = listed(str(each) for survey in surveys for each in survey.instruments.all())
        text = _("Measurement or calculation at %(count)d points (%(surveys)s).") % {
            "count": len(self.points),
            "surveys": listed(map(str, surveys)),
        }
        text += " " + _("Instruments: %s.") % instruments if instruments else ""
        if self.assessment.uncertainty_policy == "additive":
            return text + " " + _("Where an uncertainty is stated, it is added to the reading.")
        return (
            text + " " + _("Readings are compared as measured; a result that the uncertainty could tip over is noted.")
        )

    def limits(self) -> str:
        text = _("The limits of %s apply.") % limits.get_regime(self.assessment.regime).short_title
        counts = Counter(point["status"] for point in self.points)
        if counts:
            text += " " + _("Points by result: %s.") % ", ".join(
                f"{n} {str(STATUSES[s][1]).lower()}" for s, n in counts.items()
            )
        elif self.is_clear:
            text += " " + _("By the screening, no source is expected to reach them.")
        return text + self._open()

    def exposure(self) -> str:
        parts = [part for point in self.points for part in self._parts(point)]
        if not parts:
            is_weak = self.is_clear and all(each.screening == "no_group" for each in self.sources)
            return (
                _("The sources give only weak fields where people work, throughout the working day.") if is_weak else ""
            )
        bands = sorted({(part["frequency"], part["frequency_max"] or 0) for part in parts})
        local = listed(part["body_part"] for part in parts if part["body_part"] != "whole_body")
        text = _("Frequencies: %s. The level at each point is in the results.") % listed(
            format_band(*band) for band in bands
        )
        text += " " + _("Some readings are of one part of the body (%s).") % local if local else ""
        return text + " " + _("Exposure is taken as continuous, unless a reading states a duty or is a log.")

    def direct_effects(self) -> str:
        above = [(point, check) for point, check in self._above() if check["id"] not in INDIRECT_CHECKS]
        if not above:
            return _("No level that guards against direct effects was found to be exceeded.") + self._open()
        effects = listed(check["effect"] for _point, check in above)
        points = listed(point["point"] for point, _check in above)
        text = _("Not excluded: %(effects)s. Where: %(points)s.") % {"effects": effects, "points": points}
        return text + self._open()

    def particular_risk(self) -> str:
        has_distances = distances_in(self.assessment.workplace, limits.get_regime(self.assessment.regime))
        if set(self.result["groups"].values()) == {"permitted"} and not has_distances:
            return _(
                "Workers with implants or body-worn devices, and pregnant workers, may work throughout the workplace."
            )
        lines = []
        for group, name in GROUP_NAMES.items():
            where = {
                s: listed(p["point"] for p in self.points if p["groups"][group]["status"] == s)
                for s in ("restricted", "not_assessed")
            }
            said = [_("restricted at %s") % where["restricted"]] if where["restricted"] else []
            said += [_("not assessed at %s") % where["not_assessed"]] if where["not_assessed"] else []
            said += (
                [_("not assessed near sources that have no readings")] if self.result["open_for_groups"][group] else []
            )
            lines.append(f"{name}: {', and '.join(said) or _('permitted at every assessed point')}.")
        return "\n".join(lines + [_("All keep to the safe distances.")] * bool(has_distances))

    def indirect_effects(self) -> str:
        above = [
            f"{check['effect']} ({point['point']})" for point, check in self._above() if check["id"] in INDIRECT_CHECKS
        ]
        text = (
            _("Not excluded: %s.") % listed(above)
            if above
            else _("No level for indirect effects was found to be exceeded.")
        )
        if self.result["groups"]["active_implant"] != "permitted":
            text += " " + _("Interference with medical devices is not excluded everywhere.")
        if self.assessment.explosives_nearby:
            return ""  # no table here covers ignition; the assessor has to say
        measured = {part["source"] for point in self.points for part in self._parts(point)}
        if any((each.static_field_mt or 0) > 100 and each.name not in measured for each in self.sources):
            return ""  # nothing is known of what an unmeasured strong magnet can pull
        return (
            text + " " + _("No work is done close to detonators, explosives or flammable atmospheres.") + self._open()
        )

    def replacement(self) -> str:
        return _("Exposure is within the limits, so no replacement equipment is needed.") if self.is_clear else ""

    def surveillance(self) -> str:
        # The same words whatever the registers hold: this text is read by people without the health permission.
        return _(
            "Findings of health surveillance and reported symptoms, where there are any, are "
            "kept in the confidential registers and were taken into account."
        )

    def manufacturer(self) -> str:
        stated = [f"{each.name}: {each.maker_data}" for each in self.sources if each.maker_data]
        stated += [
            _("%(source)s: keep %(metres)g m away (%(whom)s).") % {"source": each.name, "metres": metres, "whom": whom}
            for each in self.sources
            for metres, whom in (
                (each.distance_workers_m, _("workers")),
                (each.distance_risk_groups_m, _("workers at particular risk")),
            )
            if metres is not None
        ]
        return "\n".join(stated)[:4000] or _("No information on fields from a manufacturer is recorded.")

    def other_information(self) -> str:
        if any(each.equipment for each in self.sources):
            return _("The screening list of equipment was used.")
        return _("No other information was used.")

    def several_sources(self) -> str:
        points = listed(p["point"] for p in self.points if len({part["source"] for part in self._parts(p)}) > 1)
        if points:
            return _("The fields of several sources are added at: %s.") % points
        return (
            _("No point has readings of more than one source.")
            if self.points
            else _("Each source was screened by itself.")
        )

    def several_frequencies(self) -> str:
        def is_mixed(point: Result) -> bool:
            bands = {(part["frequency"], part["frequency_max"]) for part in self._parts(point)}
            return len(bands) > 1 or any(top for _bottom, top in bands)

        if points := listed(point["point"] for point in self.points if is_mixed(point)):
            return _("Several frequencies, or a band, are taken together at: %s.") % points
        return (
            _("No point has readings at more than one frequency.")
            if self.points
            else _("The screening covers all frequencies of each source.")
        )
