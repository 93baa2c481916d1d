"""The sample autocorrelations of one series, as block length rules and diagnostics read them."""

from statistics import NormalDist

import numpy as np

from tsboot_ref.base.arrays import Floats
from tsboot_ref.data.sample import Sample


def varying_columns(sample: Sample) -> list[tuple[str, Floats]]:
    """The name and values of each column that is not constant, and so has autocorrelations."""
    columns = zip(sample.column_names, sample.values.reshape(sample.n, -1).T, strict=True)
    return [(name, column) for name, column in columns if column.min() < column.max()]


def standardized(x: Floats) -> Floats:
    """`x`, or each of its rows, with mean 0 and variance 1, however large or small its values are.

    The values must vary.
    """
    largest = np.maximum(x.max(axis=-1, keepdims=True), -x.min(axis=-1, keepdims=True))
    scaled = x * np.ldexp(1.0, -np.maximum(np.frexp(largest)[1], -1000))  # exact, and finite
    scaled -= scaled.mean(axis=-1, keepdims=True)
    scaled /= np.sqrt(np.mean(scaled**2, axis=-1, keepdims=True))
    return scaled


def autocorrelations(x: Floats, lags: int) -> Floats:
    """At lags 0 to `lags`, with divisor n."""
    size = 1 << (len(x) + lags - 1).bit_length()  # the padding keeps the sums from wrapping
    sums = np.fft.irfft(np.abs(np.fft.rfft(standardized(x), size)) ** 2)[: lags + 1]
    return sums / sums[0]


def noise_ceiling(n: int, lags: int) -> float:
    """What the largest of `lags` autocorrelations of white noise exceeds once in 1,000 series."""
    return float(NormalDist().inv_cdf(1 - 0.0005 / lags) / np.sqrt(n))
