"""A real installation in child processes, on the database and broker that the environment names."""

import contextlib
import json
import os
import signal
import socket
import subprocess
import sys
import time
import urllib.error
import urllib.request
import uuid
from pathlib import Path
from urllib.parse import urlsplit

import psycopg

ROOT = Path(__file__).parent.parent
DIRECT = urllib.request.build_opener(urllib.request.ProxyHandler({}))


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def wait_for(condition, seconds=90):
    deadline = time.monotonic() + seconds
    while time.monotonic() < deadline:
        with contextlib.suppress(OSError):
            if found := condition():
                return found
        time.sleep(0.1)
    raise AssertionError(f"Still waiting after {seconds} s")


class Installation:
    def __init__(self, folder, *, command=None, **settings):
        self.folder, self.port, self.token = Path(folder), free_port(), None
        self.folder.mkdir(exist_ok=True)
        self.command = command or [sys.executable, str(ROOT / "manage.py")]
        self.base, self.log = f"http://127.0.0.1:{self.port}", self.folder / "log"
        self.environment = (
            os.environ | {"EMF_DATA_DIR": str(self.folder / "data"), "EMF_BASE_URL": self.base} | settings
        )
        self.environment.pop("DJANGO_SETTINGS_MODULE", None)
        self.processes, self.cleanup = [], contextlib.ExitStack()

    def __enter__(self):
        if server := self.environment.get("DATABASE_URL"):
            name = f"emf_test_{uuid.uuid4().hex}"
            self._sql(server, f"CREATE DATABASE {name}")
            self.cleanup.callback(self._sql, server, f"DROP DATABASE {name} WITH (FORCE)")
            self.environment["DATABASE_URL"] = urlsplit(server)._replace(path=f"/{name}").geturl()
        return self

    def __exit__(self, kind, *_):
        self.kill_all()
        self.cleanup.close()
        if kind and self.log.exists():
            sys.stderr.write(self.log.read_text()[-5000:])

    @staticmethod
    def _sql(server, statement):
        with psycopg.connect(server, autocommit=True) as connection:
            connection.execute(statement)

    def run(self, *arguments, status=0):
        done = subprocess.run(
            [*self.command, *map(str, arguments)], env=self.environment, cwd=self.folder, capture_output=True, text=True
        )
        assert done.returncode == status, done.stderr
        return done.stdout + done.stderr

    def start(self, *arguments):
        with self.log.open("a") as log:
            process = subprocess.Popen(
                [*self.command, *arguments],
                env=self.environment,
                cwd=self.folder,
                stdout=log,
                stderr=log,
                start_new_session=True,
            )
        self.processes.append(process)
        return process

    def serve(self, *options):
        """The process, and what it printed once it was ready."""
        before = len(self.log.read_text()) if self.log.exists() else 0
        process = self.start("serve", "--port", str(self.port), *options)
        wait_for(lambda: "is running at" in self.log.read_text()[before:] or process.poll() is not None)
        assert process.poll() is None, self.log.read_text()
        return process, self.log.read_text()[before:]

    def kill(self, process):
        with contextlib.suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()
        self.processes.remove(process)

    def kill_all(self):
        for process in list(self.processes):
            self.kill(process)

    def organise(self):
        self.token = self.run(
            "create_organisation", "Works", "--admin", "admin@works.example", "--print-token"
        ).split()[-1]

    def call(self, path, data=None, method=None, **headers):
        headers |= {"Authorization": f"Bearer {self.token}", "Content-Type": "application/json"}
        sent = None if data is None else json.dumps(data).encode()
        try:
            response = DIRECT.open(
                urllib.request.Request(f"{self.base}/api/v1/{path}", sent, headers, method=method), timeout=90
            )
        except urllib.error.HTTPError as refusal:
            response = refusal
        with response:
            content = response.read()
        return response.status, json.loads(content) if "json" in response.headers.get("Content-Type", "") else content

    def ok(self, path, data=None, method=None):
        status, content = self.call(path, data, method)
        assert status < 300, content
        return content

    def assessment(self, points=1):
        workplace = self.ok("workplaces/", {"name": "Hall"})["id"]
        rows = [{"point": f"Point {n}", "quantity": "B", "value": "1 uT", "frequency": 50} for n in range(points)]
        self.ok("surveys/", {"workplace": workplace, "date": "2026-01-05", "readings": rows})
        return self.ok("assessments/", {"workplace": workplace, "regime": "eu-2013-35"})["id"]

    def order(self, assessment):
        return self.ok("reports/", {"assessment": assessment, "kind": "assessment"})["id"]

    def status(self, report):
        answer = self.call(f"reports/{report}/")
        return answer[1]["status"] if answer[0] == 200 else None

    def pdf(self, report):
        wait_for(lambda: self.status(report) in ("done", "failed"))
        return self.ok(f"reports/{report}/pdf/")
