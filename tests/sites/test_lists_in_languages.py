import pytest

from assessments.equipment.catalogue import by_id
from assessments.register_imports import columns
from assessments.register_imports.export import register_file
from assessments.sites.matching import MatchingForm, kinds_of
from assessments.workplaces.models import Source
from languages import NAMES, speaking
from tests.sites.steps import RAMP, SPOT_GUN, send, workbook

pytestmark = pytest.mark.sqlite_only


@pytest.mark.parametrize("language", NAMES)
def test_every_label_names_its_column_its_value_or_its_list(language):
    for kind, model in columns.MODELS.items():
        names = columns.columns_of(kind)
        chosen = [field for field in model._meta.fields if field.choices and field.name in names]
        with speaking(language):
            title, labels = columns.title_of(kind), [columns.label_of(kind, name) for name in names]
            values = [(field.name, value, str(label)) for field in chosen for value, label in field.choices]
        assert columns.kind_named(title) == kind
        assert columns.mapped(kind, labels, {}) == names
        for name, value, label in values:
            assert columns.choices_of(kind, name)[columns.key_of(label)] == value


def test_a_list_typed_in_german_is_read_and_exported_in_any_language(cast):
    names = ("workplace", "name", "equipment", "screening", "static_field_mt", "nearest_m", "guarded")
    with speaking("de"):
        header = [columns.label_of("sources", name) for name in names]
        screening = Source(screening="all_workers").get_screening_display()
        row = ["Halle 1", "Zange 3", by_id(SPOT_GUN).title, screening, "1,5", "0,35", "Ja"]
        content = workbook(**{columns.title_of("sources")[:31]: [header, row]})
    send(cast.admin, "", content)
    source = Source.objects.get()
    assert (source.equipment, source.screening) == (by_id(SPOT_GUN).name, "all_workers")
    assert (source.static_field_mt, source.nearest_m, source.guarded) == (1.5, 0.35, True)

    for file_format in ("csv", "xlsx"):
        with speaking("fr"):
            exported = register_file(cast.admin.actor, "sources", file_format)
        assert send(cast.admin, "", exported)["preview"]["counts"]["sources"]["unchanged"] == 1


def test_only_a_whole_name_in_another_language_chooses_a_lenient_class(cast):
    with speaking("it"):
        whole = by_id(RAMP).title
    kinds = kinds_of([Source(name=whole), Source(name=f"{whole} con saldatrice")])
    initial = [field.initial for _kind, field in MatchingForm(None, cast.admin.actor, kinds).rows]
    assert initial[0] == RAMP
    assert not initial[1] or by_id(initial[1]).screening == "all_workers"


def test_an_entry_picked_in_two_languages_is_one_source_named_in_the_first(cast):
    given = {"workplace": cast.admin.make("workplaces", name="Garage"), "equipment": [SPOT_GUN], "as_intended": True}
    for language in ("de", "en"):
        cast.admin.call("post", "screening/", given, 201, HTTP_ACCEPT_LANGUAGE=language)
    source, entry = Source.objects.get(), by_id(SPOT_GUN)
    with speaking("de"):
        assert source.name == source.get_equipment_display() == entry.title != entry.name
    assert (source.equipment, source.entry) == (entry.name, entry)

    plain, german = (
        cast.admin.call("get", "screening/?search=body repair", **asked)["results"][0]
        for asked in ({}, {"HTTP_ACCEPT_LANGUAGE": "de"})
    )
    assert (plain["id"], plain["name"]) == (german["id"], entry.name)
    assert german["name"] == source.name
