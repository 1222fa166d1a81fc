"""A survey of like equipment in another workplace, cited as a statement."""

from typing import Any

from django import forms
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from accounts.actors import Actor
from assessments.evaluations.evaluating import evaluate_surveys
from assessments.statements.forms import StatementForm
from assessments.statements.models import Statement
from assessments.surveys.models import Log, Reading, Survey, Waveform
from assessments.workplaces.models import Source
from languages import local
from limits.law.countries import default_regime

MOST_OFFERED = 20


def surveys_of_like(actor: Actor, source: Source) -> dict[str, tuple[Survey, Source]]:
    """The latest surveys elsewhere that measured its model, its kind of equipment or a source of its name."""
    alike = Q(name_key=source.name_key)
    if source.model:
        alike |= Q(maker__iexact=source.maker, model__iexact=source.model)
    if source.equipment:
        alike |= Q(equipment=source.equipment)
    others = Source.objects.of(actor).filter(alike).exclude(workplace=source.workplace_id)
    pairs: set[tuple[Any, Any]] = set()
    for model in (Reading, Log, Waveform):
        rows = model.objects.filter(source__in=others, archived_at=None, survey__archived_at=None)
        pairs.update(rows.order_by().values_list("survey", "source").distinct())
    if not pairs:
        return {}
    surveys = Survey.objects.select_related("workplace").in_bulk([survey for survey, _source in pairs])
    sources = others.in_bulk([measured for _survey, measured in pairs])
    latest = sorted(pairs, key=lambda pair: (surveys[pair[0]].date, pair), reverse=True)[:MOST_OFFERED]
    return {f"{survey.hex}-{measured.hex}": (surveys[survey], sources[measured]) for survey, measured in latest}


def citation(survey: Survey, measured: Source) -> str:
    machine = ", ".join(filter(None, (measured.name, f"{measured.maker} {measured.model}".strip())))
    parts = {"date": local.day(survey.date), "workplace": survey.workplace.name, "machine": machine}
    return str(_("Survey of %(date)s in “%(workplace)s”, of “%(machine)s”") % parts)[:500]


class CitingForm(StatementForm):
    """Offers such surveys, where there are any. The assessor still says which distances they show."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.offered = surveys_of_like(self.actor, self.instance.source)
        if self.offered:
            self.fields["survey"] = forms.ChoiceField(
                label=_("Or cite a survey of like equipment"),
                help_text=_("Only if this one is built, set and used alike. Give the distances that the survey shows."),
                choices=[("", ""), *((key, citation(*pair)) for key, pair in self.offered.items())],
                required=False,
            )
            if self.is_bound and self["survey"].data:
                self.fields["reference"].required = False

    def clean(self) -> None:
        super().clean()
        if cited := self.offered.get(self.cleaned_data.get("survey", "")):
            typed = self.cleaned_data.get("reference", "")
            self.cleaned_data["reference"] = ". ".join(filter(None, (citation(*cited), typed)))
            self.cleaned_data["kind"] = Statement.Kind.LIKE_EQUIPMENT
            self.instance.kind, self.instance.reference = Statement.Kind.LIKE_EQUIPMENT, self.cleaned_data["reference"]
            for who in _over_their_level(*cited) & set(self.people):
                if self.cleaned_data.get(who) == 0:
                    self.add_error(who, _("That survey found a place above their level, so some distance is needed."))


def _over_their_level(survey: Survey, measured: Source) -> set[str]:
    regimes = survey.workplace.assessments.filter(archived_at=None).values_list("regime", flat=True)
    result = evaluate_surveys(
        survey.workplace, [survey], regimes.first() or default_regime(survey.organisation.country)
    )
    points = [point for point in result.points if measured.name in point.sources]
    over = {name for point in points for name, group in point.groups.items() if group.status == "restricted"}
    if any(check.over and not check.answered for point in points for check in point.checks):
        over.add("workers")
    return over
