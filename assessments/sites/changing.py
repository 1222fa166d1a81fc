"""One change for many workplaces: a new machine, a correction or retiring one."""

from collections.abc import Mapping, Sequence
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from accounts.actors import Actor
from accounts.roles import Right
from assessments.records.forms import RecordForm
from assessments.records.services import archive_record, save_record, writing
from assessments.screening.services import entries
from assessments.sites.copying import twin_of
from assessments.sites.matching import as_intended_field, classify, options_of
from assessments.sites.names import LikeMachines, distinct_names
from assessments.workplaces.models import Source, Workplace
from languages import local
from limits.explorer.fields import MetresField
from limits.measurements.parsing import parse_name


class MachineForm(RecordForm):
    entry = forms.ChoiceField(label=_("Its kind in the equipment list"), required=False)
    as_intended = as_intended_field()
    field_order = ["name", "entry", "as_intended"]

    class Meta(RecordForm.Meta):
        model = Source
        fields = ["name", "maker", "model", "description"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.entries = {entry.id: entry for entry in entries(self.actor)}
        options = options_of(self.entries.values())
        self.fields["entry"].choices = [("", _("Not screened yet")), *options]  # type: ignore[attr-defined]
        self.fields["as_intended"].label = _("Is it recent, maintained and used as intended, everywhere?")

    def clean(self) -> None:
        if entry := self.entries.get(self.cleaned_data.get("entry", "")):
            if not self.cleaned_data.get("as_intended"):
                self.add_error("as_intended", _("Choose yes or no."))
            classify(self.instance, entry, as_intended=self.cleaned_data.get("as_intended") == "yes")


class WhichForm(forms.Form):
    """Any of a group of like machines can be left out of a change."""

    machines = forms.MultipleChoiceField(
        label=_("Which of them"),
        widget=forms.CheckboxSelectMultiple,
        error_messages={
            "required": _("Tick at least one."),
            "invalid_choice": _("One of the machines was changed meanwhile. Check the list again."),
        },
    )

    def __init__(self, data: Any, group: LikeMachines) -> None:
        super().__init__(data, initial={"machines": [source.pk.hex for source in group.sources]})
        self.group = group
        names = distinct_names(list(dict.fromkeys(source.workplace for source in group.sources)))
        choices = [(source.pk.hex, local.labelled(names[source.workplace_id], source.name)) for source in group.sources]
        self.fields["machines"].choices = choices  # type: ignore[attr-defined]

    @property
    def sources(self) -> list[Source]:
        return [source for source in self.group.sources if source.pk.hex in self.cleaned_data["machines"]]


class NearestForm(forms.Form):
    nearest_m = MetresField(
        label=_("How close does a worker's head or trunk come while it is on?"),
        help_text=_("The closest that it gets in any of them, like 40 cm. It replaces what each has now."),
    )
    guarded = forms.BooleanField(label=_("A fixed guard or an interlock keeps everyone that far away"), required=False)


def add_machine(*, actor: Actor, workplaces: Sequence[Workplace], machine: Source) -> list[Workplace]:
    """A source like the unsaved `machine` in each. Returns those that were passed over, as they have the name."""
    with writing(actor, Right.SURVEY):
        named = Source.objects.of(actor).filter(name_key=parse_name(machine.name).casefold())
        taken = set(named.values_list("workplace", flat=True))
        for workplace in workplaces:
            if workplace.pk not in taken:
                save_record(actor=actor, record=twin_of(machine, workplace))
    return [workplace for workplace in workplaces if workplace.pk in taken]


def change_machines(*, actor: Actor, sources: Sequence[Source], values: Mapping[str, Any]) -> None:
    with writing(actor, Right.SURVEY):
        for source in sources:
            if any(getattr(source, name) != value for name, value in values.items()):
                vars(source).update(values)
                save_record(actor=actor, record=source)


def retire_machines(*, actor: Actor, sources: Sequence[Source]) -> None:
    with writing(actor, Right.SURVEY):
        for source in sources:
            archive_record(actor=actor, record=source)
