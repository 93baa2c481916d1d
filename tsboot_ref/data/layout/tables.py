"""Find the table in a grid: which rows are titles, header, data, footer and further tables."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from tsboot_ref.base.errors import InputError
from tsboot_ref.data.dates import YEAR, is_datum, period_kind
from tsboot_ref.data.layout.columns import to_columns
from tsboot_ref.data.layout.header import column_names, header_and_start
from tsboot_ref.data.layout.headings import find_time_header, time_headings
from tsboot_ref.data.layout.row_shape import Shape, find_shape
from tsboot_ref.data.missing_codes import declared_codes, lone_code
from tsboot_ref.data.numbers import is_missing, is_number
from tsboot_ref.data.options import ReadOptions
from tsboot_ref.data.table import Column, Grid, Row, Table, quoted
from tsboot_ref.data.vocabulary import SUMMARY, UNIT


@dataclass(frozen=True)
class _Rows:
    """A grid's filled rows, and where each is in the grid."""

    grid: Grid
    cells: list[Row]
    positions: list[int]

    def line(self, at: int) -> int:
        return self.grid.lines[self.positions[at]]

    def follows_blank(self, at: int) -> bool:
        return self.positions[at] > self.positions[at - 1] + 1

    def skipped(self, skipped: Sequence[int], side: str) -> list[str]:
        if not skipped:
            return []
        nearest = skipped[-1 if side == "above" else 0]
        others = f" and {len(skipped) - 1} more" if len(skipped) > 1 else ""
        text = quoted(" ".join(filter(None, self.cells[nearest])))
        return [f"skipped {self.grid.unit} {self.line(nearest)} ({text}){others}, {side} the data."]


def find_table(grid: Grid, options: ReadOptions, wanted: Sequence[str]) -> Table:
    """The first table. `wanted` holds the names that the user asked for, which mark the header."""
    positions = [position for position, row in enumerate(grid.rows) if any(row)]
    if not positions:
        raise InputError("it is empty.")
    filled = _Rows(grid, [grid.rows[position] for position in positions], positions)
    rows = filled.cells
    if len(rows) == 1 and len(rows[0]) > 2 and all(map(is_number, rows[0])):
        return Table([Column("", 1, rows[0])], range(1, len(rows[0]) + 1), "cell", ",")
    timed = find_time_header(rows, options.across) if options.header is not False else None
    start = timed[0] + 1 if timed else 0
    shape = find_shape(rows[start:])
    first = start if timed and options.across else _first_data(rows, start, shape)
    repeats, end = _interruptions(filled, shape, first, timed is not None)
    # A row or two above a longer table are facts about it, such as the place of measurement.
    if end - first < 3 and len(rows) - end > 2 * (end - first) + 1:
        table = find_table(grid.starting_at(filled.line(end)), options, wanted)
        codes = {*table.missing_codes, *declared_codes(rows[:end])}
        return replace(table, missing_codes=(*codes,)).noting(*filled.skipped(range(end), "above"))
    if end < len(rows):
        shape = find_shape(rows[start:end])
    if timed:
        names, naming = timed[1], {timed[0]}
        if timed[1] != rows[timed[0]]:
            naming.add(timed[0] - 1)
    else:
        top, first = header_and_start(rows[:end], shape, first, options.header, wanted)
        if top is None:
            names, naming = _commented_header(grid, shape, filled.line(first), options), set()
        else:
            names, naming = column_names(rows[:first], top, shape)
    stop, codes = _end(rows[:end], shape, first, keep_totals=options.across and bool(timed))
    if options.across and timed:  # the first and the last line may both be short
        shape = replace(shape, width=max(len(names), *map(len, rows[first:stop])))
    body = [at for at in range(first, stop) if at not in repeats]
    lines = [filled.line(at) for at in body]
    columns, notices = to_columns(
        names, [rows[at] for at in body], lines, shape, grid, options.across
    )
    notices += filled.skipped([at for at in range(first) if at not in naming], "above")
    notices += filled.skipped(sorted(repeats), "among") + filled.skipped(range(stop, end), "below")
    if inside := [line for line in grid.comments if lines[0] < line < lines[-1]]:
        notices.append(
            f"skipped the comment at line {inside[0]}, among the data ({len(inside)} in all)."
        )
    codes |= declared_codes([*grid.comments.values(), *rows[:first], *rows[stop:]])
    return Table(
        columns,
        lines,
        grid.unit,
        grid.delimiter,
        blank_lines=_blank_lines(grid, positions[first:stop]),
        missing_codes=(*codes,),
        notices=(*notices,),
        next_line=filled.line(end) if end < len(rows) else None,
    )


def _first_data(rows: list[Row], start: int, shape: Shape) -> int:
    data = (at for at in range(start, len(rows)) if shape.is_data(rows[at]))
    return next((at for at in data if not _is_stray(rows, at, shape)), start)


