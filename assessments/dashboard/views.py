from typing import Any

from django.db.models import Exists, OuterRef, Q
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import render
from django.urls import path
from django.utils import timezone

from accounts.actors import Actor, needs
from accounts.roles import Right
from assessments.evaluations import results
from assessments.models import Assessment, Declaration, IndividualAssessment, Source, Workplace
from assessments.revisions.digest import expiring_instruments, overdue_actions
from assessments.revisions.review import due_for_review, review_reasons, standings, with_review_data
from common.pages import download, searched
from common.spreadsheets import to_xlsx
from limits.explorer.tags import GROUP_NAMES, STATUSES

SHOWN = 8
FOUND = 20


def attention(actor: Actor) -> dict[str, object]:
    assessments = Assessment.objects.of(actor).live().filter(workplace__archived_at=None)
    unevaluated = results.refresh(assessments, most=SHOWN)
    found: dict[str, object] = {
        "unevaluated": unevaluated,
        "rows": standings(with_review_data(results.worst(assessments))[:SHOWN]),
        "reviews": [(each, review_reasons(each)) for each in due_for_review(assessments)[:SHOWN]],
        "overdue": overdue_actions(actor.organisation)[:SHOWN],
        "unscreened": Source.objects.of(actor)
        .live()
        .filter(screening="unscreened", workplace__archived_at=None)
        .select_related("workplace")[:SHOWN],
        "instruments": expiring_instruments(actor.organisation)[:SHOWN],
    }
    if Right.READ_HEALTH in actor.rights:
        today = timezone.localdate()
        settled = IndividualAssessment.objects.filter(
            Q(ends_on=None) | Q(ends_on__gte=today), declaration=OuterRef("pk"), archived_at=None, review_on__gt=today
        )
        found["declarations"] = declarations = list(
            Declaration.objects.of(actor)
            .filter(Declaration.in_force(), ~Exists(settled))
            .select_related("worker")[:SHOWN]
        )
        Declaration.note_read(actor, declarations)
    return found


@needs(Right.READ)
def home(request: HttpRequest, actor: Actor) -> HttpResponse:
    return render(
        request,
        "home.html",
        attention(actor) | {"has_workplaces": Workplace.objects.of(actor).exists(), "shown": SHOWN},
    )


def matches(actor: Actor, query: str) -> dict[str, list[object]]:
    kinds: dict[str, Any] = {
        "workplaces": Workplace.objects.of(actor),
        "sources": Source.objects.of(actor).select_related("workplace"),
        "assessments": Assessment.objects.of(actor).select_related("workplace"),
    }
    return {name: list(searched(each.live(), query, each.model.search_fields)[:FOUND]) for name, each in kinds.items()}


@needs(Right.READ)
def search(request: HttpRequest, actor: Actor) -> HttpResponse:
    query = request.GET.get("q", "").strip()
    return render(
        request, "search.html", {"query": query, "found": matches(actor, query) if query else {}, "most": FOUND}
    )


def register_file(actor: Actor) -> HttpResponseBase:
    header = [
        "site",
        "workplace",
        "assessment",
        "regime",
        "result today",
        *map(str, GROUP_NAMES.values()),
        "revision",
        "signed by",
        "signed on",
        "review by",
        "review due",
        "SHA-256",
    ]
    rows = []
    for row in standings(
        with_review_data(Assessment.objects.of(actor).live()).order_by("workplace__site", "workplace__name")
    ):
        each, summary, last = row["assessment"], row["summary"], row["assessment"].latest_revision
        statuses = [str(STATUSES[status][1]) for status in (summary["status"], *summary["groups"].values())]
        signed = (
            [
                last.number,
                last.signer,
                timezone.localdate(last.signed_at),
                last.review_on,
                " ".join(row["reasons"]),
                last.sha256,
            ]
            if last
            else []
        )
        rows.append(
            [each.workplace.site, each.workplace.name, str(each), row["regime"].short_title, *statuses, *signed]
        )
    return download(to_xlsx(header, rows, "Assessments"), "assessments.xlsx")


@needs(Right.READ)
def register(request: HttpRequest, actor: Actor) -> HttpResponseBase:
    return register_file(actor)


urlpatterns = [
    path("", home, name="home"),
    path("search/", search, name="search"),
    path("assessments.xlsx", register, name="assessment-register"),
]
