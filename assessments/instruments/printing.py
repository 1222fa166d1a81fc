"""An instrument's budget and probe factors as plain data, for its page and for a snapshot."""

from collections.abc import Iterable
from datetime import date
from typing import Any

from django.utils.translation import gettext_lazy as _

import limits
from assessments.instruments.models import Calibration, Instrument
from limits.measurements.uncertainty import COVERAGE_FACTOR
from limits.notation.numbers import format_number
from limits.notation.typed import as_typed
from limits.notation.units import format_frequency, parse_frequency

Plain = dict[str, Any]

DISTRIBUTIONS = {
    "normal": _("Normal, k = 2"),
    "standard": _("Normal, k = 1"),
    "rectangular": _("Rectangular"),
    "triangular": _("Triangular"),
    "u_shaped": _("U-shaped"),
}
_DIVISORS = {"normal": "2", "standard": "1", "rectangular": "√3", "triangular": "√6", "u_shaped": "√2"}


def budget_of(instrument: Instrument) -> Plain | None:
    if not (budget := instrument.budget):
        return None
    rows = [
        {
            "name": influence.name,
            "value": as_typed(str(influence.value)),
            "distribution": influence.distribution,
            "distribution_name": str(DISTRIBUTIONS[influence.distribution]),
            "divisor": _DIVISORS[influence.distribution],
            "sensitivity": format_number(influence.sensitivity),
            "standard": _amount(budget.standard(influence), budget),
        }
        for influence in budget.influences
    ]
    return {
        "rows": rows,
        "combined": _amount(budget.combined, budget),
        "coverage_factor": format_number(COVERAGE_FACTOR),
        "expanded": _amount(budget.expanded.amount, budget),
        "is_mixed": any(influence.value.unit != budget.unit for influence in budget.influences),
        "larger_stated": "" if instrument.expanded_uncertainty == budget.expanded else as_typed(instrument.uncertainty),
    }


def factors_of(calibration: Calibration) -> Plain:
    by_hertz = {parse_frequency(str(row["frequency"])): as_typed(str(row["factor"])) for row in calibration.factors}
    return {
        "date": calibration.date.isoformat(),
        "valid_until": calibration.valid_until.isoformat(),
        "certificate": calibration.certificate,
        "factors": [{"frequency": format_frequency(hertz), "factor": by_hertz[hertz]} for hertz in sorted(by_hertz)],
    }


def corrections_of(uses: Iterable[tuple[Instrument, date]]) -> list[Plain]:
    """Once for each instrument that has a budget, or had factors on a day when it was used."""
    used: dict[Instrument, dict[Calibration, None]] = {}
    for instrument, day in uses:
        calibrations = used.setdefault(instrument, {})
        if (calibration := instrument.calibration_on(day)) and calibration.factors:
            calibrations[calibration] = None
    return [
        {
            "id": str(instrument.pk),
            "name": str(instrument),
            "budget": budget_of(instrument),
            "calibrations": list(map(factors_of, calibrations)),
        }
        for instrument, calibrations in used.items()
        if calibrations or instrument.uncertainty_budget
    ]


def _amount(amount: float, budget: limits.Budget) -> str:
    return f"{format_number(amount)} {budget.unit}"
