"""Choose a block length by out-of-sample error on a validation split.

Resamples of the first 70% of the series keep a known share of each autocovariance, so the
autoregression that they teach needs no simulation. It forecasts the rest, one step ahead. The
shortest length whose error is within a standard error of the least wins.
"""

import math
from collections.abc import Callable

import numpy as np

from tsboot_ref.base.arrays import Floats
from tsboot_ref.inference.block_length_choice import (
    BlockLength,
    ErrorCurves,
    candidates,
    longest_sensible,
)
from tsboot_ref.inference.correlogram import standardized

_TRAINING_SHARE = 0.7
# The chance that two points `lags` apart in a resample lie in the same block.
_SAME_BLOCK: dict[str, Callable[[Floats, int], Floats]] = {
    "stationary": lambda lags, length: (1 - 1 / length) ** lags,
    "circular": lambda lags, length: np.maximum(1 - lags / length, 0),
}


def validation_split(x: Floats) -> BlockLength:
    split = round(_TRAINING_SHARE * len(x))
    x = standardized(x)
    x = x - x[:split].mean()
    order = min(round(10 * math.log10(split)), split // 4)
    wrapped = np.fft.irfft(np.abs(np.fft.rfft(x[:split])) ** 2, split)[: order + 1] / split
    lengths, lags = candidates(longest_sensible(len(x))), np.arange(order + 1.0)
    chosen, curves = {}, {}
    for name, same_block in _SAME_BLOCK.items():
        kept = [wrapped * same_block(lags, length) for length in lengths]
        losses = np.array([_squared_forecast_errors(x, split, each) for each in kept])
        chosen[name], curves[name] = float(lengths[_shortest_near_best(losses)]), losses.mean(1)
    evidence = ErrorCurves(np.array(lengths, float), curves, "forecast error / variance")
    return BlockLength(chosen["stationary"], chosen["circular"], evidence)


def _squared_forecast_errors(x: Floats, split: int, autocovariances: Floats) -> Floats:
    from scipy.linalg import toeplitz

    weights = np.linalg.lstsq(toeplitz(autocovariances[:-1]), autocovariances[1:])[0]
    return np.convolve(x[split - len(weights) :], np.append(1, -weights), "valid") ** 2


def _shortest_near_best(losses: Floats) -> int:
    excess = losses - losses[np.argmin(losses.mean(axis=1))]
    standard_errors = excess.std(axis=1, ddof=1) / math.sqrt(excess.shape[1])
    return int(np.argmax(excess.mean(axis=1) <= standard_errors))
