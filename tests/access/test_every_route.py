import uuid

import pytest

from tests.access.requests import ask
from tests.access.routes import every_route, filled, rule_for
from tests.access.world import HEALTH, OURS, WORKER
from tests.cast import run_jobs


@pytest.mark.parametrize("role", ["nobody", "viewer", "surveyor", "assessor", "nurse", "admin", "outsider"])
def test_each_route_admits_only_whom_it_should(cast, ids, role, plain_pdfs):
    run_jobs()
    member = (
        None if role == "nobody" else cast.member("viewer", health=True) if role == "nurse" else getattr(cast, role)
    )
    missing, faults = dict.fromkeys(ids, uuid.uuid4()), []
    for name, pattern, methods in every_route():
        address, names_a_record = filled(pattern, ids)
        for method in methods:
            admitted = rule_for(name, method)
            response, text = ask(member, method, address)
            code = response.status_code
            refused = code in (401, 403) or (code == 302 and response.url.startswith("/sign-in/?next"))
            if role == "outsider":
                right = OURS not in text and (
                    not names_a_record
                    or code == ask(member, method, filled(pattern, missing)[0])[0].status_code in (404, 405)
                )
            else:
                right = (code == 405 and method == "get") or refused == (role not in admitted)
                right &= role != "admin" or code != 404 or name in ("None", "join", "report-order")
            leaks = role not in ("nurse", "admin") and (
                HEALTH in text or (WORKER in text and role not in ("viewer", "assessor"))
            )
            if not right or leaks or code >= 500:
                faults.append((name, method, code, "leak" * leaks))
    assert faults == []


def test_a_foreign_id_in_a_body_or_a_filter_answers_as_a_missing_one(cast, ids):
    related = {
        "workplace": "workplaces",
        "worker": "workers",
        "source": "sources",
        "assessment": "assessments",
        "plan": "plans",
        "survey": "surveys",
        "instrument": "instruments",
        "declaration": "declarations",
        "zone": "zones",
        "point": "points",
        "action": "actions",
    }
    lists = {
        "workplaces": "workplaces",
        "workers": "workers",
        "surveys": "surveys",
        "points": "points",
        "instruments": "instruments",
        "barred_points": "points",
    }
    for address in (
        filled(pattern, ids)[0]
        for name, pattern, _ in every_route()
        if name.startswith("api-") and name.endswith("-list")
    ):
        for field, kind in (related | lists).items():
            answers = []
            for pk in (ids[kind], str(uuid.uuid4())):
                sent = cast.outsider.api.post(
                    address,
                    {field: [pk] if field in lists else pk},
                    "multipart" if "attachments" in address else "json",
                )
                listed = cast.outsider.api.get(address, {field: pk})
                answers.append(
                    (sent.status_code, sent.content, listed.status_code, listed.content.replace(pk.encode(), b""))
                )
            assert answers[0] == answers[1], (address, field)
    for address, field in (
        ("/sources/new/", "workplace"),
        ("/workers/new/", "workplaces"),
        ("/symptoms/new/", "worker"),
    ):
        assert (
            field
            in cast.outsider.browser.post(address, {field: ids[(related | lists)[field]], "name": "x"})
            .context["form"]
            .errors
        )


def test_pages_have_a_strict_content_security_policy(cast):
    policy = cast.viewer.browser.get("/")["Content-Security-Policy"]
    assert policy.startswith("default-src 'none'; script-src 'self';")
    assert "unsafe" not in policy
