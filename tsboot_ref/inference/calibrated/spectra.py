"""The spectra that a series might have, and how likely each is before the series is seen.

The constants were tuned by simulation. The manual says on what, and it and
`r_scripts/calibrated.R` repeat them.
"""

from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise, product

import numpy as np

from tsboot_ref.base.arrays import Floats, Ints

#: The variance of a mean is read off the spectrum at this many half cycles over the series. At
#: zero, roots that the series cannot tell from 1 would decide the answer.
_HALF_CYCLES = 0.75
_SEASONS = (4, 7, 12)
_FEWEST_BINS = 64


@dataclass(frozen=True)
class Models:
    """Models (1 − a B − b B²)(1 − seasonal B^period) x = (1 + ma B) e, one at each position."""

    a: Floats
    b: Floats
    ma: Floats
    seasonal: Floats
    period: Floats
    prior: Floats

    def spectra(self, frequencies: Floats) -> Floats:
        """(frequencies, models), for shocks of variance 1."""
        lag = np.exp(-1j * frequencies)[:, None]
        season = 1 - self.seasonal * np.exp(-1j * frequencies[:, None] * self.period)
        recursion = (1 - self.a * lag - self.b * lag * lag) * season
        return np.asarray(np.abs((1 + self.ma * lag) / recursion) ** 2)


@lru_cache(maxsize=16)
def models(n: int) -> Models:
    """A grid, even in Fisher's z, whose largest first partial autocorrelation is 1 − 1/n."""
    first = np.tanh(np.arange(np.arctanh(1 - 1 / n), -1.6, -0.2))
    second = np.tanh(0.2 * np.r_[-8:0, 1:4])
    ma = np.tanh(0.25 * np.r_[-8:0, 1:5])
    seasonal = np.tanh(0.3 * np.arange(1, 6))
    # Each member is (a, b, ma, seasonal, period, weight). The weights favour roots near 1.
    ar1 = [(p, 0, 0, 0, 0, (1 + p) * (1 - p) ** 0.5) for p in first]
    arma = [(p, 0, m, 0, 0, (1 + p) * (1 - m * m) ** 0.5) for p, m in product(first, ma)]
    ar2 = [(p * (1 - q), q, 0, 0, 0, (1 - p * p) * (1 - q * q)) for p, q in product(first, second)]
    with_season = [
        (p, 0, 0, s, period, (1 - p * p) * (1 - s * s))
        for p, s, period in product(first[::2], seasonal, _SEASONS)
    ]
    noise = [(0, 0, 0, 0, 0, 1)]
    families = [(0.1, noise), (0.4, ar1), (0.25, arma), (0.2, ar2), (0.05, with_season)]
    tables = [np.array(members, float) for _, members in families]
    for (share, _), table in zip(families, tables, strict=True):
        table[:, -1] *= share / table[:, -1].sum()
    return Models(*np.concatenate(tables).T)


@dataclass(frozen=True)
class Bands:
    """Cosine transforms pooled into bins, and bins into bands that widen with the frequency."""

    #: Where each bin starts among the transforms, and each band among the bins.
    bin_starts: Ints
    band_starts: Ints
    #: The transforms in each band.
    sizes: Ints
    #: (bins, models): 1 over each spectrum, scaled to be 1 where a mean's variance is read.
    precisions: Floats
    #: (bands, models): the log of the prior, and of the normal law's factor for all bands so far.
    log_weights: Floats


@lru_cache(maxsize=16)
def bands(n: int, skipped: int) -> Bands:
    """For the transforms of a series of `n`, without the mean's and the next `skipped`."""
    count, edges = n - 1 - skipped, [0]
    while edges[-1] < count:
        step = max(1, edges[-1] // 4)
        edges.append(count if 2 * (count - edges[-1]) < 3 * step else edges[-1] + step)
    # Bins stay narrow enough to follow a seasonal spectrum's peaks.
    widest = max(1, n // _FEWEST_BINS)
    bin_starts = np.concatenate([np.arange(low, high, widest) for low, high in pairwise(edges)])
    bin_sizes = np.diff(bin_starts, append=count)
    band_starts = np.searchsorted(bin_starts, edges[:-1])
    centres = skipped + bin_starts + (bin_sizes + 1) / 2
    grid = models(n)
    precisions = grid.spectra(np.array([_HALF_CYCLES * np.pi / n])) / grid.spectra(
        centres * np.pi / n
    )
    logs = np.add.reduceat(bin_sizes[:, None] * np.log(precisions), band_starts)
    log_weights = np.log(grid.prior) + logs.cumsum(axis=0) / 2
    return Bands(bin_starts, band_starts, np.diff(edges), precisions, log_weights)
