"""What a statistic is: something computed on a whole batch of resamples at once."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any

import numpy as np

from tsboot_ref.base.arrays import Floats
from tsboot_ref.base.compiled import any_missing
from tsboot_ref.data.sample import Sample, as_sample
from tsboot_ref.methods.blocks import Blocks

FromBlocks = Callable[[Blocks], Floats]


class Statistic(ABC):
    """Batches have shape (replicates, length[, columns]), and results (replicates, k)."""

    name: str
    #: Whether several threads may compute it at once unless the caller says otherwise.
    thread_safe = True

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

    def labels(self, sample: Sample) -> list[str] | None:
        if sample.values.ndim == 1 or (self.parts and sample.width == 1):
            return self.parts
        if self.parts is None:
            return sample.column_names
        return [f"{column} {part}" for column in sample.column_names for part in self.parts]

    def on_values(self, batch: Floats, sample: Sample) -> Floats:
        columns = [batch] if batch.ndim == 2 else np.moveaxis(batch, 2, 0)
        return _side_by_side([self.of_rows(np.ascontiguousarray(c), sample) for c in columns])

    def on_blocks(self, sample: Sample, length: int | None = None) -> FromBlocks | None:
        columns = np.ascontiguousarray(sample.values.reshape(sample.n, -1).T)
        shortcuts = [self.shortcut(column, length or sample.n) for column in columns]
        usable = [shortcut for shortcut in shortcuts if shortcut]
        if not usable:
            return None

        def shortcut(blocks: Blocks) -> Floats:
            return _side_by_side([one(blocks) for one in usable])

        return checked(self, sample, shortcut)


def _side_by_side(columns: list[Floats]) -> Floats:
    if len(columns) > 1:
        return np.column_stack(columns)
    return columns[0][:, None] if columns[0].ndim == 1 else columns[0]


def checked(statistic: Statistic, sample: Sample, shortcut: FromBlocks) -> FromBlocks:
    """`shortcut`, with the replicates that it left as NaN computed in the plain way."""

    def compute(blocks: Blocks) -> Floats:
        values = shortcut(blocks)
        if not any_missing(values):
            return values
        doubtful = np.flatnonzero(np.isnan(values).any(axis=1))
        step = 1 + 2**18 // (blocks.length * sample.width)
        for first in range(0, len(doubtful), step):
            chosen = doubtful[first : first + step]
            values[chosen] = statistic.on_values(
                blocks.select(chosen).gather(sample.values), sample
            )
        return values

    return compute
