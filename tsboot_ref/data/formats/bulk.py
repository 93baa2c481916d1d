"""Read a long, regular text table quickly, without holding its text in memory.

The usual steps find the table from the file's two ends. pyarrow then reads the numbers and dates
a block at a time. A cell's text is fetched from the file again only when a later step asks for it.
If anything in the file is irregular, this gives up, and the whole of it is read in the usual way.
"""

import os
import re
import threading
from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from itertools import chain, islice
from typing import IO, Any, overload

import numpy as np

from tsboot_ref.base.errors import InputError
from tsboot_ref.base.limits import require_memory
from tsboot_ref.base.threads import core_count, run_batches
from tsboot_ref.data.formats.delimited import cell_reader, split_text
from tsboot_ref.data.layout.tables import find_table
from tsboot_ref.data.numbers import holds_numbers, is_missing, proven_mark
from tsboot_ref.data.options import ReadOptions
from tsboot_ref.data.source import decode
from tsboot_ref.data.table import Column, Parsed, Table

SMALLEST_FILE = 2**19
BLOCK, HEAD, TAIL = 2**19, 2**15, 2**12  # in bytes
_SAMPLE = 100
_MOST_THREADS = 8
_ISO_DATE = re.compile(r"\d{4}-\d\d-\d\d(?:[T ][\d:.]+(?P<zone>Z|[+-][\d:]+)?)?")


class _Irregular(Exception):
    """The file needs the usual reader."""


@dataclass(frozen=True)
class _Block:
    """Whole lines of the file. The first of them is `line`."""

    offset: int
    size: int
    line: int
    count: int


def read_in_bulk(stream: IO[bytes], options: ReadOptions, names: Sequence[str]) -> Table | None:
    """The table that `find_table` would give; None if the file is short or irregular."""
    size = stream.seek(0, os.SEEK_END)
    if size < SMALLEST_FILE or options.across or options.encoding not in (None, "utf-8"):
        return None
    import pyarrow

    try:
        blocks = list(_blocks(stream))
        table, width = _table_from_ends(stream, blocks, options, names)
        body = _Body(stream, _clipped(stream, blocks, table.lines), table.delimiter or ",", width)
        return replace(table, columns=_parsed_columns(body, table))
    except (_Irregular, InputError, UnicodeError, pyarrow.ArrowInvalid):
        return None


def _blocks(stream: IO[bytes]) -> Iterator[_Block]:
    offset, line = stream.seek(0), 1
    # The first lines are asked for often, so their block is small.
    while content := stream.read(BLOCK if offset else HEAD):
        rest = stream.readline()
        count = int(np.count_nonzero(np.frombuffer(content, np.uint8) == ord("\n")))
        count += bool(rest) or not content.endswith(b"\n")
        yield _Block(offset, len(content) + len(rest), line, count)
        offset, line = offset + len(content) + len(rest), line + count


def _read(stream: IO[bytes], block: _Block) -> bytes:
    stream.seek(block.offset)
    return stream.read(block.size)


def _table_from_ends(
    stream: IO[bytes], blocks: list[_Block], options: ReadOptions, names: Sequence[str]
) -> tuple[Table, int]:
    """The table in the first and last lines, spanning those between; and its cells in a line."""
    stream.seek(0)
    head = stream.read(HEAD) + stream.readline()
    stream.seek(-TAIL, os.SEEK_END)
    stream.readline()
    ends = head + stream.read()
    ends.decode()
    if b"\0" in ends or ends.count(b"\r") != ends.count(b"\r\n"):
        raise _Irregular
    grid = split_text(decode(ends, "utf-8", names), options)
    seam, total = head.count(b"\n"), blocks[-1].line + blocks[-1].count - 1
    between = total - ends.count(b"\n") - (not ends.endswith(b"\n"))

    def true_line(line: int) -> int:
        return line + between * (line > seam)

    grid = replace(
        grid,
        lines=list(map(true_line, grid.lines)),
        comments={true_line(line): cells for line, cells in grid.comments.items()},
    )
    table = find_table(grid, options, names)
    lines = range(table.lines[0], table.lines[-1] + 1)
    if between < 0 or len(lines) != len(table.lines) + between or not lines[0] < seam < lines[-1]:
        raise _Irregular
    return replace(table, lines=lines), len(grid.rows[grid.lines.index(lines[0])])


