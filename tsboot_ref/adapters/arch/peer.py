"""arch's real bootstrap classes."""

from itertools import islice
from typing import Any

import numpy as np

from tsboot_ref.adapters.arch.table import call_for, required_call, why_absent
from tsboot_ref.adapters.protocol import PEER_INTERVALS, PEER_LEVEL, Analysis
from tsboot_ref.base.arrays import Floats
from tsboot_ref.base.errors import BackendError, InputError, describe
from tsboot_ref.base.provenance import installed_version
from tsboot_ref.data.sample import Sample
from tsboot_ref.methods.method import Fitted, Method
from tsboot_ref.methods.source import Source
from tsboot_ref.streams.seeds import ArchSeed, RSeed, Seed


class Arch:
    name = convention = "arch"

    def has(self, method: Method, sample: Sample) -> bool:
        call = call_for(method)
        return call is not None and not why_absent(call[0])

    def _bootstrapper(self, fitted: Fitted, length: int, seed: Seed) -> Any:
        """The object that an arch user would make."""
        if isinstance(seed, RSeed):
            raise InputError('backend "arch" cannot use an RSeed. Give an int as the seed.')
        class_name, arguments = required_call(fitted, length)
        if reason := why_absent(class_name):
            raise BackendError(f"{reason} Upgrade it with: pip install --upgrade arch.")
        try:
            from arch import bootstrap

            number = seed.seed if isinstance(seed, ArchSeed) else seed
            return getattr(bootstrap, class_name)(*arguments, fitted.plan.pool, seed=number)
        except Exception as error:
            raise BackendError(
                f"arch failed ({describe(error)}). Try installing it again."
            ) from error

    def open(self, fitted: Fitted, length: int, reps: int, seed: Seed) -> Source:
        plan = fitted.plan
        resamples = self._bootstrapper(fitted, length, seed).bootstrap(reps)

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

    def runs_own_code(self, method: Method, sample: Sample) -> bool:
        return False

    def analyse(self, fitted: Fitted, reps: int, seed: int) -> Analysis:
        plan, n = fitted.plan, fitted.sample.n

        def first_mean(draws: Floats) -> Floats:
            return np.asarray(plan.build(draws[None], n).reshape(n, -1)[:, :1].mean(axis=0))

        limits = [
            self._bootstrapper(fitted, n, seed).conf_int(
                first_mean, reps, "norm" if kind == "normal" else kind, PEER_LEVEL
            )[:, 0]
            for kind in PEER_INTERVALS
        ]
        return Analysis(
            seed,
            self.open(fitted, n, reps, seed).values(0, reps),
            first_mean(plan.pool).item(),
            self._bootstrapper(fitted, n, seed).apply(first_mean, reps)[:, 0],
            np.array(limits),
        )
