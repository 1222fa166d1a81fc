"""Loads the demo in the pseudo-language, and prints what is unmarked in its pages and documents, as JSON."""

import json
import re
import sys
from collections import Counter, deque

from django.test import Client

import languages
from accounts.actors import Actor
from accounts.models import Membership
from assessments.models import Assessment, IndividualAssessment, Zone
from assessments.plans.models import SIGNS
from operations.demo import load_demo
from reports import services
from reports.models import Kind, Report
from tests.cast import run_jobs
from tests.languages import pseudo
from tests.languages.unmarked import faults_in
from tests.plain_pdf import plain_pdf


def documents(actor):
    made = []

    def render(document):
        made.append(document.html)
        return plain_pdf(document)

    services.render_pdf = render
    for assessment in Assessment.objects.all():
        for kind in (Kind.ASSESSMENT, Kind.ACTION_PLAN, Kind.WORKER_SHEET):
            services.request_report(actor=actor, kind=kind, assessment=assessment)
    for individual in IndividualAssessment.objects.all():
        services.request_report(actor=actor, kind=Kind.INDIVIDUAL, individual_assessment=individual)
    services.request_report(actor=actor, kind=Kind.SIGNS, zone=Zone.objects.first(), signs=list(SIGNS))
    services.request_report(actor=actor, kind=Kind.MANAGEMENT)
    run_jobs()
    assert len(made) == Report.objects.count()
    return {f"document {place}": html for place, html in enumerate(made)}


def pages(client):
    waiting, seen, kinds = deque(["/"]), {"/", "/api/v1/docs/"}, Counter()
    while waiting:
        address = waiting.popleft()
        kind = re.sub(r"[0-9a-f-]{36}|\?.*", "", address)
        kinds[kind] += 1
        if kinds[kind] > (8 if kind.startswith("/assessments") else 3):
            continue
        response = client.get(address, follow=True)
        assert response.status_code == 200, address
        if "html" in response["Content-Type"]:
            html = response.content.decode()
            yield address, html
            links = {link.replace("&amp;", "&") for link in re.findall(r'href="(/(?!static)[^"#]*)"', html)} - seen
            seen |= links
            waiting.extend(sorted(links))


def main():
    pseudo.install()
    with languages.speaking(pseudo.LANGUAGE):
        load_demo()
        membership = Membership.objects.get(user__email__startswith="safety")
        read = documents(Actor.of(membership))
    client = Client(headers={"Host": "127.0.0.1", "Accept-Language": pseudo.LANGUAGE})
    read["sign-in"] = client.get("/", follow=True).content.decode()
    client.force_login(membership.user, "django.contrib.auth.backends.ModelBackend")
    read |= pages(client)
    faults = {fault: place for place, html in read.items() for fault in faults_in(html)}
    sys.stdout.write(json.dumps({"read": len(read), "faults": faults}) + "\n")
