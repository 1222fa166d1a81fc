from django.db.models import Count, OuterRef, QuerySet, Subquery
from django.http import HttpRequest, HttpResponse

from accounts.actors import Actor, needs
from accounts.roles import Right
from assessments.records.forms import RecordForm
from assessments.records.views import detail_page, fetch, list_page, record_paths
from assessments.revisions.review import standings, with_review_data
from assessments.surveys.views import measurements_context
from assessments.workplaces.models import SOURCE_FIELDS, Point, Source, Workplace


class WorkplaceForm(RecordForm):
    class Meta(RecordForm.Meta):
        model = Workplace
        fields = ["name", "site", "description", "contact"]


class SourceForm(RecordForm):
    class Meta(RecordForm.Meta):
        model = Source
        fields = ["workplace", *SOURCE_FIELDS]


class PointForm(RecordForm):
    class Meta(RecordForm.Meta):
        model = Point
        fields = ["workplace", "name", "description"]


def _count(records: QuerySet[Source] | QuerySet[Point]) -> Subquery:
    own = records.filter(workplace=OuterRef("pk"), archived_at=None).order_by().values("workplace")
    return Subquery(own.annotate(count=Count("pk")).values("count"))


@needs(Right.READ)
def workplaces(request: HttpRequest, actor: Actor) -> HttpResponse:
    counts = {"source_count": _count(Source.objects.all()), "point_count": _count(Point.objects.all())}
    return list_page(request, Workplace.objects.of(actor).annotate(**counts), "workplaces/workplaces.html")


@needs(Right.READ)
def workplace(request: HttpRequest, actor: Actor, pk: str) -> HttpResponse:
    record = fetch(Workplace, actor, pk)
    context = {
        "sources": record.sources.filter(archived_at=None),
        "points": record.points.filter(archived_at=None)[:20],
        "plans": record.plans.all(),
        "surveys": record.surveys.filter(archived_at=None),
        "assessments": standings(with_review_data(record.assessments.filter(archived_at=None))),
        "workers": record.workers.filter(archived_at=None) if Right.READ_WORKERS in actor.rights else None,
    }
    return detail_page(request, record, "workplaces/workplace.html", **context)


@needs(Right.READ)
def sources(request: HttpRequest, actor: Actor) -> HttpResponse:
    return list_page(request, Source.objects.of(actor).select_related("workplace"), "workplaces/sources.html")


@needs(Right.READ)
def source(request: HttpRequest, actor: Actor, pk: str) -> HttpResponse:
    record = fetch(Source, actor, pk)
    return detail_page(request, record, "workplaces/source.html", **measurements_context(request, source=record))


@needs(Right.READ)
def points(request: HttpRequest, actor: Actor) -> HttpResponse:
    return list_page(request, Point.objects.of(actor).select_related("workplace"), "workplaces/points.html")


@needs(Right.READ)
def point(request: HttpRequest, actor: Actor, pk: str) -> HttpResponse:
    record = fetch(Point, actor, pk)
    return detail_page(request, record, "workplaces/point.html", **measurements_context(request, point=record))


urlpatterns = [
    *record_paths("workplaces", WorkplaceForm, list=workplaces, detail=workplace),
    *record_paths("sources", SourceForm, list=sources, detail=source),
    *record_paths("points", PointForm, list=points, detail=point),
]
