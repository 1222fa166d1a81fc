import os
import re
import signal
import subprocess
import sys
import uuid
from concurrent.futures import ThreadPoolExecutor

import pytest
import yaml

from tests.cast import day, pdf_pages, reading
from tests.installation import DIRECT, ROOT, Installation, wait_for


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


def test_a_taken_port_is_named(served):
    assert "Choose another with --port" in served.run("serve", "--port", served.port, status=1)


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


def test_the_commands_and_health_checks_of_the_compose_file(tmp_path):
    services = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]
    assert all(each["user"] not in ("root", "0") and each["healthcheck"]["test"] for each in services.values())
    with Installation(tmp_path) as installation:
        own = [services[name] for name in ("web", "worker", "scheduler")]
        local = {"8000": str(installation.port), "0.0.0.0": "127.0.0.1"}
        checks = []
        for service in own:
            installation.start(*(local.get(word, word) for word in service["command"][1:]))
            _, program, *words = service["healthcheck"]["test"]
            words = [word.replace("8000", local["8000"]) for word in words]
            checks.append([sys.executable, *words] if program == "python" else [*installation.command, *words])
        for check in checks:
            wait_for(
                lambda check=check: (
                    not subprocess.run(
                        check, env=installation.environment | {"no_proxy": "*"}, capture_output=True
                    ).returncode
                )
            )
        installation.organise()
        assert installation.pdf(installation.order(installation.assessment())).startswith(b"%PDF")


@pytest.mark.sqlite_only
def test_the_wheel_holds_all_that_it_needs(tmp_path):
    pip, target = [sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check"], tmp_path / "site"
    subprocess.run(
        [*pip, "install", "--no-deps", "--no-build-isolation", "--no-index", "--target", target, ROOT], check=True
    )
    with Installation(
        tmp_path / "away", command=[str(target / "bin/emf-ledger")], PYTHONPATH=str(target)
    ) as installation:
        assert str(target) in installation.run(
            "shell", "-c", "from django.conf import settings; print(settings.ASSETS_DIR)"
        )
        installation.organise()
        installation.serve("--demo")
        page = DIRECT.open(f"{installation.base}/sign-in/").read().decode()
        assert all(
            DIRECT.open(installation.base + each).status == 200 for each in re.findall(r'"(/static/[^"]+)"', page)
        )
        assert "Hall" in pdf_pages(installation.pdf(installation.order(installation.assessment())))[0]


@pytest.mark.sqlite_only
def test_the_deployment_checks_are_clean_behind_https(tmp_path):
    with Installation(tmp_path, EMF_BASE_URL="https://emf.example.org") as installation:
        assert "no issues" in installation.run("check", "--deploy", "--fail-level", "WARNING")
