"""Recognise a header whose cells are times: years, dates, months or quarters."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from tsboot_ref.data.dates import YEAR, is_date, is_datum, part_of_year, period_kind
from tsboot_ref.data.numbers import is_number, unflagged
from tsboot_ref.data.table import Row, filled_down

# What publishers and R put round a year to make a name of it: X1960, YR1960, 1960 [YR1960].
_WRAPPING = re.compile(r"(?i)^(?:x|y|yr|fy|cy)[ _]?(?=\d{4})| ?\[yr\d{4}\]$|(?<=^\d{4})(?:年|\.0)$")
_SPLIT_YEAR = re.compile(r"\d{4}[/–-](?:\d\d|\d{4})")
_MOST_TITLES = 100


@dataclass(frozen=True)
class Headings:
    """`times` maps a position in the header to its time.

    That is a whole date or year when `kind` is "date", and else the number of a part of time,
    such as a "month" or a "quarter".
    """

    kind: str
    times: dict[int, str]


def time_headings(names: Sequence[str], fewest: int = 3) -> Headings | None:
    """The cells of `names` that are different times, if there are at least `fewest`."""
    found: dict[str, dict[int, str]] = {"date": {}, "month": {}, "quarter": {}}
    for position, name in enumerate(names):
        text = _WRAPPING.sub("", unflagged(name))
        if part := part_of_year(text):
            if part[1] <= (12 if part[0] == "month" else 4):
                found[part[0]][position] = str(part[1])
        elif period_kind(text) or _SPLIT_YEAR.fullmatch(text):
            found["date"][position] = text
    kind = max(found, key=lambda kind: len(found[kind]))
    times = found[kind]
    if len(times) < fewest or len(set(times.values())) < len(times):
        return None
    return Headings(kind, times)


def find_time_header(rows: list[Row], across: bool) -> tuple[int, Row] | None:
    """The position and the cells of a header of times, which would otherwise pass for data."""
    fewest = 2 if across else 3
    for at, row in enumerate(rows[:_MOST_TITLES][: len(rows) - 1]):
        if len(rows[at + 1]) < fewest and len(row) < fewest:
            continue
        if names := _years_over_parts(row, rows[at + 1]):
            return (at + 1, names) if at + 2 < len(rows) else None
        headings = time_headings(row, fewest)
        if headings and _heads_a_table(headings, rows, at, across):
            return at, row
        if sum(map(is_number, row)) >= fewest:
            break
    return None


def _years_over_parts(years: Row, parts: Row) -> Row | None:
    """One header from two rows: each year, written once or repeated, over its quarters."""
    if not any(map(YEAR.fullmatch, years)) or sum(map(bool, map(part_of_year, parts))) < 3:
        return None
    above = filled_down((*years, *[""] * len(parts)))
    names = tuple(
        f"{year} {part}".strip() if YEAR.fullmatch(year) else part or year
        for year, part in zip(above, parts, strict=False)
    )
    headings = time_headings(names)
    return names if headings and headings.kind == "date" else None


def _heads_a_table(headings: Headings, rows: list[Row], at: int, across: bool) -> bool:
    if headings.kind != "date":
        return True
    row, below = rows[at], rows[at + 1]
    if sum(map(is_number, below)) > 2 * sum(map(bool, row)):
        return False  # the first and the last year, above a grid
    under = [below[position] for position in headings.times if position < len(below)]
    others = [cell for position, cell in enumerate(row) if position not in headings.times]
    if any(map(is_datum, others)) or any(is_date(cell) and not is_number(cell) for cell in under):
        return False
    numbers = [row[position] for position in headings.times if is_number(row[position])]
    if len(numbers) < len(headings.times) - 1:
        return True
    # Nothing but bare numbers, which may be measurements.
    if len(set(map(period_kind, headings.times.values()))) > 1:
        return across and bool(others)
    steps = _steps(headings)
    if across and others and ((steps > 0).all() or (steps < 0).all()):
        return True
    named_above = at > 0 and sum(map(bool, rows[at - 1])) >= len(row) > len(numbers)
    following = time_headings(below)
    continues = following is not None and set(_steps(following)) == set(steps)
    return set(steps) <= {1, 89} and not named_above and not continues


def _steps(headings: Headings) -> np.ndarray:
    """From each number to the next: 1 for years, and 89 from 202012 to 202101."""
    digits = [re.sub(r"\D", "", text) for text in headings.times.values()]
    return np.diff([float(text) for text in digits])
