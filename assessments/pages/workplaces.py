from typing import Any

from django.db.models import Count, OuterRef, QuerySet, Subquery
from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext_lazy as _

from accounts.actors import Actor, needs
from accounts.roles import Right
from assessments.equipment import catalogue
from assessments.evidence.services import latest_result
from assessments.evidence.table import live_rows
from assessments.records.forms import RecordForm
from assessments.records.repeats import Submission, create_once
from assessments.records.views import detail_page, fetch, list_page, record_paths, trail_to
from assessments.revisions.review import standings, with_review_data
from assessments.surveys.views import measurements_context
from assessments.workplaces.models import SOURCE_FIELDS, Fields, Point, Source, Workplace
from common.forms import FoldedForm
from common.pages import form_page, posted
from limits.evidence.sources import is_lower_class
from limits.explorer.fields import MetresField, WithNumbersField


class WorkplaceForm(RecordForm):
    class Meta(RecordForm.Meta):
        model = Workplace
        fields = ["name", "site", "description", "contact"]


class SourceForm(RecordForm, FoldedForm):
    MAIN: tuple[str, ...] = (
        *("workplace", "name", "screening", "screening_reason", "frequencies", "fields", "static_field_mt"),
        *("distance_workers_m", "distance_risk_groups_m", "nearest_m", "guarded"),
    )
    FOLDED = _("Maker, model and use")

    class Meta(RecordForm.Meta):
        model = Source
        fields = ["workplace", *(name for name in SOURCE_FIELDS if name != "awaited")]
        field_classes = {
            "frequencies": WithNumbersField,
            **dict.fromkeys(("nearest_m", "distance_workers_m", "distance_risk_groups_m"), MetresField),
        }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.MAIN = tuple(name for name in self.MAIN if name in self.fields)
        self.earlier_class = self.instance.screening
        self.fields["fields"].choices = [("", _("Not known")), *Fields.choices]  # type: ignore[attr-defined]
        if self.instance.equipment:
            self.initial["equipment"] = self.instance.get_equipment_display()

    def clean_equipment(self) -> str:
        """A kind in the list is kept under its English name."""
        typed: str = self.cleaned_data["equipment"]
        if typed == self.instance.get_equipment_display():
            return str(self.instance.equipment)
        return entry.name if (entry := catalogue.by_name(typed)) else typed

    def clean(self) -> None:
        screening = self.cleaned_data.get("screening", "")
        is_lowered = any(is_lower_class(screening, was) for was in (self.earlier_class, self.instance.class_in_list))
        if is_lowered and not self.cleaned_data.get("screening_reason"):
            self.add_error("screening_reason", _("Say why a lower class is enough."))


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


@needs(Right.SURVEY)
def add_workplace(request: HttpRequest, actor: Actor) -> HttpResponse:
    submission = Submission.of(request)
    form = WorkplaceForm(*posted(request), actor=actor, instance=Workplace(pk=submission.key))

    def save() -> str:
        return create_once(form, submission).url("screen" if "pick" in request.POST else "detail")

    context: dict[str, Any] = {"title": _("New workplace"), "trail": trail_to(form.instance), "submission": submission}
    return form_page(request, form, save, template="workplaces/new.html", done=_("The workplace is saved."), **context)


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
    rows = [] if record.archived_at else live_rows(record.workplace, latest_result(record.workplace))
    context = {"source_rows": [row for row in rows if row.id == str(record.pk)]}
    context |= measurements_context(request, source=record)
    return detail_page(request, record, "workplaces/source.html", **context)


@needs(Right.READ)
def points(request: HttpRequest, actor: Actor) -> HttpResponse:
    return list_page(request, Point.objects.of(actor).select_related("workplace"), "workplaces/points.html")


@needs(Right.READ)
def point(request: HttpRequest, actor: Actor, pk: str) -> HttpResponse:
    record = fetch(Point, actor, pk)
    return detail_page(request, record, "workplaces/point.html", **measurements_context(request, point=record))


urlpatterns = [
    *record_paths("workplaces", WorkplaceForm, list=workplaces, detail=workplace, add=add_workplace),
    *record_paths("sources", SourceForm, list=sources, detail=source),
    *record_paths("points", PointForm, list=points, detail=point),
]
