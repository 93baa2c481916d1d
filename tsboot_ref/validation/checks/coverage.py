"""The `coverage` check: intervals of two implementations, paired on the same simulated series."""

from collections.abc import Iterator
from functools import cache

import numpy as np

from tsboot_ref.adapters import Adapter
from tsboot_ref.api import settle
from tsboot_ref.base.arrays import Floats
from tsboot_ref.base.errors import InputError
from tsboot_ref.data.sample import Sample
from tsboot_ref.inference import intervals
from tsboot_ref.inference.statistics import as_statistic
from tsboot_ref.methods import Method
from tsboot_ref.methods.plan import Plan
from tsboot_ref.studies.processes import Arma
from tsboot_ref.validation.effort import Effort
from tsboot_ref.validation.evidence import derived_seed
from tsboot_ref.validation.findings import Measurement
from tsboot_ref.validation.summary import ROUNDING

# Short series and few replicates: agreement needs many series, and R pays for every block.
N, BLOCK_LENGTH, REPS, LEVEL = 30, 6, 79, 0.95
PHI = 0.3
CHUNK = 25
#: Native bootstraps of each series. They cost little, and nearly halve a peer's work.
NATIVE_RUNS = 9
_PROCESS = Arma(ar=[PHI])


@cache
def simulated(chunk: int) -> Floats:
    """The same series in every run, like the bundled ones, so that R can be recorded."""
    return _PROCESS.simulate(N, CHUNK, np.random.default_rng([N, chunk]))


class Coverage:
    """One method's percentile intervals, by implementation. NaN marks a series that has none."""

    def __init__(self, method: Method, statistic: str) -> None:
        self.method, self.statistic = method, as_statistic(statistic)
        truth = _PROCESS.true_value(statistic)
        assert truth is not None
        self.truth = truth
        self.chunks: dict[str, dict[int, Floats]] = {}

    def plans(self, chunk: int) -> list[Plan | None]:
        """None where the method refuses a series, as it does an explosive fit."""

        def plan(sample: Sample) -> Plan | None:
            try:
                return settle(sample, self.method).plan(sample)
            except InputError:
                return None

        return [plan(Sample(series)) for series in simulated(chunk)]

    def draw(self, adapter: Adapter, chunk: int, plans: list[Plan | None], seed: int) -> None:
        runs = NATIVE_RUNS if adapter.name == "native" else 1
        reps = runs * REPS
        replicates = np.full((CHUNK, reps), np.nan)
        for row, plan in enumerate(plans):
            if plan:
                own_seed = derived_seed(seed, self.method.spec, adapter.name, chunk, row)
                resamples = adapter.open(plan, N, reps, own_seed).values(0, reps)
                replicates[row] = self.statistic.on_values(resamples, Sample(resamples[0]))[:, 0]
        table = intervals.Distributions(np.zeros(CHUNK * runs), replicates.reshape(-1, REPS))
        found = intervals.limits(table, LEVEL, "percentile")
        self.chunks.setdefault(adapter.name, {})[chunk] = found.reshape(CHUNK, -1)

    def limits(self, name: str) -> Floats:
        """Of shape (series, runs, 2)."""
        chunks = self.chunks[name]
        table = np.vstack([chunks[chunk] for chunk in sorted(chunks)])
        return table.reshape(len(table), -1, 2)

    def hits(self, limits: Floats) -> Floats:
        """1 where the interval holds the true value; a missing interval is a miss."""
        return ((limits[..., 0] <= self.truth) & (self.truth <= limits[..., 1])) * 1.0

    def measure(self, peer: str, effort: Effort) -> Iterator[Measurement]:
        """Native against `peer`."""
        own, other = self.limits("native"), self.limits(peer)
        own, other = own[: len(other)], other[: len(own)]
        yield _hit_rates(self.hits(own), self.hits(other)[:, 0], effort.probability)
        yield _widths(np.diff(own).mean(axis=(1, 2)), np.diff(other)[:, 0, 0], effort.relative)


def exchange_p(runs: Floats, other: Floats) -> float:
    """The exact two-sided p-value that `other` hits as often as each column of `runs`.

    If so, it is as likely as any of a series' runs to be among that series' hits. With one column,
    this is McNemar's test.
    """
    chances = (runs.sum(axis=1) + other) / (runs.shape[1] + 1)
    doubtful = (chances > 0) & (chances < 1)
    law = np.ones(1)
    for chance in chances[doubtful]:
        law = np.convolve(law, [1 - chance, chance])
    hits = int(other[doubtful].sum())
    return min(1.0, 2 * float(min(law[: hits + 1].sum(), law[hits:].sum())))


def _hit_rates(own: Floats, other: Floats, margin: float) -> Measurement:
    differences = own.mean(axis=1) - other
    # Two extra discordant series keep the interval from vanishing.
    error = np.sqrt(len(other) * differences.var() + 2) / len(other)
    numbers = (np.array([value]) for value in (own.mean(), other.mean(), error, margin))
    observed, expected, std_error, margins = numbers
    return Measurement(
        "coverage",
        "coverage",
        observed,
        expected,
        std_error,
        margins,
        len(other),
        p_value=exchange_p(own, other),
        hint="On the same series, one implementation's intervals miss more often.",
    )


def _widths(own: Floats, other: Floats, margin: float) -> Measurement:
    both = np.isfinite(own + other)
    own, other = own[both], other[both]
    error = np.hypot((own - other).std(ddof=1) / np.sqrt(len(own)), ROUNDING)
    return Measurement(
        "coverage",
        "the average interval's width",
        own.mean(keepdims=True),
        other.mean(keepdims=True),
        np.array([error]),
        margin * other.mean(keepdims=True) + 20 * ROUNDING,
        len(own),
    )
