"""A method on one series, and what each implementation has drawn for it so far."""

import zlib
from collections.abc import Callable
from functools import cached_property

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from tsboot_ref.adapters import BACKENDS, Adapter
from tsboot_ref.base.arrays import Floats, Ints
from tsboot_ref.base.errors import InputError
from tsboot_ref.base.threads import spans
from tsboot_ref.data.sample import Sample
from tsboot_ref.laws.exact import ExactLaw, exact_law
from tsboot_ref.methods import IndexMethod, Method
from tsboot_ref.methods.fixed_blocks import IID
from tsboot_ref.methods.independent import Sampled
from tsboot_ref.methods.laws import Copied, GridLaw, PositionLaw
from tsboot_ref.methods.method import Fitted
from tsboot_ref.methods.plan import column_of
from tsboot_ref.validation.effort import Effort
from tsboot_ref.validation.positions import (
    DrawCounter,
    Impossible,
    Locator,
    Tallies,
    count_events,
    weights,
)
from tsboot_ref.validation.summary import Estimates, Features, Summary

_PILOT_REPS = 4000
_NUMBERS_A_CALL = 400_000
#: The native side is cheap, so it draws this many times more, to spare a slower implementation.
NATIVE_SHARE = 3


def derived_seed(seed: int, *purpose: object) -> int:
    """An independent seed for each purpose; small enough for R."""
    words = [seed, *(zlib.crc32(str(part).encode(errors="replace")) for part in purpose)]
    return int(np.random.SeedSequence(words).generate_state(1)[0] >> 1)


class Trial:
    """What all implementations of one settled method on one series are held to."""

    def __init__(self, sample: Sample, method: Method, effort: Effort, series: str = "") -> None:
        self.sample, self.method, self.effort, self.series = sample, method, effort, series
        self.fitted = method.fitted(sample)
        self.plan = self.fitted.plan
        self.features = Features(sample)
        #: Whether resamples are copies of the series' rows.
        self.copies = isinstance(method, IndexMethod)
        self.burnt_in = self.plan.fit().get("burn-in", 0) > 0

    @cached_property
    def on_row_numbers(self) -> Fitted:
        return self.method.fitted(Sample(np.arange(float(self.sample.n))))

    @cached_property
    def exact(self) -> ExactLaw | None:
        try:
            return exact_law(self.plan, self.sample.n)
        except InputError:  # too long for a dense covariance
            return None

    @cached_property
    def position_law(self) -> PositionLaw | None:
        """The law of the positions in the pool, where resamples reveal them."""
        pool = self.plan.pool
        draws = self.plan.scheme.value_law(column_of(pool, 0), len(pool))
        return (
            draws.positions if self.plan.reveals_positions and isinstance(draws, Copied) else None
        )

    @cached_property
    def draw_law(self) -> PositionLaw | None:
        """The law of the positions behind a model's draws, unless a burn-in's length changes it."""
        scheme, n = self.plan.scheme, len(self.plan.pool)
        scheme = IID() if isinstance(scheme, Sampled) else scheme
        if self.position_law or not isinstance(scheme, IndexMethod):
            return None
        law = scheme.law(n, n)
        if isinstance(law, GridLaw):
            if law.shifted:  # a few draws need not show where their blocks begin
                return None
            steady = np.ptp(law.low) == np.ptp(law.choices) == 0
        else:
            steady = law.wrap
        return law if steady or not self.burnt_in else None

    @cached_property
    def period(self) -> int:
        """Steps' moments repeat with this period, in a phase that the burn-in's length sets."""
        law = self.draw_law
        return law.block_length if self.burnt_in and isinstance(law, GridLaw) else 1

    @cached_property
    def locator(self) -> Locator:
        magnitude = np.abs(self.sample.values.reshape(self.sample.n, -1)).max(axis=0)
        return Locator(self.plan.pool, magnitude)

    @cached_property
    def pilot(self) -> "Evidence":
        """A native run of fixed seed and size. It gives the scale of each margin beforehand."""
        pilot = Evidence(self, "pilot")
        pilot.draw(BACKENDS["native"], _PILOT_REPS, seed=0)
        return pilot

    def require_rearrangement(self, resamples: Floats) -> None:
        locator = self.locator
        ordered = np.sort(resamples.reshape(len(resamples), *locator.table.shape), axis=1)
        if (np.abs(ordered - np.sort(locator.table, axis=0)) > locator.tolerances).any():
            raise Impossible(
                "a resample must hold each value of the series once, and one does not."
            )


