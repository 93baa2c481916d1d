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

_BOOLS_DIFFER = (
    "the statistic gives {} on the bools as they are, and {} if they are read as 0.0 and 1.0. The "
    "first is used. For the second, pass the bools as floats."
)
_BOOLS_ARE_LOST = (
    "this method makes new values, so bools become floats. On those the statistic gives {}, but on "
    "your own data {}. Use an index method, such as Stationary, which keeps bools."
)
_DATES_DIFFER = (
    "the statistic gives {} without the frame's date column, and {} with it. Dates are time, so "
    "the first is used, and they do not count among the array's columns. To be sure of those, "
    "select them before the call."
)


class Reading(NamedTuple):
    """A form of the data, the statistic as it applies to that, and its values there."""

    sample: Sample
    statistic: Statistic
    estimate: Floats


def read(statistic: Statistic, sample: Sample, method: Method) -> Reading:
    """The statistic bound to the form of the data that it works on, under this method."""
    return _read(statistic, sample, copies=isinstance(method, IndexMethod))


def read_copies(statistic: Statistic, sample: Sample) -> Reading:
    """`read`, where no value will be any but the series' own."""
    return _read(statistic, sample, copies=True)


def _read(statistic: Statistic, sample: Sample, copies: bool) -> Reading:
    if not isinstance(statistic, Function) or statistic.twin:  # numpy's own take any form alike
        return _reading(statistic, sample)
    if sample.is_from_polars and not sample.as_polars:
        return _read_polars(statistic, sample, copies)
    if not sample.bool_columns:
        return _reading(statistic, sample)
    as_bools, as_floats = (replace(sample, keeps_bools=keeps) for keeps in (True, False))
    if copies:
        return _first_that_works(statistic, as_bools, as_floats, _BOOLS_DIFFER)
    return _first_that_works(statistic, as_floats, as_bools, _BOOLS_ARE_LOST, falls_back=False)


def _read_polars(statistic: Statistic, sample: Sample, copies: bool) -> Reading:
    """As an array where the function takes one, and else as a frame."""
    array = replace(sample, with_dates=None)
    try:
        if sample.with_dates:
            return _first_that_works(statistic, array, sample.with_dates, _DATES_DIFFER)
        return _reading(statistic, array)
    except InputError:
        return _read(statistic, replace(array, as_polars=True), copies)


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
