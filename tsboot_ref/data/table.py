"""A file's cells as text: first as rows, then as named columns."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import accumulate, compress
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from tsboot_ref.base.arguments import suggestion
from tsboot_ref.base.errors import InputError

Item = TypeVar("Item")
Row = tuple[str, ...]
_MOST_LISTED = 20


@dataclass(frozen=True)
class Grid:
    """Every row of a file, titles and blank rows included, with the number of its line.

    `delimiter` is None for a spreadsheet. `comments` maps a line to its cells, without the `#`.
    `bare_commas` says that a guessed delimiter might really be a comma inside a number.
    """

    rows: list[Row]
    lines: Sequence[int]
    delimiter: str | None = None
    comments: dict[int, Row] = field(default_factory=dict)
    bare_commas: bool = False

    @property
    def unit(self) -> str:
        return "line" if self.delimiter else "row"

    def starting_at(self, line: int) -> "Grid":
        start = self.lines.index(line)
        return replace(self, rows=self.rows[start:], lines=self.lines[start:])


@dataclass(frozen=True)
class Parsed:
    """A long column's cells, already read in bulk.

    `values` are numbers written with the mark `decimal`, or dates; None if the cells are neither.
    """

    sample: list[str]
    values: NDArray[Any] | None = None
    decimal: str | None = None


@dataclass(frozen=True, eq=False)
class Column:
    """`name` is empty when the file gives none; `position` counts from 1."""

    name: str
    position: int
    cells: Sequence[str]
    parsed: Parsed | None = None

    @property
    def label(self) -> str:
        return self.name or f"column {self.position}"

    @cached_property
    def key(self) -> str:
        return name_key(self.name)

    @cached_property
    def sample(self) -> list[str]:
        """Enough of the filled cells to tell what the column holds."""
        return self.parsed.sample if self.parsed else spread(list(filter(None, self.cells)))

    @property
    def values(self) -> NDArray[Any] | None:
        return self.parsed.values if self.parsed else None

    @property
    def is_complete(self) -> bool:
        """Whether every cell was read in bulk, and none is missing."""
        return self.values is not None and not np.isnan(self.values).any()

    def with_cells(self, cells: Sequence[str]) -> "Column":
        return Column(self.name, self.position, cells)


@dataclass(frozen=True, eq=False)
class Table:
    """The data rows. `unit` is what a message calls one: "line" or "row".

    `missing_codes` are the numbers that the file declares to be missing values. `notices` say
    what was left out on the way here. `next_line` is where a second table starts, if one does.
    Where several values come from one line, `headings` say which each is.
    """

    columns: list[Column]
    lines: Sequence[int]
    unit: str = "row"
    delimiter: str | None = None
    blank_lines: Sequence[int] = ()
    missing_codes: tuple[float, ...] = ()
    notices: tuple[str, ...] = ()
    next_line: int | None = None
    headings: Sequence[str] = ()

    def place(self, row: int) -> str:
        heading = f" ({self.headings[row]})" if self.headings else ""
        return f"{self.unit} {self.lines[row]}{heading}"

    def noting(self, notice: str) -> "Table":
        return replace(self, notices=(*self.notices, notice))

    def keeping(self, kept: Sequence[bool]) -> "Table":
        """Only the rows marked in `kept`."""
        return replace(
            self,
            columns=[each.with_cells(list(compress(each.cells, kept))) for each in self.columns],
            lines=list(compress(self.lines, kept)),
            headings=list(compress(self.headings, kept)),
        )

    def replacing(self, column: Column, new: Column) -> "Table":
        return replace(self, columns=[new if each is column else each for each in self.columns])

    def find(self, wanted: object) -> Column:
        """The column with this name, whatever its case and spacing; else at this position."""
        text = str(wanted)
        matches = (
            [column for column in self.columns if column.label == text]
            or [column for column in self.columns if name_key(column.label) == name_key(text)]
            or [column for column in self.columns if str(column.position) == text.strip()]
        )
        if len(matches) > 1:
            positions = " or ".join(str(column.position) for column in matches)
            raise InputError(f"several columns are named {text!r}. Give a position: {positions}.")
        if not matches:
            near = suggestion(text, [column.label for column in self.columns])
            raise InputError(f"no column is named {text!r}; it has {listed(self.columns)}.{near}")
        return matches[0]


def name_key(name: str) -> str:
    """A name without its case, accents' encoding and spacing."""
    return re.sub(r"[\s_]+", " ", unicodedata.normalize("NFKC", name).casefold()).strip()


def listed(columns: Sequence[Column]) -> str:
    return some_of([column.label for column in columns])


def some_of(texts: Sequence[str], most: int = _MOST_LISTED) -> str:
    more = f" and {len(texts) - most:,} more" if len(texts) > most else ""
    return ", ".join(map(quoted, texts[:most])) + more


def filled_down(cells: Sequence[str]) -> list[str]:
    """Each empty cell as the one before it: what a merged cell, or a label written once, means."""
    return list(accumulate(cells, lambda before, cell: cell or before, initial=""))[1:]


def quoted(text: str) -> str:
    """Someone's text, short enough for a one-line message."""
    return repr(text if len(text) <= 60 else text[:57] + "...")


def spread(items: Sequence[Item], count: int = 200) -> list[Item]:
    """About `count` items from all along `items`. The stride is odd, for double-spaced files."""
    return list(items[:: len(items) // count | 1])
