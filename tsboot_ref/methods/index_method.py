"""Methods that copy observations, and so are described in full by the positions they draw."""

from abc import abstractmethod
from dataclasses import dataclass

from tsboot_ref.base.arrays import Floats
from tsboot_ref.data.sample import Sample
from tsboot_ref.methods.block_length import WithBlockLength
from tsboot_ref.methods.laws import Copied, Law, PositionLaw
from tsboot_ref.methods.method import Method
from tsboot_ref.methods.plan import Plan, Scheme
from tsboot_ref.methods.probing import Probe, for_copying
from tsboot_ref.methods.source import DrawBlocks, Source
from tsboot_ref.streams.native import NativeStream


@dataclass(frozen=True, eq=False, repr=False)
class IndexMethod(Method, Scheme):
    """Base of the block bootstraps, and of `IID`."""

    resamples_residuals = True

    @abstractmethod
    def law(self, n: int, length: int) -> PositionLaw:
        """The exact law of the positions."""

    @abstractmethod
    def native_blocks(self, n: int, length: int, stream: NativeStream) -> DrawBlocks:
        """Blocks for any replicate."""

    def plan(self, sample: Sample) -> Plan:
        self.check_fits(sample.n)
        return Plan(sample.values, self)

    def probes(self) -> list[Probe]:
        return for_copying(Probe())

    def value_law(self, pool: Floats, size: int) -> Law:
        return Copied(pool, self.law(len(pool), size), size)

    def source(self, pool: Floats, size: int, reps: int, stream: NativeStream) -> Source:
        return self.copied(pool, size, reps, self.native_blocks(len(pool), size, stream))

    def copied(
        self, pool: Floats, size: int, reps: int, blocks: DrawBlocks, ordered: bool = False
    ) -> Source:
        """Resamples of `pool` from anyone's blocks."""
        return Source(
            reps,
            size,
            lambda first, count: blocks(first, count).gather(pool),
            ordered,
            cost=size * pool[0].size,
            blocks=blocks,
            boundaries=lambda replicate: blocks(replicate, 1).boundaries(),
            blocks_per_replicate=size if ordered else size / self.dependence_length(len(pool)) + 1,
        )


@dataclass(frozen=True, eq=False, repr=False)
class BlockMethod(WithBlockLength, IndexMethod):
    """An index method with a `block_length`: a number, or "auto"."""

    block_length: float | str
