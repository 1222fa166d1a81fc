"""The data of plots, thinned to what a page can show without losing a peak. `drawing` draws them."""

from typing import Any

import numpy as np

from languages import gettext, local
from limits.indexes.sums import Outcome
from limits.law.regime import Regime
from limits.measurements.readings import Array
from limits.notation.units import format_seconds

Plot = dict[str, Any]
MOST_POINTS = 600
MOST_GAPS = 50


def line(name: str, x: Array, y: Array, style: str = "solid") -> dict[str, Any]:
    """Keeps the lowest and the highest sample of each stretch."""
    if len(x) > MOST_POINTS:
        size = -(-2 * len(x) // MOST_POINTS)
        blocks = np.pad(y, (0, -len(y) % size), mode="edge").reshape(-1, size)
        offsets = np.arange(len(blocks)) * size
        kept = np.unique(np.minimum(np.r_[offsets + blocks.argmin(1), offsets + blocks.argmax(1)], len(x) - 1))
        x, y = x[kept], y[kept]
    return {"name": name, "style": style, "x": [float(f"{a:.7g}") for a in x], "y": [float(f"{b:.5g}") for b in y]}


def log_plots(regime: Regime, outcomes: dict[str, Outcome]) -> list[Plot]:
    """The index over time, for the worst averaged check and the worst of the others."""
    plots = []
    for averaged in (True, False):
        checks = [c for c, outcome in outcomes.items() if outcome.traces and regime.rules[c].kind.averaged == averaged]
        if not checks:
            continue
        check = max(checks, key=lambda each: outcomes[each].index)
        title = local.within_sentence(regime.rules[check].title)
        for (timeline, window), (values, episode) in outcomes[check].traces.items():
            trace = values()
            scale, unit = (60, "min") if timeline.ends[-1] > 180 else (1, "s")
            lines = [line(gettext("Each sample"), timeline.starts / scale, trace, "thin" if window else "solid")]
            if window:
                means = timeline.trailing_means(trace, window)
                name = gettext("Mean over {time}").format(time=format_seconds(window))
                lines.append(line(name, timeline.starts / scale, means))
            gaps = np.column_stack([timeline.runs[:-1, 1], timeline.runs[1:, 0]])
            plots.append(
                {
                    "kind": "log",
                    "title": gettext("Index over time: {title}").format(title=title),
                    "x_label": gettext("Time after {start} ({unit})").format(start=timeline.format_time(0), unit=unit),
                    "y_label": gettext("Index"),
                    "lines": lines,
                    "gaps": (gaps[:MOST_GAPS] / scale).tolist(),
                    "limit": 1,
                    "mark": {
                        "name": gettext("Worst window") if window else gettext("Worst instant"),
                        "x": [episode.start / scale, episode.end / scale],
                    },
                }
            )
    return plots
