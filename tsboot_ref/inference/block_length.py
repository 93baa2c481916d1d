"""Choose a block length: by a named rule, or for a method that says "auto"."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from tsboot_ref.base.arguments import choice
from tsboot_ref.base.arrays import Floats
from tsboot_ref.base.errors import InputError, warn
from tsboot_ref.data.sample import Sample, as_sample
from tsboot_ref.inference.block_length_choice import BlockLength
from tsboot_ref.inference.block_length_holdout import validation_split
from tsboot_ref.inference.block_length_politis_white import (
    SHORTEST,
    longest_column,
    politis_white,
    repaired_politis_white,
)
from tsboot_ref.inference.block_length_subsamples import hall_horowitz_jing
from tsboot_ref.inference.correlogram import varying_columns

Rule = Callable[[Floats], BlockLength]

# Each rule, and the fewest observations that it can work with.
RULES: dict[str, tuple[Rule, int]] = {
    "politis-white": (politis_white, SHORTEST),
    "hall-horowitz-jing": (hall_horowitz_jing, 20),
    "validation": (validation_split, 20),
}


@dataclass(frozen=True)
class UsableLengths:
    """Lengths from 1 to n: the mean of geometric blocks, and a whole number for fixed blocks."""

    stationary: float
    circular: int


def block_length(x: Any, rule: str = "politis-white") -> BlockLength:
    """What `rule` gives for `x`; for several columns, for the one that needs the longest blocks.

    Parameters
    ----------
    x : array, Series or DataFrame
        The series, with time down the rows.
    rule : {"politis-white", "hall-horowitz-jing", "validation"}
        How the length is chosen.

    Returns
    -------
    BlockLength
        The `stationary` and `circular` lengths. A doubtful answer is returned as it is, with a
        warning.

    Examples
    --------
    >>> import tsboot_ref as tb
    >>> round(block_length(tb.datasets.load("nile")).stationary, 2)
    12.33
    """
    choose, shortest = RULES[choice("rule", rule, RULES)]
    sample = as_sample(x)
    if sample.n < shortest:
        raise InputError(
            f"the {rule} rule needs at least {shortest} observations; got {sample.n}. "
            "Choose the block length yourself."
        )
    return _longest_over_columns(sample, choose)


def auto_lengths(sample: Sample) -> UsableLengths:
    """What "auto" means: Politis and White's lengths, repaired where that rule breaks down."""
    if (sample.values == sample.values[0]).all():  # the residuals of a perfect fit
        return UsableLengths(1.0, 1)
    if sample.n < SHORTEST:
        length = round(sample.n ** (1 / 3))
        warn(
            f"{sample.n} observations are too few to estimate a block length. "
            f"Using {length}, the cube root of their number."
        )
        return UsableLengths(float(length), length)
    chosen = _longest_over_columns(sample, repaired_politis_white)
    return UsableLengths(max(chosen.stationary, 1.0), max(round(chosen.circular), 1))


def _longest_over_columns(sample: Sample, choose: Rule) -> BlockLength:
    if sample.width > 1 and choose in (politis_white, repaired_politis_white):
        at = longest_column(sample.values, repaired=choose is repaired_politis_white)
        columns = [(sample.column_names[at], sample.values[:, at])]
    else:
        columns = varying_columns(sample)
    choices = [(name, choose(column)) for name, column in columns]
    name, longest = max(choices, key=lambda each: each[1].stationary)
    if longest.doubt and sample.width > 1:
        longest = replace(longest, doubt=f"in column {name!r}, {longest.doubt}")
    if longest.doubt:
        warn(longest.doubt)
    return longest
