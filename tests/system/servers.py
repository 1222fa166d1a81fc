"""Servers of a test's own, on other ports, which it may stop."""

import contextlib
import os
import shutil
import subprocess
import tempfile
from pathlib import Path

from tests.installation import free_port, wait_for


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


@contextlib.contextmanager
def own_postgres():
    """Its address, and a context in which it is down."""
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
        start = ("start", "-o", f"-p {port} -k {folder} -h 127.0.0.1")

        @contextlib.contextmanager
        def crashed():
            control("stop", "-m", "immediate")
            try:
                yield
            finally:
                control(*start)

        control(*start)
        try:
            yield f"postgres://ledger@127.0.0.1:{port}/postgres", crashed
        finally:
            control("stop", "-m", "immediate")
