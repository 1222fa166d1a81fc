from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext as _

import limits
from limits.explorer.forms import ExplorerForm
from limits.indexes.lookup import CURVE_UNITS, curves, describe
from limits.law.catalogue import PUBLIC_REGIME
from limits.law.countries import default_regime


def explorer(request: HttpRequest) -> HttpResponse:
    actor = getattr(request, "actor", None)
    country = actor.organisation.country if actor else ""
    form = ExplorerForm(
        {
            "frequency": request.GET.get("frequency", "50 Hz"),
            "regime": request.GET.getlist("regime") or [default_regime(country), PUBLIC_REGIME],
        },
        country=country,
    )
    context: dict[str, object] = {"form": form}
    if form.is_valid():
        hertz = form.cleaned_data["frequency"]
        context["frequency"] = hertz
        context["found"] = [(regime, limits.limits_at(regime, hertz)) for regime in form.regimes]
        context["plots"] = [plot for each in CURVE_UNITS if (plot := curves(form.regimes, each, hertz))["lines"]]
    return render(request, "limits/explorer.html", context)


def regime(request: HttpRequest, regime_id: str) -> HttpResponse:
    try:
        found = limits.get_regime(regime_id)
    except limits.UnknownRegimeError:
        raise Http404 from None
    return render(
        request, "limits/regime.html", {"regime": describe(found), "trail": [(_("Limits"), reverse("limits"))]}
    )