def _clipped(stream: IO[bytes], blocks: list[_Block], lines: Sequence[int]) -> list[_Block]:
    """The blocks without the lines above and below the data."""
    kept = []
    for block in blocks:
        start, stop = max(lines[0] - block.line, 0), min(lines[-1] + 1 - block.line, block.count)
        if start < stop and stop - start < block.count:
            breaks = np.flatnonzero(np.frombuffer(_read(stream, block), np.uint8) == ord("\n"))
            ends = [0, *(breaks + 1).tolist(), block.size]
            offset, size = block.offset + ends[start], ends[stop] - ends[start]
            kept.append(_Block(offset, size, block.line + start, stop - start))
        elif start < stop:
            kept.append(block)
    return kept


class _Body:
    """The lines of data, in blocks."""

    def __init__(self, stream: IO[bytes], blocks: list[_Block], delimiter: str, width: int) -> None:
        self.stream, self.blocks, self.delimiter, self.width = stream, blocks, delimiter, width
        self.starts = [block.line - blocks[0].line for block in blocks]
        self.length = self.starts[-1] + blocks[-1].count
        self.lines = lru_cache(maxsize=2)(self._lines)
        self.lock = threading.Lock()

    def read(self, block: _Block) -> bytes:
        with self.lock:
            return _read(self.stream, block)

    def _lines(self, at: int) -> list[str]:
        return decode(self.read(self.blocks[at]), "utf-8", ()).split("\n")

    def typed(
        self, content: bytes, types: dict[int, Any], block: _Block, decimal: str = "."
    ) -> dict[int, Any]:
        import pyarrow
        from pyarrow import csv

        if not types:
            raise _Irregular
        names, wanted = list(map(str, range(self.width))), list(map(str, types))
        table = csv.read_csv(
            pyarrow.BufferReader(content),
            csv.ReadOptions(column_names=names, use_threads=False, block_size=len(content) + 1),
            csv.ParseOptions(delimiter=self.delimiter),
            csv.ConvertOptions(
                column_types=dict(zip(wanted, types.values(), strict=True)),
                include_columns=wanted,
                decimal_point=decimal,
                null_values=[],
                check_utf8=False,
            ),
        )
        if table.num_rows != block.count:  # an empty line, or a cell that spans lines
            raise _Irregular
        return dict(zip(types, table.columns, strict=True))

    def column(self, at: int, position: int) -> Iterable[str]:
        """One column's cells in block `at`."""
        import pyarrow
        from pyarrow import compute

        block = self.blocks[at]
        content = self.read(block)
        if not content.isascii() or b' "' in content:  # pyarrow would split it differently
            return (
                row[position].strip() for row in islice(self.rows(self.starts[at]), block.count)
            )
        cells = self.typed(content, {position: pyarrow.string()}, block)[position]
        return list(compute.utf8_trim_whitespace(cells).to_numpy())

    def rows(self, start: int) -> Iterator[list[str]]:
        first = bisect_right(self.starts, start) - 1
        for at in range(first, len(self.blocks)):
            lines = islice(self.lines(at), max(start - self.starts[at], 0), self.blocks[at].count)
            yield from cell_reader(lines, self.delimiter)


class _Cells(Sequence[str]):
    """One column's text, fetched from the file on demand."""

    def __init__(self, body: _Body, position: int) -> None:
        self.body, self.position = body, position

    def __len__(self) -> int:
        return self.body.length

    def __iter__(self) -> Iterator[str]:
        return chain.from_iterable(
            self.body.column(at, self.position) for at in range(len(self.body.blocks))
        )

    def _starting_at(self, start: int) -> Iterator[str]:
        return (row[self.position].strip() for row in self.body.rows(start))

    @overload
    def __getitem__(self, at: int) -> str: ...
    @overload
    def __getitem__(self, at: slice) -> list[str]: ...
    def __getitem__(self, at: int | slice) -> str | list[str]:
        rows = range(len(self))[at]
        if isinstance(rows, range):
            return list(islice(self._starting_at(rows.start), 0, rows.stop - rows.start, rows.step))
        return next(self._starting_at(rows))


