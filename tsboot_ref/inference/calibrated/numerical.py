"""The influence series of any function, from at most 864 calls however long the series is."""

import math
from functools import cached_property
from itertools import combinations, pairwise

import numpy as np

from tsboot_ref.base.arrays import Floats, Ints
from tsboot_ref.data.sample import Sample
from tsboot_ref.inference.calibrated.linear import (
    PLAIN,
    Linear,
    columns,
    evaluate,
    half_sample_bias,
    without_line,
)
from tsboot_ref.inference.statistics import Statistic

#: A longer series is taken in this many runs of consecutive observations.
MOST_RUNS = 256
_PARTS = 8
#: Every way to split the parts into two halves, as the half that holds the first.
_HALVES = np.array(
    [np.isin(range(_PARTS), (0, *rest)) for rest in combinations(range(1, _PARTS), _PARTS // 2 - 1)]
)
#: Correlations with the halves: above the first an influence series is good, below the second bad.
_GOOD, _BAD = 0.98, 0.5
_BATCH = 2**18
_POSITIONAL = (
    "the statistic depends on where in time each observation lies, or fails on part of the series, "
    "so the interval treats the series as a straight line plus noise, and is rough. For a line's "
    'slope, use the statistic "trend".'
)
_EXTREME = (
    "the statistic rests on three observations or fewer, as a maximum does, so it is far from "
    "normal. Use a quantile further from the end, or a model of extremes."
)
_UNEXPLAINED = (
    "the statistic does not behave like an average: as with a maximum or a mode, what single "
    "observations add does not foretell how parts of the series differ. Treat the limits as rough."
)


def numerical(statistic: Statistic, sample: Sample, estimate: Floats) -> list[Linear]:
    """One `Linear` for each value of a bound statistic."""
    steady = _AtFullLength(statistic, sample, estimate)
    trials, biases = _Trials(steady, sample), half_sample_bias(steady, sample, PLAIN)
    return [trials.linear(at, estimate, bias) for at, bias in enumerate(biases)]


class _AtFullLength(Statistic):
    """A statistic that grows as a power of the length, as a sum does, scaled to the series' own."""

    def __init__(self, statistic: Statistic, sample: Sample, estimate: Floats) -> None:
        self.statistic, self.name, self.n = statistic, statistic.name, sample.n
        twice, thrice = (
            np.log(evaluate(statistic, sample, np.arange(laps * self.n)[None])[0] / estimate)
            / np.log(laps)
            for laps in (2, 3)
        )
        nearest = np.round(2 * twice) / 2
        is_power = np.maximum(np.abs(twice - nearest), np.abs(thrice - nearest)) < 0.03
        self.powers = np.where(is_power, nearest, 0.0)

    def labels(self, sample: Sample) -> list[str] | None:
        return self.statistic.labels(sample)

    def on_values(self, batch: Floats, sample: Sample) -> Floats:
        return self.statistic.on_values(batch, sample) * (self.n / batch.shape[1]) ** self.powers


class _Trials:
    """Changes to a series, and what they do to the statistic. Tables are (runs, values)."""

    def __init__(self, statistic: Statistic, sample: Sample) -> None:
        self.statistic, self.sample = statistic, sample
        self.runs = min(sample.n, MOST_RUNS)
        self.edges = np.arange(self.runs + 1) * sample.n // self.runs
        self.sizes, self.sources = np.diff(self.edges), columns(sample)

    def linear(self, at: int, estimate: Floats, bias: float) -> Linear:
        """For the value at this position, from the first influence series that explains it."""
        influence, doubt = self.jackknife[:, at], ""
        factor, correlation = self._against_halves(influence, at)
        if _rests_on_few(influence):
            doubt = _EXTREME
        elif self._ignores_order(at):
            if correlation < _GOOD:
                trial = self._against_halves(self.repeated[:, at], at)
                if trial[1] > correlation:
                    influence, (factor, correlation) = self.repeated[:, at], trial
            doubt = _UNEXPLAINED if correlation < _BAD else ""
        elif correlation < _BAD or self._turning_matters(at):
            influence = (estimate[at] - self.on_the_line[:, at]) * self.runs
            return Linear(estimate[at], influence, PLAIN.back, doubt=_POSITIONAL)
        # Halves also understate a statistic that a short series confines, such as a skewness.
        influence = max(factor, min(1.25 * factor, 1)) * influence
        return Linear(estimate[at], influence, PLAIN.back, self.sources, bias, doubt=doubt)

    @cached_property
    def turned(self) -> Floats:
        """The statistic when the series is turned round a circle, so that each run comes last."""
        return self._stretches(np.full(self.runs, self.sample.n))

    @cached_property
    def jackknife(self) -> Floats:
        """What each run adds when it comes last.

        Deleting it from the middle would join its neighbours, and so mislead about any statistic
        of lagged values. For other statistics, this is the ordinary jackknife.
        """
        kept = self.sample.n - self.sizes
        return self._centred((self.turned - self._stretches(kept)) * kept[:, None])

    @cached_property
    def repeated(self) -> Floats:
        """What √n copies of each run add. Unlike a deletion, they move a quantile many places."""
        n = self.sample.n
        extra = np.arange(max(math.isqrt(n), self.sizes.max()))
        values = []
        for runs in self._batches(np.arange(self.runs)):
            copies = self.edges[runs, None] + extra % self.sizes[runs, None]
            positions = np.hstack([np.tile(np.arange(n), (len(runs), 1)), copies])
            values.append(evaluate(self.statistic, self.sample, positions))
        changes = (np.concatenate(values) - self.turned) * (1 + n / len(extra))
        return self._centred(changes * self.sizes[:, None])

    @cached_property
    def on_the_line(self) -> Floats:
        """The statistic when each run is put on the series' line. Nothing moves in time."""
        found = []
        for start, end in pairwise(self.edges):
            values = self.sample.values.copy()
            values[start:end] -= self._residuals[start:end]
            found.append(self.statistic.on_values(values[None], self.sample)[0])
        return np.array(found)

    @cached_property
    def _residuals(self) -> Floats:
        return without_line(self.sample.values, self.sample.time())

    def _centred(self, totals: Floats) -> Floats:
        """From each run's total influence to a series with the same mean."""
        n = self.sample.n
        return (totals - self.sizes[:, None] * totals.sum(axis=0) / n) * self.runs / n

    def _batches(self, runs: Ints) -> list[Ints]:
        return np.array_split(
            runs, min(len(runs), 1 + len(runs) * self.sample.values.size // _BATCH)
        )

    def _stretches(self, lengths: Ints) -> Floats:
        """The statistic of the stretch of the circle, of these lengths, that follows each run."""
        found = [
            evaluate(self.statistic, self.sample, self.edges[runs + 1, None] + np.arange(length))
            for length in np.unique(lengths)
            for runs in self._batches(np.flatnonzero(lengths == length))
        ]
        return np.concatenate(found)[np.argsort(np.argsort(lengths, kind="stable"))]

    def _ignores_order(self, at: int) -> bool:
        turned, influence = self.turned[:, at], self.jackknife[:, at]
        rounding = 1e-12 * np.abs(turned).max() + 1e-6 * np.abs(influence).max() / self.runs
        return bool(np.ptp(turned) <= rounding)

    def _turning_matters(self, at: int) -> bool:
        """Whether where the series starts moves it about as much as which half of it is used."""
        if self.runs < 2 * _PARTS:
            return False
        return bool(self.turned[:, at].std() > self._halves[0][:, at].std() / 2)

    @cached_property
    def _halves(self) -> tuple[Floats, Floats]:
        """For each split, how its halves' statistics differ, and each run's weight in that."""
        n, runs, differences, weights = self.sample.n, self.runs, [], []
        part_of_run = np.arange(runs) * _PARTS // runs
        for number, half in enumerate(_HALVES):
            first, chosen = number * runs // len(_HALVES), half[part_of_run]
            positions = self.edges[first] + np.arange(n)
            kept = np.repeat(chosen, np.roll(self.sizes, -first))
            one, other = (
                evaluate(self.statistic, self.sample, positions[None, side])[0]
                for side in (kept, ~kept)
            )
            differences.append(one - other)
            weights.append(np.roll(np.where(chosen, 1 / kept.sum(), -1 / (~kept).sum()), first))
        return np.array(differences), np.array(weights) * n / runs

    def _against_halves(self, influence: Floats, at: int) -> tuple[float, float]:
        """How halves of the series really differ, against what an influence series predicts: the
        ratio of their sizes, and their correlation.

        One observation says little about a quantile's density, but half do (Shao and Wu 1989).
        """
        if self.runs < 2 * _PARTS:
            return 1.0, float(np.isfinite(influence).all())
        differences, weights = self._halves
        usable, unit = np.isfinite(differences[:, at]), np.abs(influence).max()
        seen, predicted = differences[usable, at] / unit, weights[usable] @ influence / unit
        size_seen, size_predicted = np.linalg.norm(seen), np.linalg.norm(predicted)
        correlation = float(seen @ predicted / (size_seen * size_predicted))
        return (
            (float(size_seen / size_predicted), correlation)
            if math.isfinite(correlation)
            else (1.0, 0.0)
        )


def _rests_on_few(influence: Floats) -> bool:
    offsets = np.abs(influence - np.median(influence))
    squares = np.sort(offsets / offsets.max()) ** 2
    return bool(len(squares) > 10 and squares[-3:].sum() > 0.999 * squares.sum())
