"""This package's own kernels, on the native stream or on a copy of a peer's."""

from tsboot_ref.methods.plan import Plan
from tsboot_ref.methods.source import Source
from tsboot_ref.streams.seeds import Seed, open_stream


class Native:
    name = "native"

    def has(self, plan: Plan) -> bool:
        return True

    def open(self, plan: Plan, length: int, reps: int, seed: Seed) -> Source:
        return plan.source(length, reps, open_stream(seed))
