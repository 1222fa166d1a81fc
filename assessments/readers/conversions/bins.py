"""The bins of a spectrum. Where they overlap, each must count only for its share of the resolution bandwidth."""

from collections import defaultdict

import numpy as np

from assessments.readers.account import Question
from assessments.readers.contract import Imported
from assessments.readers.conversions.values import Part, copy_of
from languages import gettext, local
from limits.measurements.readings import Array
from limits.notation.units import format_frequency

_FEWEST_BINS = 10  # fewer are a list of signals


def bin_weights(hertz: Array, widths: Array | float) -> Array:
    """For rising frequencies. A bin stands for half the way to each neighbour, and for at most its own width."""
    widths = np.broadcast_to(widths, hertz.shape)
    gaps = np.diff(hertz)
    weights = np.ones(len(hertz))
    for run in np.split(np.arange(len(hertz)), np.flatnonzero(gaps >= np.minimum(widths[1:], widths[:-1])) + 1):
        if len(run) > 1:
            shares = np.gradient(hertz[run]) / widths[run]
            # A few bins that span less than one width have still seen a whole signal.
            weights[run] = np.minimum(1, shares / min(1, shares.sum()))
    return np.asarray(np.round(weights, 9).clip(1e-9))


def weighted(part: Part, points: list[str] | None, widths: Array | None, imported: Imported, *, may_ask: bool) -> Part:
    """`widths` has the resolution bandwidth of each row."""
    if widths is None and not (may_ask and len({reading.frequency for reading, _ in part.groups}) >= _FEWEST_BINS):
        return part
    spectra: dict[object, list[tuple[float, np.ndarray]]] = defaultdict(list)
    for reading, at in part.groups:
        if reading.frequency > 0 and reading.frequency_max is None:
            key = reading.source.casefold(), reading.quantity, reading.detector, reading.body_part, reading.height
            for point, own_places in _by_point(at, reading.point, points).items():
                spectra[point, key].append((reading.frequency, own_places))
    weights = np.ones(len(part.values))
    for members in spectra.values():
        if len(members) < 2:
            continue
        hertz, firsts, inverse = np.unique([member[0] for member in members], return_index=True, return_inverse=True)
        if widths is None:
            if _is_sweep(hertz):
                doubt = gettext(
                    "This looks like a spectrum, and the file does not give the resolution bandwidth (RBW)."
                )
                imported.ask(
                    Question("rbw", doubt, gettext("Every bin was added in full, which is too much if they overlap."))
                )
            continue
        own = widths[[members[first][1][0] for first in firsts]]
        places = [member[1] for member in members]
        weights[np.concatenate(places)] = np.repeat(bin_weights(hertz, own)[inverse], list(map(len, places)))
        if _is_sweep(hertz) and np.median(np.diff(hertz) / own[1:]) > 1.5:
            _note(
                imported,
                gettext(
                    "The bins are further apart than they are wide. Only a peak detector sees signals between them."
                ),
            )
    if weights.min() == 1:
        return part
    assert widths is not None
    _note(
        imported,
        gettext("The bins are {width} wide and overlap, so each counts {weight} times in the sums for heating.").format(
            width=format_frequency(float(np.median(widths))),
            weight=local.number(f"{np.median(weights[weights < 1]):.3g}"),
        ),
    )
    return part.split(weights.tolist(), lambda reading, weight: copy_of(reading, bin_weight=weight))


def _by_point(at: np.ndarray, point: str, points: list[str] | None) -> dict[str, np.ndarray]:
    if points is None:
        return {point.casefold(): at}
    places = defaultdict(list)
    for place in at.tolist():
        places[points[place].casefold()].append(place)
    return {name: np.array(own) for name, own in places.items()}


def _is_sweep(hertz: Array) -> bool:
    """Many even steps, and not the harmonics of a low frequency."""
    if len(hertz) < _FEWEST_BINS or hertz[-1] < 1e5:
        return False
    return any(np.ptp(steps) < 0.05 * steps.mean() for steps in (np.diff(hertz), np.diff(np.log(hertz))))


def _note(imported: Imported, note: str) -> None:
    if note not in imported.notes:
        imported.notes.append(note)
