"""Pick one series out of a long table, and say how when the user has not."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import compress

from tsboot_ref.base.arguments import suggestion
from tsboot_ref.base.errors import InputError
from tsboot_ref.base.shell import shell_line
from tsboot_ref.data.dates import is_date
from tsboot_ref.data.numbers import holds_numbers
from tsboot_ref.data.table import Column, Table, filled_down, name_key, quoted, some_of
from tsboot_ref.data.vocabulary import FREQUENCIES, SUBPERIODS, SUMMARY

_FREQUENCY = re.compile(r"(?i)[amqd]|(?:annual|year|month|quarter)(?:ly)?|daily")


def rows_where(table: Table, where: Mapping[str, object]) -> Table:
    """The rows in which each named column has the given value."""
    for name, value in where.items():
        column = table.find(name)
        cells, text = _labels(column), str(value).strip()
        counts = Counter(cells)
        # A label that differs only in case is a slip if it is rare, and else another series.
        rare = {each for each, count in counts.items() if 2 * count < counts[text]}
        matching = {
            each for each in ({text, *rare} if counts[text] else counts) if _same(each, text)
        }
        if not matching:
            raise InputError(
                f"no row has {quoted(text)} in {quoted(column.label)}, which holds "
                f"{some_of(list(counts), 10)}.{suggestion(text, list(counts)[:5000])}"
            )
        near = [each for each in rare - matching if counts[each] < 3 and _resembles(each, text)]
        if near:
            row = min(map(cells.index, near))
            table = table.noting(
                f"left out {table.place(row)}, which has {quoted(cells[row])}, not {quoted(text)}."
            )
        table = table.keeping([cell in matching for cell in cells])
    return table


def _labels(column: Column) -> Sequence[str]:
    """The column's cells, with a label that is written only once carried down its rows."""
    cells = list(column.cells)
    filled = list(filter(None, cells))
    written_once = cells[0] and len(set(filled)) == len(filled) <= len(cells) / 2
    return filled_down(cells) if written_once else cells


def _same(cell: str, text: str) -> bool:
    try:
        return float(cell) == float(text)
    except ValueError:
        return name_key(cell) == name_key(text)


def _resembles(cell: str, text: str) -> bool:
    letters, wanted = (re.sub(r"\W", "", name_key(each)) for each in (cell, text))
    return len(wanted) > 2 and wanted in letters


def require_one_series(table: Table, time: Column, finest: Sequence[bool]) -> None:
    """Refuse a table whose rows of longer periods belong to another series, and are not totals."""
    for column in table.columns:
        if column is time or column.key in FREQUENCIES or holds_numbers(column):
            continue
        fine = set(compress(column.cells, finest))
        coarse = set(compress(column.cells, (not each for each in finest)))
        apart = len(fine) == len(coarse) == 1 and fine != coarse and all(fine | coarse)
        if apart and not any(
            _FREQUENCY.fullmatch(each) or SUMMARY.fullmatch(each) for each in fine | coarse
        ):
            raise several_series([column])


def series_labels(table: Table, times: Sequence[object], spoken_for: list[Column]) -> list[Column]:
    """The fewest columns that tell apart the rows which share a time; none if no columns do."""
    if len(set(times)) == len(times):
        return []
    candidates = {
        column: cells
        for column in table.columns
        if column not in spoken_for and column.key not in SUBPERIODS and _may_label(column)
        if 1 < len(set(cells := _labels(column))) <= len(cells) / 2
    }
    # Counts may differ in the rows of one time too, but take more values than there are series.
    most = 2 * max(Counter(times).values())
    candidates = {
        column: cells
        for column, cells in candidates.items()
        if len(set(cells)) <= most or not holds_numbers(column)
    }
    found: list[Column] = []
    keys: list[object] = list(times)
    distinct = len(set(keys))
    few_repeats = distinct > 0.9 * len(keys)
    while distinct < len(keys) and candidates:
        counts = {
            each: len(set(zip(keys, cells, strict=True))) for each, cells in candidates.items()
        }
        best = max(counts, key=lambda each: (counts[each], -len(set(candidates[each]))))
        if counts[best] == distinct:
            break
        cells = candidates.pop(best)
        if few_repeats and sum(map(str.__ne__, cells, cells[1:])) >= len(set(cells)):
            continue  # a flag or a weekday differs by chance in a row that was typed twice
        found.append(best)
        keys, distinct = list(zip(keys, cells, strict=True)), counts[best]
    return found if distinct > 0.9 * len(keys) else []


def _may_label(column: Column) -> bool:
    """Words and codes may name a series. Years, dates, times of day and fractions do not."""
    if holds_numbers(column):
        if all(cell[:2] in ("18", "19", "20") and len(cell) == 4 for cell in column.sample):
            return False
        return all(re.fullmatch(r"\d+(?:\.0)?", cell) for cell in column.sample)
    return not all(map(is_date, column.sample))


def several_series(labels: list[Column]) -> InputError:
    held = " and ".join(
        f"{quoted(each.label)} ({some_of(list(dict.fromkeys(_labels(each))), 5)})"
        for each in labels
    )
    example = " ".join(shell_line("--where", f"{each.label}={each.cells[0]}") for each in labels)
    return InputError(f"it holds several series, told apart by {held}. Choose one, as in {example}")
