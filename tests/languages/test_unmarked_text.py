import json

import pytest

from tests.installation import ROOT, Installation
from tests.languages.pseudo import disguised
from tests.languages.unmarked import faults_in

pytestmark = pytest.mark.sqlite_only


@pytest.mark.slow
def test_the_demos_pages_and_documents_hold_none(tmp_path):
    with Installation(tmp_path, DATABASE_URL="", REDIS_URL="", PYTHONPATH=str(ROOT)) as installation:
        printed = installation.run("shell", "-c", "from tests.languages.demo_run import main; main()")
    found = json.loads(next(line for line in printed.splitlines() if line.startswith("{")))
    assert found["read"] > 200
    assert found["faults"] == {}


@pytest.mark.parametrize(
    ("html", "faults"),
    [
        (f"<p>{disguised('Measured at %(point)s') % {'point': 'Roof hatch'}}: 4,1 V/m, 900 MHz</p>", set()),
        (f"<p>{disguised('It is {verdict}.').format(verdict='within the limit')}</p>", {"within the limit"}),
        ('<input placeholder="Search">', {"Search"}),
        ("<td>measures_required</td>", {"measures required"}),
        ('<svg><rect x="1,5"/></svg>', {"a decimal comma in <rect x>"}),
    ],
)
def test_what_counts_as_unmarked(html, faults):
    assert faults_in(html) == faults
