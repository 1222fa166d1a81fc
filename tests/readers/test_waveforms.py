import numpy as np
import pytest

from tests.readers import fixtures as f
from tests.readers.fixtures import read, refusal, text

VOLTS = np.array([volts for _, volts in f.SINE])
SCALED = {"scale": "10 mT/V", "channels": "1"}


def assert_is_the_sine(imported):
    (waveform,) = imported.waveforms
    assert waveform.quantity == "B"
    assert waveform.sample_rate == pytest.approx(1000, rel=1e-6)
    np.testing.assert_allclose(waveform.samples, [0.01 * VOLTS], atol=1e-6)


def timed(times, form):
    return text("time (s),B (mT)", *(f"{t:{form}},{(-1) ** n}" for n, t in enumerate(times)))


@pytest.mark.parametrize("name", f.SCOPES)
def test_every_scope_gives_the_same_record(name):
    """In V or mV, from below zero, and with a probe factor that the scope has already applied."""
    imported = read(f.SCOPES[name], **SCALED)
    assert_is_the_sine(imported)
    assert name.partition("_")[0] in imported.format.casefold()
    assert refusal(f.SCOPES[name], channels="1").needs == ["scale"]


@pytest.mark.parametrize("scale", ["0.01 T/V", "10 µT/mV", "100 mV/mT"])
def test_a_scale_may_be_written_either_way_up(scale):
    assert_is_the_sine(read(f.SCOPES["tektronix"], scale=scale))


def test_channels_count_columns_not_inputs():
    assert read(f.SCOPES["keysight"], scale="1 mT/V", channels="2").waveforms[0].samples.max() == 0.005
    assert refusal(f.SCOPES["keysight"], scale="1 mT/V", channels="3").needs == ["channels"]


def test_tektronix_channels_side_by_side():
    both = text(*(line + line for line in f.SCOPES["tektronix"].splitlines()))
    assert read(both, scale="10 mT/V").waveforms[0].samples.shape == (2, 40)


@pytest.mark.parametrize("delimiter", [",", "\t", "  "])
def test_a_first_row_with_a_positive_exponent_is_no_header(delimiter):
    content = text(*(f"{1 + t + 0.02:.4e}{delimiter}{v:.5e}" for t, v in f.SINE))
    assert content.startswith("1.0000e+00")
    assert_is_the_sine(read(content, scale="10 mT/V"))
    assert refusal(content).needs == ["columns"]


@pytest.mark.parametrize(
    "head",
    ["# bench 2\n\n# time, value\n\ntime (s),B (mT)", "# bench 2\n# time (s),B (mT)", "t,B\ns,mT", "time_s,B in mT"],
)
def test_comments_blank_lines_and_units_around_the_header(head):
    assert_is_the_sine(read(text(head, *(f"{t},{10 * v}" for t, v in f.SINE))))


@pytest.mark.parametrize(("rate", "form"), [(44_100, ".4f"), (8_000, ".4f"), (30_000, ".3g"), (48_000, ".2e")])
def test_times_printed_with_too_few_digits(rate, form):
    content = timed(np.arange(-500, 4500) / rate, form)
    assert read(content).waveforms[0].sample_rate == pytest.approx(rate, rel=1e-3)


@pytest.mark.parametrize(
    "steps",
    [[1] * 100 + [2] + [1] * 100, [1] * 100 + [2] * 100, [1] * 50 + [40] + [1] * 50, [0] * 20 + [1] * 100 + [3] * 20],
)
def test_uneven_steps_are_not_treated_as_even(steps):
    assert "not evenly spaced" in str(refusal(timed(np.cumsum(steps) / 1e4, ".4f"), kind="waveform"))


def test_a_lost_sample_is_named_by_its_row():
    error = refusal(timed(np.delete(np.arange(100), 60) / 1e4, ".6f"))
    assert (error.faults[0].row, error.faults[0].column) == (62, "time")


def test_a_field_is_not_scaled_again():
    assert "twice" in str(refusal(f.WAVEFORM, scale="10 mT/V"))
    assert "scale" in str(refusal(f.READINGS, scale="10 mT/V"))


