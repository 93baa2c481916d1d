"""The `identity` check of the random streams, which every seed's resamples rest on.

A method's own draws reach few of a generator's branches, and a changed stream may still be random.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np

from tsboot_ref import api, r
from tsboot_ref.base.arrays import Floats
from tsboot_ref.r.draws import drawing_from, stream
from tsboot_ref.streams.native import NativeStream
from tsboot_ref.streams.r_stream import RStream
from tsboot_ref.validation.findings import Finding
from tsboot_ref.validation.suite.pairs import Pair, findings_of
from tsboot_ref.validation.suite.references import Case, Peers

_MANY = 30_000  # enough to reach the branches that one draw in thousands takes
_SEED, _MARGIN = -20261, 1e-11
_TWISTER, _LECUYER = "Mersenne-Twister", "L'Ecuyer-CMRG"


def _weighted(count: int, n: int, replace: bool) -> Any:
    return r.sample_int(n, count, replace, np.arange(1, n + 1) % 7 + 0.5)


def _tsbootstrap(count: int, b: float, stationary: bool) -> Any:
    kind = "stationary" if stationary else "block"
    return r.tsbootstrap(np.arange(1.0, 51), count // 50, b=b, type=kind)


def _saved_state(count: int) -> Any:
    r.runif(count)
    r.set_random_seed(state := r.random_seed())
    return state


def _next_stream(count: int) -> Any:
    r.set_random_seed(stream().following().random_seed())
    return r.runif(count)


#: Each draw of `r_scripts/draws.R`: our function, and arguments that reach each of its algorithms.
_DRAWS: dict[str, tuple[Callable[..., Any], Sequence[tuple[float, ...]]]] = {
    "runif": (r.runif, [(_MANY, -1, 3)]),
    "rnorm": (r.rnorm, [(_MANY, 1, 2)]),
    "rexp": (r.rexp, [(_MANY, 3)]),
    "rpois": (r.rpois, [(_MANY, mean) for mean in (0, 0.4, 9.9, 10, 17.5, 60, 2000)]),
    "rgeom": (r.rgeom, [(_MANY, p) for p in (1, 0.4, 0.03)]),
    "rgamma": (r.rgamma, [(_MANY, shape, 2) for shape in (0.3, 1, 1.7, 3.6, 3.8, 13, 13.1, 70)]),
    "rchisq": (r.rchisq, [(_MANY, 3), (_MANY, 2.5, 6)]),
    "rt": (r.rt, [(_MANY, 4), (_MANY, math.inf), (_MANY, 6, 1.5)]),
    "rbinom": (
        r.rbinom,
        [(_MANY, *law) for law in ((9, 0.2), (59, 0.5), (60, 0.5), (400, 0.8), (9000, 0.3), (5, 1))]
        + [(200, 3e9, 0.3)],
    ),
    "with_replacement": (
        lambda count, n: r.sample_int(n, count, True),
        [(3000, n) for n in (1, 64, 65, 2**15 + 1, 2**16, 2**16 + 1, 2**30 + 1)],
    ),
    "without_replacement": (
        lambda count, n: r.sample_int(n, count),
        [(300, 300), (40, 70_000), (9000, 10**7 + 1)],
    ),
    "weighted": (_weighted, [(3000, n, True) for n in (9, 200, 201, 500)] + [(25, 40, False)]),
    "saved_state": (_saved_state, [(700,)]),
    "tsbootstrap": (_tsbootstrap, [(3000, 4.5, True), (3000, 7, False)]),
}
#: Under R's other settings, these show all that changes.
_OTHER_SETTINGS = (
    ("with_replacement", (3000, 65), _TWISTER, "Rounding"),
    ("without_replacement", (300, 300), _TWISTER, "Rounding"),
    ("weighted", (3000, 500, True), _TWISTER, "Rounding"),
    ("saved_state", (9,), _LECUYER, "Rounding"),
    ("runif", (3000, 0, 1), _LECUYER, "Rejection"),
    ("with_replacement", (3000, 2**16 + 1), _LECUYER, "Rejection"),
    ("next_stream", (10,), _LECUYER, "Rejection"),
)


def _digest(name: str, arguments: tuple[float, ...], kind: str, sample_kind: str) -> list[float]:
    draw: Callable[..., Any] = _next_stream if name == "next_stream" else _DRAWS[name][0]
    with drawing_from(RStream(0)):
        r.set_seed(_SEED, kind, sample_kind=sample_kind)
        found = np.append(np.asarray(draw(*arguments)).T, r.runif(1))
    return [found[0], float(found @ np.cos(np.arange(1, len(found) + 1))), found[-1]]


def r_stream(case: Case, peers: Peers) -> Iterator[Finding]:
    """Our copy of R's generators, against R's own."""
    usual = [
        (name, arguments, _TWISTER, "Rejection")
        for name, (_, tried) in _DRAWS.items()
        for arguments in tried
    ]
    pairs = []
    for name, arguments, kind, sample_kind in (*usual, *_OTHER_SETTINGS):
        job = {"task": "draws", "draw": name, "arguments": np.array(arguments, float)}
        answer = peers.ask_r(job | {"seed": _SEED, "kind": kind, "sample_kind": sample_kind})
        theirs, margin = (answer["digest"], _MARGIN * answer["size"]) if answer else (None, 0)
        what = f"a digest of the draws of {name}{arguments} under {kind} and {sample_kind}"
        ours = partial(_digest, name, arguments, kind, sample_kind)
        pairs.append(Pair("R's random stream", "r", what, ours, theirs, margin))
    return findings_of("identity", pairs, case, peers)


class _Replicate:
    """One replicate's native draws, in plain Python from numpy's own SFC64."""

    def __init__(self, seed: int, number: int) -> None:
        state = []
        for key in np.random.SeedSequence(seed).generate_state(3, np.uint64).tolist():
            word = (key + number * 0x9E3779B97F4A7C15) % 2**64  # SplitMix64
            for shift, factor in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB), (31, 1)):
                word = (word ^ word >> shift) * factor % 2**64
            state.append(word)
        self.bits = np.random.SFC64()
        self.bits.state = self.bits.state | {"state": {"state": np.array([*state, 1], np.uint64)}}

    def uniform(self) -> float:
        return float(np.random.Generator(self.bits).random())

    def below(self, bound: int) -> int:
        value, rest = divmod((int(self.bits.random_raw()) >> 32) * bound, 2**32)
        return value if rest >= 2**32 % bound else self.below(bound)

    def normals(self) -> list[float]:
        point = [2 * self.uniform() - 1 for _ in range(2)]
        square = math.hypot(*point) ** 2
        if square >= 1:
            return self.normals()
        return [side * math.sqrt(-2 * math.log(square) / square) for side in point]

    def stationary(self, n: int, mean: float, wrap: bool) -> list[int]:
        positions: list[int] = []
        while len(positions) < n:
            start = self.below(n)
            end = start + math.ceil(math.log(1 - self.uniform(), 1 - 1 / mean))
            positions += [at % n for at in range(start, end if wrap else min(end, n))]
        return positions[:n]


def native_stream(case: Case, peers: Peers) -> Iterator[Finding]:
    """What an int seed draws, against numpy's generator and the published transformations."""
    seed, reps, n, large = 5, 6, 200, 1_700_000_000  # a fifth of the words are rejected for `large`
    native, positions = NativeStream(seed), partial(api.indices, n, reps=reps, seed=seed)
    draws: dict[str, tuple[Callable[[], Any], Callable[[_Replicate], Any]]] = {
        "uniform": (
            lambda: native.uniform(0, reps, 3),
            lambda of: [of.uniform() for _ in range(3)],
        ),
        "normal": (
            lambda: native.normal(0, reps, 7),
            lambda of: [value for _ in range(4) for value in of.normals()][:7],
        ),
        "large integer": (
            lambda: native.integers(0, reps, np.full(9, large, np.int32)),
            lambda of: [of.below(large) for _ in range(9)],
        ),
        "iid": (lambda: positions("iid"), lambda of: [of.below(n) for _ in range(n)]),
        "stationary:1.5": (
            lambda: positions("stationary:1.5"),
            lambda of: of.stationary(n, 1.5, True),
        ),
        "stationary:17:no-wrap": (
            lambda: positions("stationary:17:no-wrap"),
            lambda of: of.stationary(n, 17, False),
        ),
    }
    pairs = []
    for name, (ours, by_numpy) in draws.items():
        theirs: Floats = np.array([by_numpy(_Replicate(seed, at)) for at in range(reps)], float)
        pairs.append(Pair("the native stream", "numpy", f"a draw ({name})", ours, theirs, _MARGIN))
    return findings_of("identity", pairs, case, peers)
