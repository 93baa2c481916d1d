"""The delete-a-block jackknife: BCa's acceleration, and a standard error for each resample."""

import numpy as np

from tsboot_ref.base.arrays import Floats
from tsboot_ref.base.errors import InputError
from tsboot_ref.data.sample import Sample
from tsboot_ref.inference.statistics import Statistic


def jackknife_values(
    statistic: Statistic, batch: Floats, sample: Sample, block_length: float
) -> Floats:
    """(series, deletions, k) values for a batch of series, with the block length rounded."""
    length, size = batch.shape[1], round(block_length)
    if length // size < 2:
        raise InputError(
            f"the jackknife needs at least two whole blocks, but blocks of {size} fit "
            f"{length // size} times into {length} observations. Use shorter blocks."
        )
    return statistic.jackknife(batch, sample, size)


class BlockStdErrors(Statistic):
    """The standard errors of another statistic. For a mean they are those of the batch means."""

    name = "standard error"

    def __init__(self, statistic: Statistic, block_length: float) -> None:
        self.statistic, self.block_length = statistic, block_length

    def labels(self, sample: Sample) -> list[str] | None:
        return self.statistic.labels(sample)

    def on_values(self, batch: Floats, sample: Sample) -> Floats:
        values = jackknife_values(self.statistic, batch, sample, self.block_length)
        size = round(self.block_length)
        # Subtracting the first is exact, so equal values give 0 however large they are.
        variances = (values - values[:, :1]).var(axis=1)
        return np.asarray(np.sqrt((batch.shape[1] - size) / size * variances))
