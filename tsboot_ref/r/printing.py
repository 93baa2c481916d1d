"""Numbers laid out as R prints a matrix."""

import math
from collections.abc import Mapping, Sequence

from tsboot_ref.base.arrays import Floats

_DIGITS = 7
_NOT_FINITE = {"nan": "NA", "inf": "Inf", "-inf": "-Inf"}


def _needs(value: float) -> tuple[int, int]:
    """The significant digits that `value` needs, up to 7, and its power of ten."""
    mantissa, exponent = f"{abs(value):.{_DIGITS - 1}e}".split("e")
    return max(len(mantissa.replace(".", "").rstrip("0")), 1), int(exponent)


def column(values: Floats) -> list[str]:
    """One format for all the values: fixed, unless scientific is narrower."""
    needs = [_needs(value) for value in values if math.isfinite(value)]
    decimals = max((digits - 1 - power for digits, power in needs), default=0)
    most_digits = max((digits for digits, _ in needs), default=1)
    fixed, scientific = (
        [format(value + 0.0, form) for value in values]
        for form in (f".{max(decimals, 0)}f", f".{most_digits - 1}e")
    )
    narrower = min(fixed, scientific, key=lambda cells: max(map(len, cells), default=0))
    return [_NOT_FINITE.get(cell, cell) for cell in narrower]


def matrix(row_names: Sequence[str], columns: Mapping[str, Floats]) -> list[str]:
    """The lines of a table, each column aligned on the right under its heading."""
    indent = max(map(len, row_names), default=0)
    lines = [name.ljust(indent) for name in ("", *row_names)]
    for heading, values in columns.items():
        cells = [heading, *column(values)]
        width = max(map(len, cells))
        lines = [f"{line} {cell:>{width}}" for line, cell in zip(lines, cells, strict=True)]
    return lines
