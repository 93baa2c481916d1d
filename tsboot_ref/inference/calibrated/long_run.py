"""The long-run variance of a series, with the degrees of freedom that its uncertainty is worth.

The series' cosine transforms are nearly independent normals whose variances are its spectrum
(Whittle 1953). Each model of `spectra` is asked to explain them up to each cut-off frequency, and
all the answers are averaged by their posterior probability.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import digamma, gammaln, zeta

from tsboot_ref.base.arrays import Floats
from tsboot_ref.base.compiled import summing_kernel
from tsboot_ref.inference.calibrated.spectra import bands

#: A model must explain at least this many transforms.
_FEWEST_EXPLAINED = 8
#: Above the cut-off each band has a variance of its own, whose log has this prior density.
_FREE_BAND = 1 / 8
#: The posterior mixes distant hypotheses, and so has lighter tails than its variance implies.
_EXTRA_FREEDOM = 8
_NEGLIGIBLE = -30.0


@dataclass(frozen=True)
class LongRun:
    """The mean of n observations is off by `deviation` / √n times Student's t with `freedom`."""

    deviation: float
    freedom: float
    #: The independent observations that would tell as much about the mean.
    effective_n: float


def long_run(series: Floats, skipped: int = 0) -> LongRun:
    """`skipped` is the number of slowest transforms that a fitted trend has used up."""
    from scipy.fft import dct

    n, centred = len(series), series - series.mean()
    size = float(np.abs(centred).max())
    if not 0 < size < math.inf or n < skipped + 2:
        return LongRun(math.nan, math.nan, math.nan)
    layout = bands(n, skipped)
    squares = dct(centred / size, norm="ortho")[1 + skipped :] ** 2
    variance = squares.mean()
    bins = np.add.reduceat(squares, layout.bin_starts) + 1e-20 * variance + 1e-300
    halves = layout.sizes / 2
    alone = gammaln(halves) - halves * np.log(np.add.reduceat(bins, layout.band_starts))
    alone += math.log(_FREE_BAND)
    explained = halves.cumsum()
    mean, spread = _posterior(
        bins,
        layout.precisions,
        np.append(layout.band_starts, len(bins)),
        layout.log_weights,
        gammaln(explained) - alone.cumsum(),
        explained,
        math.log(2) + digamma(explained),
        zeta(2, explained),
    )
    freedom = min(_freedom(spread) + _EXTRA_FREEDOM, len(squares))
    estimate = math.exp(mean + digamma(freedom / 2) - math.log(freedom / 2))
    # A trend beside a strong season can escape the models, but not the two slowest transforms.
    effective_n = float(n * variance / max(estimate, squares[:2].mean()))
    return LongRun(size * math.sqrt(estimate), freedom, effective_n)


@summing_kernel
def _posterior(
    bins: Floats,
    precisions: Floats,
    edges: np.ndarray,
    log_weights: Floats,
    evidence: Floats,
    halves: Floats,
    log_means: Floats,
    log_variances: Floats,
) -> tuple[float, float]:
    """The mean and variance of the log long-run variance, over all cut-offs and models.

    Given both, it is a weighted sum of squares over a chi-square with 2 × `halves` degrees of
    freedom, whose log has the mean `log_means` and the variance `log_variances`.
    """
    count = precisions.shape[1]
    sums, peak = np.zeros(count), -np.inf
    total = first = second = 0.0
    logs, scores = np.empty(count), np.empty(count)
    for band in range(len(halves)):
        for at in range(edges[band], edges[band + 1]):
            for model in range(count):
                sums[model] += bins[at] * precisions[at, model]
        if 2 * halves[band] < _FEWEST_EXPLAINED and band + 1 < len(halves):
            continue
        best = -np.inf
        for model in range(count):
            logs[model] = math.log(sums[model])
            scores[model] = evidence[band] + log_weights[band, model] - halves[band] * logs[model]
            best = max(best, scores[model])
        if best > peak:
            shrink, peak = np.exp(peak - best), best
            total, first, second = total * shrink, first * shrink, second * shrink
        for model in range(count):
            if scores[model] - peak > _NEGLIGIBLE:
                weight, value = math.exp(scores[model] - peak), logs[model] - log_means[band]
                total += weight
                first += weight * value
                second += weight * (value * value + log_variances[band])
    return first / total, second / total - (first / total) ** 2


def _freedom(log_variance: float) -> float:
    """Those of the chi-square whose log has this variance, by Newton's method on its inverse."""
    half = 0.5 + 1 / log_variance
    for _ in range(6):
        trigamma = zeta(2, half)
        half -= trigamma * (1 - trigamma / log_variance) / (2 * zeta(3, half))
    return float(2 * half)
