from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import path
from django.utils.translation import gettext_lazy as _

from accounts.actors import Actor, needs
from accounts.roles import Right
from assessments.equipment import catalogue
from assessments.equipment.catalogue import Entry
from assessments.evidence.services import latest_result
from assessments.records.forms import RecordForm
from assessments.records.views import fetch, list_page, record_paths, trail_to
from assessments.screening import services
from assessments.screening.models import Equipment
from assessments.workplaces.models import Workplace
from common.pages import form_page, posted


class EquipmentForm(RecordForm):
    class Meta(RecordForm.Meta):
        model = Equipment
        fields = ["name", "screening", "basis"]


class ScreeningForm(forms.Form):
    equipment = forms.MultipleChoiceField(
        label=_("Equipment"),
        widget=forms.CheckboxSelectMultiple,
        error_messages={"required": _("Tick at least one kind.")},
    )
    as_intended = forms.TypedChoiceField(
        label=_("Is all of it recent, maintained and used as intended?"),
        choices=[("yes", _("Yes")), ("no", _("No, or not known: treat it as needing an assessment for all workers"))],
        coerce=lambda answer: answer == "yes",
        widget=forms.RadioSelect,
        error_messages={"required": _("Choose yes or no.")},
    )


@needs(Right.SURVEY)
def screen(request: HttpRequest, actor: Actor, pk: str) -> HttpResponse:
    workplace, entries = fetch(Workplace, actor, pk), services.entries(actor)
    query = request.POST.get("q", request.GET.get("q", ""))[:200].strip()
    if "clear" in request.POST:
        query = ""
    listing = _listing(workplace, entries, query, ticked=set(request.POST.getlist("equipment")))
    if "only_found" in request.GET:
        return render(request, "screening/found.html", listing)

    # Without JavaScript a search sends the whole form, so that it comes back with its ticks.
    if "search" in request.POST or "clear" in request.POST:
        form = ScreeningForm(initial={"as_intended": request.POST.get("as_intended")})
    else:
        form = ScreeningForm(posted(request)[0])
    form.fields["equipment"].choices = [(entry.id, entry.title) for entry in entries]  # type: ignore[attr-defined]

    def save() -> str:
        given = form.cleaned_data
        services.screen(actor=actor, workplace=workplace, chosen=given["equipment"], as_intended=given["as_intended"])
        return workplace.url("evidence" if latest_result(workplace).open_sources else "detail")

    return form_page(
        request,
        form,
        save,
        template="screening/screen.html",
        title=_("What equipment is here?"),
        trail=trail_to(workplace),
        done=_("The equipment is added as sources."),
        **listing,
    )


def _listing(workplace: Workplace, entries: list[Entry], query: str, ticked: set[str]) -> dict[str, Any]:
    sectors: list[tuple[Any, list[Entry]]] = [(_("Your own entries"), [entry for entry in entries if entry.is_own])]
    sectors += [(_(title), _in_sector(entries, sector)) for sector, title in catalogue.SECTORS.items()]
    return {
        "sectors": [(title, members) for title, members in sectors if members],
        "query": query,
        "found": catalogue.search(entries, query) if query else [],
        "unlisted": [catalogue.by_id("anything-that-is-not-listed")],
        "ticked": [entry for entry in entries if entry.id in ticked],
        "added": set(workplace.sources.filter(archived_at=None).values_list("equipment", flat=True)),
    }


def _in_sector(entries: list[Entry], sector: str) -> list[Entry]:
    """The sector's own entries before those that it shares, but each beside the others of its kind."""
    at_home = [entry for entry in entries if sector in entry.sectors[:1]]
    shared = [entry for entry in entries if sector in entry.sectors[1:]]
    kinds: dict[str, list[Entry]] = {}
    for entry in at_home + shared:
        kinds.setdefault(entry.kind or entry.id, []).append(entry)
    return [entry for members in kinds.values() for entry in members]


@needs(Right.READ)
def own_entries(request: HttpRequest, actor: Actor) -> HttpResponse:
    return list_page(request, Equipment.objects.of(actor), "screening/own.html")


urlpatterns = [
    *record_paths("equipment", EquipmentForm, list=own_entries),
    path("workplaces/<uuid:pk>/screening/", screen, name="workplace-screen"),
]