def test_a_shaped_signal_is_not_weighted_again():
    assert "already shaped" in str(refusal(f.SCOPES["tektronix"], scale="200 %/V"))
    titled = text("ELT-400, shaped time domain", "time (s),out (V)", *(f"{t},{v}" for t, v in f.SINE))
    assert "already shaped" in str(refusal(titled, scale="1 mT/V"))


@pytest.mark.parametrize(
    ("name", "cell", "mark"), [("picoscope", "2000,000", "∞"), ("keysight", "+2.00000E+00", "+9.90000E+37")]
)
def test_a_sample_off_the_scale_is_an_overload(name, cell, mark):
    assert not read(f.SCOPES[name], **SCALED).waveforms[0].overload
    assert read(f.SCOPES[name].replace(cell, mark, 1), **SCALED).waveforms[0].overload


def test_an_overload_column_flags_the_record():
    content = text("time (s),B (mT),overload", *(f"{t},{v},{'yes' * (t == 0)}" for t, v in f.SINE))
    assert read(content).waveforms[0].overload
    assert read(content, frequency="0").logs[0].reading.overload


def test_blank_samples_are_dropped_only_at_the_ends():
    lines = f.SCOPES["keysight"].splitlines()
    assert_is_the_sine(read(text(*lines[:2], "-21.0E-03,,", *lines[2:]), **SCALED))
    lines[10] = lines[10].split(",")[0] + ",,"
    assert refusal(text(*lines), **SCALED).faults[0].row == 11


def test_rigol_rows_that_do_not_match_the_header_are_refused():
    shifted = f.SCOPES["rigol_counted"].replace("X,", "").replace("Sequence,", "")
    assert "more values" in str(refusal(shifted, **SCALED))


def test_a_spectrum_saved_by_a_scope_is_refused():
    assert "not a unit of time" in str(refusal(f.SCOPES["tektronix"].replace("Units,s", "Units,Hz"), **SCALED))


def test_a_slow_log_is_not_taken_for_a_waveform():
    content = text("time (s),B (µT)", *(f"{n},1500" for n in range(30)))
    assert refusal(content).needs == ["frequency", "kind"]
    assert read(content, frequency="50").logs[0].values == pytest.approx([1.5e-3] * 30)


def test_mapped_columns_make_a_waveform():
    content = text("Nr;Wert 2;Uhr;Wert 1", *(f"{n};0;{t:.4f};{10 * v:.5f}" for n, (t, v) in enumerate(f.SINE)))
    assert_is_the_sine(read(content, unit="mT", columns={"Uhr": "time", "Wert 1": "x", "Wert 2": "ignore"}))


def test_a_record_may_name_its_one_point():
    content = text("point,time (s),value,unit", *(f"Welder,{t},{10 * v},mT" for t, v in f.SINE))
    assert_is_the_sine(imported := read(content, kind="waveform"))
    assert imported.waveforms[0].point == "Welder"
    assert "more than one value for point" in str(refusal(content.replace("Welder", "Press", 1), kind="waveform"))


def test_a_unit_stated_above_a_plain_table():
    content = text("Vertical Units,mV", "", "TIME,CH1", *(f"{t},{1000 * v}" for t, v in f.SINE))
    assert_is_the_sine(read(content, scale="10 mT/V"))


ROWS = {
    "t,v": [f"{t},{v:.5f}" for t, v in f.SINE],
    "v": [f"{v:.5f}" for _, v in f.SINE],
    "n,v": [f"{n},{v:.5f}" for n, (_, v) in enumerate(f.SINE)],
    "n,t,v": [f"{n},{t},{v:.5f}" for n, (t, v) in enumerate(f.SINE)],
    "t,n,v": [f"{t},{n},{v:.5f}" for n, (t, v) in enumerate(f.SINE)],
    "t,v,v": [f"{t},{v:.5f},{v:.5f}" for t, v in f.SINE],
}


