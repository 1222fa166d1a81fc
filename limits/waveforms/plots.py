"""A waveform, its weighted form, and its spectrum against the limit curve."""

import math

import numpy as np
from scipy import fft

from languages import gettext, gettext_noop, local
from limits.indexes.plots import Plot, line
from limits.law.regime import Regime, Rule, Table
from limits.notation.units import QUANTITIES, display_unit
from limits.results import Check
from limits.waveforms.crest import squared_magnitude
from limits.waveforms.record import Record
from limits.waveforms.weighting import band_laws, weighted

SPECTRUM_BINS = 250
_BY_METHOD = {
    "time_domain": gettext_noop("By the time-domain method"),
    "spectral": gettext_noop("By the spectral method"),
}


def waveform_plots(record: Record, regime: Regime, checks: list[Check]) -> list[Plot]:
    signal, quantity = record.signal, record.quantity
    unit = display_unit(record.peak, quantity)
    seconds = signal.count / signal.rate
    scale, time_unit = (1.0, "s") if seconds >= 1 else (1e3, "ms") if seconds >= 1e-3 else (1e6, "µs")
    time = np.linspace(0, seconds * scale, signal.count, endpoint=False, dtype=np.float64)
    time_label = gettext("Time ({unit})").format(unit=time_unit)
    axis_name = gettext("Axis {name}")
    axes = signal.samples / QUANTITIES[quantity].units[unit]
    plots: list[Plot] = [
        {
            "kind": "waveform",
            "title": gettext("Waveform as recorded"),
            "x_label": time_label,
            "y_label": f"{quantity} ({unit})",
            "lines": [
                line(axis_name.format(name=name), time, axis, "thin") for name, axis in zip("xyz", axes, strict=False)
            ],
        }
    ]
    ranked = (regime.rules[check.id] for check in sorted(checks, key=lambda check: -check.index))
    tables = [(rule, table) for rule in ranked if (table := record.table(rule))]
    for rule, table in [pair for pair in tables if pair[0].kind.stimulation][:1]:
        magnitude = np.sqrt(squared_magnitude(weighted(signal, rule, table, quantity, record.waveform.method)))
        plots.append(
            {
                "kind": "weighted",
                "title": gettext("Weighted waveform: {title}").format(title=local.within_sentence(rule.title)),
                "x_label": time_label,
                "y_label": gettext("Index"),
                "lines": [line(gettext(_BY_METHOD[record.method(rule, table)]), time, magnitude, "thin")],
                "limit": 1,
                "mark": {"name": gettext("Weighted peak"), "x": [float(time[magnitude.argmax()])] * 2},
            }
        )
    if record.peak:
        curves = [(rule, table) for rule, table in tables if rule.kind.stimulation or rule.id == "thermal"]
        plots.append(_spectrum(record, curves))
    return plots


def _spectrum(record: Record, tables: list[tuple[Rule, Table]]) -> Plot:
    signal, quantity = record.signal, record.quantity
    unit = display_unit(0, quantity) if quantity != "H" else "A/m"
    factor = QUANTITIES[quantity].units[unit]
    taper = np.hanning(signal.count + 2)[1:-1]
    size = fft.next_fast_len(signal.count * (4 if signal.count < 100_000 else 1), real=True)
    varying = signal.samples - (signal.samples @ taper / taper.sum())[:, None]
    rms = np.sqrt((np.abs(fft.rfft(varying * taper, size)) ** 2).sum(axis=0)) * math.sqrt(2) / taper.sum() / factor
    hertz = fft.rfftfreq(size, 1 / signal.rate)
    starts = np.unique(np.geomspace(size // signal.count, len(rms) - 1, SPECTRUM_BINS).astype(int))
    heights = np.maximum(np.maximum.reduceat(rms, starts), record.peak / factor * 1e-4)
    lines = [line(gettext("Spectrum (rms)"), hertz[starts], heights, "thin")]
    for rule, table in tables:
        spans = [
            (max(low, hertz[starts[0]]), min(high, record.top), law)
            for low, high, law in band_laws(rule, table, quantity)
        ]
        corners = np.array([(f, law.at(f) / factor) for low, high, law in spans if low < high for f in (low, high)])
        if len(corners):
            lines.append(line(rule.title, corners[:, 0], corners[:, 1]))
    return {
        "kind": "spectrum",
        "title": gettext("Spectrum against the limit"),
        "x_label": gettext("Frequency"),
        "y_label": f"{quantity} ({unit})",
        "log_log": True,
        "lines": lines,
    }
