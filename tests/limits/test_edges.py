"""Every column of every table, on both sides of every band edge."""

from typing import Any

import pytest

import limits
from limits.notation.units import parse_frequency, parse_unit, to_si
from tests.limits.support import CASES, REGIMES, load

COLUMNS = [
    (regime, {"body_part": "whole_body", "detector": "rms"} | column)
    for file in map(load, sorted((CASES / "edges").glob("*.toml")))
    for regime in file["regimes"]
    for column in file["column"]
]


@pytest.mark.parametrize(
    ("regime", "column"), COLUMNS, ids=[f"{r}-{c['check']}-{c['quantity']}-{c['body_part']}" for r, c in COLUMNS]
)
def test_a_reading_at_the_level_has_an_index_of_one(regime: str, column: dict[str, Any]) -> None:
    check, quantity, part = column["check"], column["quantity"], column["body_part"]
    for edge in column["edges"]:
        at = parse_frequency(edge["frequency"])
        for side, hertz in (("below", at * (1 - 1e-9)), ("at", at), ("above", at * (1 + 1e-9) or 1e-9)):
            if side not in edge:
                continue
            place = f"{side} {edge['frequency']}"
            listed = [
                limit.value
                for limit in limits.limits_at(regime, hertz)
                if (limit.check, limit.quantity) == (check, quantity) and part in limit.body_parts
            ]
            if edge[side] == "none":
                assert not listed, place
                continue
            level = to_si(edge[side], parse_unit(column["unit"]), quantity)
            assert listed == [pytest.approx(level, rel=1e-5)], place
            reading = limits.Reading(
                point="P", quantity=quantity, value=level, frequency=hertz, body_part=part, detector=column["detector"]
            )
            assert limits.evaluate([reading], regime).points[0].index(check) == pytest.approx(1, rel=2e-5), place


@pytest.mark.parametrize("regime", REGIMES)
def test_every_edge_of_every_table_has_a_case(regime: str) -> None:
    rules = limits.get_regime(regime).rules
    covered = [
        (column["check"], rules[column["check"]].table_for(column["body_part"]), column["quantity"], hertz)
        for name, column in COLUMNS
        if name == regime
        for edge in column["edges"]
        if len(edge) == (3 if (hertz := parse_frequency(edge["frequency"])) in (0, 300e9) else 4)
    ]
    missing = [
        (rule.id, table.body_parts, quantity, edge)
        for rule in rules.values()
        for table in rule.tables
        for row in table.rows
        for quantity in row.levels
        for edge in (row.low, row.high)
        if (rule.id, table, quantity, edge) not in covered
    ]
    assert not missing


@pytest.mark.parametrize("regime", ["de-emfv", "es-rd-299-2016", "fr-r4453", "it-dlgs-81-2008", "at-vemf"])
def test_the_averaging_time_leaves_six_minutes_above_10_gigahertz(regime: str) -> None:
    for hertz, minutes in ((10e9, 6), (10e9 + 10, 68 / 10**1.05), (300e9, 68 / 300**1.05)):
        seconds = {limit.check: limit.averaging_seconds for limit in limits.limits_at(regime, hertz)}
        assert seconds["thermal"] == seconds["power_density"] == pytest.approx(60 * minutes), hertz
