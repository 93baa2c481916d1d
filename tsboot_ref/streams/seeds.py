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
    """Draw what R draws after `set.seed(seed)`. R before 3.6 had `sample_kind="Rounding"`."""

    seed: int
    sample_kind: str = "Rejection"

    def __post_init__(self) -> None:
        seed = whole_number("a seed for R", self.seed, -R_SEED_LIMIT, R_SEED_LIMIT)
        object.__setattr__(self, "seed", seed)
        choice("sample_kind", self.sample_kind, ("Rejection", "Rounding"))


@dataclass(frozen=True)
class ArchSeed:
    """Draw what arch draws with `seed=seed`."""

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