def _is_stray(rows: list[Row], at: int, shape: Shape) -> bool:
    """Whether this is a lone date or number among titles, or the span of a grid's years."""
    filled, following = list(filter(None, rows[at])), rows[at + 1 : at + 6]
    if len(shape.tests) == 1 or len(following) < 2:
        return False
    if len(filled) == 2 and len(shape.tests) > 4:
        return filled[0] == following[0][0] and set(map(period_kind, filled)) == {"year"}
    return len(filled) == 1 and not shape.is_data(following[0]) and shape.is_data(following[-1])


def _interruptions(filled: _Rows, shape: Shape, first: int, timed: bool) -> tuple[set[int], int]:
    """The rows that only repeat the header among the data, and where the next table starts.

    Other text among the data is left there, to be refused: it may be a mistyped observation.
    """
    rows, repeats = filled.cells, set[int]()
    if shape.width == 1:
        return repeats, len(rows)
    above, key = set(rows[:first]), slice(1 if timed else min(shape.tests) + 1)
    for run in _later_time_headers(rows, first) if timed else _runs_of_text(rows, shape, first):
        before, after = rows[run.start - 1], rows[run.stop]
        earlier = {row[key] for row in rows[first : run.start]}
        goes_back = after[key] != before[key] and after[key] in earlier
        kinds = {period_kind(shape.cells(row)[0]) for row in (before, after)}
        goes_on = not goes_back and (timed or None in kinds or len(kinds) == 1)
        if goes_on and above.issuperset(rows[run.start : run.stop]):
            repeats.update(run)
            continue
        set_apart = filled.follows_blank(run.start) or len(run) > 1
        last = rows[run.stop - 1]
        has_names = sum(map(bool, last[1:])) >= max(len(after) // 2, 1)
        if timed or not goes_on or (set_apart and (has_names or len(after) != len(before))):
            return repeats, run.start
    return repeats, len(rows)


def _runs_of_text(rows: list[Row], shape: Shape, first: int) -> Iterator[range]:
    """Each run of titles and headers that has data before and after it."""
    start = None
    for at, row in enumerate(rows[first + 1 :], first + 1):
        if not any(map(is_datum, reversed(row))) and not _lacks_values(row, shape):
            start = at if start is None else start
        elif start is not None and sum(map(is_datum, row)) >= min(len(shape.tests), 2):
            yield range(start, at)
            start = None


def _later_time_headers(rows: list[Row], first: int) -> Iterator[range]:
    """Each further header of times, with its titles. Other rows of text are series with no data."""
    for at in range(first + 1, len(rows) - 1):
        if _is_time_header(rows, at):
            start = at
            while start > first + 1 and not any(map(is_datum, rows[start - 1])):
                start -= 1
            yield range(start, at + 1)


def _lacks_values(row: Row, shape: Shape) -> bool:
    cells = shape.cells(row)
    return any(cells) and all(map(is_missing, cells)) and sum(map(bool, row)) > 1


def _is_time_header(rows: list[Row], at: int) -> bool:
    if any(map(is_number, rows[at])):
        years = sum(bool(YEAR.match(cell)) for cell in rows[at])
        return years > 2 and find_time_header(rows[at : at + 2], across=False) is not None
    headings = time_headings(rows[at], fewest=1)
    return headings is not None and 2 * len(headings.times) >= sum(map(bool, rows[at]))


def _end(rows: list[Row], shape: Shape, first: int, keep_totals: bool) -> tuple[int, set[float]]:
    """Where the data stop, and the code for missing values if one stands alone below them."""
    stop, codes = len(rows), set()
    while stop > first + 1:
        row = rows[stop - 1]
        is_total = not keep_totals and any(map(SUMMARY.fullmatch, row[:2]))
        if shape.width > 1 and (code := lone_code(row, rows[first : stop - 1])) is not None:
            codes.add(code)
        elif shape.is_data(row) and not (is_total or _is_remark(row, shape)):
            break
        stop -= 1
    return stop, codes


def _is_remark(row: Row, shape: Shape) -> bool:
    """A sentence that starts with a number, cut into words, below a wide table."""
    words = [cell for cell in shape.cells(row) if not is_datum(cell) and not is_missing(cell)]
    return len(row) != shape.width and len(words) > 1 and 2 * len(words) >= len(row)


def _blank_lines(grid: Grid, body: list[int]) -> list[int]:
    """The empty lines among the data, unless one follows every row."""
    steps = np.diff(body)
    if len(steps) > 1 and (steps == steps[0]).all():
        return []
    return [grid.lines[body[row] + 1] for row in np.flatnonzero(steps > 1)]


def _commented_header(grid: Grid, shape: Shape, first_line: int, options: ReadOptions) -> Row:
    """numpy writes the header as a comment, just above the data or a line of units."""
    upper, names = (grid.comments.get(first_line - up, ()) for up in (2, 1))
    if len(upper) == len(names) and any(UNIT.fullmatch(name) for name in names if name != "mm"):
        names = upper
    return names if len(names) == shape.width and options.header is not False else ()
