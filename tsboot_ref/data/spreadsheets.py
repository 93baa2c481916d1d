"""The cells of an xlsx workbook or a Parquet file, as text that loses no precision."""

import io
import warnings
import zipfile
from collections.abc import Sequence
from datetime import date, time
from typing import Any

import numpy as np

from tsboot_ref.base.arguments import suggestion
from tsboot_ref.base.errors import InputError, describe
from tsboot_ref.base.limits import require_memory
from tsboot_ref.data.numbers import is_number
from tsboot_ref.data.options import ReadOptions
from tsboot_ref.data.source import require_size
from tsboot_ref.data.table import Column, Grid, Row, Table, name_key, spread

_BYTES_A_CELL = 120


def read_workbook(content: bytes, options: ReadOptions, names: Sequence[str]) -> Grid:
    """The sheet asked for; else the only one with numbers, or with the columns `names`."""
    sheets = _sheets(content)
    rows = sheets[_sheet_name(sheets, options.sheet, names)][options.skip :]
    return Grid(rows, range(options.skip + 1, options.skip + len(rows) + 1))


def _sheets(content: bytes) -> dict[str, list[Row]]:
    import openpyxl

    try:
        require_size(sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(content)).filelist))
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which do not matter
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            return {sheet.title: _rows(sheet) for sheet in book.worksheets}
    except InputError:
        raise
    except Exception as error:  # openpyxl has no error type of its own for a damaged file
        raise InputError(
            f"it is not a readable xlsx workbook ({describe(error)}). Save it as xlsx or CSV."
        ) from None


def _rows(sheet: Any) -> list[Row]:
    sheet.reset_dimensions()  # some programs record a size that is too small
    return [tuple(map(_text, row)) for row in sheet.iter_rows(values_only=True)]


def _text(value: object) -> str:
    if isinstance(value, date | time):
        return value.isoformat()
    return "" if value is None else str(value).strip()


def _sheet_name(sheets: dict[str, list[Row]], wanted: object, names: Sequence[str]) -> str:
    known = ", ".join(map(repr, sheets))
    if wanted is not None:
        by_key = {str(position): name for position, name in enumerate(sheets, 1)}
        by_key |= {name_key(name): name for name in sheets}
        if name_key(str(wanted)) not in by_key:
            near = suggestion(wanted, sheets)
            raise InputError(f"no sheet is named {wanted!r}; it has {known}.{near}")
        return by_key[name_key(str(wanted))]
    with_data = [
        name
        for name, rows in sheets.items()
        if sum(any(map(is_number, row)) for row in spread(rows)) > (len(sheets) > 1)
    ]
    keys = set(map(name_key, names))
    with_names = [
        name
        for name in with_data
        if keys <= {name_key(cell) for row in sheets[name][:100] for cell in row}
    ]
    if len(choices := with_names or with_data) > 1:
        known = ", ".join(map(repr, choices))
        raise InputError(f"several sheets hold numbers: {known}. Choose one with --sheet.")
    if not choices:
        raise InputError(
            "no sheet holds numbers. If its cells are formulas, open and save it in a spreadsheet."
        )
    return choices[0]


def read_parquet(content: bytes) -> Table:
    """A stored pandas index comes first, as a column."""
    import pyarrow
    from pyarrow import parquet

    try:
        stored = parquet.ParquetFile(pyarrow.BufferReader(content))
        cells = stored.metadata.num_rows * stored.metadata.num_columns
        require_memory(cells * _BYTES_A_CELL, "reading it", "Keep only the columns that you need.")
        frame = stored.read().to_pandas()
    except (pyarrow.ArrowException, OSError) as error:
        raise InputError(f"it is not a readable Parquet file ({describe(error)}).") from None
    named = list(frame.items())
    index = frame.index
    if any(index.names) or not np.array_equal(index, np.arange(len(frame))):
        levels = [index.get_level_values(level) for level in range(index.nlevels)]
        named = [(level.name or "index", level.to_series()) for level in levels] + named
    columns = [
        Column(str(name).strip(), position, _texts(values))
        for position, (name, values) in enumerate(named, 1)
    ]
    return Table(columns, np.arange(1, len(frame) + 1))


def _texts(values: Any) -> list[str]:
    if hasattr(values.dtype, "freq"):  # periods
        values = values.dt.start_time
    if values.dtype.kind == "M":
        return list(np.datetime_as_string(values.to_numpy(dtype="datetime64[us]")).tolist())
    return [_text(value) for value in values.tolist()]
