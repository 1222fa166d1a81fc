"""What must hold for any readings. The examples are seeded, so a failure repeats."""

import math
from dataclasses import replace

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import limits
from limits import Reading, Uncertainty
from limits.law.regime import BODY_PARTS
from limits.measurements.readings import DETECTORS, METHODS
from limits.notation.units import QUANTITIES
from limits.results import Point
from tests.limits.support import REGIMES, indexes, point_of, times, tone, waveform

seeded = settings(
    derandomize=True, database=None, deadline=None, max_examples=60, suppress_health_check=list(HealthCheck)
)
regimes = st.sampled_from(REGIMES)
frequencies = st.sampled_from([0, 1, 16.7, 50, 400, 3e3, 1e5, 5e5, 1e7, 27e6, 3e7, 4e8, 2e9, 6e9, 1e10, 6e10])
TYPICAL = {"E": 100, "H": 1, "B": 1e-5, "S": 20, "contact_current": 0.01, "limb_current": 0.1, "internal_e": 0.3}
TYPICAL |= {"current_density": 0.01, "sar_whole_body": 0.2, "sar_head_trunk": 5, "sar_limbs": 10, "sa_head": 0.005}
TYPICAL |= {"discharge_energy": 0.2, "discharge_charge": 3e-5}


@st.composite
def readings(draw: st.DrawFn) -> Reading:
    quantity = draw(st.sampled_from([*"EHBS" * 4, *TYPICAL]))
    low, high = sorted(draw(st.tuples(frequencies, frequencies)))
    return Reading(
        point="P",
        source=draw(st.sampled_from(["", "A"])),
        quantity=quantity,
        value=TYPICAL[quantity] * 10 ** draw(st.floats(-2, 2)),
        frequency=draw(st.sampled_from([high, high, low])),
        frequency_max=high,
        detector=draw(st.sampled_from(DETECTORS)),
        body_part=draw(st.sampled_from(BODY_PARTS)),
        duty=draw(st.sampled_from([1, 0.25])),
        uncertainty=draw(st.sampled_from([None, Uncertainty(30), Uncertainty(2, "dB")])),
    )


points = st.lists(readings(), min_size=1, max_size=5)


def every_index(point: Point) -> dict[str, float]:
    return indexes(point) | {name: group.index or 0.0 for name, group in point.groups.items()}


def assert_no_lower(before: Point, after: Point) -> None:
    raised = every_index(after)
    assert all(raised[name] >= index * (1 - 1e-12) for name, index in every_index(before).items())


def assert_alike(one: Point, other: Point) -> None:
    assert every_index(other) == pytest.approx(every_index(one), rel=1e-9)
    assert other.status == one.status


@seeded
@given(regimes, points, st.floats(1, 100))
def test_raising_a_value_never_lowers_an_index(regime: str, some: list[Reading], factor: float) -> None:
    raised = [replace(some[0], value=some[0].value * factor), *some[1:]]
    assert_no_lower(point_of(some, regime), point_of(raised, regime))


@seeded
@given(regimes, points, readings())
def test_adding_a_source_never_lowers_an_index(regime: str, some: list[Reading], added: Reading) -> None:
    assert_no_lower(point_of(some, regime), point_of([*some, replace(added, source="New")], regime))


@seeded
@given(regimes, points, st.data())
def test_order_does_not_matter(regime: str, some: list[Reading], data: st.DataObject) -> None:
    assert_alike(point_of(some, regime), point_of(data.draw(st.permutations(some)), regime))


@seeded
@given(regimes, points, st.data())
def test_units_do_not_matter(regime: str, some: list[Reading], data: st.DataObject) -> None:
    retyped = []
    for each in some:
        unit, factor = data.draw(st.sampled_from(list(QUANTITIES[each.quantity].units.items())))
        number = 20 * math.log10(each.value / factor) if unit.startswith("dB") else each.value / factor
        row = {"point": "P", "quantity": each.quantity, "value": number, "unit": unit}
        parsed = limits.parse_reading(row | {"frequency": f"{each.frequency / 1e6:e} MHz"})
        retyped.append(replace(each, value=parsed.value, frequency=parsed.frequency, unit=parsed.unit))
    assert_alike(point_of(some, regime), point_of(retyped, regime))


@seeded
@given(regimes, points, st.lists(st.integers(0, 4000), min_size=1, max_size=12))
def test_a_constant_log_equals_the_spot_reading(regime: str, some: list[Reading], moments: list[int]) -> None:
    time = 1.7e9 + 0 * times(1, len(moments)) + moments
    logs = [limits.Log(each, time, 0 * time + each.value) for each in some]
    assert_alike(point_of(some, regime), point_of(logs, regime, plots=True))


@seeded
@given(regimes, points)
def test_a_remedy_brings_the_index_to_one(regime: str, some: list[Reading]) -> None:
    for check in point_of(some, regime).checks:
        assert (check.remedy is not None) == check.over
        if remedy := check.remedy:
            lowered = [
                replace(
                    each,
                    value=each.value / 10 ** (remedy.decibels / (10 if QUANTITIES[each.quantity].is_power else 20)),
                )
                for each in some
            ]
            assert 0.97 < point_of(lowered, regime).index(check.id) <= 1 + 1e-9
            if remedy.permitted_seconds and remedy.period_seconds:
                shortened = [replace(each, duty=remedy.permitted_seconds / remedy.period_seconds) for each in some]
                assert point_of(shortened, regime).index(check.id) <= 1 + 1e-9


@settings(seeded, max_examples=12)
@given(st.sampled_from(METHODS), st.sampled_from([16.7, 49.9, 50, 60]), st.floats(0, 1), st.floats(1.3, 9))
def test_where_a_steady_waveform_is_cut_does_not_matter(
    method: str, hertz: float, start: float, periods: float
) -> None:
    def cut(first: float, count: float) -> dict[str, float]:
        time = times(20e3, count / hertz) + first / hertz
        x = tone(time, hertz, 5e-4) + tone(time, 3 * hertz, 2e-4, 50) + tone(time, 7 * hertz, 5e-5, 200) + 1e-3
        return indexes(point_of([waveform([x, tone(time, hertz, 3e-4, 80)], 20e3, method=method)]))

    assert cut(start, periods) == pytest.approx(cut(0, 10), rel=0.01)
