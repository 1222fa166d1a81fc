"""A change is made, its results are held against the earlier ones, and only then is it kept.

No list of the ways in which a merge or a move can hide a finding would be complete, so the engine is asked instead.
"""

import hashlib
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from accounts.actors import Actor
from accounts.models import Event
from accounts.roles import Right
from assessments.evaluations.cache import result_of
from assessments.evaluations.evaluating import evaluate_surveys
from assessments.evaluations.result import AssessmentResult
from assessments.records.services import writing
from assessments.records.twins import Twins
from assessments.workplaces.models import Workplace
from common.errors import ConflictError
from languages import local
from limits.evidence.shifts import Merged, Shift, newly_replaced, shifts
from limits.law.countries import default_regime

MOST_REPLACED = 20  # named one by one


@dataclass(frozen=True)
class Consent:
    is_preview: bool = False
    state: str = ""  # of the preview that was seen
    reason: str = ""


@dataclass
class Change:
    """What a service has done, in words."""

    summary: str
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)  # each needs consent, as a milder result does
    merged: Merged = field(default_factory=dict)


@dataclass(frozen=True)
class Effect:
    """On one assessment, or on a workplace that has none."""

    title: str
    shifts: list[Shift]


@dataclass(frozen=True)
class Outcome:
    summary: str
    notes: list[str]
    warnings: list[str]
    effects: list[Effect]

    @property
    def needs_consent(self) -> bool:
        return bool(self.warnings) or any(shift.is_milder for effect in self.effects for shift in effect.shifts)

    @property
    def state(self) -> str:
        return hashlib.sha256(repr(self).encode()).hexdigest()


class UnseenError(ConflictError):
    """The change has effects that whoever asks for it has not been shown."""

    def __init__(self, cause: str, outcome: Outcome) -> None:
        super().__init__(cause)
        self.outcome = outcome


def rearrange(
    actor: Actor, right: Right, workplaces: Sequence[Workplace], consent: Consent, act: Callable[[int], Change]
) -> Outcome:
    """`act` is given the write's version. With two workplaces, something moves from the first to the second."""
    actor.require(right)
    for workplace in workplaces:  # worked out before the lock, so that other writers wait less
        for assessment in workplace.assessments.filter(archived_at=None):
            result_of(assessment)
    with writing(actor, right) as version:
        before = list(_results(actor, workplaces))
        change = act(version)
        outcome = _compared(change, before, list(_results(actor, workplaces)))
        if consent.is_preview:
            transaction.set_rollback(True)
        else:
            _check(consent, outcome)
            actor.note(Event.Kind.REARRANGED, _for_history(outcome, consent.reason))
    return outcome


def _results(actor: Actor, workplaces: Sequence[Workplace]) -> Iterator[tuple[str, AssessmentResult]]:
    twins = Twins(actor)
    for workplace in workplaces:
        assessments = workplace.assessments.filter(archived_at=None).order_by("created_at", "pk")
        for assessment in assessments:
            named = {"workplace": twins.label(workplace), "title": assessment.title}
            title = _("%(workplace)s: %(title)s") % named if assessment.title else twins.label(assessment)
            yield title, result_of(assessment)
        if not assessments:
            surveys = list(workplace.surveys.filter(archived_at=None))
            title = _("%s, which has no assessment yet") % twins.label(workplace)
            yield title, evaluate_surveys(workplace, surveys, default_regime(actor.organisation.country))


def _compared(
    change: Change, before: list[tuple[str, AssessmentResult]], after: list[tuple[str, AssessmentResult]]
) -> Outcome:
    effects, warnings = [], list(change.warnings)
    eased: set[str] = set()  # points whose findings have left, so that their fate elsewhere is shown too
    for (title, was), (_title, now) in zip(before, after, strict=True):
        found = shifts(was, now, merged=change.merged, watched=eased)
        eased |= {shift.name for shift in found if shift.kind == "point" and shift.is_milder}
        if found:
            effects.append(Effect(title, found))
        warnings += _replacements(was, now, change.merged)
    return Outcome(change.summary, change.notes, list(dict.fromkeys(warnings)), effects)


def _replacements(was: AssessmentResult, now: AssessmentResult, merged: Merged) -> Iterator[str]:
    replaced = newly_replaced(was, now, merged=merged)
    text = _("At “%(point)s”, %(old)s of %(then)s stops counting, because %(new)s of %(later)s replaces it.")
    for one in replaced[:MOST_REPLACED]:
        earlier = {"old": one.before["value"], "then": one.before["date"]}
        yield text % {"point": one.point, **earlier, "new": one.after["value"], "later": one.after["date"]}
    if len(replaced) > MOST_REPLACED:
        yield _("Further readings that stop counting: %d.") % (len(replaced) - MOST_REPLACED)


def _check(consent: Consent, outcome: Outcome) -> None:
    if consent.state and consent.state != outcome.state:
        raise UnseenError(_("What this would do has changed since you were shown it. Look at it again."), outcome)
    if outcome.needs_consent and not consent.state:
        cause = _("This would make a result milder, or stop readings from counting. Ask for a preview first.")
        raise UnseenError(cause, outcome)
    if outcome.needs_consent and not consent.reason.strip():
        raise ValidationError({"reason": _("Say why this is right. The history keeps your reason.")})


def _for_history(outcome: Outcome, reason: str) -> str:
    sentences = [outcome.summary, *outcome.notes]
    milder = [effect.title for effect in outcome.effects if any(shift.is_milder for shift in effect.shifts)]
    if milder:
        sentences.append(_("This made a result milder: %s.") % local.with_semicolons(milder))
    sentences += outcome.warnings
    if reason.strip():
        sentences.append(_("Reason: %s") % reason.strip())
    return " ".join(sentences)
