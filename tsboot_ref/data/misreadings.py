"""Warnings for data that can be read, but probably not as its owner means."""

import datetime
import re
from typing import Any

import numpy as np

from tsboot_ref.base.arrays import Floats
from tsboot_ref.base.errors import warn
from tsboot_ref.data.table import name_key
from tsboot_ref.data.vocabulary import names_time

# A list of up to 20 long sequences is a list of series. A true table seldom has under 10 rows.
_FEW_IN_A_LIST, _FEW_ROWS, _LONG = 20, 9, 10
_SORTABLE_DATE = re.compile(r"\d{4}([-/]\d\d([-/]\d\d([ T].*)?)?|-?Q[1-4])")
_DATE_ENDING_IN_YEAR = re.compile(r"(\d\d?)[-/.](\d\d?)[-/.](\d{4})")
_FIRST_YEAR, _LAST_YEAR = 1500, 2200


def warn_if_sideways(x: Any, shape: tuple[int, ...]) -> None:
    """Warn if `x`, of this shape, looks like a few long series laid along its rows."""
    if len(shape) < 2 or shape[1] < max(_LONG, 2 * shape[0]):
        return
    is_list = isinstance(x, list | tuple)
    if shape[0] <= (_FEW_IN_A_LIST if is_list else _FEW_ROWS):
        right = "np.column_stack(x)" if is_list else "its transpose, x.T"
        warn(
            f"x is read as {shape[1]:,} series of {shape[0]} observations each, since time runs "
            f"down the rows. For {shape[0]} series of {shape[1]:,} observations, pass {right}."
        )


def warn_if_index_out_of_order(index: Any) -> None:
    """Warn if a pandas index holds times, and they do not rise down the rows."""
    if isinstance(index[0], str) and _DATE_ENDING_IN_YEAR.fullmatch(index[0]):
        _warn_if_written_dates_out_of_order(index)
    if index.nlevels == 1 and index.is_monotonic_increasing:
        return
    levels = (index.get_level_values(level) for level in range(index.nlevels))
    times = next((level for level in levels if _holds_times(level)), None)
    if times is not None and not times.is_monotonic_increasing:
        level = f"level={times.name!r}" if index.nlevels > 1 and times.name else ""
        warn_of_order(times.is_monotonic_decreasing, f"x.sort_index({level})")


def _warn_if_written_dates_out_of_order(index: Any) -> None:
    """They are in order if they are so with either the day or the month first."""
    matches = [_DATE_ENDING_IN_YEAR.fullmatch(str(text)) for text in index]
    parts = np.array([match.groups() for match in matches if match], np.int64)
    steps = np.diff(parts @ np.array([[1, 100], [100, 1], [10_000, 10_000]]), axis=0)
    if not (steps >= 0).all(axis=0).any():
        newest_first = bool((steps <= 0).all(axis=0).any())
        warn_of_order(newest_first, "x.sort_index(), once pd.to_datetime has read the index")


def warn_of_order(newest_first: bool, sorted_call: str) -> None:
    fault = "run newest first" if newest_first else "are out of order"
    warn(
        f"the dates {fault}, but the rows are taken as they stand, from the earliest to the "
        f"latest. Pass {sorted_call}."
    )


def _holds_times(index: Any) -> bool:
    if index.dtype.kind in "mM" or index.dtype.name.startswith("period"):
        return True
    if index.dtype.kind in "iuf":
        are_years = index.min() >= _FIRST_YEAR and index.max() <= _LAST_YEAR
        return _is_named_for_time(index) or bool(index.name is None and are_years)
    first = index[0]
    if isinstance(first, str):
        return bool(_SORTABLE_DATE.fullmatch(first))
    return isinstance(first, datetime.date)


def _is_named_for_time(index: Any) -> bool:
    return isinstance(index.name, str) and names_time(name_key(index.name))


def warn_if_row_numbers(index: Any, time: Floats, spacing_matters: bool) -> None:
    """Warn if an index that serves as time looks like what a filter or a sort left behind."""
    if index.dtype.kind == "f" or _is_named_for_time(index):
        return
    steps = np.diff(time)
    if steps.min() <= 0 or (spacing_matters and steps.min() < steps.max()):
        fault = "is uneven" if steps.min() > 0 else "does not rise"
        warn(
            f"the integer index {fault}, as after a filter or a sort, and is taken for time. To "
            "count each row as one step, pass x.reset_index(drop=True). If the index is time, say "
            'so with x.rename_axis("time").'
        )