class _RunningAverage:
    def __init__(self, origin: Floats) -> None:
        self.origin, self.count = origin, 0
        self.sums, self.squares = np.zeros_like(origin), np.zeros_like(origin)

    def add(self, rows: Floats) -> None:
        shifted = rows - self.origin
        self.sums += shifted.sum(axis=0)
        self.squares += np.einsum("ij,ij->j", shifted, shifted)
        self.count += len(rows)

    def estimates(self) -> Estimates:
        mean = self.sums / self.count
        spreads = np.sqrt(np.maximum(self.squares / self.count - mean * mean, 0))
        return Estimates(self.origin + mean, spreads, self.count)


class Evidence:
    """One implementation's resamples for a trial, reduced as they arrive.

    One that is only a reference for others need not have its positions counted (`with_law`).
    """

    def __init__(self, trial: Trial, name: str, with_law: bool = True) -> None:
        self.trial, self.name, self.with_law = trial, name, with_law
        self.reps = 0
        #: The first thing seen that the method cannot produce.
        self.impossible: str | None = None
        self.tallies: Tallies = {}
        self._averages: dict[str, _RunningAverage] = {}
        self._features: list[dict[str, Floats]] = []
        self._summary: Summary | None = None
        self._draw_counter: DrawCounter | None = None

    @classmethod
    def recorded(cls, trial: Trial, name: str, summary: Summary) -> "Evidence":
        evidence = cls(trial, name, with_law=False)
        evidence.reps, evidence._summary = summary.reps, summary
        return evidence

    @property
    def features(self) -> dict[str, Floats]:
        if len(batches := self._features) > 1:
            self._features = [{k: np.concatenate([b[k] for b in batches], -1) for k in batches[0]}]
        return self._features[0]

    @property
    def summary(self) -> Summary:
        if self._summary is None or self._summary.reps != self.reps:
            self._summary = self.trial.features.summarise(self.features)
        return self._summary

    @property
    def averages(self) -> dict[str, Estimates]:
        """What the `law` check averages, by quantity."""
        return {name: running.estimates() for name, running in self._averages.items()}

    def draw(self, adapter: Adapter, total: int, seed: int) -> None:
        """Top up to `total` replicates. An index method resamples row numbers, which cannot tie."""
        trial, n = self.trial, self.trial.sample.n
        fitted = trial.on_row_numbers if trial.copies else trial.fitted

        def batch(count: int, call_seed: int) -> Floats:
            return adapter.open(fitted, n, count, call_seed).values(0, count)

        self.fill(batch, total, seed, are_positions=trial.copies)

    def fill(
        self,
        batch: Callable[[int, int], Floats],
        total: int,
        seed: int,
        are_positions: bool = False,
    ) -> None:
        """Top up to `total` replicates from `batch(count, seed)`, with a new seed for each call."""
        size = max(10, _NUMBERS_A_CALL // self.trial.sample.values.size)
        for _, count in spans(total - self.reps, size):
            if self.impossible:
                return
            try:
                drawn = batch(count, derived_seed(seed, self.name, self.reps))
                if are_positions:
                    self._add_positions(drawn)
                else:
                    self._add(drawn)
            except Impossible as error:
                self.impossible = str(error)

    def _add_positions(self, drawn: Floats) -> None:
        sample = self.trial.sample
        positions = drawn.astype(np.int64)
        if (positions != drawn).any() or positions.min() < 0 or positions.max() >= sample.n:
            raise Impossible("a resample holds a value that is not in the series.")
        self._add(sample.values[positions], positions)

    def _add(self, resamples: Floats, positions: Ints | None = None) -> None:
        trial = self.trial
        draws = trial.plan.recover(resamples)
        if trial.plan.keeps_values:
            trial.require_rearrangement(resamples)
        if trial.plan.keeps_amplitudes:
            self._require_amplitudes(resamples)
        if self.with_law and trial.position_law and draws is not None:
            positions = trial.locator.positions(draws) if positions is None else positions
            if positions is not None:
                self._count(trial.position_law, positions)
        elif self.with_law and trial.draw_law and draws is not None:
            self._count_draws(trial.draw_law, draws)
        if not trial.copies:
            for name, rows in _model_features(trial, resamples, draws).items():
                self._average(name, rows)
        self._features.append(trial.features.measure(resamples))
        self.reps += len(resamples)

    def _require_amplitudes(self, resamples: Floats) -> None:
        locator, n = self.trial.locator, self.trial.sample.n
        found = np.fft.rfft(resamples.reshape(len(resamples), *locator.table.shape), axis=1)
        gaps = np.abs(np.abs(found) - np.abs(np.fft.rfft(locator.table, axis=0))) / n
        if len(changed := np.flatnonzero((gaps > locator.tolerances).any(axis=(0, 2)))):
            names = {0: "frequency 0, which is the mean", n / 2: "the top frequency"}
            raise Impossible(
                f"a resample must keep every Fourier amplitude, but {len(changed)} of "
                f"{found.shape[1]} change, the first at "
                f"{names.get(int(changed[0]), f'frequency {changed[0]}')}."
            )

    def _count(self, law: PositionLaw, positions: Ints) -> None:
        n = len(self.trial.plan.pool)
        self._tally(count_events(law, positions, n))
        self._average("weights", weights(positions, n))

    def _count_draws(self, law: PositionLaw, draws: Floats) -> None:
        if self._draw_counter is None:
            self._draw_counter = DrawCounter(self.trial.locator, law, self.trial.burnt_in, draws)
        self._tally(self._draw_counter.count(draws))

    def _tally(self, counted: Tallies) -> None:
        for quantity, tallies in counted.items():
            if quantity in self.tallies:
                tallies = [a + b for a, b in zip(self.tallies[quantity], tallies, strict=True)]
            self.tallies[quantity] = tallies

    def _average(self, name: str, rows: Floats) -> None:
        self._averages.setdefault(name, _RunningAverage(rows[0].copy())).add(rows)


DRAW_FEATURES = (
    "mean",
    "mean square",
    "mean cube",
    "mean fourth power",
    "mean product with the next",
    "mean product of squares with the next",
    "squared mean",
)


def _model_features(trial: Trial, resamples: Floats, draws: Floats | None) -> dict[str, Floats]:
    """For methods that make new values: each time's level and spread, the spectrum, the draws."""
    count, features = len(resamples), trial.features
    table = resamples.reshape(count, trial.sample.n, -1).transpose(0, 2, 1)
    exact = trial.exact if trial.period == 1 else None
    levels = np.array([c.means for c in exact.columns]) if exact else features.centres[:, None]
    deviations = (table - levels) / features.scales[:, None]
    spectrum = np.fft.rfft(deviations)[..., 1:]
    found = {
        "level": _over_periods(deviations, trial.period),
        "spread": _over_periods(deviations * deviations, trial.period),
        "boundary": deviations[..., 0] * np.roll(deviations[..., -1], 1, axis=0),
        "spectrum": np.abs(spectrum) / np.sqrt(trial.sample.n),
    }
    if draws is not None and draws.shape[1] > 1 and not trial.position_law:
        z = draws.reshape(count, -1) / (trial.plan.pool.std() or 1.0)
        found["draws"] = _draw_features(z)
    return {name: rows.reshape(count, -1) for name, rows in found.items()}


def _over_periods(steps: Floats, period: int) -> Floats:
    return steps if period == 1 else sliding_window_view(steps, period, axis=-1).mean(axis=-1)


def _draw_features(z: Floats) -> Floats:
    z2, mean = z * z, z.mean(axis=1)
    pairs = ((z, z), (z2, z), (z2, z2), (z[:, 1:], z[:, :-1]), (z2[:, 1:], z2[:, :-1]))
    products = (np.einsum("ij,ij->i", a, b) / a.shape[1] for a, b in pairs)
    return np.column_stack([mean, *products, mean**2])
