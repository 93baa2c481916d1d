"""The `coverage` check: intervals of two implementations, paired on the same simulated series."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from tsboot_ref.adapters import Adapter
from tsboot_ref.api import settle
from tsboot_ref.base.arrays import Floats
from tsboot_ref.base.errors import InputError
from tsboot_ref.data.sample import Sample
from tsboot_ref.inference import intervals
from tsboot_ref.inference.significance import mcnemar
from tsboot_ref.inference.statistics import as_statistic
from tsboot_ref.methods import Method
from tsboot_ref.methods.method import Fitted
from tsboot_ref.studies.processes import Arma
from tsboot_ref.studies.processes.process import Process
from tsboot_ref.validation.effort import Effort
from tsboot_ref.validation.evidence import derived_seed
from tsboot_ref.validation.findings import Measurement
from tsboot_ref.validation.summary import ROUNDING

# Few replicates, since agreement needs many series and R pays for every block.
REPS, LEVEL = 79, 0.95
CHUNK = 25
#: Native bootstraps of each series. They cost little, and nearly halve a peer's work.
NATIVE_RUNS = 9


@dataclass(frozen=True)
class Simulation:
    """The series on which coverage is compared, and the block length that is used on them."""

    label: str
    process: Process
    n: int
    block_length: int

    def series(self, chunk: int) -> Floats:
        """The same series in every run, like the bundled ones, so that R can be recorded."""
        return self.process.simulate(self.n, CHUNK, np.random.default_rng([self.n, chunk]))


#: Dependent enough that blocks give far wider intervals than independent draws do.
PERSISTENT = Simulation("simulated AR(1) with coefficient 0.7, n = 40", Arma(ar=[0.7]), 40, 8)


class Coverage:
    """One method's percentile intervals, by implementation. NaN marks a series that has none."""

    def __init__(self, method: Method, statistic: str, simulation: Simulation) -> None:
        self.method, self.statistic, self.simulation = method, as_statistic(statistic), simulation
        truth = simulation.process.true_value(statistic)
        assert truth is not None
        self.truth = truth
        self.chunks: dict[str, dict[int, Floats]] = {}

    def fits(self, chunk: int) -> Iterator[Fitted | None]:
        """None where the method refuses a series, as it does an explosive fit."""

        def fit(sample: Sample) -> Fitted | None:
            try:
                return settle(sample, self.method).fitted(sample)
            except InputError:
                return None

        return (fit(Sample(series)) for series in self.simulation.series(chunk))

    def draw(self, adapter: Adapter, chunk: int, fits: list[Fitted | None], seed: int) -> None:
        runs = NATIVE_RUNS if adapter.name == "native" else 1
        reps = runs * REPS
        replicates = np.full((CHUNK, reps), np.nan)
        for row, fitted in enumerate(fits):
            if fitted:
                own_seed = derived_seed(seed, self.method.spec, adapter.name, chunk, row)
                resamples = adapter.open(fitted, fitted.sample.n, reps, own_seed).values(0, reps)
                replicates[row] = self.statistic.on_values(resamples, fitted.sample)[:, 0]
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
        p_value=mcnemar(own, other),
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
