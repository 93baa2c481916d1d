"""The one thing that is asked of every implementation: resample this with that method."""

from dataclasses import dataclass
from typing import Protocol

from tsboot_ref.base.arrays import Floats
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


#: The intervals that every peer computes itself, and their level.
PEER_INTERVALS, PEER_LEVEL = ("normal", "basic", "percentile"), 0.9


@dataclass(frozen=True)
class Analysis:
    """A whole bootstrap of the first column's mean, done by a peer's own code."""

    seed: int
    #: All of the resamples, or in a recording the first few.
    resamples: Floats
    estimate: float
    replicates: Floats
    #: (low, high) for each of `PEER_INTERVALS`; empty if the peer gives none.
    limits: Floats


class Peer(Adapter, Protocol):
    """Someone else's implementation. Its name is also that of its convention for intervals."""

    def versions(self) -> dict[str, str]:
        """Raises `BackendError` if the peer is missing."""

    def copied_seed(self, seed: int) -> Seed:
        """The seed with which the native kernels draw what the peer draws with `seed`."""

    def runs_own_code(self, plan: Plan) -> bool:
        """Whether the peer runs code of this project's for the method, which is weaker evidence."""

    def analyse(self, plan: Plan, n: int, reps: int, seed: int) -> Analysis: ...
