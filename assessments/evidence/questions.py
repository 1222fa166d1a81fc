"""“How do you know?”, for one source: the question, the form behind each answer, and saving what was given."""

from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

from accounts.actors import Actor
from accounts.roles import Right
from assessments.actions.source_measures import measures_for
from assessments.distances import methods
from assessments.distances.forms import DistanceForm
from assessments.distances.models import Distance
from assessments.evidence.citing import CitingForm
from assessments.evidence.letter import letter_to_maker
from assessments.evidence.services import adopt_guidance
from assessments.records.forms import RecordForm
from assessments.records.services import save_record, writing
from assessments.statements.models import Statement
from assessments.workplaces.models import Awaited, Source
from common.errors import ConflictError, StorageError
from common.forms import show_refusal
from limits.distances.reach import WHO
from limits.explorer.fields import MetresField
from limits.notation.emissions import read_frequencies
from limits.notation.units import plain_frequency
from limits.results import SourceVerdict

ANSWERS = {
    "manual": _("The manual or a guide says so"),
    "calculate": _("Calculate it"),
    "measure": _("Measure it"),
    "unknown": _("I do not know yet"),
}
AWAITED = {"measure": Awaited.MEASUREMENT, "unknown": Awaited.MAKER}


class AnswerForm(forms.Form):
    answer = forms.ChoiceField(
        label=_("How do you know?"), choices=ANSWERS, required=False, widget=forms.RadioSelect({"class": "answers"})
    )
    adopt = forms.BooleanField(label=_("Use this published advice; its conditions hold here"), required=False)
    calculator = forms.ChoiceField(label=_("What is it like?"), required=False, widget=forms.RadioSelect)
    nearest_m = MetresField(
        label=_("How close does a worker's head or trunk come while it is on?"),
        help_text=_("The closest that it gets, like 40 cm. Hands may come nearer."),
        required=False,
    )
    guarded = forms.BooleanField(label=_("A fixed guard or an interlock keeps everyone that far away"), required=False)


class Question:
    def __init__(
        self, actor: Actor, source: Source, verdict: SourceVerdict, data: Any = None, files: Any = None
    ) -> None:
        self.actor, self.source, self.verdict, self.entry = actor, source, verdict, source.entry
        self.reasons = verdict.reasons_open
        self.lacks_only_nearest = bool(verdict.missing) and not verdict.is_unknown
        self.people = [who for who in WHO if who not in verdict.screened_for] or list(WHO)
        suited = source.calculators
        answers = {awaited.value: answer for answer, awaited in AWAITED.items()}
        initial = {
            "answer": answers.get(source.awaited),
            "calculator": suited[0] if len(suited) == 1 else None,
            "nearest_m": source.nearest_m,
            "guarded": source.guarded,
        }
        self.form = AnswerForm(data, prefix=self.prefix, initial=initial)
        self.form.fields["calculator"].choices = [(name, methods.METHODS[name]) for name in suited]  # type: ignore[attr-defined]
        chosen = self._chosen()
        self.statement = CitingForm(
            *((data, files) if chosen == "statement" else ()),
            actor=actor,
            instance=Statement(source=source),
            prefix=f"{self.prefix}-statement",
            people=self.people,
        )
        self.calculators = {name: self._calculator(name, data if chosen == name else None) for name in suited}

    @property
    def prefix(self) -> str:
        return self.source.pk.hex

    @property
    def forms(self) -> list[forms.BaseForm]:
        return [form for form in (self.form, self.statement, *self.calculators.values()) if form.is_bound]

    @property
    def letter(self) -> str:
        return letter_to_maker(self.source, self.actor)

    @property
    def meantime(self) -> list[str]:
        measures = measures_for(self.source, self.verdict)
        return [measure.text for measure in measures if measure.kind != "assessment"]

    def _chosen(self) -> str:
        """The form that the answer calls for: `statement`, or the name of a calculator."""
        if not self.form.is_bound:
            return ""
        answer = self.form["answer"].data
        if answer == "manual":
            return "" if self._adopts() else "statement"
        return str(self.form["calculator"].data or "") if answer == "calculate" else ""

    def _adopts(self) -> bool:
        return bool(self.form["adopt"].data and self.entry and self.entry.guidance)

    def _calculator(self, name: str, data: Any) -> DistanceForm:
        form = DistanceForm(
            data, actor=self.actor, instance=Distance(source=self.source, model=name), prefix=f"{self.prefix}-{name}"
        )
        bands = read_frequencies(self.source.known_frequencies)[0]
        if len(bands) == 1 and bands[0].low == bands[0].high:
            form.initial["frequency"] = plain_frequency(bands[0].low)
        return form

    def save(self) -> bool:
        """All of the answer or none of it. False if it was refused, with the reasons on its forms."""
        if not all([form.is_valid() for form in self.forms]):  # noqa: C419 - every form is to show its faults
            return False
        given = self.form.cleaned_data
        evidence: RecordForm | None = self.statement if self.statement.is_bound else None
        evidence = self.calculators.get(self._chosen(), evidence)
        if given["answer"] == "calculate" and evidence is None:
            cause = (
                _("Choose what it is like.") if self.calculators else _("No formula suits it. Choose another answer.")
            )
            self.form.add_error("calculator" if self.calculators else "answer", cause)
        elif given["nearest_m"] is None and (given["guarded"] or self._gives_workers_a_distance()):
            self.form.add_error("nearest_m", _("Say how close they come, so that it can be compared."))
        if self.form.errors:
            return False
        try:
            self._store(evidence)
        except ValidationError as error:
            show_refusal(evidence or self.form, error)
        except (ConflictError, StorageError) as error:
            self.form.add_error(None, str(error))
        return not any(form.errors for form in self.forms)

    def _gives_workers_a_distance(self) -> bool:
        if self.statement.is_bound:
            return bool(self.statement.cleaned_data.get("workers"))
        return self._chosen() in self.calculators

    def _store(self, evidence: RecordForm | None) -> None:
        given, source = self.form.cleaned_data, self.source
        answered = (given["nearest_m"], given["guarded"], AWAITED.get(given["answer"], ""))
        is_changed = answered != (source.nearest_m, source.guarded, source.awaited)
        adopts = given["answer"] == "manual" and self._adopts()
        if not (evidence or adopts or is_changed):
            return
        with writing(self.actor, Right.SURVEY):
            if evidence and not is_on_file(evidence.instance):
                evidence.submit()
            if adopts:
                adopt_guidance(actor=self.actor, source=source)
            if is_changed:
                source.nearest_m, source.guarded, source.awaited = answered
                save_record(actor=self.actor, record=source)


def is_on_file(record: Statement | Distance) -> bool:
    """Going back and saving again must not add it twice."""
    if isinstance(record, Statement):
        statements = record.source.statements.filter(archived_at=None, reference=record.reference)
        return any((own.distances_m, own.conditions) == (record.distances_m, record.conditions) for own in statements)
    inputs = methods.checked(record.model, record.inputs)
    return any(own.inputs == inputs for own in record.source.distances.filter(archived_at=None, model=record.model))
