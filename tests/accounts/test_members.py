import base64
import io
import re

from django.core import mail
from django.core.management import call_command
from django.test import Client
from django_otp.oath import totp

from accounts.invitations import first_invitation
from accounts.models import Membership, User

PASSWORD = "a long pass phrase"
NEW_ACCOUNT = {"name": "Badge 5", "password": PASSWORD, "repeated": PASSWORD}


def invite(member, email, role="surveyor"):
    return member.browser.post("/settings/invitations/new/", {"email": email, "role": role}).context["secret"]


def sign_in(email, password=PASSWORD):
    client = Client()
    return client, client.post("/sign-in/", {"username": email, "password": password}, follow=True)


def with_password(member):
    member.actor.user.set_password(PASSWORD)
    member.actor.user.save()
    return member.actor.user.email


def test_an_invitation_works_once(cast, client, settings):
    settings.MAIL_IS_SET_UP = True
    link = invite(cast.admin, "New@Works.example")
    assert link in mail.outbox[0].body
    assert "too common" in client.post(link, NEW_ACCOUNT | {"password": "password123", "repeated": "password123"}).text
    assert client.post(link, NEW_ACCOUNT).url == "/"
    assert Membership.objects.get(user__email="new@works.example").role == "surveyor"
    assert Client().get(link).status_code == 404
    assert sign_in("NEW@works.example")[1].request["PATH_INFO"] == "/"


def test_an_invitation_never_sets_the_password_of_an_existing_account(cast, client):
    link = invite(cast.outsider, cast.viewer.actor.user.email, "assessor")
    assert client.post(link, NEW_ACCOUNT).url.startswith("/sign-in/")
    assert not User.objects.get(pk=cast.viewer.actor.user.pk).has_usable_password()
    cast.outsider.make("workplaces", name="Theirs")
    cast.viewer.browser.post(link)
    assert "Theirs" in cast.viewer.page("/workplaces/")
    cast.viewer.browser.post(f"/organisations/{cast.admin.actor.organisation.pk}/switch/")
    assert "Theirs" not in cast.viewer.page("/workplaces/")


def test_the_set_up_link_is_only_for_an_empty_installation(db, client):
    earlier, link = first_invitation(), first_invitation()
    assert (client.get(earlier).status_code, client.get(link).status_code) == (404, 200)
    printed = io.StringIO()
    call_command("create_organisation", "Works", "--admin", "admin@works.example", stdout=printed)
    assert (client.get(link).status_code, first_invitation()) == (404, None)
    assert "Choose a password" in client.get(re.search(r"http\S+", printed.getvalue())[0], follow=True).text


def test_removing_a_member_ends_sessions_and_tokens_at_once(cast):
    cast.assessor.page("/")
    cast.assessor.get("workplaces/")
    cast.admin.browser.post(f"/settings/members/{cast.assessor.actor.membership.pk}/remove/")
    assert cast.assessor.browser.get("/").url.startswith("/sign-in/")
    cast.assessor.call("get", "workplaces/", status=401)
    assert "Removed: membership" in cast.admin.page("/settings/history/")


def test_the_last_admin_stays(cast):
    address = f"/settings/members/{cast.admin.actor.membership.pk}/"
    assert "needs an admin" in cast.admin.browser.post(address, {"role": "viewer"}).text
    assert "needs an admin" in cast.admin.browser.post(f"{address}remove/").text


def test_a_forgotten_password_is_reset_by_mail(cast, client, settings):
    settings.MAIL_IS_SET_UP = True
    for email in ("nobody@works.example", "admin@works.example"):
        assert "on its way" in client.post("/password/forgotten/", {"email": email}, follow=True).text
    (sent,) = mail.outbox
    link = re.search(r"http\S+", sent.body)[0]
    client.post(client.get(link).url, {"new_password1": PASSWORD, "new_password2": PASSWORD})
    assert sign_in("admin@works.example")[1].request["PATH_INFO"] == "/"
    assert "no longer valid" in Client().get(link, follow=True).text


def test_guessing_is_throttled(cast):
    email = with_password(cast.admin)
    for attempt in range(10):
        sign_in(email.upper() if attempt % 2 else email, "wrong")
    assert sign_in(email)[1].status_code == 429


def test_an_organisation_can_require_two_factor_sign_in(cast):
    cast.admin.browser.post("/settings/organisation/", {"name": "Works", "paper": "A4", "requires_two_factor": "on"})
    email = with_password(cast.viewer)
    client, page = sign_in(email)
    assert page.request["PATH_INFO"] == "/settings/two-factor/"
    done = client.post("/settings/two-factor/", {"code": f"{totp(base64.b32decode(page.context['key'])):06}"})
    recovery = done.context["secret"].split()[0]
    assert client.get("/workplaces/").status_code == 200

    client, _ = sign_in(email)
    for path in ("/workplaces/", "/settings/two-factor/", "/password/"):
        assert client.post(path).url.startswith("/sign-in/second-step/")
    assert client.post("/sign-in/second-step/?next=/workplaces/", {"code": recovery}).url == "/workplaces/"
    assert "The code is wrong" in sign_in(email)[0].post("/sign-in/second-step/", {"code": recovery}).text


def test_the_history_names_who_changed_what_and_how(cast):
    cast.surveyor.patch(f"workplaces/{cast.admin.make('workplaces', name='Hall')}/", name="Shop")
    entry = cast.admin.browser.get("/settings/history/").context["entries"][0]
    assert (entry["row"].history_user, entry["via"], entry["changes"]) == (
        cast.surveyor.actor.user,
        "API",
        ["name: Hall → Shop"],
    )
    assert "Shop" not in cast.outsider.page("/settings/history/")


def test_the_status_page_says_that_no_worker_runs(cast):
    parts = {name: is_well for name, is_well, _ in cast.admin.browser.get("/settings/status/").context["parts"]}
    assert (parts["Database"], parts["File storage"], parts["Workers"]) == (True, True, False)
