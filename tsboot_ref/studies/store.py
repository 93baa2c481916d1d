"""Raw rows on disk: `store/KEY/FIRST-DIGEST.parquet`.

KEY is the fingerprint of the settings, so changed settings look in another folder. DIGEST is that
of the file's bytes, so damage shows, and two runs that compute one chunk write the same file.
"""

import hashlib
import json
import shutil
import tempfile
import weakref
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from tsboot_ref.base.errors import InputError, warn
from tsboot_ref.base.files import PathLike, writable_folder, write_file
from tsboot_ref.base.provenance import versions
from tsboot_ref.studies.chunk import Chunk, Rows

FORMAT = 1
_HEADER = b"tsboot-ref"
#: A value's key and a kind of interval.
CellKey = tuple[str, str]
Columns = dict[str, np.ndarray]


def encoded(chunk: Chunk, rows: Rows) -> bytes:
    """A Parquet file with a row for each cell and series, and the settings in its metadata."""
    import pyarrow as pa
    import pyarrow.parquet as pq

    recipe = chunk.recipe
    header = {
        "format": FORMAT,
        "key": chunk.key,
        "first": chunk.first,
        "count": chunk.count,
        "cells": rows.cells,
        "settings": vars(recipe.simulator)
        | {"process": recipe.simulator.process.spec}
        | {name: value for name, value in vars(recipe).items() if name != "simulator"}
        | {"method": recipe.method.spec},
        "versions": versions(),
    }
    cell_of_row = np.repeat(np.arange(len(rows.cells)), chunk.count)
    keys, kinds = zip(*rows.cells, strict=True)
    columns = {
        "series": np.tile(np.arange(chunk.count, dtype=np.int32) + chunk.first, len(keys)),
        "statistic": pa.array(keys).take(cell_of_row),
        "interval": pa.array(kinds).take(cell_of_row),
    } | {name: values.ravel() for name, values in rows.columns.items()}
    table = pa.table(columns, metadata={_HEADER: json.dumps(header)})
    repeated = [name for name in columns if name not in ("low", "high")]
    sink = pa.BufferOutputStream()
    pq.write_table(table, sink, use_dictionary=repeated, write_statistics=False)
    return bytes(sink.getvalue())


def _file_name(first: int, content: bytes) -> str:
    return f"{first:08d}-{hashlib.sha256(content).hexdigest()[:16]}.parquet"


@dataclass(frozen=True)
class _Stored:
    file: Any
    first: int
    count: int
    cells: list[CellKey]


class Store:
    """The chunks under `folder`. Without a folder, they last as long as this object."""

    def __init__(self, folder: PathLike | None) -> None:
        if folder is None:
            folder = tempfile.mkdtemp(prefix="tsboot-ref-")
            weakref.finalize(self, shutil.rmtree, folder, ignore_errors=True)
        self.folder = Path(folder)
        self._chunks = self.folder / "store"

    def require_writable(self) -> None:
        writable_folder(self.folder)
        writable_folder(self._chunks)

    def add(self, chunk: Chunk, content: bytes) -> None:
        write_file(self._chunks / chunk.key / _file_name(chunk.first, content), content)

    def finished(self, key: str, cells: list[CellKey], series: int) -> np.ndarray:
        """Whether each cell has each series. Damaged chunks are removed, with a notice."""
        done = np.zeros((len(cells), series), bool)
        for stored in self._stored(key, repair=True):
            held = [row for row, cell in enumerate(cells) if cell in stored.cells]
            done[held, stored.first : stored.first + stored.count] = True
        return done

    def read(self, key: str, cells: list[CellKey], series: int) -> Columns:
        """Each column of the raw rows, of shape (cells, series)."""
        columns: Columns = {}
        done = np.zeros((len(cells), series), bool)
        for stored in self._stored(key, repair=False):
            held = [row for row, cell in enumerate(cells) if cell in stored.cells]
            count = min(stored.count, series - stored.first)
            if not held or count <= 0:
                continue
            sources = [stored.cells.index(cells[row]) for row in held]
            span = slice(stored.first, stored.first + count)
            for name, values in _columns(stored).items():
                if name not in columns:
                    columns[name] = np.empty(done.shape, values.dtype)
                columns[name][held, span] = values[sources, :count]
            done[held, span] = True
        if not done.all():
            raise InputError(
                f"rows are missing or damaged in {self._chunks / key}. Run the study again, which "
                "computes only those."
            )
        return columns

    def _stored(self, key: str, repair: bool) -> Iterator[_Stored]:
        for path in sorted((self._chunks / key).glob("[0-9]*.parquet")):
            try:
                stored = _opened(path, key)
                if stored is None and repair:
                    warn(f"the chunk {path} is damaged or misplaced; its rows are recomputed.")
                    path.unlink()
            except FileNotFoundError:  # another run has just removed it
                continue
            except OSError as error:
                raise InputError(f"cannot use {path}: {error.strerror}. Remove it.") from None
            if stored:
                yield stored


def _opened(path: Path, key: str) -> _Stored | None:
    import pyarrow as pa
    import pyarrow.parquet as pq

    content = path.read_bytes()
    try:
        file = pq.ParquetFile(pa.BufferReader(content))
        header = json.loads(file.metadata.metadata[_HEADER])
        version, intact = int(header["format"]), path.name == _file_name(header["first"], content)
    except (pa.ArrowException, OSError, ValueError, KeyError, TypeError):
        return None
    if intact and version > FORMAT:
        raise InputError(
            f"the chunk {path} has format {version}, and this release reads up to {FORMAT}. "
            "Upgrade tsboot-ref."
        )
    if not intact or header["key"] != key:
        return None
    return _Stored(file, header["first"], header["count"], list(map(tuple, header["cells"])))


def _columns(stored: _Stored) -> Columns:
    names = [name for name in stored.file.schema.names if name not in ("statistic", "interval")]
    table = stored.file.read(names, use_threads=False)
    return {name: table[name].to_numpy().reshape(-1, stored.count) for name in names}
