"""Reshape a table whose time runs across its columns, or along its lines, into a long one."""

import calendar
import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import chain, pairwise

from tsboot_ref.base.errors import InputError
from tsboot_ref.data.dates import YEAR, part_of_year, plain_digits
from tsboot_ref.data.layout.headings import Headings, find_time_header, time_headings
from tsboot_ref.data.layout.tables import find_table
from tsboot_ref.data.missing_codes import declared_codes
from tsboot_ref.data.numbers import holds_numbers, is_missing, is_number, unflagged
from tsboot_ref.data.options import ReadOptions
from tsboot_ref.data.table import Column, Grid, Row, Table, filled_down, listed, name_key, quoted
from tsboot_ref.data.time.axis import date_part, part_number
from tsboot_ref.data.time.date_column import holds_dates
from tsboot_ref.data.time.spacing import period_labels
from tsboot_ref.data.vocabulary import SUMMARY

TIME, VALUE = "time", "value"

_R_INDEX = re.compile(r"\[\d+\]")
_NUMBERED = re.compile(r"(?i)(?:[dhmpvx]|day|hour|hr|he|month|value|week|w)?[ _]?(\d\d?)(?::00)?")
_ROW_YEAR = re.compile(r"\d{1,4}(?:[/–-]\d+)?\*?")
_MOST = {"month": 12, "quarter": 4}


def runs_across(table: Table) -> Headings | None:
    """The columns' names as times, if that is what most of those with numbers are."""
    headings = time_headings([column.name for column in table.columns])
    numeric = sum(map(holds_numbers, table.columns))
    return headings if headings and 2 * len(headings.times) > numeric else None


def may_run_along(table: Table, time: list[Column]) -> bool:
    """Whether the columns of values have no names, or only numbers, to say what they measure."""
    names = [each.name for each in table.columns if each not in time and holds_numbers(each)]
    return len(names) > 2 and (
        not any(names) or sum(map(bool, map(_NUMBERED.fullmatch, names))) > 3
    )


def find_wide_table(grid: Grid, options: ReadOptions, wanted: Sequence[str]) -> Table:
    """The grid's table, with any columns that were printed below it for want of room."""
    if run := _run_of_values(grid, options):
        return run
    table = find_table(grid, options, wanted)
    while table.next_line is not None:
        more = find_table(grid.starting_at(table.next_line), options, wanted)
        names = {column.name for column in table.columns[1:]}
        if more.columns[0].cells != table.columns[0].cells or any(
            column.name in names or not time_headings([column.name], fewest=1)
            for column in more.columns[1:]
        ):
            break
        last = table.columns[-1].position
        added = [replace(each, position=last + each.position) for each in more.columns[1:]]
        table = replace(table, columns=table.columns + added, next_line=more.next_line)
    return table


def _run_of_values(grid: Grid, options: ReadOptions) -> Table | None:
    """Lines of nothing but values, as R's `write` and `print` give them, as one column."""
    filled = [(line, row) for line, row in zip(grid.lines, grid.rows, strict=True) if any(row)]
    values = [(line, _values(row)) for line, row in filled]
    found = [at for at, (_, row) in enumerate(values) if _is_all_values(row)]
    if not found:
        return None
    values, titles = values[found[0] : found[-1] + 1], [row for _, row in filled[: found[0]]]
    notes = titles + [row for _, row in filled[found[-1] + 1 :]]
    rows = [row for _, row in values]
    timed = options.header is not False and find_time_header([row for _, row in filled], True)
    printed = _R_INDEX.fullmatch(filled[found[0]][1][0])
    named = titles and len(titles[-1]) == len(rows[0]) > 1 and "=" not in titles[-1]
    if not printed and (timed or named or _starts_with_labels(rows) or len(found) < len(rows) / 2):
        return None
    cells = list(chain.from_iterable(rows))
    columns = [Column(VALUE, 2, cells)]
    if times := _printed_times(titles, len(cells)):
        columns.insert(0, Column(TIME, 1, times))
    table = Table(
        columns,
        [line for line, row in values for _ in row],
        grid.unit,
        grid.delimiter,
        missing_codes=(*declared_codes([*notes, *grid.comments.values()]),),
        headings=[f"value {at}" for row in rows for at in range(1, len(row) + 1)],
    )
    if notes and not times:
        table = table.noting(f"skipped the text round the values: {quoted(' '.join(notes[0]))}.")
    return table


