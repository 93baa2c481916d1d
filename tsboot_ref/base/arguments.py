"""Checks of single arguments. Each error gives the name, the rule and the value received."""

import difflib
import math
from collections.abc import Iterable
from numbers import Integral, Real

from tsboot_ref.base.errors import InputError


def suggestion(value: object, options: Iterable[str]) -> str:
    """` Did you mean 'x'?` for the nearest option, or nothing when none is near."""
    by_lower = {option.lower(): option for option in options}
    nearest = difflib.get_close_matches(str(value).lower(), by_lower, n=1, cutoff=0.5)
    return f" Did you mean {by_lower[nearest[0]]!r}?" if nearest else ""


def choice(name: str, value: object, options: Iterable[str]) -> str:
    """`value`, which must be one of `options`."""
    known = list(options)
    if isinstance(value, str) and value in known:
        return value
    raise InputError(
        f"{name} must be one of {', '.join(known)}; got {value!r}.{suggestion(value, known)}"
    )


def is_number(value: object) -> bool:
    """Whether `value` is a finite real number, and not a bool."""
    if type(value) is int:  # the abstract classes are slow to ask
        return True
    if isinstance(value, bool) or not isinstance(value, Real):
        return False
    return isinstance(value, Integral) or math.isfinite(value)


def whole_number(name: str, value: object, low: int = 1, high: int | None = None) -> int:
    """`value` as an int. A float such as `1e4` counts when it is whole."""
    if type(value) is int:
        number = value
    elif is_number(value) and isinstance(value, Real) and value == math.floor(value):
        number = int(math.floor(value))  # noqa: RUF046 (numpy's floor need not be an int)
    else:
        raise InputError(f"{name} must be a whole number; got {value!r}.")
    if number < low:
        raise InputError(f"{name} must be at least {low:,}; got {number}.")
    if high is not None and number > high:
        raise InputError(f"{name} must be at most {high:,}; got {number:,}.")
    return number


def probability(name: str, value: object) -> float:
    """`value`, which must lie strictly between 0 and 1."""
    if is_number(value) and isinstance(value, Real) and 0 < float(value) < 1:
        return float(value)
    raise InputError(f"{name} must be a fraction between 0 and 1, exclusive; got {value!r}.")


def flag(name: str, value: object) -> bool:
    """`value` as a bool. Text such as "false" is refused, since it would count as true."""
    if not isinstance(value, str) and value in (True, False):
        return bool(value)
    raise InputError(f"{name} must be True or False; got {value!r}.")
