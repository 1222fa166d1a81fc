"""What was recognised in a file, for a person to check before it is stored."""

from collections import Counter
from dataclasses import asdict
from functools import lru_cache
from typing import Any

import numpy as np
from django.utils.translation import gettext as _

from assessments.imports.summary import sentences
from assessments.readers.contract import Imported
from limits.indexes.plots import Plot, line
from limits.measurements.readings import Waveform, describing, highest_value
from limits.notation.units import QUANTITIES, display_unit, format_band, format_frequency, format_value

SHOWN = 20


def preview_of(imported: Imported) -> dict[str, Any]:
    band_of = lru_cache(maxsize=1024)(_band)  # for this preview alone, since it is written in one language
    counts: Counter[tuple[str, ...]] = Counter()
    highest: dict[tuple[str, ...], float] = {}
    for measurement in imported.measurements:
        what = describing(measurement)
        if isinstance(what, Waveform):
            key = what.quantity, "", _("sampled at %s") % format_frequency(what.sample_rate), "peak"
        else:
            key = what.quantity, what.unit or "", band_of(what.check, what.band), what.detector
        counts[key] += 1
        highest[key] = max(highest.get(key, 0), highest_value(measurement))
    if len(counts) > 5 * SHOWN:  # of a spectrum, the highest bins tell more than the first
        counts = Counter({key: counts[key] for key in sorted(counts, key=highest.__getitem__, reverse=True)})
    shown = 5 * SHOWN if len(counts) <= 5 * SHOWN else SHOWN
    points = list(dict.fromkeys(describing(measurement).point for measurement in imported.measurements))
    return {
        "format": imported.format,
        "untried": imported.untried,
        "notes": imported.notes,
        "summary": sentences(imported.measurements, SHOWN),
        "questions": [asdict(question) | {"note": str(question)} for question in imported.questions],
        "accounts": list(map(asdict, imported.accounts[:SHOWN])),
        "counts": {
            "readings": len(imported.readings),
            "logs": len(imported.logs),
            "waveforms": len(imported.waveforms),
            "points": len(points),
        },
        "samples": sum(len(log.times) for log in imported.logs)
        + sum(waveform.samples.shape[1] for waveform in imported.waveforms),
        "points": points[:SHOWN],
        "overloads": sum(describing(measurement).overload for measurement in imported.measurements),
        "kinds": [
            dict(zip(("quantity", "unit", "band", "detector"), key, strict=True))
            | {"count": count, "highest": format_value(highest[key], key[0], key[1] or None)}
            for key, count in list(counts.items())[:shown]
        ],
        "more_kinds": max(0, len(counts) - shown),
        "plot": _plot(imported),
    }


def _band(check: str, band: tuple[float, float]) -> str:
    return check or format_band(*band)


def _detector(code: str) -> str:
    return _("peak") if code == "peak" else _("rms")


def _plot(imported: Imported) -> Plot | None:
    if imported.waveforms:
        first = imported.waveforms[0]
        quantity, x_label = first.quantity, _("Time (ms)")
        time = np.arange(first.samples.shape[1]) * 1000 / first.sample_rate
        series = [(_("Axis %s") % name, time, axis) for name, axis in zip("xyz", first.samples, strict=False)]
    elif imported.logs:
        logs = sorted(imported.logs, key=highest_value, reverse=True)
        quantity, x_label, start = logs[0].reading.quantity, _("Time (min)"), min(log.times.min() for log in logs)
        orders = [(log, np.argsort(log.times)) for log in logs[:4] if log.reading.quantity == quantity]
        series = [
            (
                f"{_band(log.reading.check, log.reading.band)}, {_detector(log.reading.detector)}",
                (log.times[order] - start) / 60,
                log.values[order],
            )
            for log, order in orders
        ]
    elif len(imported.readings) > 1:
        quantity = Counter(reading.quantity for reading in imported.readings).most_common(1)[0][0]
        x_label = _("Reading, in the file's order")
        values = np.array([reading.value for reading in imported.readings if reading.quantity == quantity])
        series = [(QUANTITIES[quantity].label, np.arange(1.0, len(values) + 1), values)]
    else:
        return None
    unit = display_unit(max(float(np.abs(y).max()) for _name, _x, y in series), quantity)
    lines = [line(name, x, y / QUANTITIES[quantity].units[unit], "thin") for name, x, y in series]
    return {
        "kind": "preview",
        "title": _("The values as they were read"),
        "x_label": x_label,
        "y_label": unit,
        "lines": lines,
    }
