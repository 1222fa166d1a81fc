"""The engine in the other languages: its words and marks change, and its ids and numbers never do."""

import re
from contextlib import suppress
from datetime import date
from itertools import product

import pytest

import languages
import limits
from languages import speaking
from languages.standalone import Standalone
from limits.drawing import draw
from limits.indexes.lookup import describe
from limits.law.loader import SHIPPED
from limits.measurements.conditions import parse_load
from limits.notation.emissions import parse_frequencies, read_frequencies
from limits.notation.numbers import format_index, format_metres, format_number, parse_number
from limits.notation.typed import as_stored, as_typed
from limits.notation.units import format_band, format_frequency, format_seconds, format_value, parse_frequency
from tests.limits.support import EU, log, point_of, reading, times, tone, waveform

OTHERS = [code for code in languages.NAMES if code != "en"]
CODES = ("status", "id", "check", "code", "quantity", "body_part", "detector", "regime_digest", "kind", "basis")


class Bracketing(Standalone):
    """Whatever it has translated stands in brackets."""

    def gettext(self, message):
        return f"⟦{message}⟧" if message and self.get_language() == "de" else message

    def pgettext(self, context, message):
        return self.gettext(message)

    def ngettext(self, singular, plural, number):
        return self.gettext(singular if number == 1 else plural)


@pytest.fixture
def bracketed(monkeypatch):
    monkeypatch.setattr(languages, "_translator", Bracketing())


def assessed():
    measurements = [
        reading("B, 1.234 mT, 50 Hz, source=1, load=62.5% current, uncertainty=12.5%, height=1.5"),
        reading("B, 0.7 mT, 0, source=2"),
        reading("B, 150.5 µT, 1.25 kHz to 2.5 kHz, source=1"),
        log("E, 0 V/m, 27.12 MHz, source=3", range(400), [70.5] * 400),
        waveform(tone(times(20e3, 0.1), 50, 1e-3), 20e3, source="4"),
    ]
    sources = [limits.Source("5", "all_workers", frequencies="static; 13.56 MHz", static_field=1.5)]
    return limits.assess([limits.Survey(date(2025, 3, 1), measurements)], EU, sources=sources, plots=True)


def leaves(item, key=""):
    if isinstance(item, dict | list):
        pairs = item.items() if isinstance(item, dict) else ((key, inner) for inner in item)
        return [leaf for name, inner in pairs for leaf in leaves(inner, name)]
    return [(key, item)]


def unbracketed(text):
    while "⟦" in text:
        text = re.sub("⟦[^⟦⟧]*⟧", "", text)
    return re.findall(r"[A-Za-z]{4,}", text)


@pytest.mark.parametrize("language", OTHERS)
def test_codes_and_numbers_do_not_depend_on_the_language(language):
    def figures():
        return [(key, leaf) for key, leaf in leaves(assessed().to_dict()) if key in CODES or not isinstance(leaf, str)]

    with speaking(language):
        local = figures()
    assert local == figures()


def test_every_text_of_a_result_is_translated_and_none_is_kept(bracketed):
    english = assessed().to_dict()
    with speaking("de"):
        result = assessed()
        charts = "".join(draw(plot).svg for plot in result.points[0].plots)
    shown = ("text", "reason", "notes", "title", "citation", "effect", "rule", "working", "name", "x_label", "reading")
    texts = [leaf for key, leaf in leaves(result.to_dict()) if key in shown and isinstance(leaf, str)]
    assert len(texts) > 100
    assert [text for text in texts if unbracketed(text)] == []
    assert not re.search(r'="[^"⟦]*\d,\d', charts)
    assert assessed().to_dict() == english


def test_a_regime_that_is_first_loaded_in_german_serves_english_too(bracketed):
    with speaking("de"):
        regime = limits.load_regime(SHIPPED / "eu-1999-519.toml")
        german = leaves(describe(regime))
    assert describe(regime) == describe(limits.get_regime("eu-1999-519"))
    ids = ("id", "digest", "edges", "body_parts", "peak_values")
    assert [leaf for key, leaf in german if key not in ids and unbracketed(leaf)] == []


def test_the_language_can_change_while_it_is_held(bracketed):
    with speaking("de"), languages.held():
        assert languages.gettext("Frequency") == "⟦Frequency⟧"
        with speaking("en"):
            assert (languages.current(), languages.gettext("Frequency")) == ("en", "Frequency")
        assert languages.current() == "de"
    assert languages.current() == "en"


def test_a_law_that_borrows_limits_can_name_them_itself():
    own, lent = (limits.get_regime(name).rules for name in ("at-vemf", EU))
    assert own["b_low"].title == "Low action value for the magnetic field"
    assert (own["b_low"].tables, own["sar_limbs"].title) == (lent["b_low"].tables, lent["sar_limbs"].title)


