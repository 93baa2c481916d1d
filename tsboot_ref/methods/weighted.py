"""Methods that multiply deviations from the mean by weights, and so make new values."""

from abc import abstractmethod

from tsboot_ref.base.arrays import Floats
from tsboot_ref.data.sample import Sample
from tsboot_ref.methods.block_length import WithBlockLength
from tsboot_ref.methods.plan import Plan, Scheme
from tsboot_ref.methods.probing import Probe, in_two_columns


class WeightedMethod(WithBlockLength, Scheme):
    """Base of the wild and tapered bootstraps."""

    resamples_residuals = True
    for_means_only = True

    def __post_init__(self) -> None:
        super().__post_init__()
        self.require_whole_length()

    def plan(self, sample: Sample) -> Plan:
        self.check_fits(sample.n)
        return _WeightedPlan(sample.values, self)

    def probes(self) -> list[Probe]:
        return [Probe(), in_two_columns(Probe())]

    @abstractmethod
    def words(self) -> list[object]: ...


class _WeightedPlan(Plan):
    reveals_positions = False

    def draw_count(self, length: int) -> int:
        self.scheme.check_length(length, len(self.pool))
        return length

    def recover(self, resamples: Floats) -> Floats:
        return resamples - self.pool.mean(axis=0)


def centre_and_deviations(pool: Floats) -> tuple[Floats, Floats]:
    """Both with an axis of columns, which the kernels expect."""
    table = pool.reshape(len(pool), -1)
    centre = table.mean(axis=0)
    return centre, table - centre