class _Parser:
    """Fills an array for each column of numbers or ISO dates, a block at a time.

    A column's array is dropped at its first unusual cell, and it is then read as text.
    """

    def __init__(self, body: _Body, known: dict[int, Column]) -> None:
        import pyarrow

        self.body, self.types, self.values = body, {}, {}
        numeric = [at for at, column in known.items() if holds_numbers(column)]
        marks = (proven_mark(known[at].sample) for at in numeric)
        self.decimal = next(filter(None, marks), ".")
        self.sparse = [at for at in range(body.width) if at not in known or not known[at].sample]
        for at, column in known.items():
            if at in numeric:
                self.types[at], self.values[at] = pyarrow.float64(), np.empty(body.length)
            elif column.sample and (iso := _ISO_DATE.fullmatch(column.sample[0])):
                self.types[at] = pyarrow.timestamp("us", "UTC" if iso["zone"] else None)
                self.values[at] = np.empty(body.length, "datetime64[us]")

    def parse(self, at: int) -> list[list[str]]:
        """Store the values of block `at`, and give a sample of each column's cells."""
        import pyarrow

        block, start = self.body.blocks[at], self.body.starts[at]
        content = self.body.read(block)
        if b"#" in content and (content.startswith(b"#") or b"\n#" in content):
            raise _Irregular
        if not content.isascii():
            content.decode()
        arrays, as_text = dict(self.values), dict.fromkeys(self.sparse, pyarrow.string())
        read = partial(self.body.typed, content, block=block, decimal=self.decimal)
        try:
            columns = read({at: self.types[at] for at in arrays} | as_text)
        except pyarrow.ArrowInvalid:
            columns = read(dict.fromkeys([*arrays, *as_text], pyarrow.string()))
        for position, array in arrays.items():
            try:
                values = _converted(columns[position], self.types[position], self.decimal)
                array[start : start + block.count] = values.to_numpy()
            except pyarrow.ArrowInvalid:
                self.values.pop(position, None)
        samples = self._samples(content, _SAMPLE // len(self.body.blocks) + 1)
        for position in self.sparse:
            samples[position] = columns[position].unique()[:3].to_pylist()
        return samples

    def _samples(self, content: bytes, count: int) -> list[list[str]]:
        starts = {content.rfind(b"\n", 0, at * len(content) // count) + 1 for at in range(count)}
        lines = [content[at : content.find(b"\n", at) + 1 or None] for at in sorted(starts)]
        text = decode(b"".join(lines), "utf-8", ()).rstrip("\n")
        rows = list(cell_reader(text.split("\n"), self.body.delimiter))
        if any(len(row) != self.body.width for row in rows):
            raise _Irregular
        return list(map(list, zip(*rows, strict=True)))


def _converted(cells: Any, kind: Any, decimal: str) -> Any:
    """The cells as numbers or dates, if they are still text because some may be missing."""
    import pyarrow
    from pyarrow import compute

    if cells.type == kind:
        return cells
    cells = compute.utf8_trim_whitespace(cells)
    wordy = cells.filter(compute.invert(compute.match_substring_regex(cells, r"\d")))
    missing = pyarrow.array(filter(is_missing, wordy.unique().to_pylist()), pyarrow.string())
    cells = compute.if_else(compute.is_in(cells, missing), None, cells)
    if decimal == "," and kind == pyarrow.float64():  # a point would group thousands
        cells = compute.replace_substring(compute.replace_substring(cells, ".", "'"), ",", ".")
    return cells.cast(kind)


def _parsed_columns(body: _Body, table: Table) -> list[Column]:
    known = {column.position - 1: column for column in table.columns}
    headed = any(column.name for column in table.columns)
    # A number with a bare comma in it may have spilt into a last column that has no name.
    if max(known) >= body.width or (headed and not table.columns[-1].name):
        raise _Irregular
    require_memory(8 * body.length * len(known), "reading it", "")
    parser = _Parser(body, known)
    by_block: list[list[list[str]]] = [[] for _ in body.blocks]

    def parse(at: int, _: int) -> None:
        by_block[at] = parser.parse(at)

    run_batches(parse, len(body.blocks), 1, min(core_count(), _MOST_THREADS))
    samples = [
        list(filter(None, map(str.strip, chain(*each)))) for each in zip(*by_block, strict=True)
    ]
    # With one column right in every line, no line is a title, a header or a row of empty cells.
    if all(np.isnan(values).any() for values in parser.values.values()):
        raise _Irregular
    if any(samples[at] for at in parser.sparse if at not in known):
        raise _Irregular
    columns = []
    for at, column in known.items():
        values = parser.values.get(at)
        decimal = parser.decimal if values is not None and values.dtype.kind == "f" else None
        parsed = Parsed(samples[at], values, decimal)
        columns.append(replace(column, cells=_Cells(body, at), parsed=parsed))
    return columns
