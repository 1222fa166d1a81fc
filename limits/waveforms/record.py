"""One waveform at a point: what it adds to each check, and what to say about it."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from limits.indexes.exposures import Exposure, Label, no_limit
from limits.indexes.sums import Basis
from limits.indexes.weights import CREST_BAND, Weight, convert, uncovered
from limits.law.catalogue import PUBLIC_REGIME, get_regime
from limits.law.regime import Regime, Rule, Table
from limits.measurements.corrections import correction_of
from limits.measurements.readings import METHODS, Waveform
from limits.notation.emissions import Band
from limits.notation.numbers import is_over
from limits.results import Caution, Check, Note
from limits.waveforms.content import hides_content
from limits.waveforms.crest import crest_of, highest_magnitude, squared_magnitude
from limits.waveforms.doubts import cuts_a_pulse, is_clipped
from limits.waveforms.ends import is_cut
from limits.waveforms.noise import noise_floor, noise_index
from limits.waveforms.signal import Signal
from limits.waveforms.spectrum import Spectrum
from limits.waveforms.static import below_one_hertz, highest_mean
from limits.waveforms.weighting import corners, inverse_level, method_for, weighted
from limits.wording import caution, in_words, note

SIGNIFICANT = 0.05  # of the record's peak; less outside a regime's range is offset and noise
COMPARED = (0.2, 5.0)  # further from 1 than this, the other method is not run
COARSE = 0.18  # the step beside a crest at ten samples a period
EARTHS_FIELD = 25e-6  # at its weakest, in tesla
NOISY = 0.1  # of a level; noise with a lower index of its own drives nothing
NOISY_SHARE = 0.2  # of the record's index


class RadioContent(NamedTuple):
    """The content within a radio table, in units of its level."""

    mean_square: float
    crest: float


class Record:
    def __init__(self, waveform: Waveform) -> None:
        self.waveform = waveform
        self.quantity = waveform.quantity
        self.top = waveform.reach
        samples, self._hides_content = np.ascontiguousarray(waveform.samples, float), False
        if self.top < waveform.sample_rate / 2:
            spectrum = Spectrum(samples, waveform.sample_rate)
            samples = np.ascontiguousarray(spectrum.up_to(self.top))
            self._hides_content = hides_content(spectrum, self.quantity, self.top)
        self.signal = Signal(samples, waveform.sample_rate)
        self.peak = crest_of(samples)[1]
        self.content = _Content(self, (waveform.method,))
        self._weighted: dict[tuple[Rule, str], tuple[float, float]] = {}
        self._radio: dict[Rule, RadioContent] = {}

    def exposures(self) -> list[Exposure]:
        return [self.content] if self.quantity == "E" else [self.content, *self._as_static(self.static)]

    def group_exposures(self) -> list[Exposure]:
        """As workers at particular risk meet it: the public levels name no method, and a plateau is a static field."""
        content = _Content(self, METHODS)
        if self.quantity == "E":
            return [content]
        return [content, *self._as_static(max(self.static, min(self.peak, highest_mean(self._slow))))]

    def _as_static(self, value: float) -> list[Exposure]:
        if self._in_si(value) <= min(1e-6, 1e-3 * self._in_si(self.peak)):
            return []
        return [_Static(replace(self.waveform.part(value, 0, 0), near_body=False, overload=False))]

    def _in_si(self, value: float) -> float:
        return value if self.quantity == "E" else convert(value, self.quantity, "B")

    def summary(self) -> dict[str, Any]:
        return {
            "samples": self.signal.count,
            "sample_rate_hz": self.signal.rate,
            "bandwidth_hz": self.waveform.bandwidth,
            "peak": self._in_si(crest_of(self.waveform.samples)[1]) / correction_of(self.waveform),
            "method": self.waveform.method,
        }

    @cached_property
    def _doubt_about_ends(self) -> str | None:
        if self.signal.is_too_short():
            return "short_record"
        samples = self.signal.samples
        return "cut_pulse" if is_cut(samples, self.signal.rate) or cuts_a_pulse(samples, self.signal.steady) else None

    @property
    def shortfalls(self) -> list[str]:
        """The codes of the cautions that make the record a lower bound."""
        codes = [self._doubt_about_ends, "above_bandwidth" if self._hides_content else None]
        return [code for code in codes if code]

    @property
    def is_lower_bound(self) -> bool:
        """The true indexes may be higher, so the record can show that a level is exceeded but not that it is met."""
        return bool(self.shortfalls)

    def table(self, rule: Rule) -> Table | None:
        table = rule.table_for(self.waveform.body_part)
        return table if table and self.quantity in rule.kind.quantities and table.low < self.top else None

    def method(self, rule: Rule, table: Table) -> str:
        return method_for(rule, table, self.quantity, self.waveform.method)

    def weighted_peak(self, rule: Rule, table: Table, method: str) -> float:
        method = method_for(rule, table, self.quantity, method)
        if (rule, method) not in self._weighted:
            self._weighted[rule, method] = highest_magnitude(weighted(self.signal, rule, table, self.quantity, method))
        return self._weighted[rule, method][0]

    def radio(self, rule: Rule, table: Table) -> RadioContent:
        if rule not in self._radio:
            response = inverse_level(rule, table, self.quantity)
            steady = self.signal.steady_through(response, corners(table))
            rest = self.signal.add_rest(response, np.zeros_like(self.signal.samples))
            squares = squared_magnitude(steady.samples(0, self.signal.count) + rest)
            # A steady tone's mean square is known exactly, even from a record cut in mid-period.
            unsteady = float(squared_magnitude(rest).mean())
            mean = steady.mean_square() + unsteady if unsteady < 0.05 * steady.mean_square() else float(squares.mean())
            self._radio[rule] = RadioContent(mean, math.sqrt(squares.max()))
        return self._radio[rule]

    @cached_property
    def _slow(self) -> Signal:
        return self.signal.slowed()

    @cached_property
    def static(self) -> float:
        """The highest magnitude of the content below 1 Hz."""
        return min(self.peak, below_one_hertz(self._slow))

    @property
    def has_static_content(self) -> bool:
        """Whether the record shows a lasting level, which only a probe that passes static fields can do."""
        level = float(np.linalg.norm(self._slow.steady.amplitudes[:, 0].real))
        # A brief pulse has a little content below 1 Hz too, whatever the probe.
        is_lasting = min(level, self.static) > SIGNIFICANT * self.peak or self.static > self.peak / 4
        return is_lasting and not self._doubt_about_ends

    @cached_property
    def has_radio_content(self) -> bool:
        """More above 100 kHz than rounding and faint noise, judged by the strict public level."""
        rule = get_regime(PUBLIC_REGIME).rules["thermal"]
        table = self.table(rule)
        return table is not None and self.radio(rule, table).crest > 1e-3

    def has_content(self, low: float, high: float) -> bool:
        if high <= 1:
            return self.static > SIGNIFICANT * self.peak
        inside = self.signal.through(
            lambda hertz: (((hertz > low) | (low == 0)) & (hertz < high)).astype(complex), [low, high]
        )
        return math.sqrt(squared_magnitude(inside).max()) > SIGNIFICANT * self.peak

    def cautions(self, regime: Regime) -> Iterator[Caution]:
        codes = self.shortfalls
        if any(is_clipped(axis) for axis in self.waveform.samples):
            codes.insert(0, "clipping")
        steps = [step for (rule, _), (_, step) in self._weighted.items() if rule in regime.rules.values()]
        if self.waveform.bandwidth is None and self._is_driven_by_noise(regime):
            codes.append("noise_floor")
        if max(steps, default=0) > COARSE:
            codes.append("sample_rate")
        return map(caution, codes)

    def _is_driven_by_noise(self, regime: Regime) -> bool:
        noise = noise_floor(self.signal.samples)
        for rule in (*regime.rules.values(), *get_regime(PUBLIC_REGIME).rules.values()):
            if not (table := self.table(rule)) or not (rule.kind.stimulation or rule.kind.total == "thermal"):
                continue
            if (own := noise_index(noise, self.signal, rule, table, self.quantity)) < NOISY:
                continue
            if rule.kind.stimulation:
                index = self.weighted_peak(rule, table, self.waveform.method)
            else:
                index = self.radio(rule, table).mean_square
            if own > NOISY_SHARE * index:
                return True
        return False

    def notes(self, regime: Regime, checks: list[Check], basis: Basis) -> Iterator[Note]:
        method = self.waveform.method
        rules = [rule for rule in regime.rules.values() if rule.kind.stimulation]
        used = {method_for(rule, table, self.quantity, method) for rule in rules if (table := self.table(rule))}
        yield note("by_both_methods") if len(used) > 1 else note("by_one_method", method=next(iter(used), method))
        yield note("up_to_bandwidth" if self.top < self.signal.rate / 2 else "up_to_half_the_rate", hertz=self.top)
        if self.signal.count / self.signal.rate < 0.0199:
            yield note("shorter_than_mains")
        (other,) = set(METHODS) - {method}
        raised = self.content.uncertainty_factor if basis.uncertainty else 1.0
        for check in checks:
            rule = regime.rules[check.id]
            table = self.table(rule)
            if table and rule.kind.stimulation and COMPARED[0] < check.index < COMPARED[1]:
                change = self.weighted_peak(rule, table, other) - self.weighted_peak(rule, table, method)
                if is_over(index := check.index + raised * change) != check.over:
                    yield note("other_method_differs", title=check.title, method=other, index=index)


class _Content(Exposure):
    """Everything in a record from 1 Hz up, as one component."""

    is_overall = True

    def __init__(self, record: Record, methods: tuple[str, ...]) -> None:
        super().__init__(replace(record.waveform.part(record.peak, *CREST_BAND), detector="peak"))
        self.record = record
        self._methods = methods  # the highest counts

    @property
    def label(self) -> Label:
        return self.reading.source, None

    @property
    def seen(self) -> Band | None:
        probe, waveform = self.origin.probe, self.record.waveform
        if not self.origin.is_possible:
            return None
        # Nothing slower than one period in the record is seen.
        lowest = max(1.0, 1 / waveform.seconds)
        return Band(lowest, min(waveform.reach, CREST_BAND[1])).within(probe)

    @property
    def is_lower_bound(self) -> bool:
        return self.reading.overload or self.record.is_lower_bound

    def weights(self, rule: Rule, *, averaging: bool = True) -> tuple[Weight, ...]:
        record = self.record
        if not (table := record.table(rule)):
            return ()
        exponent = 1
        if rule.kind.stimulation:
            ratio, used = max((record.weighted_peak(rule, table, method), method) for method in self._methods)
            method = in_words("by_weighted_peak", method=method_for(rule, table, record.quantity, used))
        elif rule.kind.total == "thermal" and record.has_radio_content:
            mean, crest = record.radio(rule, table)
            ratio = mean if averaging else max(mean, crest**2 / 2)
            exponent = 2
            method = in_words("by_radio_content", hertz=table.low)
        elif rule.id == "peak" and record.has_radio_content:
            ratio = record.radio(rule, table).crest
            method = in_words("by_radio_crest")
        else:
            return ()
        coefficient = ratio / record.peak**exponent if record.peak else 0.0
        window, adds = rule.window(table.low), rule.fields_add_up_to is not None
        return (Weight(coefficient, exponent, table.citation, window=window, adds=adds, method=method),)

    def gap(self, regime: Regime) -> Note | None:
        record, rules = self.record, tuple(regime.rules.values())
        if not any(self.weights(rule) for rule in rules):
            return no_limit(regime, self.reading, 0, record.top)
        if shortfalls := record.shortfalls:
            return note(f"{shortfalls[0]}_is_lower_bound", reading=self.label)
        low = 0.0
        while low < record.top and (stretch := uncovered(rules, self.profile._replace(low=low, high=record.top))):
            if record.has_content(*stretch):
                return no_limit(regime, self.reading, *stretch)
            low = stretch[1]
        if regime.incomplete_above is not None and record.top > regime.incomplete_above and record.has_radio_content:
            public = get_regime(PUBLIC_REGIME).rules["thermal"]
            heats = record.radio(public, public.tables[0]).mean_square > 0.01
            if heats or record.has_content(regime.incomplete_above, math.inf):
                return note("as_written", text=regime.incomplete_note)
        return None


class _Static(Exposure):
    """The content below 1 Hz. A stimulation table that starts at 0 Hz has had it through its filter already."""

    @property
    def seen(self) -> Band | None:
        """With no probe named, a faint offset does not show that the probe passes a static field."""
        is_faint = convert(self.reading.value, self.reading.quantity, "B") < EARTHS_FIELD
        return None if is_faint and self.origin.probe is None else super().seen

    def weights(self, rule: Rule, *, averaging: bool = True) -> tuple[Weight, ...]:
        return () if rule.kind.stimulation else super().weights(rule)

    def gap(self, regime: Regime) -> Note | None:
        return None
