"""Real processes are killed, and real servers stopped. Each test that stops a server starts one of its own."""

import contextlib
import os
import shutil
import subprocess
import tempfile
from pathlib import Path

import pytest

from tests.installation import Installation, free_port, wait_for

on_servers = pytest.mark.skipif(
    not os.environ.get("DATABASE_URL"), reason="runs with DATABASE_URL and REDIS_URL, as in CI"
)


def test_a_worker_that_is_killed_in_mid_render_loses_nothing(tmp_path):
    with Installation(tmp_path) as site:
        site.organise()
        site.serve("--no-worker", "--no-scheduler")
        report, worker = site.order(site.assessment(points=40)), site.start("worker")
        wait_for(lambda: site.ok(f"reports/{report}/")["progress"] >= 40)
        site.kill(worker)
        killed_at = site.ok(f"reports/{report}/")
        assert (killed_at["status"], site.call(f"reports/{report}/pdf/")[0]) == ("running", 409)
        site.start("worker")
        assert site.pdf(report).rstrip().endswith(b"%%EOF")
        assert "Files: 1" in site.run("verify")


def test_queued_reports_survive_the_death_of_everything(tmp_path):
    with Installation(tmp_path) as site:
        site.organise()
        site.serve("--no-worker", "--no-scheduler")
        assessment = site.assessment()
        reports = [site.order(assessment) for _ in range(2)]
        site.kill_all()
        shutil.rmtree(tmp_path / "data/queue", ignore_errors=True)
        site.serve()
        assert all(site.pdf(each).startswith(b"%PDF") for each in reports)


@contextlib.contextmanager
def own_redis(port, folder):
    process = subprocess.Popen(
        ["redis-server", "--port", str(port), "--bind", "127.0.0.1", "--save", ""],
        cwd=folder,
        stdout=subprocess.DEVNULL,
    )
    try:
        wait_for(lambda: not subprocess.run(["redis-cli", "-p", str(port), "ping"], capture_output=True).returncode)
        yield
    finally:
        process.kill()
        process.wait()


@on_servers
def test_redis_goes_away_and_comes_back_empty(tmp_path):
    port = free_port()
    with Installation(tmp_path, REDIS_URL=f"redis://127.0.0.1:{port}/0") as site:
        with own_redis(port, tmp_path):
            site.organise()
            site.serve()
            assessment = site.assessment()
            site.pdf(site.order(assessment))
        report = site.order(assessment)
        assert site.status(report) == "queued"
        with own_redis(port, tmp_path):
            assert site.pdf(report).startswith(b"%PDF")


@pytest.fixture
def own_postgres():
    programs = Path(shutil.which("pg_ctl") or max(Path("/usr/lib/postgresql").glob("*/bin/pg_ctl"))).parent
    user, port = "postgres" if os.geteuid() == 0 else None, free_port()
    with tempfile.TemporaryDirectory() as folder:
        if user:
            shutil.chown(folder, user)

        def control(*words):
            options = ["-D", f"{folder}/data", "-l", f"{folder}/log", "-w"]
            subprocess.run(
                [programs / "pg_ctl", *words, *options], user=user, cwd=folder, check=True, stdout=subprocess.DEVNULL
            )

        control("init", "-o", "--auth=trust --username=ledger --encoding=UTF8 --no-sync")
        control("start", "-o", f"-p {port} -k {folder} -h 127.0.0.1")
        yield f"postgres://ledger@127.0.0.1:{port}/postgres", lambda: control("restart", "-m", "immediate")
        control("stop", "-m", "immediate")


@on_servers
def test_the_database_crashes_in_mid_render(tmp_path, own_postgres):
    address, crash = own_postgres
    with Installation(tmp_path, DATABASE_URL=address) as site:
        site.organise()
        site.serve()
        report = site.order(site.assessment(points=40))
        wait_for(lambda: site.ok(f"reports/{report}/")["progress"] >= 40)
        crash()
        assert site.pdf(report).startswith(b"%PDF")
        assert site.ok("readings/")["count"] == 40
        assert "Intact" in site.run("verify")
