"""Split text into rows of cells, finding the delimiter."""

import csv
import re
from collections.abc import Iterable, Sequence
from statistics import mode
from typing import Any

import numpy as np

from tsboot_ref.base.errors import InputError
from tsboot_ref.base.limits import require_memory
from tsboot_ref.data.dates import is_datum, part_of_year
from tsboot_ref.data.numbers import is_missing, is_number
from tsboot_ref.data.options import DELIMITER_NAMES, ReadOptions
from tsboot_ref.data.table import Grid, Row, quoted, spread
from tsboot_ref.data.time.spacing import counts_evenly

ONE_COLUMN = "\x1f"  # a delimiter that no file contains
_BYTES_A_CELL = 150


def split_text(text: str, options: ReadOptions) -> Grid:
    cells = sum(text.count(mark) for mark in "\n,;\t")
    require_memory(cells * _BYTES_A_CELL, "reading it", "Keep only the columns that you need.")
    lines = text.split("\n")
    lines[: options.skip] = [""] * min(options.skip, len(lines))
    delimiter = options.delimiter and DELIMITER_NAMES.get(options.delimiter, options.delimiter)
    if declared := re.fullmatch(r'"?sep=(.)"?[,;\s]*', lines[0]):  # Excel's hint
        delimiter, lines[0] = delimiter or declared[1], ""
    comments = _comments(lines) if "#" in text else {}
    filled = [line for number, line in enumerate(lines, 1) if line and number not in comments]
    guessed = delimiter is None
    delimiter = ONE_COLUMN if delimiter == "none" else delimiter or _guess(filled, options)
    rows, numbers = _rows(lines, delimiter, comments)
    if delimiter == " ":
        rows = _aligned(rows, [lines[number - 1] for number in numbers], options.across)
    return Grid(
        rows,
        numbers,
        delimiter,
        {number: _split(comment, delimiter) for number, comment in comments.items()},
        bare_commas=guessed and delimiter == "," and not filled[len(filled) // 2].startswith('"'),
    )


def _comments(lines: list[str]) -> dict[int, str]:
    """Lines that start with #, other than a spreadsheet's #N/A or ####, or a column named #."""
    return {
        number: line.lstrip("# ")
        for number, line in enumerate(lines, 1)
        if line.startswith("#")
        and not re.match(r"#[,;\t]|#{4,12}(?:$|[,;\t])", line)
        and not is_missing(re.split(r"[,;\s]", line)[0])
    }


def cell_reader(lines: Iterable[str], delimiter: str) -> Any:
    if delimiter == " ":
        lines = (line.replace("\t", " ").strip() + "\n" for line in lines)
    else:
        lines = (line + "\n" for line in lines)
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True)


def _split(line: str, delimiter: str) -> Row:
    try:
        return tuple(map(str.strip, next(cell_reader([line], delimiter), ())))
    except csv.Error:
        return (line,)


def _rows(
    lines: list[str], delimiter: str, comments: dict[int, str]
) -> tuple[list[Row], list[int]]:
    kept = ("" if number in comments else line for number, line in enumerate(lines, 1))
    reader = cell_reader(kept, delimiter)
    rows, numbers, start = [], [], 1
    try:
        for cells in reader:
            if reader.line_num > start:
                _require_closed_quote(lines[start - 1 : reader.line_num], start, delimiter)
            if start not in comments:
                rows.append(tuple(map(str.strip, cells)))
                numbers.append(start)
            start = reader.line_num + 1
    except csv.Error:
        raise InputError(
            f"line {start} has a cell that never ends. Look there for an unclosed quote."
        ) from None
    return rows, numbers


