import pytest

from assessments.equipment import catalogue, entries
from assessments.equipment.catalogue import Entry, by_id, by_name, listed, search, title_of
from languages import NAMES, current, gettext, speaking

pytestmark = pytest.mark.sqlite_only

OWN = {
    "de": ["Punktschweißzangen für die Karosserie", "Öfen mit Induktion", "Punkt- und Nahtschweißen", "Hebebühnen"],
    "fr": ["Soudage par points", "Fours à induction", "Émetteurs de télévision"],
    "es": ["Soldadura por puntos", "Hornos de inducción", "Imanes de elevación"],
    "it": ["Saldatura a punti", "Forni a induzione", "Banchi di prova"],
}


@pytest.mark.parametrize(
    ("language", "query", "places"),
    [
        ("de", "Punktschweißzange", [0]),
        ("de", "PUNKTSCHWEISSZANGE", [0]),
        ("de", "Zange", [0]),
        ("de", "Punktschweißgerät", [0, 2]),
        ("de", "Induktionsofen", [1]),
        ("de", "Induktionsoefen", [1]),
        ("de", "hebebuehne", [3]),
        ("de", "Hebebuhne", [3]),
        ("de", "Induktionszange", []),
        ("fr", "soudeuse à points", [0]),
        ("fr", "four d’induction", [1]),
        ("fr", "emetteur", [2]),
        ("es", "soldadora de puntos", [0]),
        ("es", "horno de induccion", [1]),
        ("es", "imán", [2]),
        ("it", "saldatrice a punti", [0]),
        ("it", "forno ad induzione", [1]),
        ("it", "banco prova", [2]),
    ],
)
def test_endings_accents_and_compounds_do_not_matter(language, query, places):
    own = [Entry(str(place), name, "all_workers", "") for place, name in enumerate(OWN[language])]
    with speaking(language):
        assert search(own, query) == [own[place] for place in places]


@pytest.mark.parametrize("language", NAMES)
def test_each_entry_has_a_name_of_its_own_that_finds_it(language):
    with speaking(language):
        assert [entry.title for entry in listed() if by_name(entry.title) is not entry] == []
        for entry in listed()[::20]:
            assert entry.title == gettext(entry.name)
            assert search(listed(), entry.title)[0] is search(listed(), entry.name)[0] is entry


def test_a_translation_that_fits_two_entries_names_neither(monkeypatch, request):
    strong, harmless = by_id("manual-spot-and-seam-welding"), by_id("hydraulic-ramps")

    def careless(text):
        return "Maschinen" if current() == "de" and text in (strong.name, harmless.name) else text

    for module in (catalogue, entries):
        monkeypatch.setattr(module, "gettext", careless)
    catalogue._names.cache_clear()
    request.addfinalizer(catalogue._names.cache_clear)
    with speaking("de"):
        assert by_name("Maschinen") is None
        assert [title_of(entry.name) for entry in (strong, harmless)] == [strong.name, harmless.name]
