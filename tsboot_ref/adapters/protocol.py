"""The one thing that is asked of every implementation: resample this with that method."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Protocol, TypeVar, runtime_checkable

from tsboot_ref.base.arrays import Floats
from tsboot_ref.data.sample import Sample
from tsboot_ref.methods.method import Fitted, Method
from tsboot_ref.methods.source import Source
from tsboot_ref.streams.seeds import Seed

Row = TypeVar("Row", bound=Callable[..., Any])


def row_of(table: Mapping[Any, Row], method: Method) -> Row | None:
    """How a peer does `method`. A subclass with a name of its own is another method."""
    kinds = (kind for kind in type(method).__mro__ if kind in table)
    return next((table[kind] for kind in kinds if vars(kind)["name"] == method.name), None)


class Adapter(Protocol):
    """An implementation."""

    name: str

    def open(self, fitted: Fitted, length: int, reps: int, seed: Seed) -> Source:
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
    """Someone else's implementation."""

    def has(self, method: Method, sample: Sample) -> bool:
        """Whether its table has a row for the method."""

    def versions(self) -> dict[str, str]:
        """Raises `BackendError` if the peer is missing."""

    def runs_own_code(self, method: Method, sample: Sample) -> bool:
        """Whether the peer runs code of this project's for the method, which is weaker evidence."""


@runtime_checkable
class CopiedPeer(Peer, Protocol):
    """A peer whose order of draws the native kernels can follow, to give the same digits."""

    #: The convention of its intervals.
    convention: str

    def copied_seed(self, seed: int) -> Seed:
        """The seed with which the native kernels draw what the peer draws with `seed`."""

    def analyse(self, fitted: Fitted, reps: int, seed: int) -> Analysis: ...
