"""Documents for the shop floor: signs, and the worker sheet."""

from typing import Any

from django.conf import settings
from django.utils.safestring import mark_safe
from django.utils.translation import gettext_lazy as _

import limits
from assessments.distances.services import distances_in, distances_of, usual_regime
from assessments.evaluations.ranking import worst_first
from assessments.evaluations.results import result_of
from assessments.models import Assessment, Source, Zone
from assessments.plans.models import SIGNS

# Whose distance each sign shows, and what it says.
_SIGNS = {
    "radiation": ("workers", _("Warning"), _("Strong radio-frequency field")),
    "magnetic": ("workers", _("Warning"), _("Strong magnetic field")),
    "active_implants": (
        "active_implant",
        _("No access"),
        _("for people with a pacemaker or another active implant or body-worn device"),
    ),
    "metal_implants": ("passive_implant", _("No access"), _("for people with metallic implants")),
}


def signs_context(subject: Source | Zone, signs: list[str]) -> dict[str, Any]:
    import segno

    found = distances_of(subject, usual_regime(subject.workplace)) if isinstance(subject, Source) else None
    distances = (
        {
            who: words
            for who, words in found["words"].items()
            if any(map(str.isdigit, words)) and found["distances_m"][who] != 0
        }
        if found
        else {}
    )
    code = segno.make(settings.BASE_URL + subject.get_absolute_url(), error="m").svg_inline(
        omitsize=True, border=0, svgclass=None, lineclass=None
    )
    return {
        "name": subject.name,
        "is_zone": isinstance(subject, Zone),
        "code": mark_safe(code),
        "signs": [
            {
                "picture": f"pictograms/{each}.svg",
                "title": SIGNS[each],
                "word": _SIGNS[each][1],
                "text": _SIGNS[each][2],
                "metres": distances.get(_SIGNS[each][0]),
            }
            for each in signs
        ],
    }


def sheet_context(assessment: Assessment) -> dict[str, Any]:
    result, workplace, regime = result_of(assessment), assessment.workplace, limits.get_regime(assessment.regime)
    points = worst_first(result["points"])
    return {
        "workplace": workplace,
        "contact": workplace.contact or assessment.assessor,
        "result": result,
        "keep_out": [each["point"] for each in points if each["status"] in ("exceeded", "not_demonstrated")],
        "trained_only": [each["point"] for each in points if each["status"] == "measures_required"],
        "unknown": [each["point"] for each in points if each["status"] == "not_assessed"]
        + [each["source"] for each in result["findings"] if each["source"]],
        "groups": {
            group: [each["point"] for each in points if each["groups"][group]["status"] != "permitted"]
            for group in result["groups"]
        },
        "distances": distances_in(workplace, regime),
    }
