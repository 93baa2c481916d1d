"""Read a series from a file: find the table, reshape it, find the time, and read the numbers."""

from collections.abc import Sequence
from dataclasses import fields
from typing import IO, Any

import numpy as np

from tsboot_ref.base.arguments import choice
from tsboot_ref.base.errors import InputError, warn
from tsboot_ref.data import across
from tsboot_ref.data.formats.bulk import read_in_bulk
from tsboot_ref.data.formats.delimited import split_text
from tsboot_ref.data.formats.frames import frame_reader
from tsboot_ref.data.formats.r_objects import is_r_data, read_r_data
from tsboot_ref.data.formats.spreadsheets import read_workbook
from tsboot_ref.data.layout.tables import find_table
from tsboot_ref.data.missing_codes import suspected_code, without_declared_codes
from tsboot_ref.data.numbers import holds_numbers, read_numbers
from tsboot_ref.data.options import ReadOptions
from tsboot_ref.data.selection import rows_where, series_labels, several_series
from tsboot_ref.data.source import decode, opened, source_name
from tsboot_ref.data.table import Column, Table, listed
from tsboot_ref.data.time import ordering
from tsboot_ref.data.time.axis import TimeAxis, date_part, find_time, is_row_counter
from tsboot_ref.data.time.periods import finest_periods
from tsboot_ref.data.time.spacing import Times
from tsboot_ref.data.time.values import read_time

_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def read_series(path: Any, column: str | int | None = None, **options: Any) -> Any:
    """Read one series from a file, as its publisher gave it.

    The file may be delimited text, a workbook (xlsx, xls or ods), or a Parquet, R, Stata or SAS
    file. Its content decides which, and not its name. Whatever is left out or reordered gets a
    `BootstrapWarning`, and a file that could be read in two ways raises an `InputError` that
    names the option to give.

    Parameters
    ----------
    path : str, path or open file
        The file. "-" is standard input.
    column : str or int, optional
        The column's name, or its position counted from 1. It is needed only when several columns
        hold numbers.
    **options
        What the file leaves open. All are optional.

        - `where` keeps the rows of one series in a long table, as ``{"region": "North"}`` does.
        - `across=True` says that time runs across the columns, or along the lines.
        - `drop_missing=True` leaves out the rows that have no value, such as holidays.
        - `time` names the column of times. "none" takes the rows as they come.
        - `delimiter` is one character, "tab", "space" or "none".
        - `decimal` is "." or ",".
        - `date_order` is "dmy", "mdy" or "ymd".
        - `encoding` is a name such as "cp1250".
        - `sheet` names a workbook's sheet, or an object in an R workspace.
        - `header` says whether the first row names the columns.
        - `skip` is the number of lines to ignore at the top.
        - `skip_empty=True` says that empty lines in a single column are not missing values.

    Returns
    -------
    pandas.Series
        Floats, oldest first. The index is the file's time, or else counts from 1.

    Examples
    --------
    >>> import io
    >>> import tsboot_ref as tb
    >>> text = "region,year,rate\\nNorth,2020,4.5\\nNorth,2021,5.5\\nSouth,2020,9\\nSouth,2021,8\\n"
    >>> tb.read_series(io.StringIO(text), where={"region": "North"}).to_dict()
    {2020: 4.5, 2021: 5.5}
    """
    return _read(path, [] if column is None else [column], options, several=False).iloc[:, 0]


def read_table(path: Any, columns: Sequence[str | int] | None = None, **options: Any) -> Any:
    """Read several series that share their times, to resample them together.

    Parameters
    ----------
    path : str, path or open file
        The file, of any kind that `read_series` takes.
    columns : list of str or int, optional
        The columns' names, or their positions counted from 1. By default, all that hold numbers.
    **options
        The same options as `read_series` takes.

    Returns
    -------
    pandas.DataFrame
        Floats, oldest first, over the stretch of time in which every column has values.

    Examples
    --------
    >>> import io
    >>> import tsboot_ref as tb
    >>> text = "year,rain,flow\\n2020,612,9.5\\n2021,540,8.25\\n2022,701,11\\n"
    >>> tb.read_table(io.StringIO(text)).loc[2021].to_dict()
    {'rain': 540.0, 'flow': 8.25}
    """
    wanted = [columns] if isinstance(columns, str | int) else list(columns or [])
    return _read(path, wanted, options, several=True)


def _read(path: Any, wanted: Sequence[object], given: dict[str, Any], several: bool) -> Any:
    for name in given:
        choice("an option", name, [option.name for option in fields(ReadOptions)])
    options = ReadOptions(**given)
    names = list(map(_typed, wanted))
    where = {_typed(name): _typed(value) for name, value in (options.where or {}).items()}
    try:
        with opened(path) as stream:
            table = _table(stream, options, [*names, *where])
            if options.across:
                table, values, axis = _across_columns(table, names, where)
                return _frame(table, values, [] if options.ignores_time else axis, options)
            return _frame(*_down_rows(table, names, where, options, several), options)
    except InputError as error:
        raise InputError(f"{source_name(path)}: {error}") from None


def _typed(name: object) -> str:
    """Under an ASCII locale, a name from the command line arrives as escaped bytes."""
    return str(name).encode(errors="surrogateescape").decode(errors="replace")


