"""Which form of the data a user's function gets, where there are two.

Bools may stay bools or become floats, and a polars frame's dates may be left out or be numbers.
The first of each is the data as its owner means it, but a function may be written for the second.
"""

import warnings
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from tsboot_ref.base.arrays import Floats
from tsboot_ref.base.errors import InputError, warn
from tsboot_ref.data.sample import Sample
from tsboot_ref.inference.statistics import Statistic
from tsboot_ref.inference.statistics.function import Function
from tsboot_ref.methods import IndexMethod, Method


class Reading(NamedTuple):
    """A form of the data, the statistic as it applies to that, and its values there."""

    sample: Sample
    statistic: Statistic
    estimate: Floats


def read(statistic: Statistic, sample: Sample, method: Method) -> Reading:
    """The statistic bound to the form of the data that it works on, under this method."""
    if not isinstance(statistic, Function) or not (sample.bool_columns or sample.with_dates):
        return _reading(statistic, sample)
    if sample.with_dates:
        return _first_that_works(
            statistic,
            replace(sample, with_dates=None),
            sample.with_dates,
            "the statistic gives {} without the frame's date column, and {} with it. Dates are "
            "time, so the first is used, and they do not count among the array's columns. To be "
            "sure of those, select them before the call.",
        )
    as_bools, as_floats = (replace(sample, keeps_bools=keeps) for keeps in (True, False))
    if isinstance(method, IndexMethod):
        return _first_that_works(
            statistic,
            as_bools,
            as_floats,
            "the statistic gives {} on the bools as they are, and {} if they are read as 0.0 and "
            "1.0. The first is used. For the second, pass x.astype(float).",
        )
    return _first_that_works(
        statistic,
        as_floats,
        as_bools,
        "this method makes new values, so bools become floats. On those the statistic gives {}, "
        "but on your own data {}. Use an index method, such as Stationary, which keeps bools.",
        falls_back=False,
    )


def _reading(statistic: Statistic, sample: Sample) -> Reading:
    return Reading(sample, *statistic.bound(sample))


def _trial(statistic: Statistic, sample: Sample) -> Reading | None:
    try:
        with warnings.catch_warnings(action="ignore"):
            return _reading(statistic, sample)
    except InputError:
        return None


def _first_that_works(
    statistic: Statistic, first: Sample, second: Sample, conflict: str, falls_back: bool = True
) -> Reading:
    """`conflict` is the warning for two answers, with a place for each."""
    try:
        chosen = _reading(statistic, first)
    except InputError:
        if not (other := _trial(statistic, second)):
            raise
        if falls_back:
            return other
        raise InputError(conflict.format("an error", _shown(other.estimate))) from None
    other = _trial(statistic, second)
    if other and not _agree(chosen.estimate, other.estimate):
        warn(conflict.format(_shown(chosen.estimate), _shown(other.estimate)))
    return chosen


def _agree(one: Floats, other: Floats) -> bool:
    return one.shape == other.shape and np.allclose(one, other, 1e-9, 0, equal_nan=True)


def _shown(estimate: Floats) -> str:
    text = ", ".join(f"{value:.6g}" for value in estimate[:4]) + ", ..." * (len(estimate) > 4)
    return text if len(estimate) == 1 else f"({text})"
