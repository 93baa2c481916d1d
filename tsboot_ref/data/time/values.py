"""Read the columns that tell the time, as dates or as numbers."""

import numpy as np

from tsboot_ref.base.errors import InputError
from tsboot_ref.data.dates import has_clock
from tsboot_ref.data.numbers import holds_numbers, is_missing, read_numbers
from tsboot_ref.data.options import ReadOptions
from tsboot_ref.data.table import Column, Table, filled_down, quoted
from tsboot_ref.data.time.axis import SPLIT_YEAR, date_part, has_digit_dates, part_number
from tsboot_ref.data.time.date_column import read_dates
from tsboot_ref.data.time.spacing import Times


def read_time(columns: list[Column], table: Table, options: ReadOptions) -> Times:
    """The time of each row: dates, or numbers."""
    first, *rest = columns
    if rest and not first.is_complete and date_part(first) == "year":  # written once a year
        first = first.with_cells(filled_down(first.cells))
        columns = [first, *rest]
    for column in columns:
        _require_filled(column, table)
    if not rest and first.values is not None and first.values.dtype.kind == "M":
        return first.values
    if years := _split_years(first):
        return np.array(years)
    if not holds_numbers(first) or has_digit_dates(first):
        if rest and holds_numbers(rest[0]):
            days = read_dates(first.cells, table, options.date_order)
            seconds = np.round(read_numbers(rest[0], table, None) * 3600)
            return days + (seconds.astype("timedelta64[s]") if days.dtype.kind == "M" else seconds)
        joined = list(map(" ".join, zip(*(each.cells for each in columns), strict=True)))
        return read_dates(joined, table, options.date_order)
    if rest:
        return _assembled(columns, table)
    return read_numbers(first, table, options.decimal)


def _require_filled(column: Column, table: Table) -> None:
    if not column.is_complete and any(map(is_missing, _without_clocks(column))):
        row = next(row for row, cell in enumerate(column.cells) if is_missing(cell))
        raise InputError(
            f"{table.place(row)} has no time in {quoted(column.label)}. Fill it in, or delete "
            "the row if it is not an observation."
        )


def _without_clocks(column: Column) -> set[str]:
    return {cell for cell in column.cells if not has_clock(cell)}


def _split_years(column: Column) -> list[float]:
    """1950/51 is the year that starts in 1950. Only the whole column tells it from 2001/02."""
    years = []
    for cell in column.cells:
        match = SPLIT_YEAR.fullmatch(cell)
        if not match or (int(match[1]) + 1 - int(match[2])) % 100:
            return []
        years.append(float(match[1]))
    return years


def _assembled(columns: list[Column], table: Table) -> Times:
    """Dates from a year and a month or quarter; decimal years from a year and any other count."""
    year, part, *finer = (_part_numbers(column, table) for column in columns)
    kind = date_part(columns[1])
    if kind == "day":
        hours = (part - 1) * 24 + (finer[0] if finer else 0)
        return (year - 1970).astype("datetime64[Y]") + (hours * 3600).astype("timedelta64[s]")
    if kind not in ("month", "quarter") and (kind == "week" or part.max() not in (4, 12)):
        if not finer:
            return year + (part - part.min()) / (np.ptp(part) + 1)
        kind = "month"
    month = 3 * part - 2 if kind == "quarter" or (kind != "month" and part.max() == 4) else part
    day, hour, minute = [*finer, *np.outer([1, 0, 0], np.ones_like(year))[len(finer) :]][:3]
    months = ((year - 1970) * 12 + month - 1).astype("datetime64[M]")
    days = months + (day - 1).astype("timedelta64[D]")
    in_range = (year > 0) & (year <= 3000) & (month > 0) & (month <= 12)
    in_range &= (hour >= 0) & (hour < 100) & (minute >= 0) & (minute < 100)
    if (in_range & (days.astype("datetime64[M]") == months)).all():
        return days + (hour * 60 + minute).astype("timedelta64[m]").astype("timedelta64[us]")
    # Written out, the dates get the error that names the line.
    stamps = zip(*(each.tolist() for each in (year, month, day, hour, minute)), strict=True)
    cells = ["{:04}-{:02}-{:02} {:02}:{:02}".format(*stamp) for stamp in stamps]
    return read_dates(cells, table, "ymd")


def _part_numbers(column: Column, table: Table) -> Times:
    if column.values is None:
        plain = {cell: part_number(cell) for cell in set(column.cells)}
        column = column.with_cells([plain[cell] for cell in column.cells])
    return read_numbers(column, table, ".").astype(np.int64)
