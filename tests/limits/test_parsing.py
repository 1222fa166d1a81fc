"""Readings as people write them, and the input that must be refused."""

import math
from typing import Any

import numpy as np
import pytest

import limits
from limits.notation.numbers import format_index, parse_number
from limits.notation.units import parse_band, parse_frequency
from tests.limits.support import log, reading, waveform

ROW = {"point": "P", "quantity": "B", "value": "1", "unit": "mT", "frequency": "50"}


@pytest.mark.parametrize(
    ("quantity", "text", "si"),
    [
        ("E", "2 kV/m", 2000),
        ("E", "120 dBµV/m", 1),
        ("E", "-20 dBuV/m", 1e-7),
        ("H", "3 A m-1", 3),
        ("B", "5 uT", 5e-6),
        ("B", "5 μT", 5e-6),
        ("B", "5 microtesla", 5e-6),
        ("B", "20 mG", 2e-6),
        ("B", "3 G", 3e-4),
        ("B", "0,5 mT", 5e-4),
        ("B", "<0.3 nT", 3e-10),
        ("S", "1 mW/cm²", 10),
        ("S", "50 µW/cm^2", 0.5),
        ("current_density", "4 mA/m2", 0.004),
        ("sa_head", "2 mJ/kg", 0.002),
        ("discharge_energy", "350 mJ", 0.35),
        ("discharge_charge", "50 µC", 5e-5),
        ("discharge_charge", "2 uC", 2e-6),
    ],
)
def test_values_become_si(quantity: str, text: str, si: float) -> None:
    parsed = limits.parse_reading(ROW | {"quantity": quantity, "value": text, "unit": ""})
    assert parsed.value == pytest.approx(si)
    assert parsed.below_detection == text.startswith("<")


def test_frequencies_land_exactly_on_edges() -> None:
    assert [parse_frequency(text) for text in ("0.3 GHz", "1.64kHz", "1.34 mhz", "DC")] == [3e8, 1640, 1.34e6, 0]
    assert parse_band("10 to 400 MHz") == (1e7, 4e8)


def test_a_thousands_mark_is_never_guessed() -> None:
    with pytest.raises(ValueError, match="could be 1250"):
        parse_number("1,250")
    assert [parse_number("1,250", mark) for mark in ("point", "comma")] == [1250, 1.25]
    assert [parse_number(text) for text in ("1 250,5", "1,250.5", "1.250,5")] == [1250.5] * 3


@pytest.mark.parametrize(
    ("cells", "column"),
    [
        *(
            ({"value": value}, "value")
            for value in ("", "-1", "nan", "inf", "1e999", "1e30", "high", ">5", math.nan, True)
        ),
        *(({"unit": unit}, "unit") for unit in ("", "V/m", "furlong")),
        *(({"frequency": hertz}, "frequency") for hertz in ("", "-50", "301 GHz", "5 mHz", "50 rpm")),
        *(({"duty": duty}, "duty") for duty in ("0", "1.5", "half")),
        *(({"uncertainty": text}, "uncertainty") for text in ("25", "-3 dB", "500 dB")),
        ({"value": "1 T"}, "unit"),
        ({"quantity": "E", "unit": "MV/m"}, "unit"),
        ({"frequency_max": "10"}, "frequency_max"),
        ({"point": " "}, "point"),
        ({"source": "a\x00b"}, "source"),
        ({"quantity": "X"}, "quantity"),
        ({"detector": "average"}, "detector"),
        ({"body_part": "tail"}, "body_part"),
        ({"near_body": "perhaps"}, "near_body"),
        ({"quantity": "index", "unit": "%", "regime": "eu-2013-35"}, "check"),
        ({"quantity": "index", "unit": "%", "regime": "eu-2013-35", "check": "peak"}, "check"),
        ({"quantity": "index", "unit": "%", "regime": "mars", "check": "b_low"}, "regime"),
    ],
    ids=str,
)
def test_a_bad_cell_is_refused_by_its_column(cells: dict[str, Any], column: str) -> None:
    with pytest.raises(limits.ReadingError) as refusal:
        limits.parse_reading(ROW | cells)
    assert list(refusal.value.faults) == [column]


def test_every_bad_column_is_named_at_once() -> None:
    with pytest.raises(limits.ReadingError) as refusal:
        limits.parse_reading(ROW | {"value": "x", "duty": "2", "frequency": "y"})
    assert refusal.value.faults.keys() == {"value", "duty", "frequency"}


@pytest.mark.parametrize(
    ("moments", "values"), [([], []), ([0, 1], [1]), ([0, math.nan], [1, 1]), ([0, 1], [1, math.nan]), ([0], [-1])]
)
def test_a_bad_log_is_refused(moments: list[float], values: list[float]) -> None:
    with pytest.raises(limits.ReadingError):
        log("E, 0 V/m, 1 GHz", moments, values)


@pytest.mark.parametrize(
    "change",
    [
        {"samples": np.zeros(5)},
        {"samples": np.zeros((4, 99))},
        {"samples": np.r_[np.zeros(99), math.nan]},
        {"rate": 0},
        {"quantity": "S"},
        {"method": "guess"},
        {"body_part": "tail"},
    ],
)
def test_a_bad_waveform_is_refused(change: dict[str, Any]) -> None:
    with pytest.raises(limits.ReadingError):
        waveform(**{"samples": np.zeros(99), "rate": 1e3} | change)


def test_an_unknown_policy_is_refused() -> None:
    with pytest.raises(ValueError, match="additive"):
        limits.evaluate([reading("B, 1 mT, 50")], "eu-2013-35", uncertainty_policy="hopeful")


def test_an_index_above_one_never_prints_as_one() -> None:
    assert [format_index(index) for index in (1, 1 + 1e-12, 1.000001, 1.004)] == ["1.00", "1.00", "1.01", "1.01"]
