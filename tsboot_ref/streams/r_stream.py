"""R's random stream, draw for draw, without R."""

from collections.abc import Sequence
from functools import cache

import numpy as np

from tsboot_ref.base.arguments import choice, is_number, whole_number
from tsboot_ref.base.arrays import Floats, Ints
from tsboot_ref.base.errors import InputError
from tsboot_ref.base.limits import require_memory
from tsboot_ref.streams import r_binomial, r_gamma, r_kernels

LARGEST_INTEGER = 2**31 - 1

TWISTER, LECUYER = "Mersenne-Twister", "L'Ecuyer-CMRG"

# `.Random.seed[1]` holds positions in these lists: generator + 100 normal + 10000 sample, and from
# R 4.7 also 100000 binomial.
SAMPLE_KINDS = ("Rounding", "Rejection")
BINOM_KINDS = ("Buggy BTPE", "BTPE")
GENERATORS = (
    "Wichmann-Hill",
    "Marsaglia-Multicarry",
    "Super-Duper",
    TWISTER,
    "Knuth-TAOCP",
    "user-supplied",
    "Knuth-TAOCP-2002",
    LECUYER,
)
NORMAL_KINDS = (
    "Buggy Kinderman-Ramage",
    "Ahrens-Dieter",
    "Box-Muller",
    "user-supplied",
    "Inversion",
    "Kinderman-Ramage",
)
_SEED_LENGTHS = {TWISTER: r_kernels.WORDS + 2, LECUYER: 7}

# From a larger population, R redraws repeats rather than keep an urn.
_LARGEST_URN = 10**7
# Keeps every count inside 64 bits.
_LARGEST_MEAN = 1e15


def require_known_kinds(kind: str, normal_kind: str = "Inversion") -> None:
    """Refuse an `RNGkind` whose draws are not reproduced here."""
    if kind not in _SEED_LENGTHS or normal_kind != "Inversion":
        raise InputError(
            f"only {TWISTER} and {LECUYER}, with Inversion, can be replayed; got {kind} with "
            f'{normal_kind}. In R, call RNGkind("default", "default") before set.seed.'
        )


