"""Functions that return only a 95% percentile interval for the mean: right and wrong."""

import numpy as np

from tsboot_ref.base.arrays import Floats
from tsboot_ref.validation.power.catalogue.entry import Listing
from tsboot_ref.validation.power.catalogue.parts import BLOCK

right, defect = Listing(), Listing()

_TAILS = 0.025, 0.975


def _means(x: Floats, size: int, count: int, seed: int | None) -> Floats:
    n, rng = len(x), np.random.default_rng(seed)
    sums = np.convolve(x, np.ones(size), "valid")
    return np.asarray(rng.choice(sums, (count, n // size)).mean(axis=1) / size)


@right("moving:5", "an interval only, by numpy's quantiles")
def percentile_interval(x: Floats, block_length: int, n_boot: int = 2000, seed: int = 0) -> Floats:
    return np.quantile(_means(x, block_length, n_boot, seed), _TAILS)


@right("moving:5", "(estimate, low, high) from 300 sorted replicates")
def sorted_interval(x: Floats, seed: int | None = None) -> tuple[float, float, float]:
    means = np.sort(_means(x, BLOCK, 300, seed))
    return float(x.mean()), means[int(0.025 * 300)], means[int(0.975 * 300) - 1]


@defect("moving:5", "An interval from independent draws, in place of blocks.")
def interval_without_blocks(x: Floats, n_boot: int = 2000, seed: int = 0) -> Floats:
    return np.quantile(_means(x, 1, n_boot, seed), _TAILS)


@defect("moving:5", "An interval from blocks that are one too long.")
def interval_of_longer_blocks(x: Floats, n_boot: int = 2000, seed: int = 0) -> Floats:
    return np.quantile(_means(x, BLOCK + 1, n_boot, seed), _TAILS)


@defect("moving:5", "An interval that leaves out 5% at each end, and not in all.")
def interval_of_another_level(x: Floats, n_boot: int = 2000, seed: int = 0) -> Floats:
    return np.quantile(_means(x, BLOCK, n_boot, seed), [0.05, 0.95])


@defect("moving:5", "An interval that is 3% too narrow.")
def interval_too_narrow(x: Floats, n_boot: int = 2000, seed: int = 0) -> Floats:
    means = _means(x, BLOCK, n_boot, seed)
    return np.quantile(means.mean() + 0.97 * (means - means.mean()), _TAILS)
