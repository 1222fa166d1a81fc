import hashlib
import json
import os
import threading
import zipfile
from pathlib import Path

import pytest

from tests.installation import Installation

RELEASED = Path(__file__).parent / "released"


def test_a_backup_taken_while_serving_goes_to_the_other_database_and_back(tmp_path):
    """On SQLite and back, unless DATABASE_URL names PostgreSQL for the middle."""
    on_sqlite = {"DATABASE_URL": "", "REDIS_URL": ""}
    with Installation(tmp_path / "first", **on_sqlite) as first, Installation(tmp_path / "second") as second:
        first.organise()
        first.serve()
        assessment = first.assessment()
        report = first.order(assessment)
        pdf, result = first.pdf(report), first.ok(f"assessments/{assessment}/evaluation/")
        done = threading.Event()

        def keep_writing():
            while not done.wait(0.02):
                first.assessment(points=3)

        writer = threading.Thread(target=keep_writing)
        writer.start()
        try:
            first.run("backup", tmp_path / "a.zip")
        finally:
            done.set()
            writer.join()
        first.kill_all()
        secret = (tmp_path / "first/data/secret-key").read_bytes()
        with zipfile.ZipFile(tmp_path / "a.zip") as archive:
            assert not any(secret in archive.read(name) for name in archive.namelist())

        second.run("restore", tmp_path / "a.zip")
        second.run("backup", tmp_path / "b.zip")
        assert "--overwrite" in first.run("restore", tmp_path / "b.zip", status=1)
        first.run("restore", tmp_path / "b.zip", "--overwrite")
        second.token = first.token
        for site in (second, first):
            site.serve("--no-worker", "--no-scheduler")
            assert (site.pdf(report), site.ok(f"assessments/{assessment}/evaluation/")) == (pdf, result)
            assert site.ok("readings/")["count"] == 3 * site.ok("surveys/")["count"] - 2
            site.assessment()


@pytest.mark.sqlite_only
def test_a_damaged_backup_changes_nothing(tmp_path):
    with zipfile.ZipFile(RELEASED / "demo-1.zip") as whole, zipfile.ZipFile(tmp_path / "altered.zip", "w") as altered:
        for name in whole.namelist():
            altered.writestr(name, whole.read(name).replace(b"Spot welder", b"Spot melder"))
    (tmp_path / "cut.zip").write_bytes((RELEASED / "demo-1.zip").read_bytes()[:-500])
    with Installation(tmp_path) as site:
        for name, cause in (("altered.zip", "does not match its hash"), ("cut.zip", "not a whole backup")):
            assert cause in site.run("restore", tmp_path / name, "--overwrite", status=1)
        assert "Revisions: 0. Files: 0" in site.run("verify")


@pytest.mark.parametrize("backup", sorted(RELEASED.glob("demo-*.zip")), ids=os.path.basename)
def test_the_backup_of_each_release_opens_whole(tmp_path, backup):
    with Installation(tmp_path) as site:
        site.run("restore", backup)
        assert "Intact. Revisions: 2." in site.run("verify")
        issue = (
            "from accounts.tokens import *; from accounts.models import *; "
            "print(issue_token(actor=Actor.of(Membership.objects.get()), name='Test')[1])"
        )
        site.token = site.run("shell", "-v0", "-c", issue).split()[-1]
        site.serve()
        statuses = {
            site.ok(f"assessments/{each['id']}/evaluation/")["status"] for each in site.ok("assessments/")["results"]
        }
        assert len(statuses) == 5
        for revision in site.ok("revisions/")["results"]:
            frozen = site.ok(f"revisions/{revision['id']}/snapshot/")
            assert (
                hashlib.sha256(json.dumps(frozen, ensure_ascii=False, separators=(",", ":")).encode()).hexdigest()
                == revision["sha256"]
            )
        assert all(site.pdf(each["id"]).startswith(b"%PDF") for each in site.ok("reports/")["results"])
