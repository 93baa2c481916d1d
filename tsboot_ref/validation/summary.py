"""What is measured on every resample, and its summary over all replicates."""

from dataclasses import dataclass

import numpy as np

from tsboot_ref.base.arrays import Floats
from tsboot_ref.base.compiled import summing_kernel
from tsboot_ref.data.sample import Sample

MOMENTS = ("mean", "variance", "skewness", "kurtosis")
#: The statistics whose whole distributions are compared.
SAMPLED = ("mean", "variance", "lag-1 autocorrelation")
#: Relative differences below this are rounding, even in single precision.
ROUNDING = 1e-6
_MOST_LAGS = 12


@dataclass(frozen=True)
class Estimates:
    """Averages over `count` replicates, and the standard deviation of one replicate's part."""

    values: Floats
    spreads: Floats
    count: int

    @property
    def errors(self) -> Floats:
        """Their Monte Carlo errors."""
        return self.spreads / np.sqrt(self.count)


@dataclass(frozen=True)
class Summary:
    """Each array has the series' columns along its first axis."""

    reps: int
    estimates: dict[str, Estimates]
    #: Sorted replicates of the `SAMPLED` statistics, and the step to which they were rounded.
    samples: dict[str, Floats]
    resolution: dict[str, Floats]


class Features:
    """Measures resamples of one series."""

    def __init__(self, sample: Sample) -> None:
        table = sample.values.reshape(sample.n, -1)
        self.lags = max(1, min(_MOST_LAGS, sample.n // 4))
        self.centres, self.scales = table.mean(axis=0), table.std(axis=0)
        self.scales[self.scales == 0] = 1.0
        self._rounding = ROUNDING + 64 * np.finfo(float).eps * np.abs(self.centres) / self.scales
        of = " of column " if sample.columns is None else " of "
        self.names = [of + name for name in sample.column_names] if sample.width > 1 else [""]

    def tolerance(self, quantity: str) -> Floats:
        """The size of rounding error in a quantity, for each column: shape (columns, 1)."""
        powers = {"mean": 1, "standard error": 1, "variance": 2, "autocovariance": 2}
        power = powers.get(quantity, 0)
        return (self._rounding * (self.scales**power if power else 10))[:, None]

    def measure(self, resamples: Floats) -> dict[str, Floats]:
        """Each has shape (columns, cells, replicates). Only autocovariances have several cells."""
        table = resamples.reshape(*resamples.shape[:2], -1)
        found = _measure(np.ascontiguousarray(table.transpose(2, 0, 1)), self.lags)
        names = (*MOMENTS, "correlation", "first value", "autocovariance")
        return dict(zip(names, found, strict=True))

    def summarise(self, features: dict[str, Floats]) -> Summary:
        means, variances = features["mean"], features["variance"]
        correlations = features["autocovariance"] / np.where(variances > 0, variances, np.inf)
        parts = {name: features[name] for name in (*MOMENTS, "autocovariance")}
        parts |= {"correlation": features["correlation"][:-1], "autocorrelation": correlations}
        estimates = {name: averaged(part) for name, part in parts.items()}
        estimates |= shape_of(means, self.tolerance("mean"))
        kept = (means[:, 0], variances[:, 0], correlations[:, 0])
        samples = {name: np.sort(rows) for name, rows in zip(SAMPLED, kept, strict=True)}
        exactly: dict[str, Floats] = dict.fromkeys(SAMPLED, np.zeros(len(means)))
        return Summary(means.shape[-1], estimates, samples, exactly)


def averaged(parts: Floats) -> Estimates:
    """The average along the last axis."""
    return Estimates(parts.mean(axis=-1), parts.std(axis=-1), parts.shape[-1])


def shape_of(replicates: Floats, tolerance: Floats) -> dict[str, Estimates]:
    """The replicates' standard deviation, skewness and kurtosis, with their influence functions."""
    count, spread = replicates.shape[-1], replicates.std(axis=-1, keepdims=True)
    varies = spread > 10 * tolerance[..., None]
    z = (replicates - replicates.mean(axis=-1, keepdims=True)) / np.where(varies, spread, np.inf)
    z2 = z * z
    skewness, kurtosis = (z2 * z).mean(-1, keepdims=True), (z2 * z2).mean(-1, keepdims=True)
    parts = {
        "standard error": (spread, spread * z2 / 2),
        "skewness of the mean": (skewness, z2 * z - 3 * z - 1.5 * skewness * z2),
        "kurtosis of the mean": (kurtosis, z2 * z2 - 4 * skewness * z - 2 * kurtosis * z2),
    }
    return {
        name: Estimates(value[..., 0], influence.std(axis=-1), count)
        for name, (value, influence) in parts.items()
    }


@summing_kernel
def _measure(table: Floats, lags: int) -> tuple[Floats, ...]:
    columns, count, n = table.shape
    mean, variance, skewness, kurtosis, with_next, first = np.zeros((6, columns, 1, count))
    autocovariance = np.zeros((columns, lags, count))
    centred = np.empty((columns, n))
    for row in range(count):
        for column in range(columns):
            y, d = table[column, row], centred[column]
            shift = m2 = m3 = m4 = 0.0
            for t in range(n):
                shift += y[t] - y[0]
            for t in range(n):
                d[t] = y[t] - y[0] - shift / n
                square = d[t] * d[t]
                m2, m3, m4 = m2 + square, m3 + square * d[t], m4 + square * square
            mean[column, 0, row], variance[column, 0, row] = y[0] + shift / n, m2 / n
            first[column, 0, row] = y[0]
            if m2 == 0:
                continue
            skewness[column, 0, row], kurtosis[column, 0, row] = (
                m3 / m2 / np.sqrt(m2 / n),
                n * m4 / m2 / m2,
            )
            for lag in range(1, lags + 1):
                autocovariance[column, lag - 1, row] = _dot(d[lag:], d) / n
            if column and variance[column - 1, 0, row] > 0:
                scale = np.sqrt(n * variance[column - 1, 0, row] * m2)
                with_next[column - 1, 0, row] = _dot(d, centred[column - 1]) / scale
    return mean, variance, skewness, kurtosis, with_next, first, autocovariance


@summing_kernel
def _dot(shorter: Floats, other: Floats) -> float:
    total = 0.0
    for t in range(len(shorter)):
        total += shorter[t] * other[t]
    return total
