"""A file's cells as text: first as rows, then as named columns."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TypeVar

from tsboot_ref.base.arguments import suggestion
from tsboot_ref.base.arrays import Ints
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


@dataclass(frozen=True, eq=False)
class Column:
    """`name` is empty when the file gives none; `position` counts from 1."""

    name: str
    position: int
    cells: Sequence[str]

    @property
    def label(self) -> str:
        return self.name or f"column {self.position}"

    @cached_property
    def key(self) -> str:
        return name_key(self.name)

    @cached_property
    def sample(self) -> list[str]:
        """Enough of the filled cells to tell what the column holds."""
        return spread(list(filter(None, self.cells)))


@dataclass(frozen=True, eq=False)
class Table:
    """The data rows. `unit` is what a message calls one: "line" or "row"."""

    columns: list[Column]
    lines: Ints
    unit: str = "row"
    delimiter: str | None = None
    blank_lines: Sequence[int] = ()

    def place(self, row: int) -> str:
        return f"{self.unit} {self.lines[row]}"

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
    more = f" and {len(columns) - _MOST_LISTED} more" if len(columns) > _MOST_LISTED else ""
    return ", ".join(quoted(column.label) for column in columns[:_MOST_LISTED]) + more


def quoted(text: str) -> str:
    """Someone's text, short enough for a one-line message."""
    return repr(text if len(text) <= 60 else text[:57] + "...")


def spread(items: Sequence[Item], count: int = 200) -> list[Item]:
    """About `count` items from all along `items`. The stride is odd, for double-spaced files."""
    return list(items[:: len(items) // count | 1])
