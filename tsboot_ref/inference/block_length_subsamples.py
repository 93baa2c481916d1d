"""Hall, Horowitz and Jing's (1995) rule, for the variance of the mean.

On every stretch of m points, each length estimates the long-run variance. The length whose
estimates lie closest to the whole series' estimate wins, and is scaled up by (n / m)^(1/3). The
winner then serves for the whole series' estimate, until the choice repeats.
"""

import math

import numpy as np

from tsboot_ref.base.arrays import Floats
from tsboot_ref.inference.block_length_choice import (
    CIRCULAR_RATIO,
    BlockLength,
    ErrorCurves,
    candidates,
)
from tsboot_ref.inference.correlogram import standardized


def hall_horowitz_jing(x: Floats) -> BlockLength:
    x, n = standardized(x), len(x)
    stretch = min(n // 2, math.ceil(4 * math.sqrt(n)))
    tried = candidates(stretch // 3)
    lengths = np.array(tried) * (n / stretch) ** (1 / 3)
    estimates = (moving_block_variances(x, length, stretch) for length in tried)
    means, spreads = np.transpose([(values.mean(), values.var()) for values in estimates])
    pilots = [round(n ** (1 / 3))]
    while pilots[-1] not in pilots[:-1]:
        errors = spreads + (means - moving_block_variances(x, pilots[-1], n)[0]) ** 2
        best = float(lengths[np.argmin(errors)])
        pilots.append(round(best))
    doubt = None
    if best == lengths[-1]:
        doubt = f"the Hall-Horowitz-Jing rule chose the longest length that it tried, {best:.3g}."
    evidence = ErrorCurves(lengths, {"circular": errors}, "squared error of the variance")
    return BlockLength(best / CIRCULAR_RATIO, best, evidence, doubt)


def moving_block_variances(x: Floats, length: int, stretch: int) -> Floats:
    """The moving-block estimate of the long-run variance, on each run of `stretch` points."""
    block_means = _running_means(x, length)
    blocks = stretch - length + 1
    squares = _running_means(block_means**2, blocks)
    return length * (squares - _running_means(block_means, blocks) ** 2)


def _running_means(x: Floats, width: int) -> Floats:
    sums = np.concatenate([[0.0], np.cumsum(x)])
    return (sums[width:] - sums[:-width]) / width
