import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from common.pages import PAGE_SIZE
from tests.cast import day, reading

pytestmark = pytest.mark.sqlite_only


@pytest.mark.parametrize(
    "path",
    [
        "/",
        "/workplaces/",
        "/assessments/",
        "/sources/",
        "/surveys/",
        "/workers/",
        "/actions/",
        "/api/v1/assessments/",
        "/api/v1/surveys/",
        "/api/v1/readings/",
        "/api/v1/actions/",
        "/api/v1/workers/",
        "/api/v1/changes/",
        "/points/",
        "/assessments.xlsx",
        "/search/?q=weld",
        "/assessments/{}/results/",
        "/api/v1/assessments/{}/evaluation/",
    ],
)
def test_the_number_of_queries_does_not_grow_with_the_data(cast, path):
    def grow():
        workplace, assessment = cast.admin.shop(reading(source="Welder"))
        cast.admin.make("workers", name="Badge", workplaces=[workplace])
        cast.admin.make(
            "actions", assessment=assessment, description="Paint", measure="access", owner="Lead", due_on=day(-1)
        )
        return workplace, assessment

    def queries():
        client = cast.admin.api if path.startswith("/api") else cast.admin.browser
        client.get(path.format(assessment))
        with CaptureQueriesContext(connection) as seen:
            assert client.get(path.format(assessment)).status_code == 200
        return len(seen)

    workplace, assessment = grow()
    few = queries()
    for _ in range(3):
        grow()
    cast.admin.survey(workplace, *(reading(f"Point {n}") for n in range(20)))
    assert queries() == few


def test_pages_of_records_with_one_name_show_each_once(cast):
    halls = cast.admin.call("post", "workplaces/bulk/", [{"name": "Hall"}] * (2 * PAGE_SIZE + 5), 201)
    made = cast.admin.call("post", "sources/bulk/", [{"name": "Oven", "workplace": each["id"]} for each in halls], 201)
    shown = [str(each.pk) for n in (1, 2, 3) for each in cast.admin.browser.get(f"/sources/?page={n}").context["page"]]
    assert sorted(shown) == sorted(each["id"] for each in made)


@pytest.mark.parametrize("change", ["reading", "policy", "surveys", "regime"])
def test_a_list_never_shows_a_result_from_before_a_change(cast, change):
    """900 µT at 50 Hz is within the low action level of 1,000 µT, but not with 25 % added, nor for the public."""
    workplace, assessment = cast.admin.shop(reading(value="2 mT"))
    earlier = cast.admin.get("surveys/")["results"][0]["id"]
    cast.admin.survey(workplace, reading(value="900 uT", uncertainty="25%"), offset=-5)
    cast.admin.patch(f"assessments/{assessment}/", uncertainty_policy="shared_risk")

    def listed():
        return cast.admin.browser.get("/assessments/").context["rows"][0].summary.status

    assert listed() == "compliant"
    if change == "reading":
        cast.admin.survey(workplace, reading(value="2 mT"), offset=-1)
    else:
        edits = {
            "policy": {"uncertainty_policy": "additive"},
            "surveys": {"surveys": [earlier]},
            "regime": {"regime": "eu-1999-519"},
        }
        cast.admin.patch(f"assessments/{assessment}/", **edits[change])
    assert listed() != "compliant"
