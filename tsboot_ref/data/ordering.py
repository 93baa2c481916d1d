"""Order is the data: put rows in time order, and refuse whatever would break the series."""

import numpy as np

from tsboot_ref.base.arrays import Floats, Ints
from tsboot_ref.base.errors import InputError, warn
from tsboot_ref.data.spacing import Times, direction, gaps
from tsboot_ref.data.table import Column, Table, quoted

_MISSING_CODES = (-99, -99.9, -99.99, -999, -999.9, -999.99, -9999, -99999, 999.9, 9999, 99999)


def time_order(times: Times, columns: list[Column], table: Table) -> Ints:
    """The rows, oldest first."""

    def when(row: int) -> str:
        return quoted(" ".join(column.cells[row] for column in columns))

    order = np.argsort(times, kind="stable")
    if len(repeats := np.flatnonzero(times[order][1:] == times[order][:-1])):
        earlier, later = order[repeats[0]], order[repeats[0] + 1]
        raise InputError(
            f"{table.place(later)} repeats the time {when(later)} of {table.place(earlier)}. Keep "
            "one row for each time, or take the rows as they come with --time none."
        )
    if direction(times) == -1:
        warn("the rows run from newest to oldest, and were put in time order.")
    elif direction(times) == 0:
        forward = times[1:] > times[:-1]
        row = 1 + int(np.argmax(forward != (forward.mean() >= 0.5)))
        fault = f"{table.place(row)} is out of time order: {when(row)} follows {when(row - 1)}"
        # A mistyped date would leave a gap; without one, sorting is sure to be right.
        if len(gaps(times[order])):
            raise InputError(
                f"{fault}. Correct or sort the rows, or take them as they come with --time none."
            )
        warn(f"{fault}. The rows were put in time order.")
    return order


def report_gaps(times: Times, rows: Ints, table: Table) -> None:
    if len(found := gaps(times[rows])):
        before, after = table.place(rows[found[0]]), table.place(rows[found[0] + 1])
        count = "a gap" if len(found) == 1 else f"{len(found):,} gaps, the first"
        warn(f"the times have {count} between {before} and {after}. Rows count as evenly spaced.")


def unbroken_rows(values: Floats, rows: Ints, columns: list[Column], table: Table) -> Ints:
    """`rows` without the missing values at either end. One inside the series is an error."""
    present = np.flatnonzero(~np.isnan(values[rows]).any(axis=1))
    if len(present) == 0:
        raise InputError("the series is empty: no row has a value in every column asked for.")
    kept = rows[present[0] : present[-1] + 1]
    if len(faults := np.argwhere(~np.isfinite(values[kept]))):
        row, column = kept[faults[0, 0]], columns[faults[0, 1]]
        fault = "a missing" if np.isnan(values[row, faults[0, 1]]) else "an infinite"
        others = f", the first of {len(faults):,}" if len(faults) > 1 else ""
        raise InputError(
            f"{table.place(row)} has {fault} value ({quoted(column.cells[row])}) in "
            f"{quoted(column.label)}{others}. Fill it in, or keep an unbroken stretch."
        )
    ends = {"start": present[0], "end": len(rows) - 1 - present[-1]}
    if trimmed := [f"{count:,} at the {end}" for end, count in ends.items() if count]:
        warn(f"trimmed missing values: {' and '.join(trimmed)}.")
    return kept


def report_missing_codes(values: Floats, rows: Ints, table: Table) -> None:
    """Warn of a number such as -999 that lies far from all the others."""
    for column in values[rows].T:
        coded = np.isin(column, _MISSING_CODES)
        if coded.any() and not coded.all():
            row, rest = int(np.argmax(coded)), column[~coded]
            if np.abs(rest - column[row]).min() > np.ptp(rest) / 2:
                warn(
                    f"{table.place(rows[row])} has {column[row]:g}, which was read as a number "
                    "but looks like a code for a missing value."
                )


def check_blank_lines(table: Table, rows: Ints) -> None:
    """With no time to check against, a blank line may be a missing value."""
    lines = table.lines[rows]
    first, last = lines.min(), lines.max()
    if inside := [line for line in table.blank_lines if first < line < last]:
        if len(table.columns) == 1:
            raise InputError(
                f"{table.unit} {inside[0]} is empty, which in a single column is a missing value. "
                "Fill it in or, if nothing is missing, use --skip-empty."
            )
        warn(f"skipped the empty {table.unit} {inside[0]}; check that no observation is missing.")
