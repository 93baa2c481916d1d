"""Keep one row for each period: leave out totals and coarser periods, and spell months out."""

import re
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress

import numpy as np
from numpy.typing import NDArray

from tsboot_ref.data.dates import (
    YEAR,
    has_clock,
    is_datum,
    month_number,
    part_of_year,
    period_kind,
    plain_digits,
)
from tsboot_ref.data.numbers import is_number
from tsboot_ref.data.selection import require_one_series
from tsboot_ref.data.table import Column, Table, filled_down, quoted
from tsboot_ref.data.time.axis import date_part
from tsboot_ref.data.vocabulary import PARTS, SUMMARY, names_time

Kinds = Sequence[str | None]  # the span of time in each row; None where it is not known

_FINEST_FIRST = ("day", "month", "quarter", "half", "year")
_PARTS_IN = {"month": 12, "quarter": 4}
_FEWEST_PERIODS = 3  # fewer may be slips of the keyboard
_WHOLE_YEAR = re.compile(r"(?:1\d|2[01])\d\d[-/. ]?(?:M?(?:13|00)|Q0?5|A0?1)|13[-/.]\d{4}")
_MONTH_IN_DIGITS = re.compile(r"(?:1[6-9]|2[01])\d\d(?:[.,]?(?:0[1-9]|1[0-3])|[.,]1)")
_YEARS = re.compile(r"(\d{4}) ?(?:[-–]|to) ?(\d{4})")
_YEAR_DOT_PART = re.compile(r"((?:1\d|2[01])\d\d)[.,](\d\d?)")


def finest_periods(table: Table, chosen: Sequence[Column], time: str | None) -> Table:
    """`table` without the rows whose time spans others. `chosen` columns are never the time."""
    free = [column for column in table.columns if column not in chosen]
    if len(table.columns) == 1:
        return table
    named = [column for column in free if column.label == time]
    timed = named or [each for each in free if names_time(each.key)]
    for at, column in enumerate(timed):
        plain = list(map(plain_digits, column.sample))
        if plain != column.sample and all(map(_MONTH_IN_DIGITS.fullmatch, plain)):
            timed[at] = column.with_cells(list(map(plain_digits, column.cells)))
            table = table.replacing(column, timed[at])
    free = [column for column in table.columns if column not in chosen]
    for column in timed + [each for each in free[:2] if each not in timed]:
        if spelt := _spelt_out(column):
            dated = column.with_cells(spelt)
            return _finest(table.replacing(column, dated), dated, _kinds(spelt))
        if kinds := _kinds_of_dates(column, table) or _kinds_of_parts(column, table):
            kept = _finest(table, column, kinds)
            if kept is not table:
                return kept
    return table


def _finest(table: Table, column: Column, kinds: Kinds) -> Table:
    counts = Counter(kinds)
    finest = next((kind for kind in _FINEST_FIRST if counts[kind] >= _FEWEST_PERIODS), None)
    coarser = {"total", *_FINEST_FIRST[_FINEST_FIRST.index(finest) + 1 :]} if finest else set()
    kept = [kind not in coarser for kind in kinds]
    if all(kept):
        return table
    require_one_series(table, column, kept)
    row, count = kept.index(False), kept.count(False)
    return table.keeping(kept).noting(
        f"left out {count:,} {'row' if count == 1 else 'rows'} of totals or longer periods, the "
        f"first at {table.place(row)} ({quoted(column.cells[row])}), and kept the {finest}s."
    )


def _kinds_of_dates(column: Column, table: Table) -> Kinds | None:
    """The span of each row, if the column holds whole dates or years."""
    # Read in bulk, the cells may all be dates, or numbers too small to hold a year and a month.
    values = column.values if column.is_complete else None
    if values is not None and (values.dtype.kind == "M" or values.max() < 10_000):
        return None
    sample = _kinds(column.sample)
    if column.key in PARTS["week"] or 2 * sample.count(None) >= len(sample):
        return None
    kinds = _kinds(column.cells)
    unknown = {cell for cell, kind in zip(column.cells, kinds, strict=True) if kind is None}
    if any(map(is_number, unknown)):  # a count or a decimal year, which only looks like a date
        return None
    if "" in unknown:  # the word "Total" may be in another column
        labelled = _labelled_as_totals(table)
        return [kind or ("total" if row in labelled else None) for row, kind in enumerate(kinds)]
    return kinds


def _kinds(cells: Sequence[str]) -> list[str | None]:
    kinds = {cell: _kind(cell) for cell in {cell for cell in cells if not has_clock(cell)}}
    return [kinds.get(cell, "day") for cell in cells]  # the rest have a time of day


