"""Run candidates on each fitted model's series, and count how often they cover."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import betaln, expit

from tsboot_ref.assessment.models import Fitted
from tsboot_ref.base.arrays import Floats
from tsboot_ref.inference.intervals import FROM_SERIES
from tsboot_ref.inference.statistics import Statistic
from tsboot_ref.methods import IID, Method
from tsboot_ref.studies.chunk import Chunk, Measure, Recipe, compute
from tsboot_ref.studies.series import Simulator

#: The share of plausible models whose coverage lies in a range.
RANGE = 0.9
_DRAWS = 4000

#: A method, or None for a kind of interval that no method changes, and the kind.
Trial = tuple[Method | None, str]


def trial(method: Method, interval: str) -> Trial:
    return None if interval in FROM_SERIES else method, interval


@dataclass(frozen=True)
class Outcome:
    """Whether an interval covered, and its width, for each (model, series). NaN is no interval."""

    hits: np.ndarray
    widths: Floats

    @property
    def coverage(self) -> float:
        return float(self.hits.mean())

    @property
    def width(self) -> float:
        usable = self.widths[np.isfinite(self.widths)]
        return float(np.median(usable)) if usable.size else np.nan

    def range(self) -> tuple[float, float]:
        """Where the coverage of one more plausible model would lie.

        The models' coverages are taken to follow a beta law, whose mean and spread are known only
        through their hits. So Monte Carlo error counts once, and not again as a model's own.
        """
        series, rng = self.hits.shape[1], np.random.default_rng(0)
        hits, models = np.unique(self.hits.sum(axis=1), return_counts=True)
        odds = np.log((self.hits.sum() + 0.5) / ((~self.hits).sum() + 0.5))
        means = expit(odds + np.linspace(-1.5, 1.5, 61))[:, None]
        totals = 1 / np.linspace(0.01, 0.8, 40) ** 2 - 1  # even in the standard deviation
        a, b = (means * totals).reshape(-1, 1), ((1 - means) * totals).reshape(-1, 1)
        likelihood = (betaln(a + hits, b + series - hits) - betaln(a, b)) @ models
        weights = np.exp(likelihood - likelihood.max())
        drawn = rng.choice(len(weights), _DRAWS, p=weights / weights.sum())
        low, high = np.quantile(rng.beta(a[drawn], b[drawn]), [(1 - RANGE) / 2, (1 + RANGE) / 2])
        return min(float(low), self.coverage), max(float(high), self.coverage)


@dataclass(frozen=True)
class Experiment:
    """One value, among `width`, of a statistic, on `series` series of `n` from each model."""

    models: Sequence[Fitted]
    truths: Floats
    statistic: Statistic
    value: int
    width: int
    n: int
    series: int
    reps: int
    level: float
    seed: int

    def run(
        self, trials: Sequence[Trial], advance: Callable[[int, int], None] = lambda *_: None
    ) -> dict[Trial, Outcome]:
        """Every trial sees the same series. `advance(done, total)` is called after each model."""
        keys = tuple(map(str, range(self.width)))
        measures = {
            method: Measure(self.statistic, keys, tuple(k for m, k in trials if m == method))
            for method, _ in trials
        }
        limits: dict[Trial, list[Floats]] = {each: [] for each in trials}
        for done, model in enumerate(self.models, 1):
            for method, measure in measures.items():
                rows = compute(Chunk("", self._recipe(model, method), (measure,), 0, self.series))
                for kind in measure.intervals:
                    cell = rows.of(measure, kind).start + self.value
                    ends = [rows.columns[end][cell] for end in ("low", "high")]
                    limits[method, kind].append(np.array(ends))
            advance(done, len(self.models))
        return {each: self._outcome(*np.swapaxes(ends, 0, 1)) for each, ends in limits.items()}

    def _recipe(self, model: Fitted, method: Method | None) -> Recipe:
        drawn, reps = (method, self.reps) if method else (IID(), 2)
        simulator = Simulator(self.seed, model, self.n)
        return Recipe(simulator, drawn, "native", reps, self.level, "r", "block")

    def _outcome(self, low: Floats, high: Floats) -> Outcome:
        truths = self.truths[:, None]
        return Outcome((low <= truths) & (truths <= high), high - low)
