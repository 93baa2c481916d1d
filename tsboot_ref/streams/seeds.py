"""What a `seed` argument may be."""

import secrets
from dataclasses import dataclass
from typing import Any

import numpy as np

from tsboot_ref.base.arguments import choice, is_number, whole_number
from tsboot_ref.base.errors import InputError

R_SEED_LIMIT = 2**31 - 1


@dataclass(frozen=True)
class RSeed:
    """A seed that draws what R draws after ``set.seed(seed)``. R need not be installed.

    Parameters
    ----------
    seed : int
        The number given to ``set.seed``.
    sample_kind : {"Rejection", "Rounding"}
        R's way of drawing whole numbers. R before version 3.6 used "Rounding".

    Examples
    --------
    In R, ``set.seed(1); sample(10, 5, replace = TRUE)`` gives 9, 4, 7, 1 and 2.

    >>> import tsboot_ref as tb
    >>> (tb.indices(10, tb.IID(), reps=1, length=5, seed=tb.RSeed(1)) + 1).tolist()
    [[9, 4, 7, 1, 2]]
    """

    seed: int
    sample_kind: str = "Rejection"

    def __post_init__(self) -> None:
        seed = whole_number("a seed for R", self.seed, -R_SEED_LIMIT, R_SEED_LIMIT)
        object.__setattr__(self, "seed", seed)
        choice("sample_kind", self.sample_kind, ("Rejection", "Rounding"))


@dataclass(frozen=True)
class ArchSeed:
    """A seed that draws what the arch package draws with ``seed=seed``, without calling it.

    Parameters
    ----------
    seed : int
        The number given to one of arch's bootstrap classes.

    Examples
    --------
    >>> import tsboot_ref as tb
    >>> ours = tb.indices(50, tb.Circular(5), reps=3, seed=tb.ArchSeed(7))
    >>> arch = tb.indices(50, tb.Circular(5), reps=3, seed=7, backend="arch")
    >>> bool((ours == arch).all())
    True
    """

    seed: int

    def __post_init__(self) -> None:
        object.__setattr__(self, "seed", whole_number("seed", self.seed, 0))


Seed = int | RSeed | ArchSeed
SeedLike = Seed | np.random.Generator | None


def settle_seed(seed: Any, bits: int = 63) -> Seed:
    """A seed that can be recorded and used again. A Generator gives up one draw for it."""
    if isinstance(seed, RSeed | ArchSeed):
        return seed
    if seed is None:
        return secrets.randbits(bits)
    if isinstance(seed, np.random.Generator):
        return int(seed.integers(2**bits))
    if not is_number(seed):
        raise InputError(
            f"seed must be an int, a numpy Generator, an RSeed, an ArchSeed or None; got {seed!r}."
        )
    return whole_number("seed", seed, 0)
