from datetime import timedelta

import pytest
from django.core import mail
from django.utils import timezone

from assessments.dashboard import digest
from tests.cast import day, reading

pytestmark = pytest.mark.sqlite_only


@pytest.fixture
def signed(cast):
    workplace, assessment = cast.admin.shop()
    worker = cast.admin.make("workers", name="Badge 7741", workplaces=[workplace])
    cast.admin.sign(assessment)
    return workplace, assessment, worker


def reasons(cast, assessment):
    return " ".join(cast.viewer.get(f"assessments/{assessment}/")["review_reasons"])


def move_in(admin, workplace, worker):
    newcomer = admin.make("workers", name="Badge 2")
    admin.make("declarations", worker=newcomer, kind="pregnant")
    admin.patch(f"workers/{newcomer}/", workplaces=[workplace])


CHANGES = {
    "source": (lambda admin, workplace, worker: admin.make("sources", workplace=workplace, name="New"), "sources"),
    "survey": (lambda admin, workplace, worker: admin.survey(workplace, reading()), "surveys"),
    "declaration": (
        lambda admin, workplace, worker: admin.make("declarations", worker=worker, kind="other"),
        "workforce",
    ),
    "symptom": (
        lambda admin, place, worker: admin.make("symptoms", worker=worker, workplace=place, description="x"),
        "workforce",
    ),
    "advice": (
        lambda admin, place, worker: admin.make("surveillance", worker=worker, reason="x", calls_for_review=True),
        "workforce",
    ),
    "move": (move_in, "workforce"),
}


@pytest.mark.parametrize("change", CHANGES)
def test_a_change_makes_the_record_due(cast, signed, change):
    workplace, assessment, worker = signed
    act, word = CHANGES[change]
    act(cast.admin, workplace, worker)
    assert word in reasons(cast, assessment)
    assert "Review due" in cast.viewer.page("/assessments/")


def test_progress_on_the_plan_and_ordinary_staff_changes_do_not(cast, signed):
    workplace, assessment, _ = signed
    cast.admin.patch(f"actions/{cast.admin.get('actions/')['results'][0]['id']}/", state="in_progress")
    cast.admin.make("workers", name="Badge 3", workplaces=[workplace])
    cast.admin.make("training", workplace=workplace, trainer="Officer", content="Limits")
    assert reasons(cast, assessment) == ""


def test_the_digest_goes_once_to_those_who_can_act(cast, signed, settings, monkeypatch):
    settings.MAIL_IS_SET_UP = True
    instrument = cast.surveyor.make("instruments", name="Meter", quantity="B", frequency="0", frequency_max="1 kHz")
    cast.admin.make("calibrations", instrument=instrument, date=day(0), valid_until=day(380))
    assert cast.assessor
    digest.send_digests()
    assert mail.outbox == []
    next_year = timezone.now() + timedelta(days=366)
    monkeypatch.setattr(timezone, "now", lambda: next_year)

    def refuse(*args):
        raise ConnectionRefusedError

    with monkeypatch.context() as down:
        down.setattr("common.mail.send_mail", refuse)
        digest.send_digests()
    digest.send_digests()
    digest.send_digests()
    assert sorted(each.to[0] for each in mail.outbox) == ["admin@works.example", "assessor@works.example"]
    for text in ("Its review date has come", "An action in Welding shop was due", "The calibration of Meter"):
        assert text in mail.outbox[0].body


def test_moving_a_worker_tells_someone_without_the_health_permission_nothing(cast, signed):
    cast.assessor.make("workers", name="Has declared nothing", workplaces=[signed[0]])
    assert "workforce" in reasons(cast, signed[1])
