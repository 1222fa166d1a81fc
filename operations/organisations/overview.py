"""What is due in each of a user's organisations."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date

from django.db.models import Exists, Min, OuterRef

from accounts.actors import Actor
from accounts.models import Membership
from accounts.roles import Right
from assessments.dashboard.attention import declarations_waiting, expiring_instruments, overdue_actions
from assessments.evaluations import summaries
from assessments.models import Assessment, Workplace
from assessments.revisions.due_by_law import due_soon
from assessments.revisions.review import Standing, due_for_review, standings, with_review_data

WORKED_OUT_AT_ONCE = 8  # stale results of each organisation; the page says how many more there are


@dataclass(frozen=True)
class Due:
    workplaces: int
    worst: Standing | None
    findings: int
    unevaluated: int
    unsigned: int
    reviews: int
    next_review: date | None
    overdue: int
    calibrations: int
    declarations: int  # 0 for a member without the health permission
    by_law: int  # training, surveillance and notifications

    @property
    def count(self) -> int:
        return self.unsigned + self.reviews + self.overdue + self.calibrations + self.declarations + self.by_law


@dataclass(frozen=True)
class Client:
    membership: Membership
    due: Due | None  # none until the two-factor sign-in that it requires is set up


def clients_of(memberships: Iterable[Membership], *, has_second_factor: bool) -> list[Client]:
    clients = []
    for membership in memberships:
        is_closed = membership.organisation.requires_two_factor and not has_second_factor
        clients.append(Client(membership, None if is_closed else due_in(Actor.of(membership))))
    return sorted(clients, key=lambda client: client.membership.organisation.name.casefold())


def due_in(actor: Actor) -> Due:
    workplaces = Workplace.objects.of(actor).live()
    assessments = Assessment.objects.of(actor).live().filter(workplace__archived_at=None)
    unevaluated = summaries.refresh(assessments, most=WORKED_OUT_AT_ONCE)
    with_findings = summaries.worst(assessments)
    signed = assessments.filter(workplace=OuterRef("pk"), latest_revision__isnull=False)
    return Due(
        workplaces=workplaces.count(),
        worst=next(iter(standings(with_review_data(with_findings)[:1])), None),
        findings=with_findings.count(),
        unevaluated=unevaluated,
        unsigned=workplaces.filter(~Exists(signed)).count(),
        reviews=due_for_review(assessments).count(),
        next_review=assessments.aggregate(day=Min("latest_revision__review_on"))["day"],
        overdue=overdue_actions(actor.organisation).count(),
        calibrations=len(expiring_instruments(actor.organisation)),
        declarations=declarations_waiting(actor).count() if Right.READ_HEALTH in actor.rights else 0,
        by_law=sum(map(len, due_soon(actor, assessments).values())),
    )
