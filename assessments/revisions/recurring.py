"""Training and health surveillance that fall due again and again, where the latest signed revision says so."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from uuid import UUID

from django.db.models import Max, QuerySet
from django.urls import reverse
from django.utils import timezone

from assessments.registers.models import Surveillance, Training
from assessments.revisions.follow_ups import signed_follow_ups, years_after
from assessments.risk_assessments.models import Assessment
from assessments.workers.models import Worker
from assessments.workplaces.models import Workplace
from limits.duties import law_of

WARNING = timedelta(days=30)


@dataclass(frozen=True)
class _Rule:
    workplace: Workplace
    citation: str
    years: int
    since: date  # when it was first signed

    def due_on(self, last: date | None, worker: Worker | None = None) -> date:
        if last:
            return years_after(last, self.years)
        return max(self.since, timezone.localdate(worker.created_at)) if worker else self.since


@dataclass(frozen=True)
class Due:
    workplace: Workplace
    citation: str
    on: date
    url: str  # where it is recorded
    worker: Worker | None = None

    @property
    def is_near(self) -> bool:
        return self.on <= timezone.localdate() + WARNING

    @property
    def is_overdue(self) -> bool:
        return self.on < timezone.localdate()


def training_dates(assessments: QuerySet[Assessment]) -> list[Due]:
    """One for each workplace, soonest first. Where it lists its workers, each of them must have attended."""
    rules = _rules(assessments, "training")
    if not rules:
        return []
    sessions = Training.objects.live().filter(workplace__in=rules, date__lte=timezone.localdate()).order_by()
    held = dict(sessions.values_list("workplace").annotate(Max("date")))
    attended = {row[:2]: row[2] for row in sessions.values_list("workplace", "workers").annotate(Max("date"))}
    workers, found = _workers(rules), []
    for pk, rule in rules.items():
        dates = [rule.due_on(attended.get((pk, worker.pk)), worker) for worker in workers[pk]]
        url = reverse("training-add", query={"workplace": pk, "periodic": ""})
        found.append(Due(rule.workplace, rule.citation, min(dates, default=rule.due_on(held.get(pk))), url))
    return sorted(found, key=lambda due: due.on)


def surveillance_dates(assessments: QuerySet[Assessment]) -> list[Due]:
    """Health data: one for each worker, soonest first. A workplace that lists nobody has one without a worker."""
    rules = _rules(assessments, "surveillance")
    found: dict[UUID, Due] = {}
    for due in sorted(_surveillance(rules) if rules else (), key=lambda due: due.on):
        found.setdefault((due.worker or due.workplace).pk, due)
    return list(found.values())


def _surveillance(rules: dict[UUID, _Rule]) -> Iterator[Due]:
    visits = Surveillance.objects.live().filter(
        worker__workplaces__in=rules, outcome=Surveillance.Outcome.TAKEN_UP, date__lte=timezone.localdate()
    )
    last, workers = dict(visits.order_by().values_list("worker").annotate(Max("date"))), _workers(rules)
    for pk, rule in rules.items():
        for worker in workers[pk]:
            url = reverse("surveillance-add", query={"worker": worker.pk, "periodic": ""})
            yield Due(rule.workplace, rule.citation, rule.due_on(last.get(worker.pk), worker), url, worker)
        if not workers[pk]:
            yield Due(rule.workplace, rule.citation, rule.since, reverse("worker-add", query={"workplaces": pk}))


def _rules(assessments: QuerySet[Assessment], duty_id: str) -> dict[UUID, _Rule]:
    """By the id of the workplace."""
    first: dict[UUID, date] = {}
    rules = {}
    for signed in signed_follow_ups(assessments):
        if years := signed.follow_ups["every_years"].get(duty_id):
            workplace, duty = signed.assessment.workplace, law_of(signed.follow_ups["regime"]).duty(duty_id)
            since = first.setdefault(workplace.pk, timezone.localdate(signed.at))
            if signed.is_latest:
                rules[workplace.pk] = _Rule(workplace, duty.citation if duty else "", years, since)
    return rules


def _workers(rules: dict[UUID, _Rule]) -> dict[UUID, list[Worker]]:
    found = defaultdict(list)
    links = Worker.workplaces.through.objects.filter(workplace__in=rules, worker__archived_at=None)
    for link in links.select_related("worker").order_by("worker__name"):
        found[link.workplace_id].append(link.worker)
    return found
