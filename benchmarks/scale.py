"""Pages with 1,000 workplaces and 1,000,000 readings, against the demo alone. Meant for PostgreSQL."""

from collections.abc import Callable

from django.db import connection
from django.test import Client
from harness import assessment, best, report

from accounts.actors import Actor
from accounts.models import Membership
from assessments import models
from assessments.evaluations.results import refresh
from config.demo import load_demo

load_demo()
actor = Actor.of(Membership.objects.get(organisation__is_demo=True))
client = Client(headers={"Host": "localhost"})
client.force_login(actor.user, "django.contrib.auth.backends.ModelBackend")
shop = models.Assessment.objects.get(workplace__name="Welding shop")
PAGES = {
    "Dashboard": "/",
    "Workplaces": "/workplaces/",
    "Assessments": "/assessments/",
    "Sources": "/sources/",
    "Surveys": "/surveys/",
    "An unchanged result": shop.url("results"),
}


def page(address: str) -> Callable[[], None]:
    def get() -> None:
        assert client.get(address).status_code == 200

    return get


def timed() -> list[float]:
    refresh(models.Assessment.objects.all())
    connection.cursor().execute("ANALYZE")
    return best(*map(page, PAGES.values()), rounds=15)


def multiply_readings(times: int) -> None:
    """Filling the table through the product would take minutes, and is measured by `intake.py`."""
    columns = ", ".join(field.column for field in models.Reading._meta.fields if field.name != "id")
    connection.cursor().execute(
        f"INSERT INTO assessments_reading (id, {columns}) SELECT gen_random_uuid(), {columns} "
        "FROM assessments_reading, generate_series(2, %s) WHERE source_id IN "
        "(SELECT id FROM assessments_source WHERE name LIKE 'Source _')",
        [times],
    )


alone = timed()
connection.cursor().execute("SET synchronous_commit = off")
for _ in range(1000):
    assessment(1, 1, actor)
timed()  # results are worked out first: copies of a reading do not change them
multiply_readings(1000)
for name, ours, baseline in zip(PAGES, timed(), alone, strict=True):
    report(f"{name}, at scale against the demo alone", ours, baseline, 2)
many, few = (page(assessment(100, count, actor).url("results")) for count in (100_000, 400))
report("An unchanged result of 100,000 readings, against 400", *best(many, few, rounds=10), 2)
