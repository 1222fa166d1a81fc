"""The kinds of check. A regime supplies the tables; how readings add up under each kind is fixed here."""

from dataclasses import dataclass
from typing import Literal

from languages import gettext_noop
from limits.notation.texts import translated
from limits.notation.units import FIELDS
from limits.results import Status

MAGNETIC = ("B", "H")
SARS = ("sar_whole_body", "sar_head_trunk", "sar_limbs")
DISCHARGES = ("discharge_energy", "discharge_charge")


@translated("effect")
@dataclass(frozen=True)
class Kind:
    quantities: tuple[str, ...]
    above: Status  # what an index above 1 means, unless a health limit is shown to be met
    effect: str  # what the limit guards against, in plain words
    total: Literal["sum", "thermal", "highest"] = "sum"
    squared: bool = False  # a field or current enters as its square
    averaged: bool = False  # duty and time averaging apply
    prefers_rms: bool = False
    stimulation: bool = False  # takes a waveform's weighted peak
    meter_index: bool = False
    # Each inner tuple is one way to show that the limit behind this level is met; all its checks are needed.
    answered_by: tuple[tuple[str, ...], ...] = ()


def _stimulation(quantities: tuple[str, ...]) -> Kind:
    return Kind(
        quantities,
        Status.NOT_DEMONSTRATED,
        gettext_noop("stimulation of nerves and muscles"),
        stimulation=True,
        meter_index=True,
        answered_by=(("internal_e_health",), ("current_density",), ("static_health",)),
    )


_THERMAL = Kind(
    FIELDS,
    Status.NOT_DEMONSTRATED,
    gettext_noop("heating of the body"),
    total="thermal",
    squared=True,
    averaged=True,
    prefers_rms=True,
    meter_index=True,
    answered_by=(SARS, ("power_density",)),
)

_PROJECTILE = Kind(MAGNETIC, Status.MEASURES_REQUIRED, gettext_noop("iron and steel objects pulled towards the source"))

KINDS = {
    "e_low": Kind(
        ("E",), Status.MEASURES_REQUIRED, gettext_noop("spark discharges"), stimulation=True, meter_index=True
    ),
    "e_high": _stimulation(("E",)),
    "b_low": Kind(
        MAGNETIC,
        Status.MEASURES_REQUIRED,
        gettext_noop("passing sensations such as flickering vision"),
        stimulation=True,
        meter_index=True,
        answered_by=(("internal_e_sensory",), ("static_health",)),  # a static field has a sensory check of its own
    ),
    "b_high": _stimulation(MAGNETIC),
    "b_limb": _stimulation(MAGNETIC),
    "e_stimulation": _stimulation(("E",)),
    "b_stimulation": _stimulation(MAGNETIC),
    "thermal": _THERMAL,
    "thermal_local": _THERMAL,
    "peak": Kind(FIELDS, Status.NOT_DEMONSTRATED, gettext_noop("effects of short, strong pulses"), total="highest"),
    "contact_current": Kind(
        ("contact_current",), Status.MEASURES_REQUIRED, gettext_noop("shocks and burns from touching objects")
    ),
    "contact_grasp": Kind(
        ("contact_current",), Status.EXCEEDED, gettext_noop("harm from current through a grasped object")
    ),
    "discharge_energy": Kind(
        ("discharge_energy",), Status.EXCEEDED, gettext_noop("harm from a discharge"), total="highest"
    ),
    "discharge_charge": Kind(
        ("discharge_charge",), Status.EXCEEDED, gettext_noop("harm from a discharge"), total="highest"
    ),
    "limb_current": Kind(
        ("limb_current",),
        Status.NOT_DEMONSTRATED,
        gettext_noop("heating of wrists and ankles"),
        squared=True,
        averaged=True,
        answered_by=(("sar_limbs",),),
    ),
    "static_implant": Kind(MAGNETIC, Status.MEASURES_REQUIRED, gettext_noop("interference with implanted devices")),
    "static_implant_high": Kind(
        MAGNETIC, Status.MEASURES_REQUIRED, gettext_noop("interference with implanted devices")
    ),
    "static_projectile": _PROJECTILE,
    "static_projectile_high": _PROJECTILE,
    "static_sensory": Kind(MAGNETIC, Status.MEASURES_REQUIRED, gettext_noop("vertigo and nausea")),
    "static_health": Kind(MAGNETIC, Status.EXCEEDED, gettext_noop("harm from a strong static field")),
    "static_electric": Kind(("E",), Status.EXCEEDED, gettext_noop("painful discharges in a static electric field")),
    "internal_e_health": Kind(("internal_e",), Status.EXCEEDED, gettext_noop("stimulation of nerves and muscles")),
    "internal_e_sensory": Kind(
        ("internal_e",), Status.MEASURES_REQUIRED, gettext_noop("passing sensations such as flickering vision")
    ),
    "current_density": Kind(
        ("current_density",), Status.EXCEEDED, gettext_noop("stimulation of the central nervous system")
    ),
    "sar_whole_body": Kind(("sar_whole_body",), Status.EXCEEDED, gettext_noop("heat stress")),
    "sar_head_trunk": Kind(("sar_head_trunk",), Status.EXCEEDED, gettext_noop("local heating of the head and trunk")),
    "sar_limbs": Kind(("sar_limbs",), Status.EXCEEDED, gettext_noop("local heating of the limbs")),
    "sa_head": Kind(("sa_head",), Status.MEASURES_REQUIRED, gettext_noop("hearing pulses as clicks")),
    "power_density": Kind(
        ("S",), Status.EXCEEDED, gettext_noop("heating of the skin and eyes"), averaged=True, prefers_rms=True
    ),
}

# A meter's index for the low level is an upper bound for the high one.
LOW_OF = {"e_high": "e_low", "b_high": "b_low"}
