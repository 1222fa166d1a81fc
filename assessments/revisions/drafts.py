"""A first answer to each topic, written from the data. It is empty where only the assessor can know."""

from collections import Counter
from collections.abc import Iterable, Iterator

from django.utils.translation import gettext as _
from django.utils.translation import pgettext_lazy

import limits
from assessments.distances.services import in_words
from assessments.evaluations.result import AssessmentResult
from assessments.evidence.table import emitted
from assessments.risk_assessments.models import Assessment
from assessments.statements.models import Statement
from common.templatetags.design import some
from languages import local
from limits.duties.triggers import INDIRECT_CHECKS
from limits.explorer.tags import GROUP_NAMES, STATUSES
from limits.law.checks import KINDS
from limits.notation.units import format_band
from limits.results import Check, Point

LONGEST = 4000
_PARTS = {
    "head": pgettext_lazy("part of the body", "head"),
    "trunk": pgettext_lazy("part of the body", "trunk"),
    "limb": pgettext_lazy("part of the body", "limb"),
}


def listed(names: Iterable[str], most: int = 8) -> str:
    return some(list(dict.fromkeys(names)), most)


def _joined(sentences: Iterable[str]) -> str:
    return " ".join(filter(None, sentences))[:LONGEST]


def _naming(sentence: str, names: Iterable[str]) -> str:
    """The sentence with the names in it, or nothing if there are none."""
    return sentence % text if (text := listed(names)) else ""


