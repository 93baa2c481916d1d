"""Files of named, typed columns (Parquet, Stata and SAS), as text that loses no precision."""

import io
import re
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np

from tsboot_ref.base.errors import InputError, describe
from tsboot_ref.base.limits import require_memory
from tsboot_ref.data.formats.spreadsheets import cell_text
from tsboot_ref.data.table import Column, Table

_BYTES_A_CELL = 120


def frame_reader(start: bytes) -> Callable[[bytes], Table] | None:
    """The reader for a file that starts with these bytes, if it is one of these kinds."""
    readers = {
        rb"PAR1.*\0": _read_parquet,
        rb"<stata_dta>|[\x66-\x73][\x01\x02]\x01": _read_stata,
        rb"\0{12}\xc2\xea\x81\x60|HEADER RECORD\*{7}LIB": _read_sas,
    }
    return next((read for mark, read in readers.items() if re.match(mark, start, re.DOTALL)), None)


def named_columns(named: Sequence[tuple[object, list[str]]]) -> Table:
    if not named or not named[0][1]:
        raise InputError("it is empty.")
    columns = [
        Column(str(name).strip(), position, cells)
        for position, (name, cells) in enumerate(named, 1)
    ]
    return Table(columns, range(1, len(columns[0].cells) + 1))


@contextmanager
def reading_as(kind: str, way_out: str = "") -> Iterator[None]:
    """Turn a library's failure into an error of ours: none has one type for a damaged file."""
    try:
        with warnings.catch_warnings(action="ignore"):  # about labels and encodings
            yield
    except InputError:
        raise
    except Exception as error:
        fault = f"it is not a readable {kind} file ({describe(error)})."
        raise InputError(f"{fault} {way_out}".strip()) from None


def _read_parquet(content: bytes) -> Table:
    """A stored pandas index comes first, as a column."""
    import pyarrow
    from pyarrow import parquet

    with reading_as("Parquet"):
        stored = parquet.ParquetFile(pyarrow.BufferReader(content))
        _require_room(stored.metadata.num_rows * stored.metadata.num_columns)
        frame = stored.read().to_pandas()
    named = list(frame.items())
    index = frame.index
    if any(index.names) or not np.array_equal(index, np.arange(len(frame))):
        levels = [index.get_level_values(level) for level in range(index.nlevels)]
        named = [(level.name or "index", level.to_series()) for level in levels] + named
    return _table(named)


def _read_stata(content: bytes) -> Table:
    """A variable whose every value has a label, such as a region's name, is read as its labels."""
    import pandas as pd

    with reading_as("Stata"):
        frame = pd.read_stata(io.BytesIO(content), convert_categoricals=False)
    try:
        with reading_as("Stata"):
            labelled = pd.read_stata(io.BytesIO(content))
    except InputError:  # pandas refuses two values with one label
        labelled = frame
    for name, values in labelled.select_dtypes("category").items():
        if all(isinstance(label, str) for label in values.cat.categories):
            frame[name] = values
    return _table(list(frame.items()))


def _read_sas(content: bytes) -> Table:
    """pandas can read these too, but it misreads some that R writes, and a transport file's 0."""
    import pyreadstat

    read = pyreadstat.read_xport if content.startswith(b"HEADER") else pyreadstat.read_sas7bdat
    with reading_as("SAS"):
        frame, _ = read(io.BytesIO(content))
    return _table(list(frame.items()))


def _require_room(cells: int) -> None:
    require_memory(cells * _BYTES_A_CELL, "reading it", "Keep only the columns that you need.")


def _table(named: list[tuple[object, Any]]) -> Table:
    _require_room(sum(len(values) for _, values in named))
    return named_columns([(name, _texts(values)) for name, values in named])


def _texts(values: Any) -> list[str]:
    if hasattr(values.dtype, "freq"):  # periods
        values = values.dt.start_time
    if values.dtype.kind == "M":
        return list(np.datetime_as_string(values.to_numpy(dtype="datetime64[us]")).tolist())
    return [cell_text(value) for value in values.tolist()]
