"""The `coverage` check: intervals of two implementations, paired on the same simulated series."""

from collections.abc import Iterator
from functools import cache

import numpy as np
from scipy.special import bdtr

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
        replicates = np.full((CHUNK, REPS), np.nan)
        for row, plan in enumerate(plans):
            if plan:
                own_seed = derived_seed(seed, self.method.spec, adapter.name, chunk, row)
                resamples = adapter.open(plan, N, REPS, own_seed).values(0, REPS)
                replicates[row] = self.statistic.on_values(resamples, Sample(resamples[0]))[:, 0]
        table = intervals.Distributions(np.zeros(CHUNK), replicates)
        found = intervals.limits(table, LEVEL, "percentile")
        self.chunks.setdefault(adapter.name, {})[chunk] = found

    def limits(self, name: str) -> Floats:
        chunks = self.chunks[name]
        return np.vstack([chunks[chunk] for chunk in sorted(chunks)])

    def hits(self, limits: Floats) -> Floats:
        """1 where the interval holds the true value; a missing interval is a miss."""
        return ((limits[:, 0] <= self.truth) & (self.truth <= limits[:, 1])) * 1.0

    def measure(self, subject: str, reference: str, effort: Effort) -> Iterator[Measurement]:
        own, other = self.limits(subject), self.limits(reference)
        own, other = own[: len(other)], other[: len(own)]
        yield _hit_rates(self.hits(own), self.hits(other), effort.probability)
        yield _widths(np.diff(own)[:, 0], np.diff(other)[:, 0], effort.relative)


def _hit_rates(own: Floats, other: Floats, margin: float) -> Measurement:
    """McNemar's exact test. Two extra discordant pairs keep the interval from vanishing."""
    count, gained, lost = len(own), int(np.sum(own > other)), int(np.sum(own < other))
    error = np.sqrt(gained + lost + 2 - (gained - lost) ** 2 / count) / count
    numbers = (np.array([value]) for value in (own.mean(), other.mean(), error, margin))
    observed, expected, std_error, margins = numbers
    return Measurement(
        "coverage",
        "coverage",
        observed,
        expected,
        std_error,
        margins,
        count,
        p_value=2 * float(bdtr(min(gained, lost), gained + lost, 0.5)),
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
