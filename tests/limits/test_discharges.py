"""Only Germany limits a single discharge. Its numbers are in cases/."""

import pytest

import limits
from limits.duties.triggers import Circumstances, duties_for
from tests.limits.support import REGIMES, point_of, reading

DISCHARGES = {"discharge_energy, 1 mJ": "Energy of a discharge", "discharge_charge, 1 µC": "Charge of a discharge"}


@pytest.mark.parametrize("regime", [regime for regime in REGIMES if regime != "de-emfv"])
def test_other_regimes_say_that_they_do_not_assess_a_discharge(regime: str) -> None:
    for discharge, name in DISCHARGES.items():
        for frequency in ("0", "50 Hz"):
            point = point_of([f"{discharge}, {frequency}"], regime)
            assert (point.status, point.checks) == ("not_assessed", [])
            assert f"has no limit for “{name}”".casefold() in point.reason.casefold()


def test_a_weak_field_does_not_hide_a_discharge_that_the_regime_cannot_assess() -> None:
    assert point_of(["B, 1 µT, 50 Hz", "discharge_charge, 1 µC, 50 Hz"]).status == "not_assessed"


@pytest.mark.parametrize("discharge", DISCHARGES)
def test_a_discharge_within_its_limit_is_no_basis_for_its_source(discharge: str) -> None:
    line = limits.Source(name="Line", frequencies="50 Hz")
    result = limits.evaluate([reading(f"{discharge}, 50 Hz, source=Line")], "de-emfv", sources=[line])
    assert result.status == "not_assessed"
    assert set(result.groups.values()) == {"not_assessed"}


def test_a_discharge_above_its_limit_calls_for_action_at_once() -> None:
    result = limits.evaluate([reading("discharge_energy, 400 mJ, 50 Hz")], "de-emfv")
    assert {"act_at_once", "action_plan", "signs"} <= {duty.id for duty in duties_for(result, Circumstances())}
