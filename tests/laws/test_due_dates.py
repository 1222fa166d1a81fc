import html
import re
from datetime import date

import pytest

from assessments.models import HealthAccess
from tests.cast import day, reading

pytestmark = [pytest.mark.sqlite_only, pytest.mark.usefixtures("plain_pdfs")]


def signed(cast, regime, value="2 mT"):
    workplace, assessment = cast.admin.shop(reading(value=value), regime=regime)
    cast.admin.sign(assessment)
    return workplace, assessment


def due(member, kind):
    return {own["name"]: own["due_on"] for own in member.get("dashboard/")[kind]}


def a_year_after(offset):
    then = date.fromisoformat(day(offset))
    return then.replace(year=then.year + 1, day=28 if (then.month, then.day) == (2, 29) else then.day).isoformat()


def follow(member, words):
    """The address and the text of the page behind a link of the dashboard."""
    address = html.unescape(re.search(f'href="([^"]+)">{words}<', member.page("/"))[1])
    return address, member.page(address)


@pytest.mark.parametrize(("regime", "value"), [("de-emfv", "1 uT"), ("eu-2013-35", "2 mT")])
def test_no_date_without_a_risk_or_without_a_law_that_sets_one(cast, regime, value):
    signed(cast, regime, value)
    assert due(cast.admin, "training") == due(cast.admin, "surveillance") == {}


def test_german_instruction_falls_due_yearly_for_every_worker(cast, digests):
    workplace, assessment = signed(cast, "de-emfv")
    assert due(cast.viewer, "training") == {"Welding shop": day(0)}
    session = {"workplace": workplace, "trainer": "Foreman", "content": "All of it"}
    cast.admin.make("training", **session, date=day(5))  # only planned
    assert due(cast.viewer, "training") == {"Welding shop": day(0)}
    workers = [cast.admin.make("workers", name=name, workplaces=[workplace]) for name in ("Badge 1", "Badge 2")]
    cast.admin.make("training", **session, date=day(-350), workers=workers)
    cast.admin.make("training", **session, date=day(-1), workers=workers[:1])
    assert due(cast.viewer, "training") == {"Welding shop": a_year_after(-350)}
    assert "training" not in cast.surveyor.get("dashboard/")
    assert "The instruction of workers in Welding shop is due on" in digests()["admin"]
    assert digests() == {}
    address, form = follow(cast.admin, "Record training")
    assert sorted(re.findall(r'name="workers" value="([^"]+)"[^>]* checked', form)) == sorted(workers)
    assert "General advice on occupational health" in form
    cast.admin.browser.post(address, session | {"date": day(0), "workers": workers})
    assert due(cast.viewer, "training") == {}
    assert f"{a_year_after(0)[:4]} (§ 19)" in cast.viewer.page(f"/assessments/{assessment}/")


def test_italian_surveillance_falls_due_yearly_and_only_behind_the_health_permission(cast, digests):
    workplace, assessment = signed(cast, "it-dlgs-81-2008")
    assert "No worker is listed here" in cast.admin.page("/")
    worker = cast.admin.make("workers", name="Badge 7", workplaces=[workplace])
    cast.admin.make("surveillance", worker=worker, date=day(-400), reason="Yearly", outcome="taken_up")
    cast.admin.make("surveillance", worker=worker, date=day(-3), reason="Yearly", outcome="declined")
    HealthAccess.objects.all().delete()
    assert "surveillance" not in cast.assessor.get("dashboard/")
    assert "Badge 7" not in cast.assessor.page("/") + cast.assessor.page(f"/assessments/{assessment}/")
    assert not HealthAccess.objects.exists()
    assert due(cast.admin, "surveillance") == {"Badge 7": a_year_after(-400)}
    assert str(HealthAccess.objects.get().worker_id) == worker
    mails = digests()
    assert [name for name, text in mails.items() if "Health surveillance is due" in text] == ["admin"]
    assert "Badge 7" not in str(mails)
    address, form = follow(cast.admin, "Record health surveillance")
    assert 'value="taken_up" selected' in form
    cast.admin.browser.post(address, {"worker": worker, "date": day(0), "reason": "Yearly", "outcome": "taken_up"})
    assert due(cast.admin, "surveillance") == {}
