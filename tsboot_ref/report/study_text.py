"""How a study's report writes its numbers and names its cells."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from tsboot_ref.plots.style import display_name
from tsboot_ref.report.page import number


@dataclass(frozen=True)
class Table:
    """The arguments of the `table` macro: its first `text` columns are words."""

    header: list[str]
    rows: list[list[Any]]
    text: int


def percent(share: float, digits: int = 1, sign: str = "") -> str:
    """A share in percentage points, without the sign %."""
    return "–" if math.isnan(share) else f"{100 * share:{sign}z.{digits}f}".replace("-", "−")


def with_error(share: float, error: float, digits: int = 1, sign: str = "") -> str:
    if math.isnan(share):
        return "–"
    return f"{percent(share, digits, sign)} ({percent(error, digits)})"


def amount(value: float, error: float) -> str:
    return "–" if math.isnan(value) else f"{number(value, 3)} ({number(error, 1)})"


def score(z: float) -> str:
    return "–" if math.isnan(z) else f"{z:+z.1f}".replace("-", "−")


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def level_name(factor: str, value: Any) -> str:
    """One value of a factor, in words that stand alone."""
    if factor == "n":
        return f"n\xa0=\xa0{value:,}"  # no line may break it
    return display_name(value) if factor == "backend" else str(value)


def cell_name(cell: Any, factors: Iterable[str]) -> str:
    return ", ".join(level_name(factor, cell[factor]) for factor in factors)


def varying(table: Any, factors: Iterable[str]) -> list[str]:
    return [factor for factor in factors if table[factor].nunique() > 1]
