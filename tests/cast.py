"""The people of the tests, and short ways to make what they work on."""

import io
from datetime import timedelta
from functools import cached_property

from django.test import Client
from django.utils import timezone
from pypdf import PdfReader
from rest_framework.test import APIClient

from accounts.actors import Actor
from accounts.models import Membership
from accounts.services import create_organisation, user_with
from accounts.tokens import issue_token
from jobs.models import Job
from jobs.running import run_job


def day(offset):
    return (timezone.localdate() + timedelta(days=offset)).isoformat()


def reading(point="Operator", value="1.2 mT", frequency="50", quantity="B", **more):
    return {"point": point, "quantity": quantity, "value": value, "frequency": frequency, **more}


def run_jobs():
    for pk in Job.objects.filter(status="queued").values_list("pk", flat=True):
        run_job(pk)


def pdf_pages(data):
    return [" ".join(page.extract_text().split()) for page in PdfReader(io.BytesIO(data)).pages]


def body(response):
    return b"".join(response.streaming_content) if response.streaming else response.content


class Member:
    def __init__(self, membership):
        self.actor = Actor.of(membership)

    @cached_property
    def browser(self):
        client = Client()
        client.force_login(self.actor.user, "django.contrib.auth.backends.ModelBackend")
        return client

    @cached_property
    def api(self):
        return self.with_token(health_access=self.actor.may["read_health"]).api

    def with_token(self, **options):
        narrowed, secret = Member(self.actor.membership), issue_token(actor=self.actor, name="Tests", **options)[1]
        narrowed.api = APIClient(headers={"Authorization": f"Bearer {secret}"})
        return narrowed

    def call(self, method, path, data=None, status=200, **more):
        response = getattr(self.api, method)(f"/api/v1/{path}", data, **more)
        assert response.status_code == status, response.content
        return (
            response.json() if "json" in response.get("Content-Type", "") and not response.streaming else body(response)
        )

    def get(self, path):
        return self.call("get", path)

    def make(self, path, **data):
        return self.call("post", f"{path}/", data, 201)["id"]

    def patch(self, path, **data):
        return self.call("patch", path, data)

    def page(self, path):
        response = self.browser.get(path, follow=True)
        assert response.status_code == 200, path
        return body(response).decode(errors="replace")

    def survey(self, workplace, *readings, offset=-10, **more):
        return self.make("surveys", workplace=workplace, date=day(offset), readings=list(readings), **more)

    def shop(self, *readings, regime="eu-2013-35", name="Welding shop"):
        """A workplace with one survey, and its assessment."""
        workplace = self.make("workplaces", name=name)
        self.survey(workplace, *(readings or [reading(source="Welder")]))
        return workplace, self.make("assessments", workplace=workplace, regime=regime)

    def result(self, assessment):
        return self.get(f"assessments/{assessment}/evaluation/")

    def record(self, assessment):
        return self.get(f"assessments/{assessment}/record/")

    def complete(self, assessment):
        """Answers all that blocks sign-off."""
        path = f"assessments/{assessment}/"
        self.patch(path, assessor="Safety officer", competence="Trained", consultation="With the representative")
        record = self.record(assessment)
        keys = [each["key"] for each in record["suggestions"]]
        if keys:
            self.call("post", f"{path}decisions/", {"accepted": keys, "owner": "Supervisor", "due_on": day(30)})
        answers = {each["key"]: "" if each["draft"] else "Considered." for each in record["questions"]}
        return self.call("post", f"{path}answers/", {"answers": answers})

    def sign(self, assessment):
        state = self.complete(assessment)["state"]
        return self.call("post", f"assessments/{assessment}/sign/", {"state": state, "signer": "Safety officer"}, 201)

    def pdf(self, **order):
        report = self.call("post", "reports/", {"kind": "assessment", **order}, 202)["id"]
        run_jobs()
        assert self.get(f"reports/{report}/")["status"] == "done"
        return self.get(f"reports/{report}/pdf/")


class Cast:
    """An admin with the health permission, colleagues without it, and the admin of another organisation."""

    def __init__(self):
        self.admin = Member(create_organisation(name="Works", admin_email="admin@works.example").membership)

    def member(self, role, *, health=False):
        user = user_with(f"{role}{'-health' * health}@works.example")
        own = {"organisation": self.admin.actor.organisation, "user": user}
        return Member(Membership.objects.get_or_create(**own, defaults={"role": role, "health_access": health})[0])

    assessor = cached_property(lambda self: self.member("assessor"))
    surveyor = cached_property(lambda self: self.member("surveyor"))
    viewer = cached_property(lambda self: self.member("viewer"))

    @cached_property
    def outsider(self):
        return Member(create_organisation(name="Elsewhere", admin_email="admin@elsewhere.example").membership)
