import base64
import re

from django.contrib.sessions.models import Session
from django.core import mail
from django.test import Client
from django.utils import timezone
from django_otp.oath import totp

from accounts.devices import has_device
from accounts.tasks import forget_sessions
from tests.accounts.passwords import PASSWORD, sign_in, with_password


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


def test_turning_two_factor_off_takes_a_code_and_admins_can_see_it(cast):
    client, address = cast.viewer.browser, "/settings/two-factor/"
    key = base64.b32decode(client.get(address).context["key"])
    recovery = client.post(address, {"code": f"{totp(key):06}"}).context["secret"].split()
    assert client.post(address).context["form"].errors
    assert has_device(cast.viewer.actor.user)
    client.post(address, {"code": recovery[0]})
    assert not has_device(cast.viewer.actor.user)
    assert "Two-factor sign-in turned off" in cast.admin.page("/settings/history/")


def test_expired_sessions_are_forgotten(cast):
    cast.admin.page("/")
    cast.viewer.page("/")
    Session.objects.filter(pk=cast.viewer.browser.session.session_key).update(expire_date=timezone.now())
    forget_sessions()
    assert Session.objects.get().pk == cast.admin.browser.session.session_key
