"""arch's real bootstrap classes."""

from itertools import islice
from typing import Any

import numpy as np

from tsboot_ref.adapters.protocol import PEER_INTERVALS, PEER_LEVEL, Analysis
from tsboot_ref.base.arrays import Floats
from tsboot_ref.base.errors import BackendError, InputError, describe
from tsboot_ref.base.provenance import installed_version
from tsboot_ref.methods.plan import Plan
from tsboot_ref.methods.source import Source
from tsboot_ref.streams.seeds import ArchSeed, RSeed, Seed


class Arch:
    name = "arch"

    def has(self, plan: Plan) -> bool:
        return plan.arch_call() is not None

    def _bootstrapper(self, plan: Plan, length: int, seed: Seed) -> Any:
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
        resamples = self._bootstrapper(plan, length, seed).bootstrap(reps)

        def values(first: int, count: int) -> Floats:
            return np.array([positional[0] for positional, _ in islice(resamples, count)])

        draws = Source(reps, len(plan.pool), values, ordered=True, cost=plan.pool.size)
        return plan.rebuilt(draws, length)

    def versions(self) -> dict[str, str]:
        version = installed_version("arch")
        if version is None:
            raise BackendError("arch is not installed. Install it with: pip install arch.")
        return {"arch": version}

    def copied_seed(self, seed: int) -> Seed:
        return ArchSeed(seed)

    def runs_own_code(self, plan: Plan) -> bool:
        return False

    def analyse(self, plan: Plan, n: int, reps: int, seed: int) -> Analysis:
        def first_mean(draws: Floats) -> Floats:
            return np.asarray(plan.build(draws[None], n).reshape(n, -1)[:, :1].mean(axis=0))

        limits = [
            self._bootstrapper(plan, n, seed).conf_int(
                first_mean, reps, "norm" if kind == "normal" else kind, PEER_LEVEL
            )[:, 0]
            for kind in PEER_INTERVALS
        ]
        return Analysis(
            seed,
            self.open(plan, n, reps, seed).values(0, reps),
            first_mean(plan.pool).item(),
            self._bootstrapper(plan, n, seed).apply(first_mean, reps)[:, 0],
            np.array(limits),
        )
