import os
import signal
import subprocess
import sys
import uuid
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.cast import day, pdf_pages, reading
from tests.installation import ROOT, Installation, wait_for


@pytest.fixture(scope="module")
def served(tmp_path_factory):
    with Installation(tmp_path_factory.mktemp("served")) as installation:
        installation.organise()
        installation.server = installation.serve()[0]
        yield installation


def at_once(count, call):
    with ThreadPoolExecutor(count) as pool:
        return sorted(status for status, _ in pool.map(call, range(count)))


def test_eight_retries_at_once_store_one_survey(served):
    workplace = served.ok("workplaces/", {"name": "Retried"})["id"]
    survey = {"id": str(uuid.uuid4()), "workplace": workplace, "date": day(0), "readings": [reading(), reading("Desk")]}
    assert at_once(8, lambda _: served.call("surveys/", survey)) == [200] * 7 + [201]
    assert served.ok(f"readings/?survey={survey['id']}")["count"] == 2


def test_of_two_who_edit_at_once_one_is_refused(served):
    made = served.ok("workplaces/", {"name": "Edited"})
    seen = {"If-Match": f'"{made["version"]}"'}
    assert at_once(2, lambda n: served.call(f"workplaces/{made['id']}/", {"name": f"By {n}"}, "PATCH", **seen)) == [
        200,
        412,
    ]


def test_of_two_who_sign_at_once_one_is_refused(served):
    path = f"assessments/{served.assessment()}/"
    served.ok(path, {"assessor": "Officer", "competence": "Trained", "consultation": "Done"}, "PATCH")
    answers = {each["key"]: "Considered." for each in served.ok(f"{path}record/")["questions"]}
    signature = {"state": served.ok(f"{path}answers/", {"answers": answers})["state"], "signer": "Officer"}
    assert at_once(2, lambda _: served.call(f"{path}sign/", signature)) == [201, 409]
    assert "Revisions: 1" in served.run("verify")


def test_the_example_client_runs(served, tmp_path):
    example = [sys.executable, ROOT / "docs/example_client.py", served.base, served.token]
    done = subprocess.run(
        example, cwd=tmp_path, capture_output=True, text=True, check=True, env=os.environ | {"no_proxy": "*"}
    )
    assert "measures_required" in done.stdout
    assert "Press shop" in pdf_pages((tmp_path / "assessment.pdf").read_bytes())[0]


def test_an_erasure_leaves_no_trace_in_the_data_folder(served):
    def traces():
        return [each.name for each in served.data.rglob("*") if each.is_file() and b"zq7marker" in each.read_bytes()]

    worker = served.ok("workers/", {"name": "Badge zq7marker"})["id"]
    declaration = served.ok("declarations/", {"worker": worker, "kind": "pregnant", "details": "zq7marker"})["id"]
    own = {"declaration": declaration, "measures": "zq7marker", "assessor": "Officer", "review_on": day(9)}
    individual = served.ok("individual-assessments/", own)["id"]
    pdf = served.pdf(served.ok("reports/", {"kind": "individual", "individual_assessment": individual})["id"])
    assert "zq7marker" in pdf_pages(pdf)[0]
    assert traces() or os.environ.get("DATABASE_URL")
    served.ok(f"workers/{worker}/erase/", {"identity_too": True})
    assert traces() == []
    assert pdf not in [each.read_bytes() for each in served.data.rglob("*.pdf")]
    assert "zq7marker" not in served.log.read_text()


def test_a_backup_is_not_restored_under_a_running_installation(served, tmp_path):
    served.run("backup", tmp_path / "backup.zip")
    workplace = served.ok("workplaces/", {"name": "Made since"})["id"]
    assert "of this installation is running" in served.run("restore", tmp_path / "backup.zip", "--overwrite", status=1)
    assert served.ok(f"workplaces/{workplace}/")["name"] == "Made since"


def test_a_taken_port_is_named(served):
    assert "Choose another with --port" in served.run("serve", "--port", served.port, status=1)


@pytest.mark.sqlite_only
def test_serve_restarts_its_children_and_stops_them_on_sigterm(served):
    def processes(selector):
        return set(
            subprocess.run(["pgrep", selector, str(served.server.pid)], capture_output=True, text=True).stdout.split()
        )

    children = processes("-P")
    assert len(children) == 3
    for child in children:
        os.kill(int(child), signal.SIGKILL)
    wait_for(lambda: len(processes("-P") - children) == 3)
    assert served.pdf(served.order(served.assessment())).startswith(b"%PDF")
    served.server.terminate()
    assert served.server.wait(15) == 0
    wait_for(
        lambda: not subprocess.run(["pgrep", "-g", str(served.server.pid), "-r", "RSD"], capture_output=True).stdout, 30
    )
