"""How a value reads inside a sentence. A sentence names the format after a colon, as in `{metres:metres}`."""

from collections.abc import Callable, Sequence
from datetime import date
from typing import Any

from languages import gettext, gettext_noop, local, ngettext, pgettext
from limits.notation.emissions import ANY_FREQUENCY, Band
from limits.notation.numbers import format_index, format_metres, format_number, in_quotes
from limits.notation.units import QUANTITIES, format_frequency, format_seconds, format_value

MOST_LISTED = 4
_WHO = {
    "workers": gettext_noop("workers in general"),
    "active_implant": gettext_noop("workers with active implants"),
    "passive_implant": gettext_noop("workers with passive implants"),
    "pregnant": gettext_noop("pregnant workers"),
}
_STATIC_FIELDS = {"E": gettext_noop("the static electric field"), "B": gettext_noop("the static magnetic field")}
_FIELDS = {
    "E": gettext_noop("the electric field"),
    "B": gettext_noop("the magnetic field"),
    "": gettext_noop("the field"),
}
_FIELDS_AT = {
    "E": gettext_noop("the electric field at {band}"),
    "B": gettext_noop("the magnetic field at {band}"),
    "": gettext_noop("the field at {band}"),
}


def _listed(items: Sequence[str], between: str = ", ") -> str:
    listed, more = between.join(items[:MOST_LISTED]), len(items) - MOST_LISTED
    if more <= 0:
        return listed
    return ngettext("{listed} and {count} more", "{listed} and {count} more", more).format(listed=listed, count=more)


def _need(field: str, low: float, high: float) -> str:
    band = Band(low, high)
    if band.is_static:
        return gettext(_STATIC_FIELDS[field])
    return gettext(_FIELDS[field]) if band == ANY_FREQUENCY else gettext(_FIELDS_AT[field]).format(band=band)


def _reading(source: str, band: Sequence[float] | None) -> str:
    return f"{source or gettext('unnamed source')}, {Band(*band) if band else gettext('waveform')}"


def _method(method: str) -> str:
    if method == "spectral":
        return pgettext("the … method", "spectral")
    return pgettext("the … method", "time-domain")


def _who(who: Sequence[str]) -> str:
    if len(who) > 2:
        return gettext("all workers at particular risk")
    return local.all_of([gettext(_WHO[name]) for name in who])


FORMATS: dict[str, Callable[[Any], str]] = {
    "": str,
    "band": lambda band: str(Band(*band)),
    "bands": lambda bands: _listed([str(Band(*band)) for band in bands]),
    "count": local.count,
    "day": lambda text: local.day(date.fromisoformat(text)),
    "decibels": lambda decibels: local.number(f"{decibels:.1f} dB"),
    "either_time": lambda times: local.one_of([format_seconds(time) for time in times]),
    "exact_frequency": format_frequency,
    "heights": lambda heights: local.all_of([format_number(height) for height in heights]) + " m",
    "index": format_index,
    "frequency": lambda hertz: format_frequency(hertz, 4),
    "level": local.within_sentence,
    "method": _method,
    "metres": format_metres,
    "names": lambda names: _listed(names, f"{local.semicolon()} "),
    "needs": lambda needs: local.all_of([_need(*need) for need in needs]),
    "number": format_number,
    "of": lambda name: in_quotes(name) if name else gettext("the unnamed source"),
    "quantity": lambda name: QUANTITIES[name].label,
    "reading": lambda reading: _reading(*reading),
    "seconds": format_seconds,
    "source": lambda name: name or gettext("Unnamed source"),
    "tesla": lambda tesla: format_value(tesla, "B"),
    "who": _who,
}
