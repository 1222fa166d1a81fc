import pytest

from tests.access.requests import ask
from tests.access.routes import WHO, every_route, filled, rule_for
from tests.access.world import HEALTH, WORKER
from tests.cast import run_jobs


def asking(cast, who):
    """The member, and the role whose rights they should have."""
    if who.endswith("token"):  # the admin's own, narrowed
        scope = who.split()[0]
        return cast.admin.with_token(scope=scope), {"read": "viewer", "survey": "surveyor"}[scope]
    if who == "nurse":
        return cast.member("viewer", health=True), who
    return getattr(cast, who, None), who


# Rights do not depend on the database. The admin reaches every route, so that is enough on PostgreSQL.
ADMIN = pytest.param("admin", marks=pytest.mark.slow)  # it reaches every view, so it is the one for PostgreSQL
OTHERS = ("nobody", "viewer", "surveyor", "assessor", "nurse", "read token", "survey token")


@pytest.mark.parametrize("who", [ADMIN, *(pytest.param(who, marks=pytest.mark.sqlite_only) for who in OTHERS)])
def test_each_route_admits_only_whom_it_should(cast, ids, who, plain_pdfs):
    run_jobs()
    (member, role), faults = asking(cast, who), []
    for name, pattern, methods in every_route():
        if who.endswith("token") and not pattern.startswith("/api"):
            continue
        for method in methods:
            response, text = ask(member, method, filled(pattern, ids)[0])
            code = response.status_code
            refused = code in (401, 403) or (code == 302 and response.url.startswith("/sign-in/?next"))
            if refused == (role in rule_for(name, method)) and (code, method) != (405, "get"):
                faults.append((name, method, code))
            if code >= 500 or (role == "admin" and code == 404 and name not in ("None", "join", "report-order")):
                faults.append((name, method, code))
            if (HEALTH in text and role not in WHO["health"]) or (WORKER in text and role not in WHO["staff"]):
                faults.append((name, method, "leak"))
    assert faults == []


def test_pages_have_a_strict_content_security_policy(cast):
    policy = cast.viewer.browser.get("/")["Content-Security-Policy"]
    assert policy.startswith("default-src 'none'; script-src 'self';")
    assert "unsafe" not in policy
