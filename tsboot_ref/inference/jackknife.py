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


def block_std_errors(
    statistic: Statistic, batch: Floats, sample: Sample, block_length: float
) -> Floats:
    """(series, k) standard errors. For a mean they are those of the batch means."""
    values = jackknife_values(statistic, batch, sample, block_length)
    size = round(block_length)
    return np.asarray(np.sqrt((batch.shape[1] - size) / size * values.var(axis=1)))
