"""Checks the options, and tells in a refusal which of them would settle it."""

from collections.abc import Callable
from dataclasses import fields, replace

from assessments.readers.contract import CHOICES, Fault, Options, RefusedError
from assessments.readers.flags import flag_of, flags_in, with_flag
from assessments.readers.sampling import parse_rate
from assessments.readers.words.conditions import in_plain_words
from assessments.readers.words.spellings import HERTZ, TIME_UNITS
from assessments.readers.words.targets import parse_frequencies, parse_target
from assessments.readers.words.vocabulary import UNKNOWN, folded
from languages import gettext
from limits.measurements.conditions import (
    height_fault,
    parse_height,
    parse_load,
    parse_probe_factor,
    probe_factor_fault,
)
from limits.notation.numbers import quoted
from limits.notation.units import HIGHEST_FREQUENCY, parse_frequency
from limits.notation.unstated import unstated_in


def checked(options: Options) -> Options:
    """With every frequency in hertz: a typed 2.450 GHz must not be read by the file's decimal mark."""
    for name, choices in CHOICES.items():
        if getattr(options, name) not in ("", *choices):
            raise RefusedError(with_flag(gettext("Use one of {choices}.").format(choices=", ".join(choices)), name))
    for ours in filter(None, options.columns.values()):
        _parsed("columns", ours, parse_target)
    unit = _parsed("frequency_unit", options.frequency_unit, _frequency_unit)

    def with_unit(text: str) -> str:
        return f"{text} {unit}" if text[-1].isdigit() else text

    def band(text: str) -> str:
        low, high = parse_frequencies(with_unit(text))
        return f"{low:.17e} {high:.17e}" if high > low else f"{low:.17e}"

    low, _, high = _parsed("frequency", options.frequency, band).partition(" ")
    top = _parsed("frequency_max", options.frequency_max, lambda text: f"{parse_frequency(with_unit(text)):.17e}")
    return replace(
        options,
        frequency=low,
        frequency_max=top or high,
        frequency_unit=unit,
        time_unit=_parsed("time_unit", options.time_unit, _time_unit),
        sample_rate=_parsed("sample_rate", options.sample_rate, lambda text: f"{parse_rate(text):.17e}"),
        bandwidth_hz=_parsed("bandwidth_hz", options.bandwidth_hz, _width),
        height=_parsed("height", options.height, _height),
        load=_parsed("load", options.load, _load),
        probe_factor=_parsed("probe_factor", options.probe_factor, _probe_factor),
        rbw=_parsed("rbw", options.rbw, lambda text: "unknown" if folded(text) in UNKNOWN else _width(text)),
    )


def _parsed(option: str, text: str, parse: Callable[[str], object]) -> str:
    try:
        return str(parse(text.strip())) if text.strip() else ""
    except ValueError as error:
        raise RefusedError(with_flag(str(error), option)) from None


def _frequency_unit(text: str) -> str:
    if text.casefold() not in HERTZ or text == "mHz":
        raise ValueError(
            gettext("{text} is not a unit of frequency. Use Hz, kHz, MHz or GHz.").format(text=quoted(text))
        )
    return HERTZ[text.casefold()]


def _time_unit(text: str) -> str:
    if text.casefold() not in (*TIME_UNITS, "mm:ss", "hh:mm"):
        raise ValueError(
            gettext("{text} is not a unit of time. Use s, ms, µs, ns, min, h, d, mm:ss or hh:mm.").format(
                text=quoted(text)
            )
        )
    return text.casefold()


def _height(text: str) -> str:
    if cause := height_fault(metres := parse_height(text)):
        raise ValueError(cause)
    return f"{metres:.12e}"


def _load(text: str) -> str:
    load = parse_load(in_plain_words(text))
    return f"{load.percent:.12e}% {load.of}".strip()


def _probe_factor(text: str) -> str:
    if cause := probe_factor_fault(factor := parse_probe_factor(text)):
        raise ValueError(cause)
    return f"{factor:.12e}"


def _width(text: str) -> str:
    if not 1e-3 <= (hertz := parse_frequency(text)) <= HIGHEST_FREQUENCY:
        raise ValueError(gettext("{text} is not a bandwidth such as 100 kHz.").format(text=quoted(text)))
    return f"{hertz:.17e}"


def naming_options(error: RefusedError) -> RefusedError:
    """Each message names the options that would settle it, and `needs` lists the same."""
    error = error.reworded(_with_option)
    known = {flag_of(option.name): option.name for option in fields(Options)}
    flags = [flag for fault in error.faults for flag in flags_in(fault.cause)]
    error.needs = list(dict.fromkeys([*error.needs, *(known[flag] for flag in flags if flag in known)]))
    return error


def _with_option(fault: Fault) -> Fault:
    """The engine's messages know nothing of options, so the one that would help is named here."""
    option = unstated_in(fault.cause)
    if not hasattr(Options, option):
        return fault
    advice = "" if option == "decimal" else gettext("State it for the file.")
    return replace(fault, cause=with_flag(f"{fault.cause} {advice}".strip(), option))
