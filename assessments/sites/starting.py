"""Starting the assessments of many workplaces, with one set of details."""

from collections.abc import Mapping
from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

import languages
from accounts.actors import Actor
from accounts.roles import Right
from assessments.records.forms import RecordForm
from assessments.records.services import save_record, writing
from assessments.revisions.forms import ReviseForm
from assessments.revisions.review import review_reasons
from assessments.revisions.signing import start_next_revision
from assessments.risk_assessments.forms import AssessmentForm
from assessments.risk_assessments.models import Assessment
from assessments.sites.selection import assessments_of
from assessments.workplaces.models import Workplace

_TEXTS = ("assessor", "competence", "consultation")


class StartForm(RecordForm):
    regime = AssessmentForm.declared_fields["regime"]
    replaces = forms.BooleanField(
        label=_("Also replace the assessor, consultation and review date that drafts have already"), required=False
    )
    revises = forms.BooleanField(
        label=_("Start the next revision of each signed assessment that is due for review"), required=False
    )
    reason = ReviseForm.declared_fields["reason"]
    marks_optional = False

    class Meta(RecordForm.Meta):
        model = Assessment
        fields = ["regime", "language", *_TEXTS, "review_on", "explosives_nearby"]

    def __init__(self, data: Any, *, actor: Actor, workplaces: list[Workplace]) -> None:
        usual = AssessmentForm(actor=actor)
        super().__init__(data, actor=actor, instance=usual.instance, initial={"regime": usual.initial["regime"]})
        self.fields["regime"] = usual.fields["regime"]
        assessments = assessments_of(workplaces)
        self.new = len(workplaces) - len(assessments)
        self.drafts = sum(not assessment.is_signed for assessment in assessments)
        self.due = sum(bool(own.is_signed and review_reasons(own)) for own in assessments)
        for name in _TEXTS:
            self.fields[name].required = True
        self.fields["language"].required = not self.is_bound
        asked = {"replaces": self.drafts or self.due, "revises": self.due, "reason": self.due}
        asked |= {"regime": self.new, "language": self.new}
        for name, is_asked in asked.items():
            if not is_asked:
                del self.fields[name]

    def clean_review_on(self) -> Any:
        if self.cleaned_data["review_on"] <= timezone.localdate():
            raise forms.ValidationError(_("The review date must be in the future."))
        return self.cleaned_data["review_on"]


def start_assessments(
    *, actor: Actor, workplaces: list[Workplace], details: Mapping[str, Any], replaces: bool, revises: bool
) -> None:
    """Each workplace without an assessment gets one. A draft keeps its limits and language, and gets what it lacks."""
    choices = {"regime": details.get("regime", ""), "language": details.get("language") or languages.current()}
    with writing(actor, Right.ASSESS):
        latest = {assessment.workplace_id: assessment for assessment in assessments_of(workplaces)}
        for workplace in workplaces:
            assessment = latest.get(workplace.pk) or Assessment(workplace=workplace, **choices)
            is_started = assessment._state.adding
            if assessment.is_signed:
                if not (revises and review_reasons(assessment)):
                    continue
                assessment = start_next_revision(actor=actor, assessment=assessment, reason=details.get("reason", ""))
                is_started = True
            before = dict(vars(assessment))
            for name in _TEXTS:
                if replaces or not getattr(assessment, name):
                    setattr(assessment, name, details[name])
            if replaces or is_started or assessment.review_on <= timezone.localdate():
                assessment.review_on = details["review_on"]
            assessment.explosives_nearby |= details["explosives_nearby"]
            if vars(assessment) != before:
                save_record(actor=actor, record=assessment)
