"""Filtering a record without start-up or leakage artefacts."""

from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np
from scipy import fft

from limits.readings import Array
from limits.waveforms.fitting import refit
from limits.waveforms.steady import find_steady
from limits.waveforms.tones import Complex, Tones

Response = Callable[[Array], Complex]  # the gain at each frequency in hertz
OPENING_SAMPLES = 32768
OPENING_SECONDS = 0.25  # twelve time constants of the slowest corner, 8 Hz


class Signal:
    def __init__(self, samples: Array, rate: float) -> None:
        self.samples, self.rate = samples, rate
        self.count = samples.shape[1]
        self._opening = min(self.count, max(OPENING_SAMPLES, int(OPENING_SECONDS * rate)))

    @cached_property
    def past(self) -> Tones:
        """The steady part of the record's opening."""
        # A slow signal needs a few periods to be recognised, however many samples that takes.
        while self._opening < self.count and self._opens_slowly():
            self._opening = min(self.count, 4 * self._opening)
        return find_steady(self.samples[:, : self._opening])

    def _opens_slowly(self) -> bool:
        eighths = self.samples[:, : self._opening // 8 * 8].reshape(len(self.samples), 8, -1)
        return bool(np.ptp(eighths.mean(axis=2), axis=1).max() > 0.15 * np.ptp(eighths, axis=(1, 2)).max())

    def through_cascade(self, sections: Array) -> Array:
        """First-order sections (b0, b1, a1), started in the state that the steady past would have left."""
        from scipy.signal import sosfilt  # by far the slowest part of SciPy to load

        tones = self.past
        delay = np.exp(-2j * np.pi * tones.frequencies)
        offset = self.samples[:, 0] - tones.at(0)  # whatever is not steady is taken to have stood still
        state = np.zeros((len(sections), len(self.samples), 2))
        for number, (b0, b1, a1) in enumerate(sections):
            before = tones.at(-1) + offset
            tones, offset = tones.scaled((b0 + b1 * delay) / (1 + a1 * delay)), offset * (b0 + b1) / (1 + a1)
            state[number, :, 0] = b1 * before - a1 * (tones.at(-1) + offset)
        sos = np.zeros((len(sections), 6))
        sos[:, [0, 1, 4]], sos[:, 3] = sections, 1
        return np.asarray(sosfilt(sos, self.samples, zi=state)[0])

    @cached_property
    def steady(self) -> Tones:
        """The steady part of the whole record."""
        past = self.past
        return past if self._opening == self.count or past.cycle else refit(self.samples, past)

    @cached_property
    def _rest(self) -> tuple[np.ndarray, int, float]:
        """The spectrum of all that is not steady, its length in samples, and its scale."""
        rest = self.samples - self.steady.samples(0, self.count)
        scale = max(float(rest.max()), -float(rest.min()))
        if scale <= 1e-6 * float(np.abs(self.steady.amplitudes[:, 1:]).max(initial=0)):
            return np.zeros((len(rest), 0)), 0, 0.0
        # The transform joins the end to the start, so each is continued, and one fades into the other.
        size = fft.next_fast_len(self.count + int(np.clip(2 * self.rate, 64, max(2**17, self.count // 8))), real=True)
        gap = size - self.count
        before = find_steady(rest[:, : self._opening])
        after = find_steady(rest[:, : -self._opening - 1 : -1])
        fade = 0.5 + 0.5 * np.cos(np.linspace(0, np.pi, gap))
        padded = np.empty((len(rest), size), np.float32)
        np.divide(rest, scale, out=padded[:, : self.count], casting="same_kind")
        padded[:, self.count :] = (
            fade * _lead_in(after, rest[:, -1], gap)[:, ::-1] + (1 - fade) * _lead_in(before, rest[:, 0], gap)
        ) / scale
        return fft.rfft(padded, overwrite_x=True), size, scale

    def parts_through(self, response: Response, corners: Sequence[float] = ()) -> tuple[Tones, Array | None]:
        """The steady part and the rest through an exact response, which may jump at `corners`."""
        tones = self.steady
        frequencies = tones.frequencies * self.rate
        # A tone on a corner must fall to the same side however the record was cut.
        doubt = max(2e-4, min(0.01, 0.6 / tones.cycle) if tones.cycle else 0)
        for corner in corners:
            nearest = np.abs(frequencies - corner).argmin()
            if abs(frequencies[nearest] - corner) <= doubt * corner:
                frequencies[nearest] = corner
        steady = tones.scaled(response(frequencies))
        spectrum, size, scale = self._rest
        if not size:
            return steady, None
        gains = response(fft.rfftfreq(size, 1 / self.rate))
        highest = float(np.abs(gains).max()) or 1.0
        rest = fft.irfft(spectrum * (gains / highest).astype(np.complex64), size, overwrite_x=True)
        return steady, rest[:, : self.count] * np.float64(scale * highest)

    def through(self, response: Response, corners: Sequence[float] = ()) -> Array:
        steady, rest = self.parts_through(response, corners)
        samples = steady.samples(0, self.count)
        return samples if rest is None else np.add(samples, rest, out=rest)

    def slowed(self) -> "Signal":
        """Block means, few enough to be cheap and fast enough to keep the mains apart from what is static."""
        block = max(1, min(int(self.rate / 1000), self.count // 2000))
        kept = self.samples[:, : self.count // block * block]
        return Signal(kept.reshape(len(kept), -1, block).mean(axis=2), self.rate / block)


def _lead_in(tones: Tones, first: Array, count: int) -> Array:
    return tones.samples(-count, count) + (first - tones.at(0))[:, None]


def squared_magnitude(samples: Array) -> Array:
    return np.asarray(np.einsum("ij,ij->j", samples, samples))


def highest_magnitude(samples: Array) -> tuple[float, float]:
    """The crest, found between samples where it is smooth; and the largest step beside it, as a share of it."""
    squares = squared_magnitude(samples)
    top = int(squares.argmax())
    crest = float(np.sqrt(squares[top]))
    if crest == 0:
        return 0.0, 0.0
    around = samples[:, max(0, top - 1) : top + 2]
    step = float(np.sqrt(squared_magnitude(np.diff(around)).max())) / crest
    if around.shape[1] == 3:
        before, _, after = np.sqrt(squared_magnitude(around))
        if min(before, after) > crest / 2 and (bend := 2 * crest - before - after) > 0:
            crest += float((after - before) ** 2 / (8 * bend))
    return crest, step
