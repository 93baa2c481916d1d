"""R's one global random stream: its seed, its kinds, and sampling from it."""

import secrets
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np

from tsboot_ref.base.arguments import choice, flag, is_number, whole_number
from tsboot_ref.base.arrays import Ints
from tsboot_ref.base.errors import InputError
from tsboot_ref.r.vectors import vector
from tsboot_ref.streams import r_stream
from tsboot_ref.streams.r_stream import LARGEST_INTEGER, RStream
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


def _kind(name: str, given: Any, kinds: Sequence[str], default: str, current: str) -> str:
    """The kind that `given` names, in full or by its first letters."""
    if given is None:
        return current
    if given == "default":
        return default
    begun = [kind for kind in kinds if kind.startswith(str(given))]
    return choice(name, begun[0] if len(begun) == 1 else given, kinds)


def _kinds(kind: Any, normal_kind: Any, sample_kind: Any, binom_kind: Any) -> tuple[str, str, str]:
    """The sample kind, the generator and the binomial kind that are to be in force."""
    now = stream()
    kind = _kind("kind", kind, r_stream.GENERATORS, r_stream.TWISTER, now.kind)
    normal_kind = _kind("normal_kind", normal_kind, r_stream.NORMAL_KINDS, "Inversion", "Inversion")
    r_stream.require_known_kinds(kind, normal_kind)
    return (
        _kind("sample_kind", sample_kind, r_stream.SAMPLE_KINDS, "Rejection", now.sample_kind),
        kind,
        _kind("binom_kind", binom_kind, r_stream.BINOM_KINDS, "Buggy BTPE", now.binom_kind),
    )


def set_seed(
    seed: int | None,
    kind: str | None = None,
    normal_kind: str | None = None,
    sample_kind: str | None = None,
    binom_kind: str | None = None,
) -> None:
    """R's `set.seed`. As in R, each kind stays in force until another is given.

    Parameters
    ----------
    seed : int or None
        The number that R was given. None starts at random.
    kind : {"Mersenne-Twister", "L'Ecuyer-CMRG", "default"}, optional
        The generator. R advises the second for parallel work.
    normal_kind : {"Inversion", "default"}, optional
        How normal draws are made. Only R's default is reproduced.
    sample_kind : {"Rejection", "Rounding", "default"}, optional
        How `sample` draws. R before 3.6 had "Rounding".
    binom_kind : {"Buggy BTPE", "BTPE", "default"}, optional
        How `rbinom` draws. The default here is the first, which is R's up to version 4.6. "BTPE"
        corrects two signs in it, as R 4.7 is reported to; it has not been compared with that R.

    Returns
    -------
    None

    Examples
    --------
    >>> from tsboot_ref import r
    >>> r.set_seed(1)
    >>> r.runif(2).round(7)
    array([0.2655087, 0.3721239])
    """
    global _stream
    seed = secrets.randbelow(LARGEST_INTEGER) if seed is None else seed
    _stream = RStream(seed, *_kinds(kind, normal_kind, sample_kind, binom_kind))


def RNGkind(
    kind: str | None = None,
    normal_kind: str | None = None,
    sample_kind: str | None = None,
    binom_kind: str | None = None,
) -> tuple[str, str, str]:
    """R's `RNGkind`: choose the generator, or ask which one is in force.

    Parameters
    ----------
    kind, normal_kind, sample_kind, binom_kind : str, optional
        As in `set_seed`. As in R, a new `kind` is seeded with a draw from the current stream.

    Returns
    -------
    tuple of str
        The generator, the normal kind and the sample kind before the call.

    Examples
    --------
    >>> from tsboot_ref import r
    >>> before = r.RNGkind("L'Ecuyer-CMRG")
    >>> r.set_seed(1)
    >>> r.runif(2).round(7)
    array([0.6775328, 0.4273457])
    >>> r.RNGkind(*before)
    ("L'Ecuyer-CMRG", 'Inversion', 'Rejection')
    """
    global _stream
    before = stream().kind, "Inversion", stream().sample_kind
    sample_kind, generator, binom_kind = _kinds(kind, normal_kind, sample_kind, binom_kind)
    _stream = stream() if kind is None else stream().switched(generator)
    _stream.sample_kind, _stream.binom_kind = sample_kind, binom_kind
    return before


def random_seed() -> Ints:
    """R's `.Random.seed`: the whole state of the stream.

    Returns
    -------
    ndarray of int32
        The code of the kinds and then the generator's state: 626 numbers in all, or 7 under
        L'Ecuyer-CMRG.

    Examples
    --------
    >>> from tsboot_ref import r
    >>> r.set_seed(1)
    >>> r.random_seed()[:3].tolist()
    [10403, 624, -169270483]
    """
    return stream().random_seed()


def set_random_seed(state: Any) -> None:
    """R's `.Random.seed <- state`: go on from a saved state.

    Parameters
    ----------
    state : array_like of int
        R's `.Random.seed`, a result of `random_seed`, or the `seed` of a bootstrap's result.

    Returns
    -------
    None

    Examples
    --------
    >>> from tsboot_ref import r
    >>> saved = r.random_seed()
    >>> first = r.runif(1)
    >>> r.set_random_seed(saved)
    >>> r.runif(1) == first
    array([ True])
    """
    global _stream
    _stream = RStream.from_random_seed(state)


def sample_int(n: int, size: int | None = None, replace: bool = False, prob: Any = None) -> Ints:
    """R's `sample.int`: draw from the numbers 1 to `n`.

    Parameters
    ----------
    n : int
        The largest number.
    size : int, optional
        How many to draw. The default is `n`.
    replace : bool
        Whether a number may be drawn more than once.
    prob : array_like, optional
        A weight for each number. The weights need not sum to 1.

    Returns
    -------
    ndarray of int
        The draws, which count from 1. Subtract 1 to index a Python array.

    Examples
    --------
    >>> from tsboot_ref import r
    >>> r.set_seed(1)
    >>> r.sample_int(10, 4)
    array([9, 4, 7, 1])
    """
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
    """R's `sample`: draw from the values of `x`.

    Parameters
    ----------
    x : array_like
        The values. As in R, a single number of at least 1 stands for 1 to that number, and a
        matrix is read column by column.
    size : int, optional
        How many to draw. The default is as many as there are values.
    replace : bool
        Whether a value may be drawn more than once.
    prob : array_like, optional
        A weight for each value. The weights need not sum to 1.

    Returns
    -------
    ndarray
        The values that were drawn.

    Examples
    --------
    >>> from tsboot_ref import r
    >>> r.set_seed(1)
    >>> r.sample([10, 20, 30], 5, replace=True)
    array([10, 30, 10, 20, 10])
    """
    values = np.asarray(x).ravel(order="F")
    if values.size == 1 and is_number(values[0]) and values[0] >= 1:
        return sample_int(values[0].item(), size, replace, prob)
    return values[sample_int(len(values), size, replace, prob) - 1]