def test_a_finding_counts_its_other_readings():
    tones = [f"B, 2 mT, {hertz} Hz" for hertz in (50, 100, 150)]
    assert point_of(tones[:2]).reason.endswith("and 1 more reading.")
    assert point_of(tones).reason.endswith("and 2 more readings.")


@pytest.mark.parametrize("language", OTHERS)
def test_numbers_have_a_comma_and_what_is_stored_has_a_point(language):
    def written():
        return [format_index(1.234), format_frequency(13.56e6), format_seconds(1.5), format_metres(0.251)]

    assert written() == ["1.23", "13.56 MHz", "1.5 s", "0.26 m"]
    with speaking(language):
        assert written() == ["1,23", "13,56 MHz", "1,5 s", "0,26 m"]
        assert format_value(1.25e-3, "B") == "1,25 mT"
        assert (str(limits.Uncertainty(1.125, "dB")), str(limits.Load(12.125, "power"))) == (
            "1.125 dB",
            "12.125% power",
        )
        assert parse_number("1.250") == 1.25
        with pytest.raises(ValueError, match="1250"):
            parse_number("1,250")


@pytest.mark.parametrize("language", OTHERS)
def test_typed_numbers(language):
    taken = {"1,250": 1.25, "1.5": 1.5, "1,5": 1.5, "0.125": 0.125, "1 250": 1250, "1\u202f250,5": 1250.5}
    taken |= {"1.250,5": 1250.5, "1.250.000": 1.25e6, "1250.125": 1250.125, "-1,250": -1.25, "1,250e3": 1250}
    with speaking(language):
        assert {text: parse_number(as_stored(text)) for text in taken} == taken
        for text in ("1.250", "<12.500 mT", "-999.000", "50 Hz; 1..2.500 kHz", "0,5 1,8\n1 1.250"):
            with pytest.raises(ValueError, match=r"\d\.\d{3}"):
                as_stored(text)


def test_no_text_is_one_number_in_english_and_another_in_german():
    def read(language, texts):
        numbers = {}
        with speaking(language):
            for text in texts:
                with suppress(ValueError):
                    numbers[text] = parse_number(as_stored(text))
        return numbers

    groups, marks = ("", "0", "1", "25", "250", "000", "1250"), ("", ".", ",", " ")
    texts = {"".join(parts) for parts in product(groups, marks, groups, marks, groups)}
    english, german = read("en", texts), read("de", texts)
    both = english.keys() & german.keys()
    assert len(both) > 1000
    assert [text for text in both if english[text] != german[text]] == []


@pytest.mark.parametrize("language", languages.NAMES)
def test_what_is_printed_can_be_typed_back(language):
    with speaking(language):
        for number in (0.001234, 0.125, 1.125, 12.125, 999.999, 1250, 1.25e-7, 1.125e12):
            assert parse_number(as_stored(format_number(number, 7))) == number
        for band in ((0, 0), (16.7, 16.7), (1125, 1125), (0, 1125), (1.125e3, 2.125e9)):
            assert parse_frequencies(as_stored(format_band(*band))) == (band,)
        for load in (limits.Load(12.125, "power"), limits.Load(60, "current"), limits.Load(100)):
            assert parse_load(as_stored(as_typed(str(load)))) == load
        assert parse_frequency(as_stored(as_typed("static"))) == 0


@pytest.mark.parametrize(
    "text",
    [
        "statisch und 10 bis 400 kHz",
        "Statisch; von 10 kHz bis 400 kHz",
        "statique et de 10 à 400 kHz",
        "estático y 10 a 400 kHz",
        "estatica, desde 10 hasta 400 kHz",
        "statico e da 10 kHz a 400 kHz",
    ],
)
def test_frequencies_in_the_words_of_each_language(text):
    assert parse_frequencies(text) == ((0, 0), (10e3, 400e3))


@pytest.mark.parametrize(
    ("text", "bands", "is_whole"),
    [
        ("50 oder 60 Hz", ((50, 60),), True),
        ("900 ou 1800 MHz", ((900e6, 900e6), (1800e6, 1800e6)), True),
        ("200 A 50 Hz", ((50, 50),), False),
        ("200 A à 50 Hz", ((50, 50),), False),
        ("E 50 Hz", ((50, 50),), False),
        ("1e3 Hz", ((1e3, 1e3),), True),
    ],
)
def test_short_words_are_not_mistaken(text, bands, is_whole):
    assert read_frequencies(text) == (bands, is_whole)
