"""Documents for the shop floor: signs, and the worker sheet."""

from typing import Any

from django.conf import settings
from django.utils.safestring import mark_safe
from django.utils.translation import gettext_lazy as _

from assessments.distances.services import distances_of, usual_regime
from assessments.distances.ways import engine_source
from assessments.evaluations.cache import result_of
from assessments.evidence.table import live_rows
from assessments.models import Assessment, Source, Zone
from assessments.plans.models import SIGNS
from limits.evidence.safe_distances import safe_distances
from limits.results import Point, SourceVerdict

RADIO_FROM = 100e3  # Hz, where heating begins
MOST_SOURCES = 6  # on the sheet, which is one page
ROOMY = 8  # sources and points; with more, it is set in smaller letters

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
    code = segno.make(settings.BASE_URL + subject.get_absolute_url(), error="m").svg_inline(
        omitsize=True, border=0, svgclass=None, lineclass=None, title=str(_("A QR code that leads to the details"))
    )
    return {
        "name": subject.name,
        "is_zone": isinstance(subject, Zone),
        "code": mark_safe(code),
        "signs": [_sign(kind, found) for kind in signs],
    }


def usual_signs(subject: Source | Zone) -> list[str]:
    """A zone's own. For a source, those of everyone who is not known to need no distance from it."""
    if isinstance(subject, Zone):
        return list(subject.signs)
    source = engine_source(subject)
    cleared = {
        who
        for who, distance in safe_distances(source, usual_regime(subject.workplace)).items()
        if distance.metres == 0 or (source.is_screened_for(who) and not distance.farthest)
    }
    is_radio = any(band.high > RADIO_FROM for band in source.bands)
    is_magnetic = not source.bands or any(band.low <= RADIO_FROM for band in source.bands)
    fits = {"radiation": is_radio, "magnetic": is_magnetic}
    return [kind for kind, (who, *_words) in _SIGNS.items() if who not in cleared and fits.get(kind, True)]


def _sign(kind: str, found: dict[str, Any] | None) -> dict[str, Any]:
    who, word, text = _SIGNS[kind]
    sign = {"picture": f"pictograms/{kind}.svg", "title": SIGNS[kind], "word": word, "text": text}
    if found is None or not any(map(str.isdigit, found["words"][who])):
        return sign
    return sign | {"metres": found["words"][who], "is_least": found["distances_m"][who] is None}


def sheet_context(assessment: Assessment) -> dict[str, Any]:
    result, workplace = result_of(assessment), assessment.workplace
    points, sources = result.points_worst_first, result.sources
    kept = [row for row in live_rows(workplace, result) if any(cell.distance for cell in row.cells)]
    return {
        "workplace": workplace,
        "contact": workplace.contact or assessment.assessor,
        "result": result,
        "keep_out": [point.point for point in points if point.status in ("exceeded", "not_demonstrated")],
        "too_near": [verdict.source for verdict in sources if _is_too_near(verdict)],
        "trained_only": [point.point for point in points if point.status == "measures_required"],
        "unknown": [point.point for point in points if point.status == "not_assessed"]
        + [verdict.source for verdict in sources if verdict.missing],
        "has_distances": any(verdict.must_keep_away for verdict in sources),
        "groups": {group: _for_group(group, points, sources) for group in result.groups},
        "source_rows": kept[:MOST_SOURCES],
        "is_crowded": len(kept) + len(points) > ROOMY,
        "more_sources": len(kept) > MOST_SOURCES,
    }


def _is_too_near(verdict: SourceVerdict) -> bool:
    return any(found.status in ("exceeded", "not_demonstrated") for found in verdict.findings)


def _for_group(group: str, points: list[Point], sources: list[SourceVerdict]) -> dict[str, Any]:
    return {
        "points": [point.point for point in points if point.groups[group].status != "permitted"],
        "unknown": [verdict.source for verdict in sources if verdict.groups[group].missing],
        "has_distances": any(verdict.groups[group].must_keep_away for verdict in sources),
    }
