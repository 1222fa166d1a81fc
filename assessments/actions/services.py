from collections.abc import Mapping, Sequence
from datetime import date

from django.utils.translation import gettext as _

import languages
from accounts.actors import Actor
from accounts.roles import Right
from assessments.actions.models import Action
from assessments.actions.suggestions import open_suggestions
from assessments.evaluations.cache import result_of
from assessments.records.services import save_record, writing
from assessments.risk_assessments.models import Assessment
from common.errors import ConflictError


def decide(
    *,
    actor: Actor,
    assessment: Assessment,
    accepted: Sequence[str],
    set_aside: Mapping[str, str],
    owner: str,
    due_on: date | None,
) -> list[Action]:
    """Turns suggestions, named by key, into actions in the record's language. One that is set aside is kept too."""
    with languages.speaking(assessment.language):
        result, made = result_of(assessment), []
    with writing(actor, Right.ASSESS):
        with languages.speaking(assessment.language):
            waiting = {each.key: each for each in open_suggestions(assessment, result)}
        for key in [*accepted, *set_aside]:
            if (suggestion := waiting.pop(key, None)) is None:
                raise ConflictError(_("A suggestion has been decided already, or no longer applies."))
            action = Action(
                assessment=assessment, description=suggestion.text, measure=suggestion.measure, suggestion=key
            )
            action.finding = suggestion.finding[:300]
            if suggestion.source:
                action.source = assessment.workplace.sources.get(pk=suggestion.source)
            if key in set_aside:
                action.state, action.reason = Action.State.SET_ASIDE, set_aside[key]
            else:
                action.owner, action.due_on = owner, due_on
            points = assessment.workplace.points.filter(pk__in=suggestion.points)
            made.append(save_record(actor=actor, record=action, related={"points": points}))
    return made
