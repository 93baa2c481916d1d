"""Turn a table's rows into columns, refusing a row whose cells may have slipped sideways."""

import re
from collections.abc import Sequence

from tsboot_ref.base.errors import InputError
from tsboot_ref.data.layout.row_shape import Shape
from tsboot_ref.data.numbers import FLAG, is_missing, is_number
from tsboot_ref.data.table import Column, Grid, Row, name_key, quoted, spread
from tsboot_ref.data.vocabulary import names_time

_FLAG = re.compile(FLAG)
_MULTIPLIER = re.compile(r"(?i)[kmb]|[mb]n|mio\.?|mrd\.?|(?:thousand|million|billion)s?")


def to_columns(
    names: Row, body: list[Row], lines: Sequence[int], shape: Shape, grid: Grid, across: bool
) -> tuple[list[Column], list[str]]:
    """The columns, and notices of what was ignored."""
    notices, usual = [], shape.width
    if names and len(names) == usual - 1 and any(row[-1] for row in spread(body)):
        if all(_FLAG.fullmatch(row[-1]) for row in spread(body) if len(row) == usual):
            usual -= 1
        else:
            if len(names) > 1:  # under a single name, choosing the delimiter has settled this
                _require_row_names(body, lines, grid)
            names = ("", *names)
    if grid.delimiter == " " and len(names) > usual:  # a title, or names with spaces
        names = _rejoined(names, usual)
        if not names:
            notices.append(
                "the line above the data has more words than there are columns, so they go by "
                "position."
            )
    width = len(names) or usual
    if set(map(len, body)) != {width}:
        if not grid.delimiter:  # in a spreadsheet, no cell can slip sideways
            width = max(width, *map(len, body))
        if across and len(body[-1]) < width:  # the series ends part of the way along a line
            body = [*body[:-1], body[-1] + ("",) * (width - len(body[-1]))]
        fitted = [_fitted(*each, width, shape, grid) for each in zip(body, lines, strict=True)]
        if flagged := [at for at, row in enumerate(body) if any(row[width:])]:
            flag = next(cell for cell in body[flagged[0]][::-1] if cell and not is_number(cell))
            notices.append(
                f"ignored the flag {quoted(flag)} at line {lines[flagged[0]]} "
                f"({len(flagged):,} flagged in all)."
            )
        body = fitted
    names += ("",) * (width - len(names))
    columns = [
        Column(" ".join(name.split()), position + 1, [row[position] for row in body])
        for position, name in enumerate(names)
    ]
    if grid.bare_commas and any(names):
        _require_no_overflow(columns, lines)
    return [column for column in columns if column.name or any(column.cells)], notices


def _rejoined(words: Row, width: int) -> Row:
    """Names that spaces cut up, where only one way to join them makes sense; else none."""
    if width == 1 or (width == 2 and names_time(name_key(words[0]))):
        return (*words[: width - 1], " ".join(words[width - 1 :]))
    return ()


def _require_row_names(body: list[Row], lines: Sequence[int], grid: Grid) -> None:
    """R's `write.table` leaves its row names out of the header. So, it seems, does 12,5."""
    if grid.bare_commas and all(re.search(r"\d,\d+$", ",".join(row)) for row in spread(body)):
        raise InputError(
            f"line {lines[0]} has one cell more than the header. If numbers contain commas, put "
            "them in quotes; if the first cell is a row name, use --delimiter comma."
        )


def _fitted(row: Row, line: int, width: int, shape: Shape, grid: Grid) -> Row:
    found, spaced = len(row), grid.delimiter == " "
    if any(row[width:]):
        if spaced and not _ends_in_remark(row, width, shape):
            row = tuple(cell for cell in row if not _FLAG.fullmatch(cell))
        if not (_ends_in_remark(row, width, shape) and len(row) >= width):
            raise _ragged(line, found, width, shape)
    # Between spaces, nothing shows which cell is the absent one, unless only words can follow.
    elif spaced and 1 < found < width and not all(shape.matches(row)):
        raise _ragged(line, found, width, shape)
    return row[:width] + ("",) * (width - len(row))


def _ends_in_remark(row: Row, width: int, shape: Shape) -> bool:
    """Whether the row's numbers are all in place, and only words follow the last of them."""
    in_place = all(
        fits or is_missing(cell)
        for fits, cell in zip(shape.matches(row), shape.cells(row), strict=True)
    )
    return (in_place and width - 1 in shape.tests) and not any(
        cell[0].isdigit() or is_number(cell) or _MULTIPLIER.fullmatch(cell) or is_missing(cell)
        for cell in row[width:]
        if cell and cell != "*"
    )


def _require_no_overflow(columns: list[Column], lines: Sequence[int]) -> None:
    """An unquoted 1,234 can spill into an empty column at the end of the table."""
    width = max(column.position for column in columns if column.name)
    if width < len(columns) and any(spilled := columns[width].cells) and not all(spilled):
        row = next(row for row, cell in enumerate(spilled) if cell)
        if spilled[row][0].isdigit():
            raise InputError(_ragged_text(lines[row], width + 1, width))


def _ragged(line: int, found: int, width: int, shape: Shape) -> InputError:
    along = found < width and len(shape.tests) >= max(width - 1, 3)
    advice = " If one series runs along the lines, use --across." if along else ""
    return InputError(_ragged_text(line, found, width) + advice)


def _ragged_text(line: int, found: int, width: int) -> str:
    return (
        f"line {line} has {found} cells, but the table has {width} columns. Quote any cell that "
        "contains the delimiter, and write NA for an empty one; or see --delimiter."
    )
