"""Read a series from a file: CSV, TSV, text, xlsx or Parquet, however it was saved."""

from collections.abc import Sequence
from dataclasses import fields
from typing import Any

import numpy as np

from tsboot_ref.base.arguments import choice
from tsboot_ref.base.errors import InputError
from tsboot_ref.data import ordering
from tsboot_ref.data.delimited import split_text
from tsboot_ref.data.layout import find_table
from tsboot_ref.data.numbers import holds_numbers, read_numbers
from tsboot_ref.data.options import ReadOptions
from tsboot_ref.data.source import decode, read_bytes, source_name
from tsboot_ref.data.spacing import Times
from tsboot_ref.data.spreadsheets import read_parquet, read_workbook
from tsboot_ref.data.table import Column, Table, listed
from tsboot_ref.data.time_axis import TimeAxis, find_time, is_row_counter
from tsboot_ref.data.time_values import read_time

_OLD_EXCEL = b"\xd0\xcf\x11\xe0"


def read_series(path: Any, column: str | int | None = None, **options: Any) -> Any:
    """One column as a float Series, oldest first, indexed by the file's time or else by 1..n.

    `path` is a file name, an open file, or "-" for standard input. `column` is a name, or a
    position counted from 1; it is needed only among several columns of numbers.

    The options settle what a file leaves open: `time` (its column, or "none"), `delimiter`,
    `decimal`, `date_order` ("dmy", "mdy" or "ymd"), `encoding`, `sheet`, `header` (True or False),
    `skip` (lines at the top) and `skip_empty`. Whatever is trimmed or reordered gets a warning.
    """
    return _read(path, [] if column is None else [column], options, several=False).iloc[:, 0]


def read_table(path: Any, columns: Sequence[str | int] | None = None, **options: Any) -> Any:
    """Like `read_series`, but a DataFrame of `columns`; by default, of all that hold numbers."""
    wanted = [columns] if isinstance(columns, str | int) else list(columns or [])
    return _read(path, wanted, options, several=True)


def _read(path: Any, wanted: Sequence[object], given: dict[str, Any], several: bool) -> Any:
    for name in given:
        choice("an option", name, [option.name for option in fields(ReadOptions)])
    options = ReadOptions(**given)
    # Under an ASCII locale, a name from the command line arrives as escaped bytes.
    names = [str(name).encode(errors="surrogateescape").decode(errors="replace") for name in wanted]
    try:
        table = _table(read_bytes(path), options, names)
        chosen = [table.find(name) for name in names]
        axis = find_time(table, options.time, chosen)
        return _frame(table, chosen or _measurements(table, axis, several), axis, options)
    except InputError as error:
        raise InputError(f"{source_name(path)}: {error}") from None


def _table(content: bytes, options: ReadOptions, names: list[str]) -> Table:
    if content.startswith(_OLD_EXCEL):
        raise InputError("it is an old or encrypted Excel file. Save it as xlsx or CSV.")
    if content.startswith(b"PAR1") and b"\0" in content:
        return read_parquet(content)
    if content.startswith(b"PK\x03\x04"):
        grid = read_workbook(content, options, names)
    else:
        grid = split_text(decode(content, options.encoding, names), options)
    return find_table(grid, options.header, names)


def _measurements(table: Table, axis: TimeAxis, several: bool) -> list[Column]:
    numeric = [each for each in table.columns if each not in axis.columns and holds_numbers(each)]
    numeric = [column for column in numeric if not is_row_counter(column, table)]
    found = [column for column in numeric if column not in axis.labels] or numeric
    if not found:
        raise InputError(f"it has no column of numbers to resample among {listed(table.columns)}.")
    if len(found) > 1 and not several:
        raise InputError(
            f"several columns hold numbers: {listed(found)}. Choose one with --column."
        )
    return found


def _frame(table: Table, columns: list[Column], axis: TimeAxis, options: ReadOptions) -> Any:
    import pandas as pd

    values = np.column_stack([read_numbers(each, table, options.decimal) for each in columns])
    if axis.columns:
        times = read_time(axis.columns, table, options)
        order = ordering.time_order(times, axis.columns, table)
        rows = ordering.unbroken_rows(values, order, columns, table)
        ordering.report_gaps(times, rows, table)
        name = axis.columns[0].name if len(axis.columns) == 1 else ""
        index = pd.Index(_whole_if_possible(times[rows]), name=name or "time")
    else:
        rows = ordering.unbroken_rows(values, np.arange(len(values)), columns, table)
        if not options.skip_empty:
            ordering.check_blank_lines(table, rows)
        index = pd.RangeIndex(1, len(rows) + 1, name="time")
    ordering.report_missing_codes(values, rows, table)
    return pd.DataFrame(values[rows], index=index, columns=[each.label for each in columns])


def _whole_if_possible(times: Times) -> Times:
    whole = times.dtype.kind == "f" and np.abs(times).max() < 2**53 and (times % 1 == 0).all()
    return times.astype(np.int64) if whole else times
