"""The language changes what is said about a file, and never how it is read."""

import json
from dataclasses import asdict

import numpy as np
import pytest

from assessments.readers.command import main
from assessments.readers.flags import flags_in, without_flags
from languages import NAMES, gettext, speaking
from scripts.translating.faults import fault_of
from tests.readers import fixtures as f

pytestmark = pytest.mark.sqlite_only

OTHERS = [code for code in NAMES if code != "en"]
ABOVE = f.text(
    "Unsicherheit: 12,5 %", "Höhe: 1,125 m", "Last: 62,125 %", "Messpunkt;B (µT);Frequenz", "A;1,250;16,7 Hz"
)
FILES = [
    *f.EVERY_TEXT.values(),
    (ABOVE, {}),
    (ABOVE.replace(",", "."), {}),
    (
        "point,B (µT),frequency\nA,1.250,2.450 GHz\n",
        {"uncertainty": "1.125 dB", "height": "1.125", "load": "62.5% power"},
    ),
    ("point,B (µT)\nA,1.250\n", {"frequency": "2.450 kHz", "probe_factor": "1.125"}),
    ("point,E (V/m),frequency\nA,2,1 GHz\nA,3,1 GHz\n", {"columns": {"E (V/m)": "E@2.450 GHz"}}),
    (f.WAVEFORM, {"bandwidth_hz": "1.125 kHz"}),
    ("time (s),CH1 (V)\n" + "".join(f"{t},{v}\n" for t, v in f.SINE), {"scale": "1.125 mT/V"}),
]


def outcome(content, options):
    imported = f.read(content, **options)
    accounts = [[(own.header, own.status, own.code) for own in account.columns] for account in imported.accounts]
    questions = [(question.option, question.column, question.choices) for question in imported.questions]
    return list(map(asdict, imported.measurements)), accounts, questions, len(imported.notes)


@pytest.mark.parametrize("language", OTHERS)
def test_every_kind_of_file_gives_the_same(language):
    for content, options in FILES:
        english = outcome(content, options)
        with speaking(language):
            np.testing.assert_equal(outcome(content, options), english)


@pytest.mark.parametrize("language", NAMES)
@pytest.mark.parametrize(
    ("content", "needs"),
    [
        ("point;B (µT);frequency\nA;1.250;50 Hz\n", ["decimal"]),
        ("point;B (µT);frequency\nA;2;1.250 Hz\n", ["decimal"]),
        ("point,quantity,value,frequency\nA,B,2,50 Hz\n", ["unit"]),
        ("point,value,frequency\nA,2,50 Hz\n", ["unit"]),
        ("point,B (µT)\nA,2\n", ["frequency"]),
        ("point,value (mA),frequency\nA,2,50 Hz\n", ["quantity"]),
        ("point,quantity,value (mT),frequency\nA,,2,50 Hz\nB,B,2,50 Hz\n", ["quantity"]),
        ("point,B (µT),frequency\n,2,50 Hz\nA,2,50 Hz\n", ["point"]),
        ("frequency (MHz),level (dBm)\n100,-20\n", ["antenna_factor"]),
        ("point,B (µT),frequency\nA,-2,50 Hz\n", []),
    ],
)
def test_a_refusal_names_the_same_options(language, content, needs):
    with speaking(language):
        refused = f.refusal(content)
    assert refused.needs == needs
    assert "--" not in without_flags(str(refused))


@pytest.mark.parametrize("language", OTHERS)
def test_one_cause_in_many_rows_is_one_line(language):
    with speaking(language):
        refused = f.refusal(f.text("point,B (µT),frequency", *(f"A,{word},50 Hz" for word in ("hoch", "tief", "leer"))))
    assert (refused.count, len(refused.lines())) == (3, 1)


def test_the_process_that_reads_workbooks_refuses_in_the_same_language():
    english = str(f.refusal(f.archive({"word/document.xml": ""})))
    with speaking("fr"):
        assert str(f.refusal(f.archive({"word/document.xml": ""}))) == gettext(english) != english


def test_a_bandwidth_may_be_unknown_in_any_language():
    trace = f.TRACE.partition("\n")[2]
    assert f.asked(f.read(trace, antenna_factor="20")) == ["rbw"]
    assert f.asked(f.read(trace, antenna_factor="20", rbw="Unbekannt")) == []


def test_a_translation_must_keep_the_options():
    assert flags_in("Nennen Sie sie (--unit).") == ["unit"]
    assert not fault_of("State it (--unit).", "Nennen Sie sie (--unit).")
    assert fault_of("State it (--unit).", "Nennen Sie sie (--einheit).")


def test_evaluate_changes_only_its_sentences(tmp_path, capsys):
    def run(*options):
        assert main([str(tmp_path / "survey.csv"), "--regime", "eu-2013-35", *options]) == 0
        return capsys.readouterr().out

    (tmp_path / "survey.csv").write_text("Messpunkt;B (mT);Frequenz\nPresse;1,2;50 Hz\n", encoding="utf-8")
    english, german = (json.loads(run("--format", "json", *more))["points"][0] for more in ([], ["--language", "de"]))
    assert german["status"] == english["status"] == "measures_required"
    assert german["reason"] != english["reason"]
    # The low action level at 50 Hz is 1 mT.
    assert {check["id"]: check["index"] for check in german["checks"]}["b_low"] == pytest.approx(1.2)
    assert "1,20" in run("--language", "de")
    assert "1.20" in run()


@pytest.mark.parametrize("band", ["from 88 to 108", "von 88 bis 108", "de 88 à 108", "de 88 a 108", "da 88 a 108"])
def test_a_band_may_be_written_in_words(band):
    (reading,) = f.read(f"point;frequency (MHz);E (V/m)\nA;{band};2\n").readings
    assert reading.band == (88e6, 108e6)