@pytest.mark.parametrize(
    ("head", "rows"),
    [
        ("in s,C1 in V", "t,v"),
        ("[s],CH1[V]", "t,v"),
        ('"X","CH 1 (V)"', "t,v"),
        (",CH1 (V)", "t,v"),
        ("Time,X(CH1)\nSecond,Volt", "t,v"),
        ("X_Value,Voltage", "t,v"),
        ("Vertical Units,V\nHorizontal Units,us\nDATA", "t,v"),
        ("Index,Time (s),Voltage", "n,t,v"),
        ("Time (s),Sample,CH1", "t,n,v"),
        ("Record 7", "n,t,v"),
        ("Record 7", "t,n,v"),
        ("TIME,CH1,CH1 Peak Detect", "t,v,v"),
        ("time (s),CH1 (V),CH1 Peak Detect (V)", "t,v,v"),
        ("Sample Rate: 1 kS/s\nChannel,CH1\n", "v"),
        ("CH1,t0 = -0.02s, tInc = 0.001", "v"),
        ("Time interval :,1000uS\nindex,CH1 (V)", "n,v"),
    ],
)
def test_other_scopes_give_the_same_record(head, rows):
    assert_is_the_sine(read(text(head, *ROWS[rows]), scale="10 mT/V"))


@pytest.mark.parametrize(("head", "rows"), [("", "v"), ("CH1 (V)", "v"), ("Sample,CH1 (V)", "n,v"), ("", "n,v")])
def test_samples_without_times_need_their_rate(head, rows):
    content = text(head, *ROWS[rows])
    assert "sample_rate" in refusal(content, scale="10 mT/V").needs
    assert_is_the_sine(read(content, scale="10 mT/V", sample_rate="1 kHz"))


def test_a_gap_in_the_count_is_a_lost_sample():
    rows = ROWS["n,v"][:20] + ROWS["n,v"][21:]
    assert "not evenly spaced" in str(refusal(text("Sample,B (mT)", *rows), sample_rate="1000"))


def test_a_time_column_is_never_taken_for_an_axis():
    swapped = text(*(f"{v:.5f},{t}" for t, v in f.SINE))
    assert "columns" in refusal(swapped, scale="10 mT/V").needs
    assert "may be the time" in str(refusal(swapped, scale="10 mT/V", sample_rate="1000"))
    assert_is_the_sine(read(swapped, scale="10 mT/V", columns={"column 2": "time", "column 1": "x"}))


def test_a_peak_detect_copy_that_saw_a_spike_is_a_question():
    rows = [*ROWS["t,v,v"][:-1], "0.019,-0.61803,9.5"]
    imported = read(text("time (s),CH1,CH1 Peak Detect", *rows), scale="10 mT/V")
    assert_is_the_sine(imported)
    assert "“9.5”" in imported.questions[0].doubt


@pytest.mark.parametrize(
    "content",
    [
        text("time (s),C1 (V)", *(f"{t},{v + side:.3f}" for t, v in f.SINE for side in (-0.1, 0.1))),
        text("time (s),C1 min (V),C1 max (V)", *ROWS["t,v,v"]),
        text("Point Format,ENV", "time (s),C1 (V)", *ROWS["t,v"]),
    ],
)
def test_an_envelope_is_no_waveform(content):
    assert "envelope" in str(refusal(content, scale="10 mT/V"))


def test_a_scopes_raw_counts_are_not_volts():
    content = text(
        "Memory Length,40,", "Sampling Period,1e-3,", "Waveform Data,", *(f"{round(25 * v)}," for v in VOLTS)
    )
    assert "raw counts" in str(refusal(content, scale="10 mT/V"))


def test_channels_that_are_not_named_as_axes_are_a_question():
    content = text("time (s),CH1 (V),CH2 (V)", *ROWS["t,v,v"])
    (question,) = read(content, scale="10 mT/V").questions
    assert (question.option, question.choices) == ("channels", ("1,2", "1", "2"))
    assert not read(content, scale="10 mT/V", columns_are="axes").questions


def test_the_probes_bandwidth_is_kept():
    assert read(f.WAVEFORM, bandwidth_hz="0.4 kHz").waveforms[0].bandwidth == 400
    assert refusal(f.WAVEFORM, bandwidth_hz="wide").needs == ["bandwidth_hz"]