def _values(row: Row) -> Row:
    row = row[1:] if _R_INDEX.fullmatch(row[0]) else row
    return row[: max((at + 1 for at, cell in enumerate(row) if cell), default=0)]


def _is_all_values(row: Row) -> bool:
    return any(row) and all(is_number(cell) or is_missing(cell) for cell in row)


def _starts_with_labels(rows: list[Row]) -> bool:
    """Whether each line starts with its year or its number, and not with a value."""
    width = max(map(len, rows))
    starts = [int(row[0]) for row in rows if len(row) == width and row[0].isdecimal()]
    steps = {later - earlier for earlier, later in pairwise(starts)}
    enough = len(starts) >= (2 if starts and YEAR.fullmatch(str(starts[0])) else 4)
    return enough and width > 1 and steps in ({1}, {-1}, {width - 1})


def _printed_times(titles: list[Row], count: int) -> list[str]:
    """The times that R prints above a `ts`: Start = c(1990, 2), Frequency = 7."""
    text = " ".join(" ".join(row) for row in titles)
    start = re.search(r"Start = (?:c\()?(-?\d+(?:\.\d+)?)(?:,? +(\d+)\))?", text)
    frequency = re.search(r"Frequency = (\d+(?:\.\d+)?)", text)
    if not (start and frequency and float(frequency[1])):
        return []
    first = float(start[1]) + (int(start[2] or 1) - 1) / float(frequency[1])
    return period_labels(first, float(frequency[1]), count)


def with_labels_split(table: Table) -> Table:
    """A first column named `unit,geo\\time`, as Eurostat writes it, as a column for each label."""
    first, *rest = table.columns
    names = first.name.partition("\\")[0].split(",")
    rows = [cell.split(",") for cell in first.cells]
    if "\\" not in first.name or any(len(row) != len(names) for row in rows):
        return table
    labels = [Column(name, 1, cells) for name, *cells in zip(names, *rows, strict=True)]
    return replace(table, columns=labels + rest)


def row_named(table: Table, names: Sequence[str]) -> dict[str, str]:
    """The condition that picks the row whose label was given as the column's name."""
    for column in table.columns:
        if len(names) == 1 and name_key(names[0]) in map(name_key, column.cells):
            return {column.label: names[0]}
    raise InputError("with --across a series is one row. Choose it with --where, not --column.")


def lengthened(table: Table) -> Table:
    """A row for each value: its `TIME` if that is known, the `VALUE`, and the row's labels."""
    if table.headings:  # a run of values, which is long already
        return table
    headings = _headings(table)
    wide = [table.columns[position] for position in headings.times]
    others = [column for column in table.columns if column not in wide]
    row_times = _row_times(others, headings)
    rows = [
        row
        for row in range(len(table.lines))
        if not any(SUMMARY.fullmatch(each.cells[row]) for each in row_times.values())
        if any(each.cells[row] for each in row_times.values())
        or not all(is_missing(each.cells[row]) for each in wide)
    ]
    parts = {part: _part_cells(part, column) for part, column in row_times.items()}
    kind = "year" if parts and headings.kind == "date" else headings.kind
    entries = []
    for row in rows:
        known = {part: cells[row] for part, cells in parts.items()}
        for at, (column, heading) in enumerate(zip(wide, headings.times.values(), strict=True)):
            time = _time({**known, kind: heading}, at / len(wide))
            if time is not None:
                entries.append((time, row, column))
    if not entries:
        raise InputError("the series is empty: its row has no values.")
    if row_times and "date" not in parts:
        entries.sort(key=lambda entry: entry[0])
    labels = [each for each in others if each not in row_times.values()]
    columns = [
        Column(TIME, 0, [time for time, _, _ in entries]),
        Column(VALUE, 0, [column.cells[row] for _, row, column in entries]),
        *(
            Column(each.label, each.position, [each.cells[row] for _, row, _ in entries])
            for each in labels
            if not (row_times and holds_numbers(each) and each.position > wide[0].position)
        ),
    ]
    if unused := [
        each for each in labels if holds_numbers(each) and each.position > wide[0].position
    ]:
        table = table.noting(f"left out {listed(unused)}, which is not one of the times.")
    return replace(
        table,
        columns=columns,
        lines=[table.lines[row] for _, row, _ in entries],
        headings=[column.label for _, _, column in entries],
        blank_lines=(),
    )


