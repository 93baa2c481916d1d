"""Rick Wicklin's three articles on block bootstraps of a trend's residuals (The DO Loop)."""

from dataclasses import dataclass

import numpy as np

from tsboot_ref import api, datasets, statistics
from tsboot_ref.base.arrays import Floats, Ints
from tsboot_ref.examples.claims import Claim, to_printed_digits
from tsboot_ref.methods import Moving, NonOverlapping, Residual, Stationary, Trend

_AR_ORDER = 12
_RESAMPLERS = {
    "simple": NonOverlapping(12),
    "moving": Moving(12),
    "stationary": Stationary(12, wrap=False),
}


@dataclass(frozen=True, eq=False)
class Blocks:
    """One resampler: its first resample, where that breaks, and each (intercept, slope)."""

    name: str
    spec: str
    resample: Floats
    boundaries: Ints
    replicates: Floats

    def summary(self) -> Floats:
        """Mean, standard deviation, P5 and P95: a row for the intercept, and one for the slope."""
        # SAS's default percentile averages the two neighbouring order statistics at a jump.
        tails = np.percentile(self.replicates, [5, 95], axis=0, method="averaged_inverted_cdf")
        moments = [self.replicates.mean(axis=0), self.replicates.std(axis=0, ddof=1)]
        return np.transpose([*moments, *tails])


@dataclass(frozen=True, eq=False)
class AirPassengers:
    time: Floats
    values: Floats
    intercept: float
    slope: float
    blocks: list[Blocks]

    @property
    def fit(self) -> Floats:
        return self.intercept + self.slope * self.time

    @property
    def claims(self) -> list[Claim]:
        return [
            to_printed_digits("intercept of the trend", "77.5402", self.intercept),
            to_printed_digits("slope of the trend", "2.7956", self.slope),
        ]


def redo(reps: int, seed: int) -> AirPassengers:
    series = datasets.load("air_passengers")
    series.index = range(1, len(series) + 1)
    series = series.iloc[12:]  # the articles drop 1949, but go on counting its months
    refit, blocks = statistics.trend(_AR_ORDER), []
    for name, resampler in _RESAMPLERS.items():
        method = Residual(Trend(_AR_ORDER), resampler, center=False)
        replicates = api.bootstrap(series, refit, method, reps=reps, seed=seed).replicates
        positions = api.indices(len(series), resampler, reps=1, seed=seed)[0]
        resample = api.resample(series, method, reps=1, seed=seed)[0]
        breaks = 1 + np.flatnonzero(np.diff(positions) != 1)
        blocks.append(Blocks(name, method.spec, resample, breaks, replicates[:, :2]))
    intercept, slope = refit(series)[:2]
    return AirPassengers(series.index.to_numpy(float), series.to_numpy(), intercept, slope, blocks)
