"""What a table's rows of data look like, as against its titles, header and footer."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from statistics import mode

from tsboot_ref.base.errors import InputError
from tsboot_ref.data.dates import is_date, is_datum
from tsboot_ref.data.numbers import is_missing, is_number
from tsboot_ref.data.table import Row, quoted, spread

_NEARLY_A_NUMBER = re.compile(r"[-+]?\d[\d.,/-]*\w?[\d.,/-]*\*?")
_FIELD_WIDTH = re.compile(r"\d+[sdn]")


@dataclass(frozen=True)
class Shape:
    """A test for each position that holds numbers or dates, and the usual number of cells."""

    tests: dict[int, Callable[[str], bool]]
    width: int

    def cells(self, row: Row) -> list[str]:
        return [row[position] if position < len(row) else "" for position in self.tests]

    def matches(self, row: Row) -> list[bool]:
        return [test(cell) for test, cell in zip(self.tests.values(), self.cells(row), strict=True)]

    def is_data(self, row: Row) -> bool:
        """Whether its first such cell fits, or is missing from a row that is otherwise right."""
        cells, matches = self.cells(row), self.matches(row)
        if matches[0]:
            return True
        if _NEARLY_A_NUMBER.fullmatch(cells[0]):
            return 2 * sum(map(bool, map(_FIELD_WIDTH.fullmatch, row))) <= max(len(row), 2)
        if len(cells) > 1 and is_date(cells[0]) and any(matches):  # a month, among years
            return True
        filled = any(matches) if len(cells) > 1 else bool(cells[0].strip("*"))
        return filled and all(
            fits or is_missing(cell) for fits, cell in zip(matches, cells, strict=True)
        )


def find_shape(rows: list[Row]) -> Shape:
    sample = [row for row in spread(rows) if any(map(is_datum, row))]
    tests: dict[int, Callable[[str], bool]] = {}
    width = mode(map(len, reversed(sample))) if sample else 0
    for position in range(max(map(len, sample), default=0)):
        cells = [row[position] for row in sample if position < len(row)]
        cells = [cell for cell in cells if not is_missing(cell)]
        for test in (is_number, is_date):
            fitting = sum(map(test, cells))
            sparse_will_do = tests and position < width  # further right, it is a title's number
            if 2 * fitting >= max(len(cells), 1) and (sparse_will_do or 4 * fitting > len(sample)):
                tests[position] = test
                break
    if not tests:
        raise InputError(
            f"it holds no column of numbers; it begins {quoted(' '.join(rows[0]))}. "
            "If the cells are split wrongly, use --delimiter."
        )
    return Shape(tests, width)
