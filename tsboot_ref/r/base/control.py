"""Errors, and the functions that steer or only talk."""

from typing import Any, NoReturn

import numpy as np

from tsboot_ref.r.base.table import call, option, provides
from tsboot_ref.r.values import List, as_text, fields, flat, names_of

#: What R's `try` and `tryCatch` catch. A gap in a translation is never among them.
ERRORS = (ValueError, ArithmeticError, IndexError)


def untranslated(what: str) -> NoReturn:
    """Mark the place of R code that has no translation. Replace the call with your own code.

    Parameters
    ----------
    what : str
        What is missing.

    Raises
    ------
    NotImplementedError

    Examples
    --------
    >>> untranslated("eval")
    Traceback (most recent call last):
    NotImplementedError: eval
    """
    raise NotImplementedError(what)


def condition(error: BaseException) -> List:
    """A caught error, as R's `try` returns it and as a handler of `tryCatch` gets it.

    Parameters
    ----------
    error : Exception

    Returns
    -------
    List

    Examples
    --------
    >>> condition(ValueError("singular"))["message"]
    'singular'
    """
    return fields(["try-error", "simpleError", "error"], message=str(error))


@provides()
def stop(*parts: Any, **_: Any) -> NoReturn:
    raise ValueError("".join(word for part in parts for word in as_text(part)))


@provides()
def stopifnot(*conditions: Any, **described: Any) -> None:
    if not all((flat(condition) == 1).all() for condition in (*conditions, *described.values())):
        raise ValueError("a condition of stopifnot is not true")


@provides("try", lazy=("expr",))
def try_(expr: Any, silent: Any = False) -> Any:
    try:
        return expr() if callable(expr) else expr
    except ERRORS as error:
        return condition(error)


@provides("tryCatch", lazy=("expr",))
def tryCatch(expr: Any, *, error: Any = None, warning: Any = None) -> Any:
    """Nothing here warns, so a port differs from R on a resample for which R warned."""
    try:
        return expr() if callable(expr) else expr
    except ERRORS as caught:
        if error is None:
            raise
        return call(error, condition(caught))


@provides("conditionMessage")
def conditionMessage(c: Any) -> Any:
    return c["message"]


@provides("identity", "invisible", "I", "force", "suppressWarnings", "suppressMessages", "print")
def identity(x: Any = None, *_: Any, **__: Any) -> Any:
    return x


@provides()
def match_arg(arg: Any, choices: Any) -> Any:
    return option(arg, *as_text(choices))


@provides("match.fun")
def match_fun(FUN: Any) -> Any:
    return FUN


@provides()
def identical(x: Any, y: Any) -> Any:
    if names_of(x) != names_of(y) or isinstance(x, List) != isinstance(y, List):
        return False
    if isinstance(x, List):
        return len(x) == len(y) and all(map(identical, x.parts, y.parts))
    return np.array_equal(flat(x), flat(y), equal_nan=object not in (flat(x).dtype, flat(y).dtype))


@provides()
def all_equal(target: Any, current: Any, tolerance: Any = 1.5e-8) -> Any:
    first, second = flat(target), flat(current)
    if first.shape != second.shape:
        return "Lengths differ"
    differ = first != second
    if not differ.any():
        return True
    error, scale = np.abs(first - second)[differ].mean(), np.abs(first[differ]).mean()
    return bool(error / (scale if scale > tolerance else 1) <= tolerance) or "Values differ"
