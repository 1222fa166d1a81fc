"""What a column can be, and how a mapping says so."""

from dataclasses import dataclass

from assessments.readers.words.spellings import METRES, is_unit, split_header
from languages import gettext, gettext_noop
from limits.measurements.parsing import COLUMNS, keyword
from limits.notation.numbers import quoted
from limits.notation.units import FIELDS, QUANTITIES, parse_band, parse_frequency

KNOWN = (*COLUMNS, "time")
OPERATING_CONDITIONS = "operating_conditions"
AXES = ("x", "y", "z")
# Besides `value` and the axes: a named quantity, a meter's total, and any other column in a unit of a signal.
VALUES = ("value", *AXES, "named", "total", "signal")
ROW_LABELS = ("part", "axis", "harmonic")
CORRECTIONS = ("antenna_factor", "cable_loss", "rbw")

TARGETS = (*KNOWN, "date", *QUANTITIES, *AXES, *ROW_LABELS, OPERATING_CONDITIONS, *CORRECTIONS, "ignore")

_LABELS = {
    "point": gettext_noop("Point name"),
    "source": gettext_noop("Source name"),
    "quantity": gettext_noop("Quantity (E, B, …)"),
    "value": gettext_noop("Value"),
    "unit": gettext_noop("Unit"),
    "frequency": gettext_noop("Frequency"),
    "frequency_max": gettext_noop("Top of the frequency band"),
    "detector": gettext_noop("Detector (rms or peak)"),
    "body_part": gettext_noop("Body part"),
    "duty": gettext_noop("Duty (share of the time on)"),
    "uncertainty": gettext_noop("Uncertainty"),
    "near_body": gettext_noop("Source near the body (yes or no)"),
    "overload": gettext_noop("Meter overloaded (yes or no)"),
    "check": gettext_noop("Check that a meter's percentage is of"),
    "regime": gettext_noop("Regime that a meter's percentage is of"),
    "bin_weight": gettext_noop("Weight of a spectrum's bin"),
    "height": gettext_noop("Height above the floor"),
    "load": gettext_noop("Load (share of the highest current or power)"),
    "probe_factor": gettext_noop("Probe factor, still to be applied"),
    "time": gettext_noop("Time, or date and time"),
    "date": gettext_noop("Date, to join with the time"),
    "part": gettext_noop("Name of a part: such rows are added"),
    "axis": gettext_noop("Axis of the row (X, Y or Z)"),
    "harmonic": gettext_noop("Number of the harmonic"),
    OPERATING_CONDITIONS: gettext_noop("Operating conditions of the source"),
    "antenna_factor": gettext_noop("Antenna factor (dB/m)"),
    "cable_loss": gettext_noop("Cable loss (dB)"),
    "rbw": gettext_noop("Resolution bandwidth"),
    "ignore": gettext_noop("Ignore this column"),
}


def label_of(target: str) -> str:
    if target in AXES:
        return gettext("Values: {axis} axis").format(axis=target)
    if target in QUANTITIES:
        symbol = f" ({target})" if target in FIELDS else ""
        return gettext("Values: {quantity}").format(quantity=QUANTITIES[target].label + symbol)
    return gettext(_LABELS[target])


@dataclass(frozen=True)
class Role:
    target: str  # one of TARGETS or VALUES, or "unit_of"; blank for a column that is not understood
    unit: str = ""
    quantity: str = ""
    detector: str = ""
    mapped: bool = False
    reason: str = ""  # why it is ignored: a key of `account.REASONS`
    is_guess: bool = False  # by a word that could also mean something else
    # What a header over values says beyond the quantity:
    band: tuple[float, float] | None = None
    harmonic: int = 0
    statistic: str = ""
    body_part: str = ""
    label: str = ""  # the rest of it, like "FM"
    # What the label turned out to name:
    part: str = ""
    point: str = ""
    height: float | None = None

    @property
    def holds_values(self) -> bool:
        return self.target in VALUES


def ignored(reason: str) -> Role:
    return Role("ignore", reason=reason)


def usual_date_order(roles: list[Role]) -> str:
    """Under a German, French, Spanish or Italian header, the day comes first."""
    return "dmy" if any(role.target == "date" and role.is_guess for role in roles) else ""


def parse_target(text: str) -> Role:
    """`point`, `E`, `B (mT)`, `E@900 MHz` or `E@88-108 MHz`."""
    named, at, frequency = text.partition("@")
    name, unit = split_header(named) if "(" in named else (named, "")
    target = next((target for target in TARGETS if keyword(target) == keyword(name)), None)
    if target is None:
        raise ValueError(
            gettext("A column cannot be {text}. Map it to one of {choices}.").format(
                text=quoted(text), choices=", ".join(TARGETS)
            )
        )
    if unit and not is_unit(unit) and not (target == "height" and unit in METRES):
        raise ValueError(gettext("{unit} is not a known unit.").format(unit=quoted(unit)))
    if at and target not in (*QUANTITIES, *AXES, "value"):
        raise ValueError(
            gettext("In {text}, only a column of values can have its own frequency.").format(text=quoted(text))
        )
    return Role(target, unit, band=parse_frequencies(frequency) if at else None, mapped=True)


def parse_frequencies(text: str) -> tuple[float, float]:
    """One frequency, or a band."""
    try:
        low, high = parse_band(text)
    except ValueError:
        low = high = parse_frequency(text)
    if not 0 <= low <= high:
        raise ValueError(gettext("{text} is not a band such as 88-108 MHz.").format(text=quoted(text)))
    return low, high
