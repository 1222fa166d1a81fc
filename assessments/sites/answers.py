"""Answering each question once, for all the drafts that ask it."""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from accounts.actors import Actor
from accounts.roles import Right
from assessments.evaluations.cache import result_of
from assessments.records.services import writing
from assessments.revisions.questions import LONGEST_ANSWER, SECTIONS, Question, page_questions, save_answers
from assessments.risk_assessments.models import Assessment
from assessments.sites.names import digest, distinct_names
from common.forms import resend

_OF_ONE_WORKPLACE = ("immediate_action", "cause")


@dataclass
class SharedQuestion:
    key: str
    members: list[tuple[Assessment, Question]] = field(default_factory=list)
    drafts: dict[str, list[str]] = field(default_factory=dict)  # each drafted answer, and whose it is

    @property
    def first(self) -> Question:
        return self.members[0][1]

    @property
    def workplaces(self) -> list[str]:
        return [name for names in self.drafts.values() for name in names]

    @property
    def text(self) -> str:
        """Blank where the drafted answers differ, and each stands for itself."""
        return self.first.answer or (self.first.draft if len(self.drafts) == 1 else "")

    @property
    def basis(self) -> str:
        return digest([(assessment.pk, question.basis) for assessment, question in self.members])


def shared_questions(drafts: list[Assessment], *, answered_too: bool) -> list[SharedQuestion]:
    names = distinct_names([draft.workplace for draft in drafts])
    shared: dict[str, SharedQuestion] = {}
    for draft in drafts:
        for question in page_questions(draft, result_of(draft)):
            if answered_too or question.state != "answered":
                is_own = question.key in _OF_ONE_WORKPLACE or question.section == "cautions"
                wording = (draft.language, question.key, question.title, question.citation, question.prompt)
                key = digest(wording, question.answer, bool(question.draft), is_own and draft.pk)
                group = shared.setdefault(key, SharedQuestion(key))
                group.members.append((draft, question))
                group.drafts.setdefault(question.draft, []).append(names[draft.workplace_id])
    return sorted(shared.values(), key=lambda group: list(SECTIONS).index(group.first.section))


class SharedAnswersForm(forms.Form):
    def __init__(self, data: Any, shared: list[SharedQuestion]) -> None:
        super().__init__(data)
        self.shared = shared
        for group in shared:
            question, hints = group.first, [group.first.prompt]
            hints[:0] = dict.fromkeys(own.warning for _assessment, own in group.members)
            if len(group.drafts) > 1:
                hints.append(str(_("Leave this blank, and each workplace gets the answer drafted from its own data.")))
            self.fields[group.key] = forms.CharField(
                label=f"{question.title} ({question.citation})" if question.citation else question.title,
                help_text=" ".join(filter(None, hints)),
                initial=group.text,
                required=False,
                max_length=LONGEST_ANSWER,
                widget=forms.Textarea({"rows": max(2, min(8, len(group.text) // 70 + 1))}),
            )
            self.fields[f"{group.key}_basis"] = forms.CharField(
                widget=forms.HiddenInput, initial=group.basis, required=False
            )

    @property
    def rows(self) -> list[dict[str, Any]]:
        return [
            {
                "section": SECTIONS[own.first.section],
                "group": own,
                "field": self[own.key],
                "basis": self[f"{own.key}_basis"],
            }
            for own in self.shared
        ]

    def clean(self) -> None:
        for group in self.shared:
            if self.cleaned_data.get(f"{group.key}_basis") != group.basis:
                self.add_error(group.key, _("The data changed after this was shown. Check it, and save again."))
                text = self.data.get(group.key, group.text)
                resend(self, **{f"{group.key}_basis": group.basis, group.key: text})


def save_shared_answers(*, actor: Actor, shared: list[SharedQuestion], texts: dict[str, str]) -> None:
    answers: dict[Assessment, dict[str, str]] = defaultdict(dict)
    bases: dict[Assessment, dict[str, str]] = defaultdict(dict)
    for group in shared:
        for assessment, question in group.members:
            answers[assessment][question.key] = texts[group.key]
            bases[assessment][question.key] = question.basis
    with writing(actor, Right.ASSESS):
        for assessment, own in answers.items():
            save_answers(actor=actor, assessment=assessment, answers=own, bases=bases[assessment])
