"""The first page: what needs attention today."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from accounts.actors import Actor, needs
from accounts.roles import Right
from assessments.evaluations.models import Assessment
from assessments.revisions.digest import expiring_instruments, overdue_actions, reviews_due
from assessments.revisions.review import standings, with_review_data
from assessments.workplaces.models import Workplace

SHOWN = 10


@needs(Right.READ)
def home(request: HttpRequest, actor: Actor) -> HttpResponse:
    context = {
        "has_workplaces": Workplace.objects.of(actor).exists(),
        "rows": standings(with_review_data(Assessment.objects.of(actor).live())[:SHOWN]),
        "reviews": reviews_due(actor.organisation)[:SHOWN],
        "overdue": overdue_actions(actor.organisation)[:SHOWN],
        "instruments": expiring_instruments(actor.organisation)[:SHOWN],
    }
    return render(request, "home.html", context)
