"""From a result and a workplace's circumstances to the duties that follow, and the short routes that are open."""

from dataclasses import dataclass

from limits.duties import Duty, law_of
from limits.law.checks import DISCHARGES
from limits.results import GroupStatus, Note, Result, Status
from limits.wording import note

_UPPER_INDIRECT = ("contact_grasp", "static_implant_high", "static_projectile_high", *DISCHARGES)
INDIRECT_CHECKS = frozenset({"e_low", "contact_current", "static_implant", "static_projectile", *_UPPER_INDIRECT})
_UPPER_CHECKS = frozenset({"e_high", "b_high", "b_limb", "thermal", "peak", "limb_current", *_UPPER_INDIRECT})
_SENSORY_CHECKS = frozenset({"static_sensory", "internal_e_sensory", "sa_head"})
_NOT_SHOWN = frozenset({Status.NOT_ASSESSED, Status.NOT_DEMONSTRATED, Status.EXCEEDED})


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
        "above_static_sensory": "static_sensory" in above,
        "above_contact_level": "contact_current" in above,
        "above_upper_implant": "static_implant_high" in above,
        "above_upper_projectile": "static_projectile_high" in above,
        "groups_restricted": GroupStatus.RESTRICTED in result.groups.values(),
        "pregnant_restricted": result.groups["pregnant"] == GroupStatus.RESTRICTED,
        "particular_risk": circumstances.explosives_nearby or circumstances.has_declarations,
        "explosives": circumstances.explosives_nearby,
        "symptom_reported": circumstances.symptom_reported,
        "derogation": has_derogation,
        "no_derogation": not has_derogation,
    }
    return {fact for fact, holds in facts.items() if holds}


def duties_for(result: Result, circumstances: Circumstances) -> list[Duty]:
    facts = facts_of(result, circumstances)
    return [duty for duty in law_of(result.regime).duties if duty.applies(facts)]


def objections_to(route: str, result: Result, circumstances: Circumstances) -> list[Note]:
    """Why a kind of assessment is not open: `full` always is, `not_needed` and `public` are the short routes."""
    codes = []
    if route != "full" and not (result.status == Status.COMPLIANT and result.permits_all_groups):
        codes.append("short_route_closed")
    if route == "public" and circumstances.explosives_nearby:
        codes.append("public_route_closed")
    return list(map(note, codes))