def _kinds_of(code: int) -> tuple[str, str, str]:
    """The sample kind, the generator and the binomial kind that `.Random.seed[1]` stands for."""
    binomial, sample = divmod(code // 10000, 10)
    normal, generator = divmod(code % 10000, 100)
    known = 0 <= binomial < 2 and sample < 2
    if not (known and normal < len(NORMAL_KINDS) and generator < len(GENERATORS)):
        raise InputError(f"a .Random.seed starts with the code of an RNGkind; got {code}.")
    require_known_kinds(GENERATORS[generator], NORMAL_KINDS[normal])
    return SAMPLE_KINDS[sample], GENERATORS[generator], BINOM_KINDS[binomial]


@cache
def _jump(recursion: int) -> np.ndarray:
    """The matrix that moves one of L'Ecuyer's recursions on by 2¹²⁷ steps."""
    matrix = np.array([(0, 1, 0), (0, 0, 1), r_kernels.MULTIPLIERS[recursion]], dtype=object)
    for _ in range(127):
        matrix = matrix @ matrix % r_kernels.MODULI[recursion]
    return matrix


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
    """The stream that R has after `set.seed(seed)` with these kinds.

    >>> RStream(1).integers(114, 4) + 1
    array([68, 39,  1, 34], dtype=int32)
    """

    def __init__(
        self,
        seed: int,
        sample_kind: str = "Rejection",
        kind: str = TWISTER,
        binom_kind: str = "Buggy BTPE",
    ) -> None:
        seed = whole_number("R's seed", seed, low=-LARGEST_INTEGER, high=LARGEST_INTEGER)
        require_known_kinds(kind)
        self.kind = kind
        self.sample_kind = choice("sample_kind", sample_kind, SAMPLE_KINDS)
        self.binom_kind = choice("binom_kind", binom_kind, BINOM_KINDS)
        self._state = np.zeros(1, r_kernels.STATE)[0]
        self._state["lecuyer"] = kind == LECUYER
        r_kernels.set_seed(self._state, seed)

    @classmethod
    def from_random_seed(cls, random_seed: Sequence[int] | Ints | Floats) -> "RStream":
        """The stream that goes on from a saved `.Random.seed`."""
        saved = np.asarray(random_seed)
        if not (saved.ndim == 1 and saved.size and saved.dtype.kind in "iuf"):
            raise InputError("a .Random.seed is a vector of whole numbers.")
        if not (np.abs(saved.astype(float)) < 2**32).all() or (saved != np.floor(saved)).any():
            raise InputError("a .Random.seed holds whole numbers of 32 bits; this one does not.")
        stream = cls(0, *_kinds_of(int(saved[0])))
        if len(saved) != (length := _SEED_LENGTHS[stream.kind]):
            raise InputError(
                f"a .Random.seed of {stream.kind} has {length} numbers; got {len(saved)}."
            )
        words = saved[1:].astype(np.int64).astype(np.uint32)
        if stream.kind == LECUYER:
            terms = words.reshape(2, 3)
            reachable = terms.any(axis=1).all() and (terms.max(axis=1) < r_kernels.MODULI).all()
            stream._state["words"][:6] = words
        else:
            reachable = 1 <= words[0] <= r_kernels.WORDS and words[2:].any()
            stream._state["used"], stream._state["words"] = words[0], words[1:]
        if not reachable:
            raise InputError("this .Random.seed is no state that R reaches. Save it again.")
        return stream

    def random_seed(self) -> Ints:
        """What R's `.Random.seed` would hold now."""
        code = GENERATORS.index(self.kind) + 100 * NORMAL_KINDS.index("Inversion")
        code += 10000 * SAMPLE_KINDS.index(self.sample_kind)
        code += 100000 * BINOM_KINDS.index(self.binom_kind)
        words = self._state["words"]
        state = words[:6] if self.kind == LECUYER else np.append(self._state["used"], words)
        return np.append(np.int32(code), state.view(np.int32))

    def copy(self) -> "RStream":
        return RStream.from_random_seed(self.random_seed())

    def switched(self, kind: str) -> "RStream":
        """The stream after `RNGkind(kind)`, which R seeds with a uniform from this one."""
        require_known_kinds(kind)
        other = RStream(0, self.sample_kind, kind, self.binom_kind)
        r_kernels.set_seed(other._state, int(self.uniform(1)[0] * (2**32 - 1)))
        return other

    def following(self) -> "RStream":
        """`parallel::nextRNGStream`: 2¹²⁷ draws on (L'Ecuyer, Simard, Chen and Kelton 2002)."""
        assert self.kind == LECUYER, "only L'Ecuyer's generator has streams"
        other = self.copy()
        for recursion, terms in enumerate(other._state["words"][:6].reshape(2, 3)):
            terms[:] = _jump(recursion) @ terms.astype(object) % r_kernels.MODULI[recursion]
        return other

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

    # The next four recycle their parameters, as R does, and take them as already checked.
    def gamma(self, count: int, shapes: Floats, scales: Floats) -> Floats:
        """`rgamma(count, shapes, scale = scales)`."""
        return r_gamma.gammas(self._state, _count(count), shapes, scales)

    def chi_squared(self, count: int, freedoms: Floats, noncentralities: Floats) -> Floats:
        """`rchisq(count, freedoms, noncentralities)`."""
        return r_gamma.chi_squares(self._state, _count(count), freedoms, noncentralities)

    def student(self, count: int, freedoms: Floats) -> Floats:
        """`rt(count, freedoms)`."""
        return r_gamma.students(self._state, _count(count), freedoms)

    def binomial(self, count: int, sizes: Floats, chances: Floats) -> Ints:
        """`rbinom(count, sizes, chances)`."""
        corrected = self.binom_kind == "BTPE"
        return r_binomial.draw(self._state, _count(count), sizes, chances, corrected)

    def tseries_blocks(
        self, n: int, reps: int, block_length: float, stationary: bool
    ) -> tuple[Ints, Ints, Ints]:
        """The starts, lengths and offsets of the blocks that `tseries::tsbootstrap` draws."""
        return r_kernels.tseries_blocks(self._state, n, reps, float(block_length), stationary)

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
