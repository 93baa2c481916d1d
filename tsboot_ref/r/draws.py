"""R's one global random stream, and the functions that draw from it."""

import secrets
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from tsboot_ref.base.arguments import flag, is_number, whole_number
from tsboot_ref.base.arrays import Floats, Ints
from tsboot_ref.base.errors import InputError
from tsboot_ref.r.vectors import vector
from tsboot_ref.streams.r_stream import LARGEST_INTEGER, RStream, require_default_kinds
from tsboot_ref.streams.r_weighted import weighted_draws

_stream: RStream | None = None


def stream() -> RStream:
    """The current stream. As in R, one that was never seeded starts at random."""
    global _stream
    if _stream is None:
        _stream = RStream(secrets.randbelow(LARGEST_INTEGER))
    return _stream


@contextmanager
def drawing_from(other: RStream) -> Iterator[None]:
    """Draw from `other` for a while, and leave the user's stream where it was."""
    global _stream
    before, _stream = _stream, other
    try:
        yield
    finally:
        _stream = before


def set_seed(
    seed: int | None,
    kind: str | None = None,
    normal_kind: str | None = None,
    sample_kind: str | None = None,
) -> None:
    """R's `set.seed`. As in R, a `sample_kind` stays in force until another is given."""
    global _stream
    require_default_kinds(
        "Mersenne-Twister" if kind in (None, "default") else str(kind),
        "Inversion" if normal_kind in (None, "default") else str(normal_kind),
    )
    if sample_kind == "default":
        sample_kind = "Rejection"
    seed = secrets.randbelow(LARGEST_INTEGER) if seed is None else seed
    _stream = RStream(seed, stream().sample_kind if sample_kind is None else sample_kind)


def random_seed() -> Ints:
    """R's `.Random.seed`."""
    return stream().random_seed()


def set_random_seed(state: Any) -> None:
    """R's `.Random.seed <- state`."""
    global _stream
    _stream = RStream.from_random_seed(state)


def _recycled(name: str, value: Any, n: int) -> Floats:
    values = vector(name, value)
    if not (values.size and np.isfinite(values).all()):
        raise InputError(f"{name} must be finite; got {value!r:.60}.")
    return values if values.size == 1 else np.resize(values, n)


def _scaled(draw: Callable[[int], Floats], n: int, shift: Floats, scale: Floats) -> Floats:
    if scale.all():
        return shift + scale * draw(n)
    varies = np.broadcast_to(scale != 0, n)  # R spends no draw on a constant
    draws = np.zeros(n)
    draws[varies] = draw(int(varies.sum()))
    return shift + scale * draws


def runif(n: int, min: Any = 0, max: Any = 1) -> Floats:
    """R's `runif`."""
    n = whole_number("n", n, low=0)
    low = _recycled("min", min, n)
    width = _recycled("max", max, n) - low
    if (width < 0).any():
        raise InputError(f"min must be at most max; got {min!r:.30} and {max!r:.30}.")
    return _scaled(stream().uniform, n, low, width)


def rnorm(n: int, mean: Any = 0, sd: Any = 1) -> Floats:
    """R's `rnorm`."""
    n = whole_number("n", n, low=0)
    scale = _recycled("sd", sd, n)
    if (scale < 0).any():
        raise InputError(f"sd must not be negative; got {sd!r:.60}.")
    return _scaled(stream().normal, n, _recycled("mean", mean, n), scale)


def rexp(n: int, rate: Any = 1) -> Floats:
    """R's `rexp`."""
    n = whole_number("n", n, low=0)
    rates = _recycled("rate", rate, n)
    if (rates <= 0).any():
        raise InputError(f"rate must be positive; got {rate!r:.60}.")
    return 1 / rates * stream().exponential(n)


def _counts(draw: Callable[[int, float], Ints], n: int, name: str, parameter: Any) -> Ints:
    n = whole_number("n", n, low=0)
    values = _recycled(name, parameter, n)
    if values.size == 1:
        return draw(n, values[0])
    return np.array([draw(1, value)[0] for value in values], dtype=np.int64)


def rpois(n: int, lambda_: Any) -> Ints:
    """R's `rpois`."""
    return _counts(stream().poisson, n, "lambda_", lambda_)


def rgeom(n: int, prob: Any) -> Ints:
    """R's `rgeom`: the failures before the first success."""
    return _counts(stream().geometric, n, "prob", prob)


def sample_int(n: int, size: int | None = None, replace: bool = False, prob: Any = None) -> Ints:
    """R's `sample.int`: numbers from 1 to `n`."""
    n = whole_number("the size of the population", n)
    size = n if size is None else whole_number("size", size, low=0)
    replace = flag("replace", replace)
    if prob is None:
        draw = stream().integers if replace else stream().without_replacement
        return draw(n, size).astype(np.int64) + 1
    weights = vector("prob", prob)
    if len(weights) != n:
        raise InputError(f"prob must have one weight for each of {n} values; got {len(weights)}.")
    return weighted_draws(stream(), weights, size, replace) + 1


def sample(x: Any, size: int | None = None, replace: bool = False, prob: Any = None) -> Any:
    """R's `sample`. As in R, a single number of at least 1 stands for 1 to that number."""
    values = np.asarray(x).ravel(order="F")
    if values.size == 1 and is_number(values[0]) and values[0] >= 1:
        return sample_int(values[0].item(), size, replace, prob)
    return values[sample_int(len(values), size, replace, prob) - 1]