def _kind(cell: str) -> str | None:
    if _WHOLE_YEAR.fullmatch(cell):
        return "year"
    if _YEAR_DOT_PART.fullmatch(cell):  # perhaps a decimal year
        return None
    if years := _YEARS.fullmatch(cell):
        return "total" if int(years[2]) - int(years[1]) > 1 else "year"
    if kind := period_kind(cell):
        return kind
    words = re.sub(r"\d{4}(?:[-–]\d{2,4})?|\bQ[1-4]\b", "", cell).strip(" ,:-(")
    if not SUMMARY.fullmatch(words):
        words = " ".join(word for word in words.split() if not month_number(word))
    return "total" if SUMMARY.fullmatch(words) and not re.match(r"(?i)year \d", cell) else None


def _labelled_as_totals(table: Table) -> set[int]:
    return {
        row
        for column in table.columns[:3]
        for row, cell in enumerate(column.cells)
        if not is_datum(cell) and _kind(cell) == "total"
    }


def _kinds_of_parts(column: Column, table: Table) -> Kinds | None:
    """The span of each row, if the column holds months or quarters beside a column of years."""
    part = date_part(column)
    year = next((each for each in table.columns if date_part(each) == "year"), None)
    first = table.columns[0]
    if not first.name and column.position == 2 and all(map(YEAR.fullmatch, first.sample)):
        year, part = first, part or "period"
    if part not in ("month", "quarter", "period") or not year:
        return None
    if len(set(year.sample)) == len(year.sample):
        return None
    if (
        part != "period"
        and column.values is not None
        and np.isin(column.values, range(1, _PARTS_IN[part] + 1)).all()
    ):
        return None
    cells = set(column.cells)
    numbers = {int(cell) for cell in cells if cell.isdecimal()}
    if part == "period" and numbers:
        part = "month" if max(numbers) > 5 else "quarter"
        if not _sum_up_their_years(column, year, table, str(max(numbers))):
            numbers.add(100)  # thirteen periods of four weeks, say
    whole = 13 if part == "month" else 5
    plain = max(numbers, default=0) <= whole and {0, whole - 1} <= numbers | {0}
    kinds = {cell: _kind_of_part(cell, part, whole if plain else None) for cell in cells}
    if "" in cells and _blanks_are_years(column, year):
        kinds[""] = "year"
    return [kinds[cell] for cell in column.cells]


def _kind_of_part(cell: str, part: str, whole: int | None) -> str | None:
    if cell.isdecimal():
        return "year" if whole and int(cell) in (0, whole) else part
    if known := part_of_year(cell):
        return "year" if known in (("month", 13), ("quarter", 5)) else known[0]
    if re.fullmatch(r"(?i)[sh]0?[12]|half ?[12]", cell):
        return "half"
    return "year" if re.fullmatch(r"A0?1?|S03|M00", cell) or _kind(cell) else None


def _blanks_are_years(column: Column, year: Column) -> bool:
    """Whether each row without a month is an extra one in its year, or the only one."""
    rows = list(zip(filled_down(year.cells), column.cells, strict=True))
    counts = Counter(year for year, cell in rows if cell)
    return all(counts[year] in (0, 4, 12) for year, cell in rows if not cell)


def _sum_up_their_years(column: Column, year: Column, table: Table, last: str) -> bool:
    """Whether period `last` is, in some column, the sum or the mean of the rest of each year."""
    years, is_last = np.array(year.cells), np.array(column.cells) == last
    whole = [each for each in years[is_last][:5] if (years == each).sum() == int(last)]
    # A published mean is rounded, or weighted by days; but one year may come near by chance.
    share = 0.03 if len(whole) > 1 else 0.003

    def sums_up(cells: NDArray[np.str_], in_year: NDArray[np.bool_]) -> bool:
        rest, summary = (cells[in_year & each].astype(float) for each in (~is_last, is_last))
        misses = np.abs(summary[0] - [rest.sum(), rest.mean()])
        return bool(misses.min() < share * np.ptp(rest))

    for each in table.columns:
        with suppress(ValueError):  # not numbers
            if whole and all(sums_up(np.array(each.cells), years == one) for one in whole):
                return True
    return False


def _spelt_out(column: Column) -> list[str] | None:
    """2001.1 as October among 2001.09 and 2001.11; but as a quarter among 2001.2 to 2001.4."""
    if not column.sample or not all(map(_YEAR_DOT_PART.fullmatch, column.sample)):
        return None
    matches = [match for cell in column.cells if (match := _YEAR_DOT_PART.fullmatch(cell))]
    parts = {match[2] for match in matches}
    if len(matches) < len(column.cells) or not (names_time(column.key) or len(matches) > 12):
        return None
    if parts == {"1", "2", "3", "4"} and len(matches) > 4:
        return [f"{match[1]}Q{match[2]}" for match in matches]
    if max(map(int, parts)) > 13 or not parts & {"09", "11"}:
        return None
    months = [int(match[2]) for match in matches]
    padded = any(part[0] == "0" for part in parts)
    for row in (row for row, match in enumerate(matches) if match[2] == "1"):
        if padded or {9, 11} & set(months[max(row - 1, 0) : row + 2]):
            months[row] = 10
    return [f"{match[1]}-{month:02}" for match, month in zip(matches, months, strict=True)]
