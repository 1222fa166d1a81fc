"""The engine stands alone, starts quickly, and its docs are true."""

import doctest
import os
import subprocess
import sys
from pathlib import Path

from tests.limits.support import ROOT


def run(*arguments: str, **environment: str) -> subprocess.CompletedProcess[str]:
    command = [sys.executable, *arguments]
    return subprocess.run(command, cwd=ROOT, env=os.environ | environment, capture_output=True, text=True, check=True)


def imported(*arguments: str, **environment: str) -> set[str]:
    lines = run("-X", "importtime", *arguments, **environment).stderr.splitlines()
    return {line.rpartition("|")[2].strip().partition(".")[0] for line in lines}


def test_the_engine_imports_no_django() -> None:
    packages = imported("-c", "import limits, limits.personal, limits.supersession, limits.waveforms.plots")
    assert "numpy" in packages
    assert not packages & {"django", "rest_framework"}


def test_evaluating_a_small_file_imports_nothing_heavy(tmp_path: Path) -> None:
    file = tmp_path / "readings.csv"
    file.write_text("point,quantity,value,unit,frequency\nDoor,B,1,mT,50\n")
    packages = imported("manage.py", "evaluate", str(file), "--regime", "eu-2013-35", EMF_DATA_DIR=str(tmp_path))
    assert "limits" in packages
    assert not packages & {"scipy", "matplotlib", "weasyprint"}


def test_the_examples_of_the_library_page_run() -> None:
    text = (ROOT / "docs/library.md").read_text(encoding="utf-8").replace("```", "")
    failed, tried = doctest.DocTestRunner().run(doctest.DocTestParser().get_doctest(text, {}, "library.md", None, 0))
    assert tried
    assert not failed


def test_the_limit_tables_page_is_current() -> None:
    page = run("scripts/limit_tables.py", "--print", PYTHONUTF8="1", EMF_REGIMES_DIR="").stdout
    assert page == (ROOT / "docs/limit-tables.md").read_text(encoding="utf-8"), "Run scripts/limit_tables.py"
