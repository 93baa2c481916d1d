"""Read a column of dates. The column as a whole settles what one cell leaves open."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import date

import numpy as np

from tsboot_ref.base.arrays import Floats, Ints
from tsboot_ref.base.errors import InputError, warn
from tsboot_ref.data.dates import SHORT_YEARS_FROM, is_date, read_day, split_clock
from tsboot_ref.data.numbers import holds_numbers, is_missing
from tsboot_ref.data.options import DATE_ORDERS
from tsboot_ref.data.table import Column, Table, quoted
from tsboot_ref.data.time.spacing import Times, direction, gaps

_ISO = re.compile(r"\d{4}-\d\d-\d\d(?:[T ]\d\d:\d\d(?::\d\d(?:\.\d{1,6})?)?)?")
_DAY_AND_CLOCK = r"(?s)^(?P<day>[^:]*?)(?P<clock>(?:(?:^|[ T_,]+)\d+:.*|:.*)?)$"
_LATEST_SHORT_YEAR = 2049
_EPOCH = date(1970, 1, 1).toordinal()


def holds_dates(column: Column) -> bool:
    filled = [cell for cell in column.sample if not is_missing(cell)]
    mostly_dates = bool(filled) and 2 * sum(map(is_date, filled)) > len(filled)
    return mostly_dates and not holds_numbers(column)


def read_dates(cells: Sequence[str], table: Table, order: str | None) -> Times:
    """Dates as datetime64; bare times of day as seconds."""
    if all(map(_ISO.fullmatch, cells)):
        with suppress(ValueError):  # no such day; the slow way names the line
            return np.array(cells, dtype="datetime64[us]")
    days, which, seconds = _days_and_clocks(cells)
    if days == [""] and not np.isnan(seconds).any():
        return seconds
    orders = [order] if order else DATE_ORDERS
    readings = {each: [read_day(day, each) for day in days] for each in orders}
    best = min(readings.values(), key=lambda reading: reading.count(None))
    if None in best:
        row = int(np.argmax(which == best.index(None)))
        # Taking the rows as they come would keep a total, or leave the newest first.
        known = [day for day in best if day]
        in_order = known == sorted(known) and (not known or not re.search(r"[^\W\d]", cells[row]))
        way_out = "take the rows as they come with --time none" if in_order else "delete the row"
        raise InputError(
            f"{table.place(row)} has {quoted(cells[row])} where a date like the others should be. "
            f"Correct it, or {way_out}."
        )
    offsets = np.round(np.nan_to_num(seconds) * 1e6).astype("timedelta64[us]")
    complete = {
        each: _with_centuries([day for day in reading if day])[which] + offsets
        for each, reading in readings.items()
        if None not in reading
    }
    return _likeliest(complete, cells, table)


def _days_and_clocks(cells: Sequence[str]) -> tuple[list[str], Ints, Floats]:
    """The different days, which one each cell has, and its time of day in seconds or NaN."""
    import pandas as pd
    import pyarrow
    from pyarrow import compute

    # A long column has few different days and few different times, so each is read only once.
    pieces = compute.extract_regex(pyarrow.array(cells, pyarrow.large_string()), _DAY_AND_CLOCK)
    day, clock = (pieces.field(name).dictionary_encode() for name in ("day", "clock"))
    clocks = [split_clock(text) for text in clock.dictionary.to_pylist()]
    if any(rest for rest, _ in clocks):  # what looked like a time of day is not one
        texts, seconds = zip(*map(split_clock, cells), strict=True)
        which, days = pd.factorize(np.array(texts, object))
        return days.tolist(), which, np.array(seconds, float)
    times = np.array([seconds for _, seconds in clocks], float)
    return day.dictionary.to_pylist(), day.indices.to_numpy(), times[clock.indices.to_numpy()]


def _with_centuries(days: list[date]) -> Times:
    """Two-digit years run on from row to row, so that 99 is followed by 00, and end by 2049."""
    years = np.array([day.year for day in days])
    short = years >= SHORT_YEARS_FROM
    if short.any():
        running = np.round(np.unwrap(years % 100, period=100)).astype(int)
        if short.all():
            running += (_LATEST_SHORT_YEAR - running.max()) // 100 * 100
        else:
            running += (years - running)[~short][0]
        years = np.where(short, running, years)
        months = (years - 1970) * 12 + [day.month - 1 for day in days]
        return months.astype("datetime64[M]") + np.array([day.day - 1 for day in days], "m8[D]")
    return np.array([day.toordinal() - _EPOCH for day in days], dtype="datetime64[D]")


def _likeliest(readings: dict[str, Times], cells: Sequence[str], table: Table) -> Times:
    """Of day-first, month-first and year-first, the reading that is in order and most even."""

    def faults(order: str) -> tuple[bool, int]:
        return direction(readings[order]) == 0, len(gaps(np.unique(readings[order])))

    if len(readings) == 1:
        return next(iter(readings.values()))
    best, *others = sorted(readings, key=faults)
    rivals = [each for each in others if not np.array_equal(readings[each], readings[best])]
    if not rivals or faults(best) == (False, 0) != faults(rivals[0]):
        return readings[best]
    row = int(np.argmax(readings[rivals[0]] != readings[best]))
    doubt = f"{quoted(cells[row])} ({table.place(row)}) can be read as {best} or as {rivals[0]}"
    if direction(readings[best]) == 0 or direction(readings[best]) == -direction(
        readings[rivals[0]]
    ):
        if len(np.unique(readings[best])) < len(cells):
            return readings[best]  # a repeated date, which is the error to report
        raise InputError(f"{doubt}, and the order of the rows depends on it. Use --date-order.")
    warn(f"{doubt}; it was read as {best}. If that is wrong, use --date-order {rivals[0]}.")
    return readings[best]