def _headings(table: Table) -> Headings:
    """What each column of values stands for: by its name, or else by its place in the row."""
    names = [column.name for column in table.columns]
    if headings := time_headings(names, fewest=2):
        months = list(map(int, headings.times.values())) if headings.kind in _MOST else []
        # October to September, say: which calendar year each month is in is not known.
        turns = sum(later < earlier for earlier, later in pairwise(months))
        return replace(headings, kind="step") if turns == 1 and months[0] > months[-1] else headings
    if any(names[1:]):
        numbers = {
            at: int(m[1]) for at, name in enumerate(names) if (m := _NUMBERED.fullmatch(name))
        }
        if len(numbers) < 2 or any(b - a != 1 for a, b in pairwise(numbers.values())):
            raise InputError(
                f"--across needs columns that are named by their times, or not named at all; it "
                f"has {listed(table.columns)}. For a column of values, leave --across out."
            )
    else:
        places = [at for at, each in enumerate(table.columns) if at and holds_numbers(each)]
        numbers = {at: number for number, at in enumerate(places, 1)}
        if not numbers:
            raise InputError("it has a single column of values. Leave --across out.")
    if len(numbers) == 13 and _holds_years(table.columns[0]):  # the last is the year's
        numbers.popitem()
    rest = [each for at, each in enumerate(table.columns) if at not in numbers]
    kind = {12: "month", 4: "quarter"}.get(len(numbers), "step")
    if len(numbers) == 24 and any(holds_dates(each) or date_part(each) == "day" for each in rest):
        kind = "hour"
    elif len(numbers) == 31 and any(date_part(each) == "month" for each in rest):
        kind = "day"
    start = min(numbers.values()) if kind == "hour" else min(numbers.values()) - 1
    return Headings(kind, {at: str(number - start) for at, number in numbers.items()})


def _holds_years(column: Column) -> bool:
    years = [cell for cell in column.sample if _ROW_YEAR.fullmatch(plain_digits(cell))]
    return 2 * len(years) > len(column.sample)


def _row_times(columns: list[Column], headings: Headings) -> dict[str, Column]:
    """The columns that give each row's share of the time, by the part that they give."""
    parts = {part: each for each in reversed(columns) if (part := date_part(each))}
    if headings.kind == "date":
        if not all(map(YEAR.fullmatch, headings.times.values())):
            return {}
        within = next(filter(parts.__contains__, ("month", "quarter", "week")), None)
        return {part: parts[part] for part in (within, "day") if within and part in parts}
    if dated := [each for each in columns if holds_dates(each) and not _holds_years(each)]:
        return {"date": dated[0]}
    if "year" not in parts and columns and _holds_years(columns[0]):
        parts["year"] = columns[0]
    wanted = ("year", "month", "day") if "year" in parts else ()
    return {part: parts[part] for part in wanted if part in parts and part != headings.kind}


def _part_cells(part: str, column: Column) -> list[str]:
    cells = filled_down([unflagged(cell) for cell in column.cells])
    if part in ("date", "year"):
        return list(map(plain_digits, cells)) if part == "year" else cells
    return [part_number(cell) if part_of_year(cell) or part == "week" else cell for cell in cells]


def _time(parts: dict[str, str], share: float) -> str | None:
    """A value's time as text, from its parts; None for the 31st of a shorter month.

    `share` is how far along its line the value is.
    """
    if len(parts) == 1:
        return parts.get("date") or next(iter(parts.values()))
    clock = f" {int(parts['hour']):02}:00" if "hour" in parts else ""
    year = parts.get("year", parts.get("date", ""))
    if "step" in parts or (len(parts) == 2 and not clock and not YEAR.fullmatch(year)):
        lead = re.fullmatch(r"(\d+)(?:[/–-]\d+)?", year)
        return f"{int(lead[1]) + share:015.6f}" if lead and "date" not in parts else year
    if "quarter" in parts or "week" in parts:
        return (
            f"{year}Q{parts['quarter']}" if "quarter" in parts else f"{year}-W{parts['week']:0>2}"
        )
    numbers = [parts[part] for part in ("month", "day") if part in parts]
    if len(numbers) == 2 and all(map(str.isdecimal, (year, *numbers))):
        month, day = map(int, numbers)
        if 1 <= month <= 12 and day > calendar.monthrange(int(year), month)[1]:
            return None
    return "-".join([year, *(f"{number:0>2}" for number in numbers)]) + clock