def _table(stream: IO[bytes], options: ReadOptions, names: list[str]) -> Table:
    start = stream.read(4096)
    read_frame = frame_reader(start)
    is_text = not (read_frame or is_r_data(start) or start.startswith(_WORKBOOKS))
    if is_text and (table := read_in_bulk(stream, options, names)):
        return table
    stream.seek(0)
    content = stream.read()
    if read_frame:
        return read_frame(content)
    if is_r_data(start):
        return read_r_data(content, options.sheet, names)
    if is_text:
        grid = split_text(decode(content, options.encoding, names), options)
    else:
        grid = read_workbook(content, options, names)
    return (across.find_wide_table if options.across else find_table)(grid, options, names)


def _down_rows(
    table: Table, names: list[str], where: dict[str, str], options: ReadOptions, several: bool
) -> tuple[Table, list[Column], list[Column]]:
    """The rows to read, their columns of values, and their columns of time."""
    headings = across.runs_across(table)
    if headings and headings.kind == "date" and options.time is None:
        _require_time_down_rows(table, names)
    table = rows_where(table, where)
    if not options.ignores_time:
        table = finest_periods(table, [table.find(name) for name in names], options.time)
    chosen = [table.find(name) for name in names]
    axis = find_time(table, options.time, chosen)
    if chosen:
        return table, chosen, axis.columns
    found = _measurements(table, axis, [table.find(name) for name in where])
    if len(found) > 1 and not several:
        times = list(zip(*(each.cells for each in axis.columns), strict=True))
        if not headings and (labels := series_labels(table, times, axis.columns)):
            raise several_series(labels)
        advice = "Choose one with --column."
        if headings:
            advice = "Time runs across them: use --across to read it as one series, or --column."
        elif across.may_run_along(table, axis.columns):
            advice = "If one series runs along the lines, use --across; else choose a --column."
        raise InputError(f"several columns hold numbers: {listed(found)}. {advice}")
    return table, found, axis.columns


def _require_time_down_rows(table: Table, names: list[str]) -> None:
    """One year's column is a series only if its rows are times too, and not countries, say."""
    labels = [each for each in table.columns[:3] if not holds_numbers(each)]
    timed = find_time(Table(labels, table.lines), None, []).columns or any(
        map(date_part, table.columns)
    )
    if labels and not timed:
        raise InputError(
            f"time runs across the columns ({listed(table.columns[-3:])} are the last). Use "
            "--across" + (", and not --column." if names else ".")
        )


def _across_columns(
    table: Table, names: list[str], where: dict[str, str]
) -> tuple[Table, list[Column], list[Column]]:
    """The same for a table whose time runs across its columns."""
    table = across.with_labels_split(table)
    if names and names != [across.VALUE]:
        where = where | across.row_named(table, names)
    table = across.lengthened(rows_where(table, where))
    if table.columns[0].name != across.TIME:
        return table, table.columns[:1], []
    table = finest_periods(table, table.columns[1:], across.TIME)
    values = table.columns[1]
    named = Column(", ".join(where.values()) or values.name, 0, values.cells)
    return table.replacing(values, named), [named], table.columns[:1]


def _measurements(table: Table, axis: TimeAxis, labels: list[Column]) -> list[Column]:
    numeric = [each for each in table.columns if each not in axis.columns and holds_numbers(each)]
    numeric = [column for column in numeric if not is_row_counter(column, table)]
    found = [column for column in numeric if column not in axis.labels + labels] or numeric
    if not found:
        raise InputError(f"it has no column of numbers to resample among {listed(table.columns)}.")
    return found


def _frame(table: Table, columns: list[Column], axis: list[Column], options: ReadOptions) -> Any:
    import pandas as pd

    _report(table)
    read = [read_numbers(column, table, options.decimal) for column in columns]
    read = [without_declared_codes(each, table) for each in read]
    values = read[0][:, np.newaxis] if len(read) == 1 else np.stack(read).T
    rows: ordering.Rows = range(len(values))
    times = read_time(axis, table, options) if axis else None
    if times is not None:
        rows = ordering.time_order(times, axis, columns, table)
    span = rows = ordering.without_missing_ends(values, rows)
    if options.drop_missing:
        rows = ordering.without_missing(values, rows, table)
    ordering.require_finite(values, rows, columns, table)
    if times is not None:
        ordering.report_gaps(times, span, table)
        name = axis[0].name if len(axis) == 1 else ""
        times = _whole_if_possible(np.ascontiguousarray(ordering.taken(times, rows)))
        index = pd.Index(times, name=name or "time", copy=False)
    else:
        if not options.skip_empty:
            ordering.check_blank_lines(table, rows, options.drop_missing)
        index = pd.RangeIndex(1, len(rows) + 1, name="time")
    values = np.asfortranarray(ordering.taken(values, rows))
    for each in values.T:
        if (at := suspected_code(each)) is not None:
            warn(
                f"{table.place(rows[at])} has {each[at]:g}, which was read as a number but looks "
                "like a code for a missing value."
            )
    return pd.DataFrame(values, index=index, columns=[each.label for each in columns], copy=False)


def _report(table: Table) -> None:
    for notice in table.notices:
        warn(notice)
    if table.next_line is not None:
        warn(
            f"read only the first table. A second table starts at {table.unit} {table.next_line}; "
            f"to read that, use --skip {table.next_line - 1}."
        )


def _whole_if_possible(times: Times) -> Times:
    if times.dtype.kind != "f" or max(-times[0], times[-1]) >= 2**53:
        return times
    whole = times.astype(np.int64)
    return whole if (whole == times).all() else times
