"""A table of coverages from a publication, and which cells of a study its rows describe."""

import csv
import io
import re
from dataclasses import dataclass, field
from typing import Any

from tsboot_ref.base.arguments import choice, whole_number
from tsboot_ref.base.errors import InputError
from tsboot_ref.base.files import PathLike
from tsboot_ref.data.source import decode, read_bytes

_KEYS = ("process", "n", "method", "block_length", "statistic", "interval", "backend")


@dataclass(frozen=True, eq=False)
class Published:
    """A published table of coverages, for a `Study` to be compared with.

    Parameters
    ----------
    table : str or path
        A CSV file with a ``coverage`` column. Its other columns say which cell each row is, under
        the names that they have in ``coverage.csv``.
    series : int
        The number of simulated series behind each published figure.
    source : str
        Whose figures they are.
    process : str, optional
        How to build a process's name from other columns, as in "AR(1) {phi}". It is needed if the
        table has no ``process`` column.
    note : str
        A remark for the report.

    Examples
    --------
    >>> import tempfile
    >>> from pathlib import Path
    >>> from tsboot_ref.studies import Published
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     _ = Path(folder, "table.csv").write_text("n,coverage\\n100,0.91\\n200,0.93")
    ...     published = Published(Path(folder, "table.csv"), 1000, "An example")
    >>> len(published.rows)
    2
    """

    table: PathLike
    series: int
    source: str
    process: str | None = None
    note: str = ""
    rows: list[dict[str, str]] = field(init=False, repr=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "series", whole_number("published series", self.series, 2))
        for name in ("source", "process", "note"):
            if not isinstance(getattr(self, name), str | None):
                raise InputError(f"the published {name} must be text.")
        try:
            object.__setattr__(self, "rows", self._read())
        except (InputError, csv.Error) as error:
            raise InputError(f"the published table {self.table}: {error}") from None

    def _read(self) -> list[dict[str, str]]:
        text = decode(read_bytes(self.table), None, ()).lstrip()
        delimiter = max(",;\t", key=text.partition("\n")[0].count)
        lines = csv.reader(io.StringIO(text), delimiter=delimiter)
        header = [name.strip().lower() for name in next(lines, [])]
        if "coverage" not in header:
            raise InputError("its first line must name the columns, and one must be coverage.")
        rows = []
        for line in lines:
            if any(cells := [cell.strip() for cell in line]):
                row = dict(zip(header, cells + [""] * len(header), strict=False))
                rows.append(self._completed(row, lines.line_num))
        return rows

    def _completed(self, row: dict[str, str], line: int) -> dict[str, str]:
        coverage = row["coverage"].replace(",", ".")
        if not re.fullmatch(r"0?\.\d+|0|1(\.0*)?", coverage):
            raise InputError(f"coverage must be from 0 to 1; got {coverage!r} on line {line}.")
        if self.process:
            row["process"] = re.sub(
                r"\{(\w+)\}", lambda name: row[choice("a column", name[1], row)], self.process
            )
        return row | {"coverage": coverage}

    def figures_for(self, cells: list[dict[str, Any]]) -> list[float | None]:
        """The published coverage of each cell, where there is one."""
        keys = [key for key in _KEYS if self.rows and key in self.rows[0]]
        figures: dict[tuple[str, ...], float] = {}
        for row in self.rows:
            if (key := _key(row, keys)) in figures:
                raise InputError(
                    f"the published table has several rows for {', '.join(key) or 'each cell'}. "
                    f"Tell them apart with columns among {', '.join(_KEYS)}."
                )
            figures[key] = float(row["coverage"])
        found = [figures.get(_key(cell, keys)) for cell in cells]
        if all(figure is None for figure in found):
            raise InputError(
                "no row of the published table describes a cell of this study. Spell them as "
                f"coverage.csv does, such as {', '.join(_key(cells[0], keys or list(_KEYS)))}."
            )
        return found


def _key(row: dict[str, Any], keys: list[str]) -> tuple[str, ...]:
    return tuple(str(row[key]).removesuffix(".0") for key in keys)
