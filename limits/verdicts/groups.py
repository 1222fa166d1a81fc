"""Workers at particular risk: the public levels at every point, whatever the regime."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache

from languages import ENGLISH, gettext_noop, speaking
from limits.indexes.exposures import Exposure
from limits.indexes.point_sums import PointSums
from limits.indexes.sums import Basis, Outcome
from limits.indexes.working import explain
from limits.law.catalogue import PUBLIC_REGIME, get_regime
from limits.law.checks import DISCHARGES
from limits.law.regime import Regime, Rule
from limits.notation.numbers import is_over
from limits.results import Group, GroupStatus, Note
from limits.verdicts.averaging import as_applied
from limits.verdicts.gaps import gaps
from limits.verdicts.verdict import times_the_limit
from limits.wording import note

GROUPS = {
    "active_implant": "Active implant or body-worn device",
    "passive_implant": "Passive implant",
    "pregnant": "Pregnant",
}
_CURRENTS = ("contact_current", "limb_current", "current_density", *DISCHARGES)


@cache
def rules_for(group: str) -> dict[str, Rule]:
    """The public checks; for implants, with the 0.5 mT static level in place of the 40 mT one."""
    rules = get_regime(PUBLIC_REGIME).rules
    if group == "pregnant":
        return rules
    static = get_regime("eu-2013-35").rules["static_implant"]
    if group == "passive_implant":
        title = gettext_noop("Static-field level applied as a precaution for ferromagnetic implants")
        with speaking(ENGLISH):  # the copy is kept
            static = replace(static, title=title)
    return {check: rule for check, rule in rules.items() if check != "static_health"} | {static.id: static}


class GroupVerdicts:
    """The status of each group at one point. Its working is worded only on demand."""

    def __init__(self, regime: Regime, exposures: Sequence[Exposure], basis: Basis) -> None:
        self._doubt, self._sums = _doubt(regime, exposures), PointSums(exposures)
        # A device can react to a single pulse, so nothing is averaged for it.
        wanted = dict.fromkeys(GROUPS, basis) | {"active_implant": Basis(basis.uncertainty, averaging=False)}
        self._applied = {group: as_applied(rules_for(group), self._sums, wanted[group]) for group in GROUPS}
        self._highest: dict[str, tuple[str, Outcome]] = {}
        for group in GROUPS:
            if outcomes := self._sums.outcomes(*self._applied[group]):
                self._highest[group] = max(outcomes.items(), key=lambda item: item[1].index)
        self.statuses = {group: self._status(group) for group in GROUPS}

    def worded(self, contributions: int | None) -> dict[str, Group]:
        groups: dict[str, Group] = {}
        known: dict[tuple[str, Outcome] | None, Group] = {}  # mostly one sum decides for two groups or all three
        for group in GROUPS:
            highest = self._highest.get(group)
            if highest not in known:
                known[highest] = self._worded(group, contributions)
            groups[group] = known[highest]
        return groups

    def _status(self, group: str) -> GroupStatus:
        if group not in self._highest:
            return GroupStatus.NOT_ASSESSED
        if is_over(self._highest[group][1].index):
            return GroupStatus.RESTRICTED
        return GroupStatus.NOT_ASSESSED if self._doubt else GroupStatus.PERMITTED

    def _worded(self, group: str, contributions: int | None) -> Group:
        status, (rules, basis) = self.statuses[group], self._applied[group]
        if group not in self._highest:
            return Group.because(status, self._doubt or note("no_public_level"))
        check, outcome = self._highest[group]
        if status == GroupStatus.RESTRICTED:
            cause = times_the_limit(rules[check], outcome)
        else:
            cause = self._doubt or note("within_public_levels", index=outcome.index)
        working = explain(check, rules, self._sums, basis, contributions)
        return Group.because(status, cause, outcome.index, [working])


def _doubt(regime: Regime, exposures: Sequence[Exposure]) -> Note | None:
    """Why readings within the public levels would still not show that a group may work here."""
    if not any(exposure.is_field for exposure in exposures):
        return note("no_field")
    if any(exposure.reading.near_body and exposure.is_field for exposure in exposures):
        return note("near_body_for_groups")
    relevant = [one for one in exposures if one.is_field or one.family in _CURRENTS or one.reading.overload]
    return next(gaps(get_regime(PUBLIC_REGIME), relevant, other=regime), None)
