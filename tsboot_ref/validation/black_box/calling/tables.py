"""Find out whether a sampler takes a table, which code for one series may answer in any way."""

from contextlib import suppress
from functools import partial

import numpy as np

from tsboot_ref.data.sample import Sample
from tsboot_ref.validation.black_box.calling import memory
from tsboot_ref.validation.black_box.calling.caller import Caller, find_caller
from tsboot_ref.validation.black_box.calling.functions import Function, PythonFunction
from tsboot_ref.validation.black_box.calling.search import NoWayFound
from tsboot_ref.validation.positions import Impossible

_TINY = 4


class NoTables(Exception):
    """The message says why not, as what the sampler does."""


def caller_for_tables(
    function: Function, table: Sample, block_length: float | None, seed: int
) -> Caller:
    """Raises `NoTables`, or `Impossible` if the function changes its input."""

    def attempt(sample: Sample) -> None:
        with suppress(NoWayFound, Impossible):
            find_caller(function, sample, block_length, seed)

    try:
        if isinstance(function, PythonFunction):  # R limits its own memory
            if not memory.CAN_LIMIT:
                attempt(Sample(table.values[:_TINY]))
            elif not memory.stays_in_bounds(partial(attempt, table)):
                raise MemoryError
        caller = find_caller(function, table, block_length, seed)
    except MemoryError:
        raise NoTables("does not take several columns: it runs out of memory or time") from None
    except NoWayFound:
        raise NoTables("does not take several columns") from None
    with suppress(Impossible):  # the check will say so
        first = caller.draw(table, block_length, 1, seed)[0][0]
        if first.shape == table.values.shape and _works_within_rows(first, table):
            raise NoTables("takes each row of a table for a series")
    return caller


def _works_within_rows(resample: np.ndarray, table: Sample) -> bool:
    """Whether each row keeps its own mean or values, as when time is the last axis."""
    x = table.values
    keeps_means = np.allclose(resample.mean(axis=1), x.mean(axis=1))
    keeps_values = np.isclose(resample[:, :, None], x[:, None]).any(axis=2).all()
    return bool(keeps_means or keeps_values)