class Drafts:
    """One method for each topic."""

    def __init__(self, assessment: Assessment, result: AssessmentResult) -> None:
        self.assessment, self.result, self.verdicts = assessment, result, result.sources
        self.points = [point for point in result.points if point.has_readings]
        self.sources = list(assessment.workplace.sources.filter(archived_at=None))
        self.statements = Statement.objects.filter(source__in=self.sources, archived_at=None).select_related("source")
        self.is_clear = result.status == "compliant"

    def _above(self) -> list[tuple[Point, Check]]:
        return [(point, check) for point in self.points for check in point.checks if check.over and not check.answered]

    def _with_distance(self) -> list[str]:
        return [verdict.source for verdict in self.verdicts if verdict.must_keep_away]

    def _open(self) -> str:
        findings = self.result.all_findings
        is_open = any(found.status != "measures_required" and not found.index for found in findings)
        return _("Part of the exposure is not shown to be within the limits; see the results.") if is_open else ""

    def method(self) -> str:
        bases = {
            "screening": _("Screened by the kind of equipment: %s."),
            "statement": _("From the documents that the table of sources names: %s."),
            "calculation": _("By calculation, or from readings at known distances: %s."),
            "measurement": _("By measurement: %s."),
            "none": _("Not assessed yet: %s."),
        }
        said = [
            _naming(sentence, (verdict.source for verdict in self.verdicts if verdict.basis == basis))
            for basis, sentence in bases.items()
        ]
        return _joined([*said, *self._surveys()])

    def _surveys(self) -> Iterator[str]:
        if not self.points:
            yield _("No survey was made.")
            return
        surveys = self.assessment.counted_surveys()
        counted = {"count": len(self.points), "surveys": listed(map(str, surveys))}
        yield _("Points with readings: %(count)d (%(surveys)s).") % counted
        yield _naming(_("Instruments: %s."), (str(used) for survey in surveys for used in survey.instruments.all()))
        if any(remark.code == "no_instrument" for point in self.points for remark in point.remarks):
            yield _("Not every survey names its instrument.")
        if any(remark.code == "scaled_to_full_load" for point in self.points for remark in point.remarks):
            yield _("Readings at part load are scaled to the source's highest.")
        if any(check.heights for point in self.points for check in point.checks):
            yield _("Heating is averaged over the heights at a point, where three or more were measured.")
        if self.assessment.uncertainty_policy == "additive":
            yield _("Where an uncertainty is stated, it is added to the reading.")
        else:
            yield _("Readings are compared as measured; a result that the uncertainty could tip over is noted.")

    def limits(self) -> str:
        said = [_("The limits of %s apply.") % limits.get_regime(self.assessment.regime).short_title]
        counted = {
            _("Sources by result: %s."): Counter(verdict.status for verdict in self.verdicts),
            _("Points by result: %s."): Counter(point.status for point in self.result.points),
        }
        for sentence, counts in counted.items():
            if counts:
                said.append(sentence % ", ".join(f"{STATUSES[name][1]} ({n})" for name, n in counts.items()))
        return _joined([*said, self._open()])

    def exposure(self) -> str:
        if bands := sorted({band for point in self.points for band in point.bands}):
            local = (_PARTS[part] for point in self.points for part in point.body_parts if part in _PARTS)
            frequencies = listed(format_band(*band) for band in bands)
            if any(point.band_count > len(point.bands) for point in self.points):
                most = max(point.band_count for point in self.points)
                frequencies = _("%(lowest)s and above, up to %(count)d at one point") % {
                    "lowest": format_band(*bands[0]),
                    "count": most,
                }
            return _joined(
                [
                    _("Frequencies of the readings: %s. The level at each point is in the results.") % frequencies,
                    _naming(_("Some readings are of one part of the body (%s)."), map(str, local)),
                    _("Exposure is taken as continuous, unless a reading states a duty or is a log."),
                ]
            )
        if not self.verdicts:
            return ""
        if all(verdict.basis == "screening" for verdict in self.verdicts) and self._is_clear_for_all():
            return _("By their classes, the sources give only weak fields where people work, all through the day.")
        kinds = [
            f"{source.name} ({words})"
            for source in self.sources
            if (words := emitted(source.known_fields, source.known_frequencies, source.static_field_mt))
        ]
        return _joined(
            [
                _naming(_("The sources emit: %s."), kinds),
                _("Levels were not measured at places of work. The table of sources gives the distances to keep."),
                _("They apply to head and trunk whenever the source is on, however briefly."),
                self._open(),
            ]
        )

    def _is_clear_for_all(self) -> bool:
        return self.is_clear and self.result.permits_all_groups

    def direct_effects(self) -> str:
        above = [(point, check) for point, check in self._above() if check.id not in INDIRECT_CHECKS]
        said = []
        if above:
            effects = listed(check.effect for _point, check in above)
            points = listed(point.point for point, _check in above)
            said.append(_("Not excluded: %(effects)s. Where: %(points)s.") % {"effects": effects, "points": points})
        elif self.points:
            said.append(_("At the points with readings, no level that guards against direct effects is exceeded."))
        elif self.is_clear:
            said.append(_("By the basis given for each source, none is expected where people work."))
        near = _("Nearer than the workers' safe distance, direct effects are not excluded: %s.")
        return _joined([*said, _naming(near, self._with_distance()), self._open()])

    def particular_risk(self) -> str:
        if self.result.permits_all_groups:
            return _(
                "Workers with implants or body-worn devices, and pregnant workers, may work throughout the workplace."
            )
        return "\n".join(f"{name}. {self._restrictions(group)}" for group, name in GROUP_NAMES.items())[:LONGEST]

    def _restrictions(self, group: str) -> str:
        own = [(verdict.source, verdict.groups[group]) for verdict in self.verdicts]
        distances = (
            f"{name} ({in_words(standing.distance_m, standing.at_least_m)})"
            for name, standing in own
            if standing.must_keep_away
        )

        def points(status: str) -> Iterator[str]:
            return (point.point for point in self.result.points if point.groups[group].status == status)

        said = [
            _naming(_("Keep away from: %s."), distances),
            _naming(_("Restricted at: %s."), points("restricted")),
            _naming(_("Not assessed at: %s."), points("not_assessed")),
            _naming(_("Not assessed near: %s."), (name for name, standing in own if standing.missing)),
        ]
        is_permitted = self.result.groups[group] == "permitted"
        return _joined(said) or (_("No restriction.") if is_permitted else _("Not assessed."))

    def indirect_effects(self) -> str:
        if self.assessment.explosives_nearby:
            return ""  # no table here covers ignition; the assessor has to say
        measured = {source for point in self.points for source in point.static_sources}
        if any((source.static_field_mt or 0) > 100 and source.name not in measured for source in self.sources):
            return ""  # nothing is known of what an unmeasured strong magnet can pull
        above = [f"{check.effect} ({point.point})" for point, check in self._above() if check.id in INDIRECT_CHECKS]
        above += [
            f"{KINDS[found.check].effect} ({found.source})"
            for found in self.result.findings
            if found.check and found.check in INDIRECT_CHECKS
        ]
        said = [_naming(_("Not excluded: %s."), above)]
        if self.points and not above:
            said.append(_("At the points with readings, no level for indirect effects is exceeded."))
        if self.result.groups["active_implant"] != "permitted":
            said.append(_("Interference with medical devices is not excluded everywhere."))
        elif not self.points:
            said.append(_("By the basis given for each source, no interference with medical devices is expected."))
        said.append(_("No work is done close to detonators, explosives or flammable atmospheres."))
        return _joined([*said, self._open()])

    def replacement(self) -> str:
        return _("Exposure is within the limits, so no replacement equipment is needed.") if self.is_clear else ""

    def surveillance(self) -> str:
        # The same words whatever the registers hold: this text is read by people without the health permission.
        return _(
            "Findings of health surveillance and reported symptoms, where there are any, are "
            "kept in the confidential registers and were taken into account."
        )

    def manufacturer(self) -> str:
        stated = [local.labelled(source.name, source.maker_data) for source in self.sources if source.maker_data]
        with_distances = [own.source.name for own in self.statements if own.kind == Statement.Kind.MAKER]
        with_distances += [
            source.name
            for source in self.sources
            if source.distance_workers_m is not None or source.distance_risk_groups_m is not None
        ]
        stated.append(_naming(_("The table of sources has the makers' distances for: %s."), with_distances))
        text = "\n".join(filter(None, stated))[:LONGEST]
        return text or _("No information on fields from a manufacturer is recorded.")

    def other_information(self) -> str:
        guided = (own.source.name for own in self.statements if own.kind != Statement.Kind.MAKER)
        said = [_("The equipment list was used.") if any(source.class_in_list for source in self.sources) else ""]
        said.append(_naming(_("A guide or a survey of like equipment was used for: %s."), guided))
        return _joined(said) or _("No other information was used.")

    def several_sources(self) -> str:
        shared = (point.point for point in self.points if len(point.sources) > 1)
        said = [_naming(_("The fields of several sources are added at: %s."), shared)]
        if self.points and not said[0]:
            said.append(_("No point has readings of more than one source."))
        elif not self.points:
            said.append(_("Each source was assessed by itself."))
        if sum(any(group.must_keep_away for group in own.groups.values()) for own in self.verdicts) > 1:
            said.append(_("A safe distance is for one source. Where two run side by side, more distance is needed."))
        return _joined(said)

    def several_frequencies(self) -> str:
        def is_mixed(point: Point) -> bool:
            return point.band_count > 1 or any(high > low for low, high in point.bands)

        if points := listed(point.point for point in self.points if is_mixed(point)):
            return _("Several frequencies, or a band, are taken together at: %s.") % points
        if self.points:
            return _("No point has readings at more than one frequency.")
        said = _("A source's class or stated distance is for all its frequencies; calculated ones are added.")
        return _joined([said, self._open()])
