import io
import re

import pytest
from django.core.management import call_command
from django.test import Client

import limits
from accounts.invitations import first_invitation
from accounts.models import Country, Organisation
from limits.law.countries import regime_of
from tests.cast import reading

pytestmark = pytest.mark.sqlite_only


def choose(cast, country):
    return cast.admin.patch("organisation/", country=country)


def offered(page):
    select = re.search(r'<select[^>]* name="(?:form-0-)?regime".*?</select>', page, re.S)[0]
    return re.findall(r'value="([^"]+)"', select), re.findall(r'value="([^"]+)" selected', select)


def test_each_country_has_its_own_law_and_none_has_a_repealed_one():
    regimes = {country: limits.get_regime(own) for country in Country.values if (own := regime_of(country))}
    assert set(Country.values) - set(regimes) == {"ZZ"}
    assert {country for country, regime in regimes.items() if regime.country != country} == {"EU"}
    assert not any(regime.comparison_only for regime in regimes.values())


def test_the_set_up_page_asks_for_it(db):
    password = dict.fromkeys(("password", "repeated"), "seven tall pylons")
    typed = {"organisation": "Werk", "country": "DE", "name": "Admin", "email": "admin@werk.example", **password}
    Client().post(first_invitation(), typed)
    assert Organisation.objects.get().country == "DE"


def test_so_do_the_command_and_the_page_for_a_client(cast):
    call_command("create_organisation", "Usine", admin="admin@usine.example", country="FR", stdout=io.StringIO())
    call_command("permit_organisations", "admin@works.example", stdout=io.StringIO())
    cast.admin.browser.post("/organisations/new/", {"name": "Officina", "country": "IT"})
    assert dict(Organisation.objects.values_list("name", "country")) == {"Works": "", "Usine": "FR", "Officina": "IT"}


def test_its_law_comes_first_and_is_chosen_and_other_assessments_keep_theirs(cast):
    workplace, assessment = cast.admin.shop(regime="gb-cemfaw-2016")
    assert offered(cast.admin.page("/assessments/new/"))[1] == ["gb-cemfaw-2016"]
    cast.admin.browser.post("/settings/organisation/", {"name": "Works", "paper": "A4", "country": "ES"})
    regimes, chosen = offered(cast.admin.page("/assessments/new/"))
    assert regimes[:1] == chosen == ["es-rd-299-2016"]
    assert sorted(regimes) == sorted(regime.id for regime in limits.all_regimes())
    regimes, chosen = offered(cast.admin.page(f"/surveys/new/?workplace={workplace}"))
    assert (regimes[0], chosen) == ("es-rd-299-2016", [])  # only the user knows what a meter is set to
    assert cast.admin.get(f"assessments/{assessment}/")["regime"] == "gb-cemfaw-2016"
    cast.admin.browser.post("/settings/organisation/", {"name": "Works", "paper": "A4"})
    assert cast.viewer.get("organisation/")["country"] == "ES"


@pytest.mark.parametrize("country", ["", "ZZ"])
def test_without_a_law_of_the_country_a_program_must_name_the_regime(cast, country):
    assert choose(cast, country)["regime"] is None
    refusal = cast.admin.call("post", "assessments/", {"workplace": cast.admin.make("workplaces", name="Shop")}, 400)
    assert "regime" in str(refusal)
    cast.admin.call("post", "evaluate/", {"readings": [reading()]}, 400)


def test_with_one_it_need_not_but_replacing_a_record_never_changes_its_law(cast):
    workplace, british = cast.admin.shop(regime="gb-cemfaw-2016")
    choose(cast, "DE")
    assert cast.admin.call("post", "assessments/", {"workplace": workplace}, 201)["regime"] == "de-emfv"
    assert cast.admin.call("post", "evaluate/", {"readings": [reading()]})["regime"] == "de-emfv"
    cast.admin.call("put", f"assessments/{british}/", {"workplace": workplace}, 400)
    assert cast.admin.patch(f"assessments/{british}/", title="Shop")["regime"] == "gb-cemfaw-2016"
    cast.admin.call("patch", "organisation/", {"country": "XX"}, 400)
