import csv
import json
import subprocess
import sys
from pathlib import Path

import pytest

from assessments.importers.command import main
from tests.importers import fixtures as f

# The low action level at 50 Hz is 1,000 µT.
PRESS = "point,quantity,value,unit,frequency\nPress,B,1200,µT,50\n"


@pytest.fixture
def evaluate(tmp_path, capsys):
    def run(content, *options, regime="eu-2013-35"):
        path = tmp_path / "survey.csv"
        if content is not None:
            path.write_text(content, encoding="utf-8")
        return main([str(path), "--regime", regime, *options]), *capsys.readouterr()

    return run


def b_low(out):
    return next(check["index"] for check in json.loads(out)["points"][0]["checks"] if check["id"] == "b_low")


def test_json_and_exit_zero_whatever_the_verdict(evaluate):
    code, out, _ = evaluate(PRESS, "--format", "json")
    assert (code, json.loads(out)["status"], b_low(out)) == (0, "measures_required", pytest.approx(1.2))


def test_csv(evaluate):
    rows = {row["check"]: row for row in csv.DictReader(evaluate(PRESS, "--format", "csv")[1].splitlines())}
    assert (rows["b_low"]["point"], float(rows["b_low"]["index"])) == ("Press", pytest.approx(1.2))


def test_table(evaluate):
    out = evaluate(PRESS)[1]
    assert "Press: measures required" in out
    assert "1.20" in out


def test_columns_are_mapped_to_axes(evaluate):
    mapping = [part for each in ("Wo=point", "a=x", "b=y", "c=ignore") for part in ("--column", each)]
    out = evaluate("Wo,a,b,c\nA,300,400,9\n", *mapping, "--unit", "uT", "--frequency", "50", "--format", "json")[1]
    assert b_low(out) == pytest.approx(0.5)


def test_bad_input_names_row_column_and_cause_on_standard_error(evaluate):
    code, out, err = evaluate(PRESS.replace("1200", '"1,200"'))
    assert (code, out) == (1, "")
    assert "Row 2, column value: “1,200”" in err
    assert "--decimal" in err


def test_a_missing_file_an_unknown_regime_and_a_bad_option(evaluate):
    assert evaluate(None)[0] == 1
    assert evaluate(PRESS, regime="nowhere")[0] == 1
    with pytest.raises(SystemExit, match="2"):
        evaluate(PRESS, "--column", "a=height")


def test_a_small_file_loads_nothing_heavy(tmp_path):
    (path := tmp_path / "a.csv").write_text(f.READINGS, encoding="utf-8")
    script = (
        "import sys; from assessments.importers.command import main;"
        "code = main([sys.argv[1], '--regime', 'eu-2013-35']);"
        "sys.exit(code or sorted({'scipy', 'matplotlib', 'weasyprint', 'django'} & set(sys.modules)) or 0)"
    )
    child = subprocess.run([sys.executable, "-c", script, path], cwd=Path(__file__).parents[2], capture_output=True)
    assert child.returncode == 0, child.stderr
