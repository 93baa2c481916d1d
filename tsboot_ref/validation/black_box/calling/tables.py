"""Find out whether a sampler takes a table, which code for one series may answer in any way."""

from contextlib import suppress

import numpy as np

from tsboot_ref.data.sample import Sample
from tsboot_ref.validation.black_box.calling.caller import Caller, find_caller
from tsboot_ref.validation.black_box.calling.functions import Call, Function
from tsboot_ref.validation.black_box.calling.search import NoWayFound
from tsboot_ref.validation.positions import Impossible


class NoTables(Exception):
    """The message says why not, as what the sampler does."""


def caller_for_tables(
    function: Function,
    table: Sample,
    block_length: float | None,
    seed: int,
    like: Call | None = None,
) -> Caller:
    """Raises `NoTables`, or `Impossible` if the function changes its input."""
    try:
        caller = find_caller(function, table, block_length, seed, like)
    except NoWayFound as failure:
        why = " (it runs out of memory or time)" * failure.is_too_big
        raise NoTables(f"does not take several columns{why}") from None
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
