"""All that the page keeps on a device: names, frequencies and the latest readings. Nothing here is about a person."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import asdict
from datetime import timedelta
from typing import Any
from uuid import UUID

from django.db.models import F, QuerySet, Window
from django.db.models.functions import RowNumber
from django.utils import timezone

from accounts.actors import Actor
from assessments.instruments.models import Instrument
from assessments.onsite.coverage import measured_in, wanted_of
from assessments.records.twins import Twins
from assessments.surveys.forms import in_local_marks, typed_cells
from assessments.surveys.models import Reading, Survey
from assessments.workplaces.models import Point, Source, Workplace

MOST_WORKPLACES = 200
MOST_NAMES = 500  # of a workplace's points, and of its sources
MOST_SURVEYS = 8
MOST_TAKEN = 100
RECENT = timedelta(days=14)


def device_lists(actor: Actor, *, workplace: UUID | None, survey: UUID | None) -> dict[str, Any]:
    """The latest workplaces and surveys, and the two that were asked for."""
    asked = open_surveys(actor).filter(pk=survey) if survey else ()
    surveys = list(dict.fromkeys([*recent_surveys(actor), *asked]))
    live = Workplace.objects.of(actor).live()
    latest = list(live.order_by("-data_version").values_list("pk", flat=True)[: MOST_WORKPLACES + 1])
    kept = {*latest[:MOST_WORKPLACES], *(own.workplace_id for own in surveys)}
    if workplace:
        kept.add(workplace)
    points, sources = points_in(actor, list(kept)), sources_in(actor, list(kept))
    twins = Twins(actor)
    return {
        "owner": actor.device_key,
        "organisation": actor.organisation.name,
        "surveyor": actor.user.name,
        "is_cut": len(latest) > MOST_WORKPLACES,
        "instruments": [{"id": own.pk, "name": str(own)} for own in Instrument.objects.of(actor).live()[:MOST_NAMES]],
        "workplaces": [_workplace(own, twins, points[own.pk], sources[own.pk]) for own in live.filter(pk__in=kept)],
        "surveys": [survey_summary(own, sources[own.workplace_id]) for own in surveys],
    }


def open_surveys(actor: Actor) -> QuerySet[Survey]:
    return Survey.objects.of(actor).live().select_related("workplace").prefetch_related("instruments__calibrations")


def recent_surveys(actor: Actor) -> QuerySet[Survey]:
    recent = open_surveys(actor).filter(date__gte=timezone.localdate() - RECENT, workplace__archived_at=None)
    return recent[:MOST_SURVEYS]


def points_in(actor: Actor, workplaces: Sequence[UUID]) -> dict[UUID, list[str]]:
    """Without the points of field maps, which are in their thousands."""
    names = defaultdict(list)
    points = _first_names(Point.objects.of(actor).filter(position__isnull=True), workplaces)
    for workplace, name in points.values_list("workplace", "name"):
        names[workplace].append(name)
    return names


def sources_in(actor: Actor, workplaces: Sequence[UUID]) -> dict[UUID, list[Source]]:
    sources = defaultdict(list)
    for source in _first_names(Source.objects.of(actor), workplaces):
        sources[source.workplace_id].append(source)
    return sources


def survey_summary(survey: Survey, sources: Sequence[Source]) -> dict[str, Any]:
    readings = survey.readings.filter(archived_at=None)
    measured = measured_in(survey, sources)
    photos = survey.attachments.filter(archived_at=None, content_type__startswith="image/").order_by("-created_at")
    return {
        "id": survey.pk,
        "version": survey.version,
        "workplace": survey.workplace_id,
        "date": survey.date,
        "count": readings.count(),
        "readings": latest_typed(survey, MOST_TAKEN),
        "photos": [{"id": photo.pk, "fields": {"caption": photo.caption}} for photo in photos[:MOST_TAKEN]],
        "conditions": list(survey.operating_conditions.items()),
        "measured": None if measured is None else [asdict(pair) for pair in measured],
    }


def latest_typed(survey: Survey, most: int) -> list[dict[str, Any]]:
    """The newest first. What came from a file or a calculation is changed on the survey's own page."""
    typed = Reading.objects.filter(survey=survey, archived_at=None, file=None, calculation="").order_by("-position")
    return [{"id": pk, "fields": in_local_marks(cells)} for pk, cells in typed_cells(typed[:most]).items()]


def _first_names(records: Any, workplaces: Sequence[UUID]) -> QuerySet[Any]:
    place = Window(RowNumber(), partition_by=F("workplace"), order_by="name_key")
    first: QuerySet[Any] = records.live().filter(workplace__in=workplaces).alias(place=place)
    return first.filter(place__lte=MOST_NAMES)


def _workplace(workplace: Workplace, twins: Twins, points: list[str], sources: list[Source]) -> dict[str, Any]:
    return {
        "id": workplace.pk,
        "name": twins.label(workplace),
        "points": points,
        "sources": [{"name": own.name, "needs": [asdict(need) for need in wanted_of(own)]} for own in sources],
    }
