"""Find the columns' names among the rows above a table's data."""

import re
from collections.abc import Sequence

from tsboot_ref.base.errors import InputError
from tsboot_ref.data.layout.row_shape import Shape
from tsboot_ref.data.numbers import is_missing
from tsboot_ref.data.table import Row, filled_down, name_key, spread
from tsboot_ref.data.vocabulary import ATTRIBUTE, UNIT, names_time


def header_and_start(
    rows: list[Row], shape: Shape, first: int, header: bool | None, wanted: Sequence[str]
) -> tuple[int | None, int]:
    """The positions of the header, if there is one, and of the first row of data.

    `first` is the first row that looks like data. `wanted` holds the names that the user asked for.
    """
    if header is False:
        return None, 0 if first == 1 and len(rows[0]) == shape.width else first
    if first == 0 and len(rows) > 1 and (header or _has_pandas_names(rows, shape)):
        return 0, 1
    keys = set(map(name_key, wanted))

    def merit(position: int) -> tuple[bool, ...]:
        row = rows[position]
        names = set(map(name_key, row))
        timed = (
            any(map(names_time, names - {"min"}))
            and sum(map(bool, row)) > 1
            and not _holds_units(row)
        )
        wordy = not any(shape.matches(row)) and any(map(_is_name, row))
        return _is_full(row, shape), bool(keys & names), timed, wordy and position >= first - 3

    top = max(reversed(range(first)), key=merit, default=None)
    if top is None or not (header or merit(top)[0]):
        return None, first
    if not any(merit(top)[1:3]):
        top = _above_descriptions(rows[:first], top, shape)
    # Below the header, a row of units has no numbers. Anything else is data, perhaps mistyped.
    while first > top + 1 and (shape.width == 1 or any(shape.matches(rows[first - 1]))):
        if _describes(rows[first - 1], shape):
            break
        first -= 1
    return top, first


def _is_full(row: Row, shape: Shape) -> bool:
    named = sum(map(bool, row))
    if shape.width > 1 and named == 1 and names_time(name_key(row[0])) and len(row) > 1:
        return False  # pandas gives the index's name a row of its own
    return named >= len(shape.tests) - 1 and len(row) >= shape.width - 1


def _is_name(cell: str) -> bool:
    """Not a missing value, nor a mistyped number such as "about 5.6"."""
    return not is_missing(cell) and not re.search(r"(?:^|[\s<>~])(?:\d+[.,]\d+|\d{1,3})\b", cell)


def _describes(row: Row, shape: Shape) -> bool:
    """Whether the row gives each column's unit, width, source or the like, and not its name."""
    labelled = 0 in shape.tests and shape.width > 1 and ATTRIBUTE.fullmatch(row[0])
    return bool(labelled) or _holds_units(row)


def _holds_units(row: Row) -> bool:
    filled = list(filter(None, row))
    return 2 * sum(bool(UNIT.fullmatch(cell)) for cell in filled) > len(filled)


def _above_descriptions(rows: list[Row], nearest: int, shape: Shape) -> int:
    """The row of names, where rows that describe the columns may stand between it and the data."""
    full = [at for at, row in enumerate(rows) if _is_full(row, shape)]
    if shape.width > 1:
        full = [at for at in full if any(rows[at][1:])]
    describing = [at for at in full if _describes(rows[at], shape)]
    if not describing or full[0] == nearest or (nearest > describing[-1] and nearest in full):
        return nearest
    naming = [at for at in full if at < describing[0]]
    if not naming:
        return full[0] if len(describing) > 1 else nearest
    # A description under each name has the same label, which is often none.
    return next(at for at in naming if rows[at][0] == rows[naming[-1]][0])


def column_names(above: list[Row], top: int, shape: Shape) -> tuple[Row, set[int]]:
    """The names in row `top`, completed from its neighbours; and the rows that gave them.

    A neighbour names the time, or tells apart columns that would have one name or none.
    """
    names, used = list(above[top]), {top}
    for at in range(top + 1, len(above)):
        if names_time(name_key(above[at][0])) and not any(above[at][1:]) and len(names) > 1:
            names[0], used = above[at][0], used | {at}
    unclear = _unclear(names, shape)
    for at in (top + 1, top - 1):
        if not unclear or not 0 <= at < len(above) or at in used or len(above[at]) != len(names):
            continue
        upper, lower = (names, above[at]) if at > top else (above[at], names)
        spanning = filled_down(["", *upper[1:]])
        joined = [
            f"{spanning[position]} {lower[position]}".strip() if position in unclear else name
            for position, name in enumerate(names)
        ]
        if not any(shape.matches(above[at])) and not _unclear(joined, shape):
            joined = [name or above[at][position] for position, name in enumerate(joined)]
            return tuple(joined), used | {at}
    return tuple(names), used


def _unclear(names: list[str], shape: Shape) -> set[int]:
    """The positions of data whose names are absent or shared, with those under one merged cell."""
    spanning = filled_down(names)
    return {
        position
        for position in shape.tests
        if 0 < position < len(names) and spanning.count(spanning[position]) > 1
    }


def _has_pandas_names(rows: list[Row], shape: Shape) -> bool:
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
