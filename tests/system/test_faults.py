"""Real processes are killed, and real servers stopped. Each test that stops a server starts one of its own."""

import os
import shutil
import uuid
from urllib.error import HTTPError
from urllib.request import Request

import pytest

from tests.installation import DIRECT, Installation, free_port, wait_for
from tests.system.servers import own_postgres, own_redis

on_servers = pytest.mark.skipif(
    not os.environ.get("DATABASE_URL"), reason="runs with DATABASE_URL and REDIS_URL, as in CI"
)


TABLE = b"point,quantity,value,frequency\nDesk,B,1 uT,50\n"


def jobs(site):
    return site.query("SELECT status, attempts FROM jobs_job ORDER BY created_at")


def documents(site):
    return [each for each in (site.data / "files").rglob("*") if each.is_file() and "reports" in each.parts]


def wait_until_rendering(site, report):
    wait_for(lambda: site.ok(f"reports/{report}/")["progress"] >= 40)


def test_a_worker_that_is_killed_in_mid_render_loses_nothing(tmp_path):
    with Installation(tmp_path) as site:
        site.organise()
        site.serve("--no-worker", "--no-scheduler")
        report, worker = site.order(site.assessment(points=40)), site.start("worker")
        wait_until_rendering(site, report)
        site.kill(worker)
        assert (site.status(report), site.call(f"reports/{report}/pdf/")[0]) == ("running", 409)
        worker = site.start("worker")
        wait_for(
            lambda: any(name.startswith(f"{worker.pid}@") for (name,) in site.query("SELECT name FROM jobs_presence"))
        )
        wait_for(lambda: jobs(site)[0][1] == 2, seconds=20)  # set by the lease and the sweep, not by speed
        assert site.pdf(report).rstrip().endswith(b"%%EOF")
        assert (jobs(site), len(documents(site))) == ([("done", 2)], 1)


def test_queued_reports_survive_the_death_of_everything(tmp_path):
    with Installation(tmp_path) as site:
        site.organise()
        site.serve("--no-worker", "--no-scheduler")
        large, small = site.assessment(points=40), site.assessment()
        first = site.order(large)
        site.start("worker")
        wait_until_rendering(site, first)
        reports = [first, site.order(small), site.order(small)]
        site.kill_all()
        assert jobs(site) == [("running", 1), ("queued", 0), ("queued", 0)]
        shutil.rmtree(site.data / "queue", ignore_errors=True)
        site.serve("--no-scheduler")
        assert all(site.pdf(each).startswith(b"%PDF") for each in reports)
        assert (jobs(site), len(documents(site))) == ([("done", 2), ("done", 1), ("done", 1)], 3)


@pytest.mark.slow
def test_a_task_that_is_delivered_to_two_workers_runs_once(tmp_path):
    with Installation(tmp_path) as site:
        site.organise()
        site.serve("--no-scheduler")
        site.start("worker")
        wait_for(lambda: len(site.query("SELECT name FROM jobs_presence")) == 2)
        report = site.order(site.assessment(points=40))
        again = "from jobs.queue import *; assert all([publish(Job.objects.get().pk) for _ in range(4)])"
        site.run("shell", "-v0", "-c", again)
        pdf = site.pdf(report)
        site.run("shell", "-v0", "-c", again)
        site.pdf(site.order(site.assessment()))  # behind them in the queue
        assert (jobs(site), len(documents(site)), site.pdf(report)) == ([("done", 1)] * 2, 2, pdf)


@pytest.mark.sqlite_only
@pytest.mark.slow
def test_the_storage_fails_and_comes_back(tmp_path):
    with Installation(tmp_path) as site:
        site.organise()
        site.serve("--no-scheduler")
        kept = (site.data / "files").rename(tmp_path / "kept")
        (site.data / "files").write_text("A file where the folder should be stops even root from writing.")
        assessment = site.assessment()
        report, survey = site.order(assessment), site.ok("surveys/")["results"][0]["id"]
        upload = {"id": str(uuid.uuid4()), "survey": survey, "confirm": True}
        status, answer = site.upload("imports/", TABLE, **upload)
        assert (status, answer["error"]["code"], site.ok("readings/")["count"]) == (503, "unavailable", 1)
        wait_for(lambda: site.status(report) == "failed")
        for reason in (answer["error"]["message"], site.ok(f"reports/{report}/")["error"]):
            assert reason.startswith("The file could not be stored: Not a directory.")
        assert site.call(f"reports/{report}/pdf/")[0] == 409

        (site.data / "files").unlink()
        kept.rename(site.data / "files")
        assert (site.upload("imports/", TABLE, **upload)[0], site.ok("readings/")["count"]) == (201, 2)
        site.ok(f"reports/{report}/retry/", {})
        assert site.pdf(report).startswith(b"%PDF")
        assert "Intact. Revisions: 0. Files: 2." in site.run("verify")


@on_servers
def test_redis_goes_away_and_comes_back_empty(tmp_path):
    port = free_port()
    with Installation(tmp_path, REDIS_URL=f"redis://127.0.0.1:{port}/0") as site:
        with own_redis(port, tmp_path):
            site.organise()
            site.serve("--no-scheduler")
            assessment = site.assessment()
            site.pdf(site.order(assessment))
        report = site.order(assessment)
        assert site.status(report) == "queued"
        with own_redis(port, tmp_path):
            assert site.pdf(report).startswith(b"%PDF")


@on_servers
def test_the_database_crashes_in_mid_render(tmp_path):
    with own_postgres() as (address, crashed), Installation(tmp_path, migrated=False, DATABASE_URL=address) as site:
        site.organise()
        site.serve("--no-scheduler")
        report = site.order(site.assessment(points=40))
        wait_until_rendering(site, report)
        with crashed():
            status, answer = site.call("workplaces/", {"name": "Refused"})
            assert (status, answer["error"]["code"]) == (503, "unavailable")
            with pytest.raises(HTTPError, match="503") as page:
                DIRECT.open(Request(site.base, headers={"Cookie": "sessionid=signed-in-before"}))
            assert b"The database does not answer" in page.value.read()
        assert site.pdf(report).startswith(b"%PDF")
        assert (site.ok("readings/")["count"], site.ok("workplaces/")["count"], len(documents(site))) == (40, 1, 1)
        assert "Intact" in site.run("verify")
