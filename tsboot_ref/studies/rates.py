"""Block lengths that grow with n, such as `circular:2*n^(1/3)`. They are matched, never run."""

import math
import re

from tsboot_ref.base.errors import InputError
from tsboot_ref.base.limits import MAX_LENGTH
from tsboot_ref.methods import Method, as_method

_NUMBER = r"(?:\d{1,9}(?:\.\d{0,17})?|\.\d{1,17})"
_RATE = re.compile(
    rf"""(?: (?P<factor>{_NUMBER}) \*? )?
    (?: n \^ (?P<bare>{_NUMBER})    # nothing may follow, for n^1/3 is not what it seems
      | (?: n \^ \( (?P<top>{_NUMBER}) (?: / (?P<bottom>{_NUMBER}) )? \) | (?P<root>sqrt\(n\)) | n )
        (?: / (?P<divisor>{_NUMBER}) )?
    )""",
    re.VERBOSE,
)


def length_at(rate: str, n: int) -> int:
    """The value of `rate` at `n`, rounded up.

    >>> length_at("2*n^(1/3)", 100)
    10
    """
    found = _RATE.fullmatch(_tidied(rate))
    if not found:
        raise InputError(
            f"cannot read the rate {rate!r:.60}. Write it like 2*n^(1/3), n^0.4, sqrt(n) or n/10."
        )
    factor, bare, top, bottom, divisor = (
        float(found[part] or 1) for part in ("factor", "bare", "top", "bottom", "divisor")
    )
    if not (factor and bottom and divisor) or bare * top > bottom:
        raise InputError(f"a rate must be positive, with a power of at most 1; got {rate!r}.")
    power = 0.5 if found["root"] else bare * top / bottom
    # The cube root of 27 must be 3, although floating point may give a little more.
    return math.ceil(min(factor * n**power / divisor, MAX_LENGTH + 1) * (1 - 1e-13))


def method_at(method: Method | str, n: int) -> Method:
    """`method`, with any rate in its text replaced by the length at `n`."""
    if not isinstance(method, str):
        return as_method(method)
    name, *words = _tidied(method).split(":")
    lengths = (str(length_at(word, n)) if _is_rate(word) else word for word in words)
    return as_method(":".join([name, *lengths]))


def method_label(method: Method | str) -> str:
    """One spelling for each method, in which a rate stays a rate."""
    if isinstance(method, str) and any(map(_is_rate, _tidied(method).split(":")[1:])):
        return _tidied(method)
    return as_method(method).spec


def _tidied(text: str) -> str:
    """Without spaces round signs, but with those inside a number, which are mistakes."""
    return re.sub(r"\s*([:*^/()])\s*", r"\1", text.strip().lower().replace("**", "^"))


def _is_rate(word: str) -> bool:
    return bool(re.search(r"[*^/()]", word) or _RATE.fullmatch(word))
