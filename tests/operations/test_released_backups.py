"""What a release stored must open whole in every later one."""

import hashlib
import json
import zipfile
from pathlib import Path

import pytest

from tests.installation import Installation

RELEASED = Path(__file__).parent / "released"
# Run in the restored installation: it opens every record's page and writes every signed document anew.
OPEN_ALL = """
from django.apps import apps
from django.test import Client
from accounts.actors import Actor
from accounts.models import Membership
from accounts.tokens import issue_token
from assessments.models import Revision
from assessments.records.models import Record
from reports.documents import compose
from reports.models import Report

actor, client = Actor.of(Membership.objects.get()), Client(headers={"Host": "localhost"})
client.force_login(actor.user, "django.contrib.auth.backends.ModelBackend")
models = [each for each in apps.get_models() if issubclass(each, (Record, Revision, Report))]
pages = {each.get_absolute_url() for model in models for each in model.objects.all()[:5]}
for address in {"/", "/settings/history/", *pages}:
    assert client.get(address).status_code == 200, address
for report in Report.objects.exclude(revision=None):
    assert report.revision.sha256 in compose(report).html
print(issue_token(actor=actor, name="Test")[1])
"""


def assert_nothing_is_lost(then, now, table):
    """Columns may have been added. A migration that changes a stored value must be accounted for here."""
    for old, new in zip(map(json.loads, then.splitlines()), map(json.loads, now.splitlines()), strict=True):
        if "changecount" in table:
            assert new["floor"] > old.pop("floor", 0)  # each restore raises it
        assert {column: new[column] for column in old} == old, table


*OLDER, NEWEST = sorted(RELEASED.glob("demo-*.zip"))
BACKUPS = [pytest.param(path, marks=pytest.mark.slow) for path in OLDER]
BACKUPS.append(pytest.param(NEWEST, marks=pytest.mark.sqlite_only))


@pytest.mark.parametrize("backup", BACKUPS, ids=lambda path: path.name)
def test_it_opens_whole(tmp_path, backup):
    with Installation(tmp_path) as site:
        site.run("restore", backup)
        site.run("backup", tmp_path / "again.zip")
        with zipfile.ZipFile(backup) as then, zipfile.ZipFile(tmp_path / "again.zip") as now:
            for name in then.namelist():
                if name.startswith("files/"):
                    assert now.read(name) == then.read(name)
                elif name.startswith("tables/"):
                    assert_nothing_is_lost(then.read(name), now.read(name), name)
            signed = len(then.read("tables/assessments.revision.jsonl").splitlines())
        assert signed >= 2
        assert f"Intact. Revisions: {signed}." in site.run("verify")
        site.token = site.run("shell", "-v0", "-c", OPEN_ALL).split()[-1]
        site.serve("--no-worker", "--no-scheduler", "--web-processes=1")
        assert [(site.ok("readings/")["count"],)] == site.query("SELECT count(*) FROM assessments_reading")
        results = (site.ok(f"assessments/{each['id']}/evaluation/") for each in site.ok("assessments/")["results"])
        assert len({each["status"] for each in results}) == 5
        for report in site.ok("reports/")["results"]:
            assert hashlib.sha256(site.pdf(report["id"])).hexdigest() == report["sha256"]
