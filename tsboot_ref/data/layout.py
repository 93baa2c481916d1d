"""Find the table in a grid: which rows are titles, header, data and footer."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from statistics import mode

import numpy as np

from tsboot_ref.base.arrays import Ints
from tsboot_ref.base.errors import InputError, warn
from tsboot_ref.data.dates import is_date
from tsboot_ref.data.numbers import is_missing, is_number
from tsboot_ref.data.table import Column, Grid, Row, Table, name_key, quoted, spread
from tsboot_ref.data.vocabulary import names_time

_SUMMARY = re.compile(r"(?i)(grand )?(total|sum|summe|gesamt|average|mean)\W*")


@dataclass(frozen=True)
class _Shape:
    """What a row of data looks like: a test for each position that holds numbers or dates."""

    tests: dict[int, Callable[[str], bool]]
    width: int

    def cells(self, row: Row) -> list[str]:
        return [row[position] if position < len(row) else "" for position in self.tests]

    def matches(self, row: Row) -> list[bool]:
        return [test(cell) for test, cell in zip(self.tests.values(), self.cells(row), strict=True)]

    def is_data(self, row: Row) -> bool:
        """Whether its first such cell fits, or is missing from a row that is otherwise right."""
        cells, matches = self.cells(row), self.matches(row)
        if matches[0] or re.fullmatch(r"[-+]?\d[\d.,/-]*\w?[\d.,/-]*\*?", cells[0]):
            return True
        return any(matches if len(cells) > 1 else cells) and all(
            fits or is_missing(cell) for fits, cell in zip(matches, cells, strict=True)
        )


def find_table(grid: Grid, header: bool | None, wanted: Sequence[str]) -> Table:
    """`wanted` holds the names that the user asked for, which help to spot the header."""
    filled = [position for position, row in enumerate(grid.rows) if any(row)]
    if not filled:
        raise InputError("it is empty.")
    rows = [grid.rows[position] for position in filled]
    unit = "line" if grid.delimiter else "row"
    if len(rows) == 1 and len(rows[0]) > 2 and all(map(is_number, rows[0])):
        return Table([Column("", 1, rows[0])], np.arange(1, len(rows[0]) + 1), "cell", ",")
    shape = _shape(rows)
    lines = np.asarray(grid.lines)[filled]
    top, first = _header_and_start(rows, shape, header, wanted)
    stop = _end(rows, shape, first)
    _report_skipped(rows, lines, unit, [row for row in range(first) if row != top], "above")
    _report_skipped(rows, lines, unit, range(stop, len(rows)), "below")
    names = rows[top] if top is not None else _commented_header(grid, shape, lines[first], header)
    body_lines = lines[first:stop]
    if inside := [line for line in grid.comments if body_lines[0] < line < body_lines[-1]]:
        warn(f"skipped the comment at line {inside[0]}, among the data ({len(inside)} in all).")
    columns = _columns(names, rows[first:stop], body_lines, shape, grid)
    return Table(columns, body_lines, unit, grid.delimiter, _blank_lines(grid, filled[first:stop]))


def _blank_lines(grid: Grid, body: list[int]) -> list[int]:
    """The empty lines among the data, unless one follows every row."""
    steps = np.diff(body)
    if len(steps) > 1 and (steps == steps[0]).all():
        return []
    return [grid.lines[body[row] + 1] for row in np.flatnonzero(steps > 1)]


def _shape(rows: list[Row]) -> _Shape:
    sample = [row for row in spread(rows) if any(is_number(cell) or is_date(cell) for cell in row)]
    tests: dict[int, Callable[[str], bool]] = {}
    width = mode(map(len, reversed(sample))) if sample else 0
    for position in range(max(map(len, sample), default=0)):
        cells = [row[position] for row in sample if position < len(row)]
        cells = [cell for cell in cells if not is_missing(cell)]
        for test in (is_number, is_date):
            fitting = sum(map(test, cells))
            if 2 * fitting >= max(len(cells), 1) and (tests or 4 * fitting > len(sample)):
                tests.setdefault(position, test)
    if not tests:
        raise InputError(
            f"it holds no column of numbers; it begins {quoted(' '.join(rows[0]))}. "
            "If the cells are split wrongly, use --delimiter."
        )
    return _Shape(tests, width)


def _header_and_start(
    rows: list[Row], shape: _Shape, header: bool | None, wanted: Sequence[str]
) -> tuple[int | None, int]:
    """The positions of the header, if there is one, and of the first row of data."""
    first = next(position for position, row in enumerate(rows) if shape.is_data(row))
    while _is_stray(rows, first, shape):
        first = next(at for at in range(first + 1, len(rows)) if shape.is_data(rows[at]))
    if header is False:
        return None, 0 if first == 1 and len(rows[0]) == shape.width else first
    if first == 0 and len(rows) > 1 and (header or _has_pandas_names(rows, shape)):
        return 0, 1
    keys = set(map(name_key, wanted))

    def merit(position: int) -> tuple[bool, ...]:
        names = {name_key(cell) for cell in rows[position]}
        named = sum(map(bool, rows[position]))
        full = named >= len(shape.tests) - 1 and len(rows[position]) >= shape.width - 1
        wordy = not any(shape.matches(rows[position])) and any(map(_is_name, rows[position]))
        near = position >= first - 3
        return full, bool(keys & names), any(map(names_time, names)) and named > 1, wordy and near

    top = max(reversed(range(first)), key=merit, default=None)
    if top is None or not (header or merit(top)[0]):
        return None, first
    # Below the header, a row of units has no numbers. Anything else is data, perhaps mistyped.
    while first > top + 1 and (shape.width == 1 or any(shape.matches(rows[first - 1]))):
        first -= 1
    return top, first


def _is_name(cell: str) -> bool:
    """Not a missing value, nor a mistyped number such as "about 5.6"."""
    return not is_missing(cell) and not re.search(r"(?:^|[\s<>~])(?:\d+[.,]\d+|\d{1,3})\b", cell)


def _is_stray(rows: list[Row], position: int, shape: _Shape) -> bool:
    """Whether this is a lone date or number among the titles of a wider table."""
    if len(shape.tests) == 1 or sum(map(bool, rows[position])) > 1:
        return False
    following = rows[position + 1 : position + 6]
    return len(following) > 1 and not shape.is_data(following[0]) and shape.is_data(following[-1])


def _has_pandas_names(rows: list[Row], shape: _Shape) -> bool:
    """pandas names unnamed columns 0, 1, 2..., which look like data."""
    names = rows[0][1:] if rows[0][0] == "" else rows[0]
    if list(names) != [str(position) for position in range(len(names))]:
        return False
    if rows[0][0] == "":
        return True
    if any(row[0].lstrip("-").isdigit() for row in spread(rows[1:])):
        return False
    if shape.width == 1:
        raise InputError(
            "its first line, '0', may be a value or the name that pandas gives a column. "
            "Say which, with --no-header or --header."
        )
    return True


def _end(rows: list[Row], shape: _Shape, first: int) -> int:
    stop = len(rows)
    while stop > first + 1 and (
        not shape.is_data(rows[stop - 1]) or any(map(_SUMMARY.fullmatch, rows[stop - 1][:2]))
    ):
        stop -= 1
    return stop


def _report_skipped(
    rows: list[Row], lines: Ints, unit: str, skipped: Sequence[int], side: str
) -> None:
    if skipped:
        nearest = skipped[-1 if side == "above" else 0]
        others = f" and {len(skipped) - 1} more" if len(skipped) > 1 else ""
        text = quoted(" ".join(filter(None, rows[nearest])))
        warn(f"skipped {unit} {lines[nearest]} ({text}){others}, {side} the data.")


def _commented_header(grid: Grid, shape: _Shape, first_line: int, header: bool | None) -> Row:
    """numpy writes the header as a comment, just above the data."""
    names = grid.comments.get(first_line - 1, ())
    return names if len(names) == shape.width and header is not False else ()


def _columns(names: Row, body: list[Row], lines: Ints, shape: _Shape, grid: Grid) -> list[Column]:
    if names and len(names) == shape.width - 1 and any(row[-1] for row in spread(body)):
        if len(names) > 1:  # under a single name, choosing the delimiter has settled this
            _require_row_names(body, lines, grid)
        names = ("", *names)
    if grid.delimiter == " " and len(names) > shape.width:  # a title, or names with spaces
        names = _rejoined(names, shape.width)
    width = len(names) or shape.width
    if set(map(len, body)) != {width}:
        if not grid.delimiter:  # in a spreadsheet, no cell can slip sideways
            width = max(width, *map(len, body))
        body = [_fitted(row, width, line, grid) for row, line in zip(body, lines, strict=True)]
    names += ("",) * (width - len(names))
    columns = [
        Column(" ".join(name.split()), position + 1, [row[position] for row in body])
        for position, name in enumerate(names)
    ]
    if grid.bare_commas and any(names):
        _require_no_overflow(columns, lines)
    return [column for column in columns if column.name or any(column.cells)]


def _rejoined(words: Row, width: int) -> Row:
    """Names that spaces cut up, where only one way to join them makes sense; else none."""
    if width == 1 or (width == 2 and names_time(name_key(words[0]))):
        return (*words[: width - 1], " ".join(words[width - 1 :]))
    warn("the line above the data has more words than there are columns, so they go by position.")
    return ()


def _require_row_names(body: list[Row], lines: Ints, grid: Grid) -> None:
    """R's `write.table` leaves its row names out of the header. So, it seems, does 12,5."""
    if grid.bare_commas and all(re.search(r"\d,\d+$", ",".join(row)) for row in spread(body)):
        raise InputError(
            f"line {lines[0]} has one cell more than the header. If numbers contain commas, put "
            "them in quotes; if the first cell is a row name, use --delimiter comma."
        )


def _fitted(row: Row, width: int, line: int, grid: Grid) -> Row:
    # Between spaces, nothing shows which cell is the absent one.
    if any(row[width:]) or (grid.delimiter == " " and 1 < len(row) < width):
        raise _ragged(line, len(row), width)
    return row[:width] + ("",) * (width - len(row))


def _require_no_overflow(columns: list[Column], lines: Ints) -> None:
    """An unquoted 1,234 can spill into an empty column at the end of the table."""
    width = max(column.position for column in columns if column.name)
    if width < len(columns) and any(spilled := columns[width].cells) and not all(spilled):
        row = next(row for row, cell in enumerate(spilled) if cell)
        if spilled[row][0].isdigit():
            raise _ragged(lines[row], width + 1, width)


def _ragged(line: int, found: int, width: int) -> InputError:
    return InputError(
        f"line {line} has {found} cells, but the table has {width} columns. Quote any cell that "
        "contains the delimiter, and write NA for an empty one; or see --delimiter."
    )
