"""Find the columns that tell the time."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from tsboot_ref.base.arrays import Floats
from tsboot_ref.base.errors import warn
from tsboot_ref.data.dates import YEAR, is_date, part_of_year, split_clock
from tsboot_ref.data.numbers import holds_numbers
from tsboot_ref.data.table import Column, Table, quoted
from tsboot_ref.data.time.date_column import holds_dates
from tsboot_ref.data.time.spacing import counts_evenly, direction
from tsboot_ref.data.vocabulary import COUNTERS, DATES, PARTS, SERIES, names_time

SPLIT_YEAR = re.compile(r"(\d{4})[/–-](\d\d|\d{4})")
_DIGIT_DATE = re.compile(r"(1[6-9]|2[01])\d\d(\d\d\d\d|[.]?\d\d)|\d\d[.](1[6-9]|2[01])\d\d")
_LARGEST = {"quarter": 4, "month": 12, "week": 53, "day": 366, "hour": 24, "minute": 59}


@dataclass(frozen=True)
class TimeAxis:
    """`columns` together tell the time. `labels` are not measurements either: row numbers, say."""

    columns: list[Column]
    labels: list[Column]


def find_time(table: Table, time: str | None, chosen: Sequence[Column]) -> TimeAxis:
    """The columns that `time` names, or else those that look the part, apart from `chosen`."""
    free = [column for column in table.columns if column not in chosen]
    numeric = [column for column in table.columns if holds_numbers(column)]
    labels = [column for column in free if len(numeric) > 1 and _is_label(column, table)]
    found = _dated(free) or _in_parts(free, len(numeric)) or _numbered(free, numeric, labels)
    if time is None:
        if not found and (unread := [each for each in free if each.key in DATES]):
            warn(f"cannot read {quoted(unread[0].label)} as dates, so rows are taken as they come.")
        return TimeAxis(found, labels)
    if str(time).lower() == "none":
        return TimeAxis([], labels + found)
    whole = any(column.name == time for column in table.columns)
    named = [table.find(name) for name in ([time] if whole else str(time).split(","))]
    return TimeAxis(named, labels)


def date_part(column: Column) -> str | None:
    """Which part of a date the column holds: by its name, or by cells such as Jan and Q1."""
    named = next((part for part, names in PARTS.items() if column.key in names), None)
    if named not in (None, "period") or not column.sample or not part_of_year(column.sample[0]):
        return named
    cells = set(column.sample)
    kinds = Counter(part[0] for part in map(part_of_year, cells) if part)
    kind, count = max(kinds.items(), key=lambda each: (each[0] == "month", each[1]))
    return kind if 2 * count > len(cells) and (named or count >= 4) else named


def part_number(cell: str) -> str:
    """3 for Mar, M03, Q3 or W03."""
    part = None if cell.isdigit() else part_of_year(cell)
    return str(part[1]) if part else cell.lstrip("QMWSH")


def _whole_numbers(column: Column) -> Floats | None:
    """The column's first cells, if they are all whole numbers or names of months."""
    cells = [part_number(cell) for cell in column.cells[:200] if cell]
    matches = [re.fullmatch(r"(\d{1,15})(?:\.0*)?", cell) for cell in cells]
    numbers = [float(match[1]) for match in matches if match]
    return np.array(numbers) if numbers and len(numbers) == len(cells) else None


def _is_label(column: Column, table: Table) -> bool:
    """Row names, a counter, or a piece of a date."""
    headed = any(each.name for each in table.columns)
    if column.position == 1 and headed and not column.name:
        return True
    numbers = _whole_numbers(column)
    if numbers is None:
        return False
    if part := date_part(column):  # "mm", "hr" and "min" may also be measurements
        return column.key != "min" and float(numbers.max()) <= _LARGEST.get(part, np.inf)
    counts_rows = column.position == 1 and numbers[0] in (0, 1)
    return (column.key in COUNTERS or (counts_rows and column.key == "x")) and (
        counts_evenly(numbers, share=0.8)
    )


def is_row_counter(column: Column, table: Table) -> bool:
    """Whether the column is named as time or as an index, and only counts the rows."""
    unnamed_index = column.position == 1 and not column.name and len(table.columns) > 1
    named = names_time(column.key) or column.key in COUNTERS
    return (named or unnamed_index) and counts_evenly(_leading_numbers(column), share=0.9)


def _is_clock(column: Column) -> bool:
    return all(split_clock(cell)[0] == "" for cell in column.sample)


