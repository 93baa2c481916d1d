"""The one thing that is asked of every implementation: resample this with that method."""

from typing import Protocol

from tsboot_ref.methods.plan import Plan
from tsboot_ref.methods.source import Source
from tsboot_ref.streams.seeds import Seed


class Adapter(Protocol):
    """An implementation. A `Plan` is a method together with the series that it was fitted to."""

    name: str

    def has(self, plan: Plan) -> bool:
        """Whether it implements the plan's method."""

    def open(self, plan: Plan, length: int, reps: int, seed: Seed) -> Source:
        """`reps` resamples of `length` observations."""
