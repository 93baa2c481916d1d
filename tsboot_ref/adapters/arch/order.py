"""arch's order of draws, with which an `ArchSeed` gives arch's resamples without arch."""

import numpy as np

from tsboot_ref.adapters.arch.table import required_call
from tsboot_ref.methods import Local, Stationary
from tsboot_ref.methods.blocks import Blocks
from tsboot_ref.methods.fixed_blocks import GridMethod, placed
from tsboot_ref.methods.method import Fitted
from tsboot_ref.methods.source import Source
from tsboot_ref.streams.seeds import ArchSeed


def arch_draws(fitted: Fitted, length: int, reps: int, seed: ArchSeed) -> Source:
    required_call(fitted, length)
    method, pool, rng = fitted.plan.scheme, fitted.plan.pool, np.random.default_rng(seed.seed)
    assert isinstance(method, GridMethod | Stationary)
    n = len(pool)

    def blocks(first: int, count: int) -> Blocks:
        if isinstance(method, Stationary):
            return method.walked(n, n, count, lambda: (rng.integers(n, size=n), rng.random(n)))
        if isinstance(method, Local):
            return method.from_uniforms(n, n, count, rng.random)
        law = method.law(n, n)
        return placed(law, n, n, rng.integers(law.choices[0], size=(count, len(law.choices))))

    return method.copied(pool, n, reps, blocks, ordered=True)
