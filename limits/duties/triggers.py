"""From a result and a workplace's circumstances to the duties that follow, and the short routes that are open."""

from dataclasses import dataclass, replace

from languages import gettext, local
from limits.duties import Duty, Notification, law_of
from limits.law.checks import DISCHARGES
from limits.results import Finding, GroupStatus, Note, Result, Status
from limits.wording import note

_UPPER_INDIRECT = ("contact_grasp", "static_implant_high", "static_projectile_high", *DISCHARGES)
INDIRECT_CHECKS = frozenset({"e_low", "contact_current", "static_implant", "static_projectile", *_UPPER_INDIRECT})
_UPPER_CHECKS = frozenset({"e_high", "b_high", "b_limb", "thermal", "peak", "limb_current", *_UPPER_INDIRECT})
_SENSORY_CHECKS = frozenset({"static_sensory", "internal_e_sensory", "sa_head"})
_NOT_SHOWN = frozenset({Status.NOT_ASSESSED, Status.NOT_DEMONSTRATED, Status.EXCEEDED})
_MOST_NAMED = 20


@dataclass(frozen=True, kw_only=True)
class Circumstances:
    """What the law asks about, apart from the fields."""

    has_derogation: bool = False  # one that is in force
    derogation_kind: str = ""  # mri, military or exemption
    explosives_nearby: bool = False
    has_declarations: bool = False
    symptom_reported: bool = False


def facts_of(result: Result, circumstances: Circumstances) -> set[str]:
    findings = result.all_findings
    above = {finding.check for finding in findings if finding.index}
    statuses = {result.status, *(finding.status for finding in findings)}
    over = {check.id for point in result.points for check in point.checks if check.over}
    has_distance = any(verdict.must_keep_away for verdict in result.sources)
    kinds = law_of(result.regime).derogation_kinds
    has_derogation = circumstances.has_derogation and (kinds is None or circumstances.derogation_kind in kinds)
    facts = {
        "always": True,
        "level_exceeded": bool(above) or has_distance,
        "above_a_level": bool(above | over) or has_distance,
        "above_upper_level": bool((above | over) & _UPPER_CHECKS) or has_distance or Status.EXCEEDED in statuses,
        "limits_not_shown": bool(statuses & _NOT_SHOWN),
        "limit_exceeded": Status.EXCEEDED in statuses,
        "sensory_limit_exceeded": bool(above & _SENSORY_CHECKS),
        "indirect_level_exceeded": bool(above & INDIRECT_CHECKS),
        "above_low_electric": "e_low" in above,
        "above_low_magnetic": "b_low" in above | over,
        "sensory_limit_not_shown": bool(above & {"b_low", *_SENSORY_CHECKS}),
        "above_static_sensory": "static_sensory" in above,
        "above_contact_level": "contact_current" in above,
        "above_upper_implant": "static_implant_high" in above,
        "above_upper_projectile": "static_projectile_high" in above,
        "groups_restricted": GroupStatus.RESTRICTED in result.groups.values(),
        "pregnant_not_permitted": result.groups["pregnant"] != GroupStatus.PERMITTED,
        "particular_risk": circumstances.explosives_nearby or circumstances.has_declarations,
        "explosives": circumstances.explosives_nearby,
        "symptom_reported": circumstances.symptom_reported,
        "derogation": has_derogation,
        "no_derogation": not has_derogation,
        "exemption": has_derogation and circumstances.derogation_kind == "exemption",
    }
    return {fact for fact, holds in facts.items() if holds}


def duties_for(result: Result, circumstances: Circumstances) -> list[Duty]:
    facts = facts_of(result, circumstances)
    duties = [duty for duty in law_of(result.regime).duties if duty.applies(facts)]
    return [_with_barred_places(duty, result) if duty.id == "minors" else duty for duty in duties]


def notifications_for(result: Result, circumstances: Circumstances) -> list[Notification]:
    facts = facts_of(result, circumstances)
    return [notification for notification in law_of(result.regime).notifications if notification.applies(facts)]


def _with_barred_places(duty: Duty, result: Result) -> Duty:
    """Wherever a limit value could be exceeded. No derogation lifts this, and it never says where they may work."""
    places = [point.point for point in result.points if any(map(_leaves_a_limit_open, point.findings))]
    places += [verdict.source for verdict in result.sources if verdict.must_keep_away]
    places += [finding.source for finding in result.findings if _leaves_a_limit_open(finding)]
    names = list(dict.fromkeys(places))
    if "" in names or (not names and result.status in _NOT_SHOWN):
        barred = gettext("Until it is assessed, this holds for the whole workplace.")
    elif len(names) > _MOST_NAMED:
        barred = gettext("This holds at every point and source that has a finding for workers in general.")
    elif names:
        barred = gettext("This holds at or near: {places}.").format(places=local.all_of(names))
    else:
        return duty
    return replace(duty, text=f"{duty.text} {barred}")


def _leaves_a_limit_open(finding: Finding) -> bool:
    return finding.status in _NOT_SHOWN or finding.check not in INDIRECT_CHECKS


def objections_to(route: str, result: Result, circumstances: Circumstances) -> list[Note]:
    """Why a kind of assessment is not open: `full` always is, `not_needed` and `public` are the short routes."""
    codes = []
    if route != "full" and not (result.status == Status.COMPLIANT and result.permits_all_groups):
        codes.append("short_route_closed")
    if route == "public" and circumstances.explosives_nearby:
        codes.append("public_route_closed")
    return list(map(note, codes))
