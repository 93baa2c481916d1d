"""This package's own kernels, on the native stream or in a peer's order of draws."""

from tsboot_ref.adapters.arch.order import arch_draws
from tsboot_ref.adapters.r.order import r_draws
from tsboot_ref.methods.method import Fitted
from tsboot_ref.methods.source import Source
from tsboot_ref.streams.native import NativeStream
from tsboot_ref.streams.seeds import ArchSeed, RSeed, Seed


class Native:
    name = "native"

    def open(self, fitted: Fitted, length: int, reps: int, seed: Seed) -> Source:
        plan = fitted.plan
        size = plan.draw_count(length)
        if isinstance(seed, RSeed):
            draws = r_draws(plan.scheme, plan.pool, size, reps, seed)
        elif isinstance(seed, ArchSeed):
            draws = arch_draws(fitted, length, reps, seed)
        else:
            draws = plan.scheme.source(plan.pool, size, reps, NativeStream(seed))
        return plan.rebuilt(draws, length)