def _dated(columns: list[Column]) -> list[Column]:
    """A column of dates, with its column of times of day if it has one."""
    dated = [column for column in columns if holds_dates(column) or has_digit_dates(column)]
    days = [column for column in dated if not _is_clock(column)]
    if not days:
        return [] if any(date_part(column) == "year" for column in columns) else dated[:1]
    # A date that is the same in every row, such as that of the export, tells no time.
    day = max(days, key=lambda column: (len(set(column.sample)) > 1, names_time(column.key)))
    clocks = [column for column in dated if column not in days]
    clocks = clocks or [each for each in columns if date_part(each) == "hour"]
    return [day, clocks[0]] if clocks and len(set(day.cells)) < len(day.cells) else [day]


def has_digit_dates(column: Column) -> bool:
    """19500131, 195001 or 01.1950: numbers, unless their name or their place says otherwise."""
    if not (names_time(column.key) or (column.position == 1 and not column.name)):
        return False
    cells = column.sample
    if not (cells and all(_DIGIT_DATE.fullmatch(cell) and is_date(cell) for cell in cells)):
        return False
    return names_time(column.key) or len(cells) > 5


def _in_parts(columns: list[Column], numeric: int) -> list[Column]:
    """Year and month, year and quarter, and so on, in columns of their own."""
    parts = {date_part(column): column for column in reversed(columns)}
    if "year" not in parts:
        return _unnamed_parts(columns, numeric)
    for names in (("month", "day", "hour", "minute"), ("quarter",), ("week",), ("day", "hour")):
        found = [parts["year"]]
        for name in names:
            if name not in parts or _whole_numbers(parts[name]) is None or not _repeat(found):
                break
            found.append(parts[name])
        if len(found) > 1:
            return found
    return (
        [parts["year"], parts["period"]] if "period" in parts and _repeat([parts["year"]]) else []
    )


def _repeat(columns: list[Column]) -> bool:
    rows = list(zip(*(column.cells[:1000] for column in columns), strict=True))
    return len(set(rows)) < len(rows)


def _unnamed_parts(columns: list[Column], numeric: int) -> list[Column]:
    """Without a header: repeated years, then months, then perhaps days."""
    if numeric < 2 or columns[0].name or not all(map(YEAR.fullmatch, columns[0].sample)):
        return []
    found = columns[:1]
    for column, most in zip(columns[1:], (12, 31), strict=False):
        numbers = _whole_numbers(column)
        if not _repeat(found) or numbers is None or numbers.max() > most:
            break
        found.append(column)
    return found if len(found) > 1 else []


def _numbered(columns: list[Column], numeric: list[Column], labels: list[Column]) -> list[Column]:
    """A column of years or other numbers that run in step with time."""
    for column in columns:
        if column.sample and all(map(SPLIT_YEAR.fullmatch, column.sample)):
            return [column]
    candidates = [column for column in columns if column in numeric and len(numeric) > 1]
    for column in candidates:
        if date_part(column) == "year" or column.key in DATES:
            return [column]
    values = {column: _leading_numbers(column) for column in candidates}
    for column in candidates:
        steps = np.sign(np.diff(values[column]))
        runs_on = len(steps) and abs(steps.mean()) > 0.9
        if names_time(column.key) and (runs_on or _counts_for_each_series(column, columns)):
            return [column]
    for column in candidates[:2]:
        # Row numbers from 0 or 1 say nothing that the order of the rows does not.
        row_numbers = column in labels and values[column].min(initial=2) <= 1
        leads = all(each in labels for each in numeric[: numeric.index(column)])
        beside_data = any(each not in labels for each in numeric if each is not column)
        if leads and beside_data and not row_numbers and counts_evenly(values[column], share=0.7):
            return [column]
    return []


def _counts_for_each_series(column: Column, columns: list[Column]) -> bool:
    """Whether the column is 1, 2, 3, 1, 2, 3 or 1, 1, 2, 2, 3, 3, beside the series' names."""
    if date_part(column) in ("quarter", "month", "hour", "minute"):  # these go round anyway
        return False
    distinct, first, counts = np.unique(
        _leading_numbers(column), return_index=True, return_counts=True
    )
    if len(distinct) < 3 or np.median(counts) < 2 or abs(direction(first)) != 1:
        return False
    return counts_evenly(distinct) and any(
        (each.key in SERIES or not (holds_numbers(each) or holds_dates(each) or date_part(each)))
        and not _repeat([column, each])
        for each in columns
    )


def _leading_numbers(column: Column) -> Floats:
    cells = (cell.replace(",", ".") for cell in column.cells[:1000])
    return np.array(
        [cell for cell in cells if re.fullmatch(r"-?\d+\.?\d*([eE].?\d+)?", cell)], float
    )
