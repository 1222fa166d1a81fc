import pytest

pytestmark = pytest.mark.sqlite_only


@pytest.mark.parametrize(
    ("screening", "frequencies", "distances", "ticked"),
    [
        ("all_workers", "50 Hz", {"active_implant": 0.9}, ["magnetic", "active_implants", "metal_implants"]),
        ("all_workers", "27.12 MHz", {"workers": 1}, ["radiation", "active_implants", "metal_implants"]),
        ("active_implants", "50 Hz", {"active_implant": 0.3}, ["active_implants"]),
        ("all_workers", "50 Hz", {"workers": 0, "passive_implant": 0}, ["active_implants"]),
    ],
)
def test_a_sign_is_ticked_unless_its_people_need_no_distance(cast, screening, frequencies, distances, ticked):
    workplace = cast.admin.make("workplaces", name="Shop")
    source = cast.admin.make("sources", workplace=workplace, name="Unit", screening=screening, frequencies=frequencies)
    cast.admin.make("statements", source=source, reference="Manual", distances_m=distances)
    assert cast.admin.browser.get(f"/sources/{source}/signs/").context["form"].initial["signs"] == ticked
