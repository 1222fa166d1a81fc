"""When a record gets another language, its actions follow as far as they are still in the program's words."""

from typing import Any

import languages
from accounts.actors import Actor
from assessments.actions.suggestions import Suggestion, suggestions
from assessments.evaluations.cache import result_of
from assessments.records.services import save_record
from assessments.risk_assessments.models import Assessment


def follow_language(*, actor: Actor, record: Assessment, before: Assessment, **signal: Any) -> None:
    if record.language == before.language:
        return
    actions = list(record.actions.filter(archived_at=None).exclude(suggestion=""))
    if not actions:
        return
    was, now = (_suggested(record, language) for language in (before.language, record.language))
    for action in actions:
        old, new = was.get(action.suggestion), now.get(action.suggestion)
        if old and new and action.description == old.text:
            action.description, action.finding = new.text, new.finding[:300]
            save_record(actor=actor, record=action)


def _suggested(assessment: Assessment, language: str) -> dict[str, Suggestion]:
    with languages.speaking(language):
        return {suggestion.key: suggestion for suggestion in suggestions(assessment, result_of(assessment))}
