"""A statistic seen as the mean of an influence series, on the scale where that view is best."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from tsboot_ref.base.arrays import Floats
from tsboot_ref.data.sample import Sample
from tsboot_ref.inference.statistics import Statistic

_ROTATIONS = 8


@dataclass(frozen=True)
class Scale:
    """An increasing function of a statistic, and its inverse."""

    forward: Callable[[Floats], Floats]
    back: Callable[[Floats], Floats]


PLAIN = Scale(np.asarray, np.asarray)
LOG = Scale(np.log, np.exp)
FISHER = Scale(np.arctanh, np.tanh)


@dataclass(frozen=True)
class Linear:
    """One value of a statistic: `centre` less the truth is about the mean of `influence`."""

    centre: float
    influence: Floats
    #: From the scale of `centre` to the statistic's own.
    back: Callable[[Floats], Floats]
    #: The series that the influence is a function of, one a row; None if it is linear in them.
    sources: Floats | None = None
    bias: float = 0.0
    #: Whether the influence is that of the residuals of a line in time.
    detrended: bool = False
    #: How fast the log of the standard error grows along the scale, where that is known.
    growth: float = 0.0
    #: Why the view may be wrong.
    doubt: str = ""


def columns(sample: Sample) -> Floats:
    """The sample's columns, one a row."""
    return np.ascontiguousarray(sample.values.reshape(sample.n, -1).T)


def without_line(values: Floats, time: Floats) -> Floats:
    """The residuals of each column from its least-squares line in time."""
    centred, time = values - values.mean(axis=0), time - time.mean()
    return centred - np.multiply.outer(time, time @ centred / (time @ time))


def evaluate(statistic: Statistic, sample: Sample, positions: np.ndarray) -> Floats:
    """The statistic of the observations at each row of `positions`, counted round a circle."""
    length = positions.shape[1]
    labelled = sample if length == sample.n else sample.resized(length)
    return statistic.on_values(sample.values[positions % sample.n], labelled)


def half_sample_bias(statistic: Statistic, sample: Sample, scale: Scale) -> Floats:
    """A bias of order 1/n doubles on half the series (Quenouille 1949), which reveals it.

    The series is cut at several places round a circle. The bias is 0 where it is not finite.
    """
    n, half, excesses = sample.n, sample.n // 2, []
    if half < 5:
        return np.zeros(statistic.on_values(sample.values[None].copy(), sample).shape[1])
    starts = np.arange(_ROTATIONS)[:, None] * n // _ROTATIONS
    for batch in np.array_split(starts, 1 if sample.values.size < 2**16 else _ROTATIONS):
        whole, early, late = (
            scale.forward(evaluate(statistic, sample, batch + places))
            for places in (np.arange(n), np.arange(half), np.arange(half, n))
        )
        excesses.append((half * early + (n - half) * late) / n - whole)
    return np.nan_to_num(np.concatenate(excesses).mean(axis=0), posinf=0.0, neginf=0.0)
