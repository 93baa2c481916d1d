"""Descriptions of the laws that resamples follow. `laws/` works out their moments."""

from dataclasses import dataclass

from tsboot_ref.base.arrays import Floats, Ints

#: The most steps for which a law is worked out through a full covariance matrix.
LARGEST_DENSE = 4000


@dataclass(frozen=True)
class GridLaw:
    """Positions in blocks of one length.

    Block j starts uniformly on `low[j] + step * range(choices[j])`, whatever the others do. If
    `shifted`, all blocks have the same choices, and the first loses a uniform number of its
    positions, from 0 to `block_length` − 1.
    """

    block_length: int
    low: Ints
    choices: Ints
    step: int = 1
    shifted: bool = False


@dataclass(frozen=True)
class RestartLaw:
    """Positions that jump to a uniform place with probability `p`, and otherwise move on by one.

    From the last observation they move on to the first if `wrap`, and otherwise always jump.
    """

    p: float
    wrap: bool


PositionLaw = GridLaw | RestartLaw


@dataclass(frozen=True)
class Copied:
    """`values` at random positions."""

    values: Floats
    positions: PositionLaw
    length: int


@dataclass(frozen=True)
class Banded:
    """A constant mean, and a covariance that depends on the lag alone; 0 beyond those given."""

    mean: float
    autocovariances: Floats
    length: int


@dataclass(frozen=True)
class Dense:
    means: Floats
    cov: Floats


@dataclass(frozen=True)
class Filtered:
    """Σ response[j] innovations[t − j], without its first `burn_in` values."""

    innovations: "Law"
    response: Floats
    burn_in: int


@dataclass(frozen=True)
class Shifted:
    """`levels`, of which all but the first `held` have `noise` added."""

    levels: Floats
    held: int
    noise: "Law"


@dataclass(frozen=True)
class Repeated:
    """Mean 0 and variance 1: one value for each block, independent of the others."""

    block_length: int
    length: int


@dataclass(frozen=True)
class Scaled:
    """level + scales[t] noise[t], where the noise is uncorrelated from lag `reach` on."""

    level: float
    scales: Floats
    noise: "Law"
    reach: int


@dataclass(frozen=True)
class Mixed:
    """The matrix `mixing` times the noise."""

    mixing: Floats
    noise: "Law"


@dataclass(frozen=True)
class FilteredRows:
    """The sum of each column, `Filtered` by its own response, of `rows` at random positions."""

    rows: Floats
    positions: PositionLaw
    responses: Floats
    burn_in: int


@dataclass(frozen=True)
class Summed:
    """The sum of uncorrelated parts."""

    parts: tuple["Law", ...]


Law = (
    Copied | Banded | Dense | Filtered | FilteredRows | Shifted | Repeated | Scaled | Mixed | Summed
)
