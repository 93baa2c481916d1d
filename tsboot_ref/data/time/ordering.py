"""Order is the data: put rows in time order, and refuse whatever would break the series."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from tsboot_ref.base.arrays import Floats, Ints
from tsboot_ref.base.errors import InputError, warn
from tsboot_ref.data.selection import series_labels, several_series
from tsboot_ref.data.table import Column, Table, quoted
from tsboot_ref.data.time.spacing import Times, direction, gaps

Rows = range | Ints  # a range costs a long table no memory


def taken(array: NDArray[Any], rows: Rows) -> NDArray[Any]:
    if isinstance(rows, range):
        return array[rows.start :: rows.step][: len(rows)]
    return array[rows]


def time_order(times: Times, axis: list[Column], values: list[Column], table: Table) -> Rows:
    """The rows, oldest first. `axis` holds the columns of time, and `values` the measurements."""

    def when(row: int) -> str:
        return quoted(" ".join(column.cells[row] for column in axis))

    if direction(times) == 1:
        return range(len(times))
    if direction(times) == -1:
        warn("the rows run from newest to oldest, and were put in time order.")
        return range(len(times))[::-1]
    order = np.argsort(times, kind="stable")
    forward = times[1:] >= times[:-1]
    as_they_come = ", or take the rows as they come with --time none"
    if len(repeats := np.flatnonzero(times[order][1:] == times[order][:-1])):
        if labels := series_labels(table, times.tolist(), axis + values):
            raise several_series(labels)
        earlier, later = order[repeats[0]], order[repeats[0] + 1]
        raise InputError(
            f"{table.place(later)} repeats the time {when(later)} of {table.place(earlier)}. Keep "
            f"one row for each time{as_they_come if forward.all() and not table.headings else ''}."
        )
    row = 1 + int(np.argmax(forward != (forward.mean() >= 0.5)))
    fault = f"{table.place(row)} is out of time order: {when(row)} follows {when(row - 1)}"
    # A mistyped date would leave a gap; without one, sorting is sure to be right.
    if len(gaps(times[order])):
        way_out = as_they_come if _one_time_is_astray(times, row) else ""
        raise InputError(f"{fault}. Correct or sort the rows{way_out}.")
    warn(f"{fault}. The rows were put in time order.")
    return order


def _one_time_is_astray(times: Times, row: int) -> bool:
    """Whether the rows are in order but for one, whose time is outside the span of the rest."""
    for astray in (row - 1, row):
        rest = np.delete(times, astray)
        if direction(rest) == 1 and not rest[0] <= times[astray] <= rest[-1]:
            return 0 < astray < len(times) - 1
    return False


def report_gaps(times: Times, rows: Rows, table: Table) -> None:
    if len(found := gaps(taken(times, rows))):
        before, after = table.place(rows[found[0]]), table.place(rows[found[0] + 1])
        count = "a gap" if len(found) == 1 else f"{len(found):,} gaps, the first"
        warn(f"the times have {count} between {before} and {after}. Rows count as evenly spaced.")


def without_missing_ends(values: Floats, rows: Rows) -> Rows:
    present = ~np.isnan(taken(values, rows)).any(axis=1)
    if not present.any():
        raise InputError("the series is empty: no row has a value in every column asked for.")
    ends = {"start": int(present.argmax()), "end": int(present[::-1].argmax())}
    if trimmed := [f"{count:,} at the {end}" for end, count in ends.items() if count]:
        warn(f"trimmed missing values: {' and '.join(trimmed)}.")
    return rows[ends["start"] : len(rows) - ends["end"]]


def without_missing(values: Floats, rows: Rows, table: Table) -> Rows:
    missing = np.isnan(taken(values, rows)).any(axis=1)
    if not missing.any():
        return rows
    count = f"{missing.sum():,} {'row' if missing.sum() == 1 else 'rows'}"
    warn(
        f"left out {count} with a missing value, the first at "
        f"{table.place(rows[int(missing.argmax())])}. The rest count as evenly spaced."
    )
    return np.asarray(rows)[~missing]


def require_finite(values: Floats, rows: Rows, columns: list[Column], table: Table) -> None:
    if len(faults := np.argwhere(~np.isfinite(taken(values, rows)))):
        row, column = rows[faults[0, 0]], columns[faults[0, 1]]
        fault, way_out = "an infinite", "Correct that cell."
        if np.isnan(values[row, faults[0, 1]]):
            fault = "a missing"
            way_out = (
                "If there was nothing to observe, as on a holiday, use --drop-missing. "
                "Otherwise fill it in, or keep an unbroken stretch."
            )
        others = f", the first of {len(faults):,}" if len(faults) > 1 else ""
        raise InputError(
            f"{table.place(row)} has {fault} value ({quoted(column.cells[row])}) in "
            f"{quoted(column.label)}{others}. {way_out}"
        )


def check_blank_lines(table: Table, rows: Rows, drop_missing: bool) -> None:
    """With no time to check against, a blank line may be a missing value."""
    first, last = table.lines[rows[0]], table.lines[rows[-1]]
    if inside := [line for line in table.blank_lines if first < line < last]:
        if len(table.columns) == 1 and not drop_missing:
            raise InputError(
                f"{table.unit} {inside[0]} is empty, which in a single column is a missing value. "
                "Fill it in or, if nothing is missing, use --skip-empty. To leave out missing "
                "values, use --drop-missing."
            )
        warn(f"skipped the empty {table.unit} {inside[0]}; check that no observation is missing.")
