"""R's default random stream, draw for draw, without R."""

from collections.abc import Sequence

import numpy as np

from tsboot_ref.base.arguments import choice, is_number, whole_number
from tsboot_ref.base.arrays import Floats, Ints
from tsboot_ref.base.errors import InputError
from tsboot_ref.base.limits import require_memory
from tsboot_ref.streams import r_kernels

LARGEST_INTEGER = 2**31 - 1

# `.Random.seed[1]` holds three positions in these lists: generator + 100 normal + 10000 sample.
SAMPLE_KINDS = ("Rounding", "Rejection")
_GENERATORS = (
    "Wichmann-Hill",
    "Marsaglia-Multicarry",
    "Super-Duper",
    "Mersenne-Twister",
    "Knuth-TAOCP",
    "user-supplied",
    "Knuth-TAOCP-2002",
    "L'Ecuyer-CMRG",
)
_NORMAL_KINDS = (
    "Buggy Kinderman-Ramage",
    "Ahrens-Dieter",
    "Box-Muller",
    "user-supplied",
    "Inversion",
    "Kinderman-Ramage",
)
_TWISTER_WITH_INVERSION = 403

# From a larger population, R redraws repeats rather than keep an urn.
_LARGEST_URN = 10**7
# Keeps every count inside 64 bits.
_LARGEST_MEAN = 1e15


def require_default_kinds(kind: str, normal_kind: str) -> None:
    """Refuse any `RNGkind` but R's default."""
    if (kind, normal_kind) != ("Mersenne-Twister", "Inversion"):
        raise InputError(
            f"only R's default RNGkind, Mersenne-Twister with Inversion, can be replayed; got "
            f'{kind} with {normal_kind}. In R, call RNGkind("default", "default") before set.seed.'
        )


def _sample_kind_of(code: int) -> str:
    sample, normal, generator = code // 10000, code // 100 % 100, code % 100
    if not (0 <= sample < 2 and normal < len(_NORMAL_KINDS) and generator < len(_GENERATORS)):
        raise InputError(f"a .Random.seed starts with the code of an RNGkind; got {code}.")
    require_default_kinds(_GENERATORS[generator], _NORMAL_KINDS[normal])
    return SAMPLE_KINDS[sample]


def _count(count: int) -> int:
    if type(count) is not int or count < 0:  # the full check costs more than a few draws do
        count = whole_number("the number of draws", count, low=0)
    require_memory(8 * count, "the draws", "Ask for fewer at a time.")
    return count


def _population(n: int) -> int:
    if type(n) is int and 0 < n <= LARGEST_INTEGER:
        return n
    return whole_number("the size of the population", n, high=LARGEST_INTEGER)


class RStream:
    """The stream that R has after `set.seed(seed, sample.kind = sample_kind)`.

    >>> RStream(1).integers(114, 4) + 1
    array([68, 39,  1, 34], dtype=int32)
    """

    def __init__(self, seed: int, sample_kind: str = "Rejection") -> None:
        seed = whole_number("R's seed", seed, low=-LARGEST_INTEGER, high=LARGEST_INTEGER)
        self.sample_kind = choice("sample_kind", sample_kind, SAMPLE_KINDS)
        self._state = np.zeros(1, r_kernels.STATE)[0]
        r_kernels.set_seed(self._state, seed)

    @classmethod
    def from_random_seed(cls, random_seed: Sequence[int] | Ints | Floats) -> "RStream":
        """The stream that goes on from a saved `.Random.seed`."""
        words = np.asarray(random_seed)
        if not (words.ndim == 1 and words.size and words.dtype.kind in "iuf"):
            raise InputError("a .Random.seed is a vector of 626 whole numbers.")
        if not (np.abs(words.astype(float)) < 2**32).all() or (words != np.floor(words)).any():
            raise InputError("a .Random.seed holds whole numbers of 32 bits; this one does not.")
        stream = cls(0, _sample_kind_of(int(words[0])))
        if len(words) != r_kernels.WORDS + 2:
            raise InputError(f"a .Random.seed has 626 numbers; got {len(words)}.")
        if not (1 <= words[1] <= r_kernels.WORDS and words[3:].any()):
            raise InputError("this .Random.seed is no state that R reaches. Save it again.")
        stream._state = words[1:].astype(np.int64).astype(np.uint32).view(r_kernels.STATE)[0]
        return stream

    def random_seed(self) -> Ints:
        """What R's `.Random.seed` would hold now."""
        words = np.empty(r_kernels.WORDS + 2, np.int32)
        words[0] = _TWISTER_WITH_INVERSION + 10000 * SAMPLE_KINDS.index(self.sample_kind)
        words[1:] = np.frombuffer(self._state.tobytes(), np.int32)
        return words

    def uniform(self, count: int) -> Floats:
        """`runif(count)`."""
        return r_kernels.uniforms(self._state, _count(count))

    def normal(self, count: int) -> Floats:
        """`rnorm(count)`."""
        return r_kernels.normals(self._state, _count(count))

    def exponential(self, count: int) -> Floats:
        """`rexp(count)`."""
        return r_kernels.exponentials(self._state, _count(count))

    def poisson(self, count: int, mean: float) -> Ints:
        """`rpois(count, mean)`."""
        if not (is_number(mean) and 0 <= mean <= _LARGEST_MEAN):
            raise InputError(f"a Poisson mean must be from 0 to {_LARGEST_MEAN:g}; got {mean!r}.")
        return r_kernels.poissons(self._state, _count(count), float(mean))

    def geometric(self, count: int, p: float) -> Ints:
        """`rgeom(count, p)`: the failures before the first success."""
        if not (is_number(p) and 1 / _LARGEST_MEAN <= p <= 1):
            raise InputError(
                f"a geometric probability must be from {1 / _LARGEST_MEAN:g} to 1; got {p!r}."
            )
        return r_kernels.geometrics(self._state, _count(count), (1 - float(p)) / float(p))

    def integers(self, n: int, count: int) -> Ints:
        """`sample.int(n, count, replace = TRUE) - 1`."""
        return r_kernels.integers(self._state, _population(n), _count(count), self._rounds)

    def without_replacement(self, n: int, count: int) -> Ints:
        """`sample.int(n, count) - 1`."""
        n, count = _population(n), _count(count)
        if count > n:
            raise InputError(
                f"cannot draw {count:,} of {n:,} without replacement. Pass replace=True."
            )
        if n <= _LARGEST_URN or count > n / 2:
            return r_kernels.shuffled(self._state, n, count, self._rounds)
        distinct: dict[int, None] = {}
        while len(distinct) < count:
            distinct |= dict.fromkeys(self.integers(n, count - len(distinct)).tolist())
        return np.fromiter(distinct, np.int32, count)

    @property
    def _rounds(self) -> bool:
        return self.sample_kind == "Rounding"
