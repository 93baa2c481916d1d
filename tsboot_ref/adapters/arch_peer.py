"""arch's real bootstrap classes."""

from itertools import islice
from typing import Any

import numpy as np

from tsboot_ref.base.arrays import Floats
from tsboot_ref.base.errors import BackendError, InputError, describe
from tsboot_ref.methods.plan import Plan
from tsboot_ref.methods.source import Source
from tsboot_ref.streams.seeds import ArchSeed, RSeed, Seed


class Arch:
    name = "arch"

    def has(self, plan: Plan) -> bool:
        return plan.arch_call() is not None

    def bootstrapper(self, plan: Plan, length: int, seed: Seed) -> Any:
        """The object that an arch user would make."""
        if isinstance(seed, RSeed):
            raise InputError('backend "arch" cannot use an RSeed. Give an int as the seed.')
        class_name, arguments = plan.require_arch(length)
        try:
            from arch import bootstrap

            number = seed.seed if isinstance(seed, ArchSeed) else seed
            return getattr(bootstrap, class_name)(*arguments, plan.pool, seed=number)
        except Exception as error:
            raise BackendError(
                f"arch failed ({describe(error)}). Check that arch 9 or later is installed."
            ) from error

    def open(self, plan: Plan, length: int, reps: int, seed: Seed) -> Source:
        resamples = self.bootstrapper(plan, length, seed).bootstrap(reps)

        def values(first: int, count: int) -> Floats:
            return np.array([positional[0] for positional, _ in islice(resamples, count)])

        draws = Source(reps, len(plan.pool), values, ordered=True, cost=plan.pool.size)
        return plan.rebuilt(draws, length)