def _aligned(rows: list[Row], lines: list[str], across: bool) -> list[Row]:
    """Where numbers stand in columns, a short line shows by its spacing which cells are empty."""
    numeric = [at for at in spread(range(len(rows))) if any(map(is_number, rows[at]))]
    if not numeric or len({len(row) for row in rows if row}) == 1:
        return rows
    widths = [len(rows[at]) for at in numeric]
    width = max(widths) if across else mode(widths)
    layouts = [_right_edges(lines[at]) for at in numeric if len(rows[at]) == width]
    edges = mode(layouts)
    if len(edges) != width or 5 * layouts.count(edges) < 4 * len(layouts):
        edges = ()
    # R prints every month's name, even where no year is whole.
    months = next((at for at in range(numeric[0]) if len(rows[at]) >= width), None)
    if across and months is not None and all(map(part_of_year, rows[months])):
        edges = (layouts[0][0], *_right_edges(lines[months]))
    width = len(edges)

    def placed(row: Row, line: str) -> Row:
        if not 1 < len(row) < width or "\t" in line or not (across or "  " in line):
            return row
        found = _right_edges(line)
        if len(found) != len(row) or not set(found) <= set(edges):
            return row
        cells = dict(zip(found, row, strict=True))
        return tuple(cells.get(edge, "") for edge in edges)

    return list(map(placed, rows, lines))


def _right_edges(line: str) -> tuple[int, ...]:
    return tuple(word.end() for word in re.finditer(r"\S+", line))


def _require_closed_quote(lines: list[str], start: int, delimiter: str) -> None:
    """A cell may span lines, but a stray quote must not swallow rows of data."""
    first = _split(lines[0].replace('"', ""), delimiter)
    swallowed = (_split(line.replace('"', ""), delimiter) for line in lines[1:])
    if "".join(lines).count('"') % 2 or any(
        len(row) == len(first) > 1 and is_datum(row[0]) for row in swallowed
    ):
        raise InputError(f"line {start} opens a quote that it does not close. Correct that line.")


def _guess(lines: list[str], options: ReadOptions) -> str:
    """The delimiter that leaves the most numbers and dates whole."""
    sample = [line for line in spread(lines) if re.search(r"\d", line)]
    splits = {mark: [_split(line, mark) for line in sample] for mark in "\t;|, "}
    splits = {
        mark: rows
        for mark, rows in splits.items()
        if 2 * sum(len(row) > 1 for row in rows) >= max(len(rows), 1)
    }
    readable = {mark: _share_readable(rows) for mark, rows in splits.items()}
    for mark in "\t;|":
        if readable.get(mark, 0) >= max(readable.get(",", 0) / 2, 0.01):
            return mark
    if 2 * sum(is_number(line.strip()) for line in sample) > len(sample):
        return _within_numbers(lines, [mark for mark in ", " if mark in splits], options)
    best = max(readable, key=lambda mark: readable[mark], default=ONE_COLUMN)
    return best if readable.get(best) else ONE_COLUMN


def _share_readable(rows: Sequence[Row]) -> float:
    """The share of the digits that land in cells which are numbers or dates."""
    digits = [(sum(map(str.isdigit, cell)), is_datum(cell)) for row in rows for cell in row]
    return sum(count for count, fits in digits if fits) / max(sum(count for count, _ in digits), 1)


def _within_numbers(lines: list[str], marks: list[str], options: ReadOptions) -> str:
    """Each line could be one number, such as 12,5 or 1 250, or the cells of a row."""
    numbers = [line.strip() for line in lines[:500] if is_number(line.strip())]
    if not (marks and numbers) or (options.decimal == "," and marks == [","]):
        return ONE_COLUMN
    mark = marks[-1]
    if options.across:
        return mark
    rows = [_split(line, mark) for line in numbers]
    width = mode(map(len, rows))
    if width > 3 and len(rows) > 1 and len(rows[-1]) < width:  # the end of a run of values
        rows.pop()
    above = lines[: [line.strip() for line in lines[:500]].index(numbers[0])]
    if above and len(_split(above[-1], mark)) == width > 1 and mark == ",":
        return mark
    if any(len(row) != width or re.match(r"0\d", row[-1]) for row in rows):
        return ONE_COLUMN
    if all(row[0].isdigit() for row in rows) and (
        counts_evenly(np.array([row[0] for row in rows], dtype=float), share=0.9)
    ):
        return mark
    if above:
        return mark if len(_split(above[-1], mark)) == width else ONE_COLUMN
    name = "comma" if mark == "," else "space"
    along = " If one series runs along the lines, use --across." if width > 2 else ""
    raise InputError(
        f"a line such as {quoted(numbers[0])} may be one number or {width}. For one, use "
        f"--delimiter none; for {width}, --delimiter {name}.{along}"
    )
