"""What a statistic is: something computed on a whole batch of resamples at once."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any

import numpy as np

from tsboot_ref.base.arguments import suggestion
from tsboot_ref.base.arrays import Floats
from tsboot_ref.base.compiled import any_missing
from tsboot_ref.base.errors import InputError
from tsboot_ref.data.sample import Sample, as_sample
from tsboot_ref.methods.blocks import Blocks

FromBlocks = Callable[[Blocks], Floats]
#: A column's name or position.
Column = int | str


class Statistic(ABC):
    """Something that is computed on a whole batch of resamples at once.

    Batches have shape (replicates, length[, columns]), and results (replicates, k). A subclass
    gives a `name`, `on_values` and `labels`.

    Examples
    --------
    >>> import tsboot_ref as tb
    >>> class Range(tb.statistics.Statistic):
    ...     name, bounds = "range", (0, float("inf"))
    ...
    ...     def on_values(self, batch, sample):
    ...         return (batch.max(axis=1) - batch.min(axis=1))[:, None]
    ...
    ...     def labels(self, sample):
    ...         return None
    >>> Range()([3, 1, 4])
    3.0
    """

    name: str
    #: Whether several threads may compute it at once unless the caller says otherwise.
    thread_safe = True
    #: The least and the greatest value that it can take.
    bounds = (-math.inf, math.inf)
    #: Whether its error shrinks with the square root of the length, as `rescale` assumes.
    root_n_rate = True

    @abstractmethod
    def on_values(self, batch: Floats, sample: Sample) -> Floats:
        """The plain computation. `sample` gives the time axis and the column names."""

    @abstractmethod
    def labels(self, sample: Sample) -> list[str] | None:
        """The names of the k values, or None for a scalar."""

    def on_blocks(self, sample: Sample, length: int | None = None) -> FromBlocks | None:
        """A shortcut that gives the same values without making the resamples, if there is one."""
        return None

    def bound(self, sample: Sample) -> tuple["Statistic", Floats]:
        """The statistic as it applies to this series, and its k values there."""
        return self, self.on_values(sample.values[None], sample)[0]

    def measures_trend(self, sample: Sample) -> bool | list[bool]:
        """Whether it, or each of its k values, describes how the level moves with time."""
        return False

    def errors(self) -> list[str]:
        """The first exception that a resample caused, if any."""
        return []

    def jackknife(self, batch: Floats, sample: Sample, block_length: int) -> Floats:
        """Values without each whole block of the grid in turn: (replicates, blocks, k)."""
        length = batch.shape[1]
        whole = sample if length == sample.n else sample.resized(length)
        values = []
        for start in range(0, length - block_length + 1, block_length):
            keep = np.r_[:start, start + block_length : length]
            values.append(self.on_values(np.ascontiguousarray(batch[:, keep]), whole.rows(keep)))
        return np.stack(values, axis=1)

    def __call__(self, x: Any) -> Any:
        """The statistic of one series."""
        sample = as_sample(x, allow_constant=True)
        statistic, values = self.bound(sample)
        return float(values[0]) if statistic.labels(sample) is None else values

    def __repr__(self) -> str:
        return f"<statistic {self.name}>"


class ColumnStatistic(Statistic):
    """A statistic of one series. Several columns each get their own."""

    #: The names of one column's values, or None for a scalar.
    parts: list[str] | None = None

    @abstractmethod
    def of_rows(self, rows: Floats, sample: Sample) -> Floats:
        """The values, (replicates,) or (replicates, parts), of each row of a 2-D array."""

    def shortcut(self, x: Floats, length: int) -> FromBlocks | None:
        """`on_blocks` for one column. It gives NaN where it cannot vouch for its precision."""
        return None

    def jackknife_rows(self, rows: Floats, block_length: int) -> Floats | None:
        """A shortcut to `jackknife`: each row's deletions in turn, by parts if there are any."""
        return None

    def labels(self, sample: Sample) -> list[str] | None:
        if sample.values.ndim == 1 or (self.parts and sample.width == 1):
            return self.parts
        if self.parts is None:
            return sample.column_names
        return [f"{column} {part}" for column in sample.column_names for part in self.parts]

    def on_values(self, batch: Floats, sample: Sample) -> Floats:
        return self.of_rows(_as_rows(batch), sample).reshape(len(batch), -1)

    def jackknife(self, batch: Floats, sample: Sample, block_length: int) -> Floats:
        values = self.jackknife_rows(_as_rows(batch), block_length)
        if values is None:
            return super().jackknife(batch, sample, block_length)
        count, blocks = len(batch), batch.shape[1] // block_length
        by_column = values.reshape(count, sample.width, blocks, -1)
        return by_column.swapaxes(1, 2).reshape(count, blocks, -1)

    def on_blocks(self, sample: Sample, length: int | None = None) -> FromBlocks | None:
        columns = np.ascontiguousarray(sample.values.reshape(sample.n, -1).T)
        shortcuts = [self.shortcut(column, length or sample.n) for column in columns]
        usable = [shortcut for shortcut in shortcuts if shortcut]
        if not usable:
            return None

        def shortcut(blocks: Blocks) -> Floats:
            return side_by_side([one(blocks) for one in usable])

        return checked(self, sample, shortcut)


def _as_rows(batch: Floats) -> Floats:
    """Each column of each resample as a row."""
    rows = batch if batch.ndim == 2 else batch.swapaxes(1, 2).reshape(-1, batch.shape[1])
    return np.ascontiguousarray(rows)


def side_by_side(columns: list[Floats]) -> Floats:
    """One (replicates, k) table."""
    if len(columns) > 1:
        return np.column_stack(columns)
    return columns[0][:, None] if columns[0].ndim == 1 else columns[0]


def checked(statistic: Statistic, sample: Sample, shortcut: FromBlocks) -> FromBlocks:
    """`shortcut`, with the replicates that it left as NaN computed in the plain way."""
    return lambda blocks: completed(shortcut(blocks), statistic, sample, blocks)


def completed(values: Floats, statistic: Statistic, sample: Sample, blocks: Blocks) -> Floats:
    """A shortcut's `values` on `blocks`, with each row that holds a NaN computed plainly."""
    if not any_missing(values):
        return values
    values = values.copy()  # other statistics may be reading the same sums
    doubtful = np.flatnonzero(np.isnan(values).any(axis=1))
    step = 1 + 2**18 // (blocks.length * sample.width)
    for first in range(0, len(doubtful), step):
        chosen = doubtful[first : first + step]
        values[chosen] = statistic.on_values(blocks.select(chosen).gather(sample.values), sample)
    return values


def column_position(column: Column, sample: Sample) -> int:
    names = sample.column_names
    if isinstance(column, str) and column in names:
        return names.index(column)
    if isinstance(column, int | np.integer) and -len(names) <= column < len(names):
        return int(column) % len(names)
    raise InputError(
        f"there is no column {column!r} among {', '.join(names)}.{suggestion(column, names)}"
    )
