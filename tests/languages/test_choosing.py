"""Whose choice decides the language of an answer."""

import re

import pytest
from django.test import Client

from tests.cast import day

pytestmark = pytest.mark.sqlite_only


def language_of(response):
    shown = re.search(r'<html lang="(\w+)"', response.content.decode())[1]
    assert response["Content-Language"] == shown
    return shown


@pytest.mark.parametrize(
    ("header", "language"),
    [
        ("", "en"),
        ("de-AT,de;q=0.9", "de"),
        ("nl, fr;q=0.8, en;q=0.5", "fr"),
        ("pl", "en"),
        ("it;q=0", "en"),
        (";;", "en"),
    ],
)
def test_a_stranger_gets_the_browsers_language(cast, header, language):
    assert language_of(Client().get("/", follow=True, headers={"Accept-Language": header})) == language


def test_a_choice_outweighs_the_browser_and_follows_the_user_to_another_device(cast):
    response = cast.admin.browser.post("/language/", {"language": "es", "next": "/workplaces/"})
    assert response.url == "/workplaces/"
    other_device = Client(headers={"Accept-Language": "de"})
    cast.admin.actor.user.refresh_from_db()
    other_device.force_login(cast.admin.actor.user, "django.contrib.auth.backends.ModelBackend")
    assert language_of(other_device.get("/")) == "es"
    assert language_of(cast.viewer.browser.get("/")) == "en"


@pytest.mark.parametrize("back", ["https://example.org/", "//example.org/", ""])
def test_the_menu_leads_nowhere_else_and_takes_no_unknown_language(cast, back):
    assert cast.admin.browser.post("/language/", {"language": "xx", "next": back}).url == "/"
    assert language_of(cast.admin.browser.get("/")) == "en"


def test_signing_in_keeps_the_browsers_language_for_mails(cast):
    user = cast.admin.actor.user
    user.set_password("a long enough phrase")
    user.save()
    browser = Client(headers={"Accept-Language": "it"})
    address = browser.get("/").url
    browser.post(address, {"username": user.email, "password": "a long enough phrase"})
    user.refresh_from_db()
    assert user.language == "it"


def test_the_api_is_english_unless_asked_and_its_codes_never_change(cast):
    cast.admin.browser.post("/language/", {"language": "fr"})
    english = cast.admin.call("get", "nothing/", status=404)["error"]
    german = cast.admin.call("get", "nothing/", status=404, headers={"Accept-Language": "de"})["error"]
    assert english == {"code": "not_found", "message": "There is no such record.", "details": []}
    assert german["code"] == "not_found"
    assert german["message"] != english["message"]


def test_the_log_of_health_data_is_stored_in_english(cast):
    nurse = cast.member("assessor", health=True)
    workplace = cast.admin.make("workplaces", name="Shop")
    worker = cast.admin.make("workers", name="Badge 7", workplaces=[workplace])
    declaration = {"worker": worker, "kind": "active_implant", "declared_on": day(0)}
    nurse.call("post", "declarations/", declaration, 201, headers={"Accept-Language": "de"})
    assert "Saved: declaration" in nurse.page("/health-access/")
    nurse.browser.post("/language/", {"language": "fr"})
    assert "Saved" not in nurse.page("/health-access/")
