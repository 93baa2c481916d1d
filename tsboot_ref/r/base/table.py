"""The one table of R functions, and R's way of matching a call's arguments to them.

A function's Python signature is its R signature, so defining it is all that translation needs.
"""

import functools
import inspect
import keyword
import re
import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from tsboot_ref.r.values import as_r

Function = Callable[..., Any]
DOTS = "..."

_STANDARD_PACKAGES = ("base", "stats", "utils", "methods", "graphics", "grDevices")


@dataclass(frozen=True)
class Entry:
    """`lazy` names the arguments that are passed as functions, since R evaluates them late.

    `inexact` is "optimiser" or "single precision" if R's result holds only to some digits.
    """

    python_name: str
    function: Function
    lazy: tuple[str, ...] = ()
    inexact: str | None = None


#: By R's name, which has `package::` before it unless R attaches that package itself.
TABLE: dict[str, Entry] = {}


def table_name(package: str, name: str) -> str:
    return name if package in _STANDARD_PACKAGES else f"{package}::{name}"


def spelled(name: str) -> str:
    """An R name as a Python one: letters, digits and underscores, and no keyword."""
    letters = "".join(
        letter if f"x{letter}".isidentifier() else "_"
        for letter in unicodedata.normalize("NFKC", name)
    )
    word = re.sub("^_+", "_", letters if letters.isidentifier() else f"_{letters}")
    return f"{word}_" if keyword.iskeyword(word) else word


def provides(
    *r_names: str, lazy: tuple[str, ...] = (), inexact: str | None = None, name: str | None = None
) -> Callable[[Function], Function]:
    """Enter a function in the table, by default under its own name with dots for underscores."""

    def enter(definition: Function) -> Function:
        @functools.wraps(definition)
        def on_r_values(*args: Any, **kwargs: Any) -> Any:
            given = {label: as_r(value) for label, value in kwargs.items()}
            return as_r(definition(*map(as_r, args), **given))

        own = (name or definition.__name__).removesuffix("_")
        on_r_values.__name__ = spelled(own)
        for r_name in r_names or [own.replace("_", ".")]:
            TABLE[r_name] = Entry(spelled(own), on_r_values, lazy, inexact)
        return on_r_values

    return enter


def require(offered: Any, what: str) -> None:
    """Refuse an option of R's that is not offered, so that it is reported and never guessed."""
    if not offered:
        raise NotImplementedError(what)


def option(given: Any, *choices: str) -> str:
    """R's `match.arg`: the choice that begins with `given`."""
    word = str(np.ravel(given)[0])
    begun = [word] if word in choices else [name for name in choices if name.startswith(word)]
    require(len(begun) == 1, f"the option {word!r}")
    return begun[0]


@functools.lru_cache(maxsize=1024)
def _formals_of_code(code: Any) -> tuple[str, ...]:
    names = code.co_varnames[: code.co_argcount + code.co_kwonlyargcount]
    has_dots = code.co_flags & (inspect.CO_VARARGS | inspect.CO_VARKEYWORDS)
    return (*names[: code.co_argcount], *[DOTS] * bool(has_dots), *names[code.co_argcount :])


def formals(definition: Function) -> tuple[str, ...]:
    """The parameters in order, with `DOTS` for any further ones."""
    inner = inspect.unwrap(definition)
    return _formals_of_code(inner.__code__) if inspect.isfunction(inner) else (DOTS,)


def match_arguments(parameters: Sequence[str], labels: Sequence[str]) -> list[str]:
    """The parameter that gets each argument: by exact name, then by prefix, then by position."""
    leading = list(parameters[: parameters.index(DOTS)] if DOTS in parameters else parameters)
    # A trailing underscore only keeps a name apart from one of Python's, as in `lambda_`.
    known = {name.rstrip("_"): name for name in parameters} | {name: name for name in parameters}
    matched = [known.get(label, "") if label else "" for label in labels]
    for place, label in enumerate(labels):
        if label and not matched[place]:
            begun = [name for name in leading if name.startswith(label) and name not in matched]
            if len(begun) > 1 or not (begun or DOTS in parameters):
                raise TypeError(f"argument {label}")
            matched[place] = begun[0] if begun else DOTS
    free = (name for name in leading if name not in matched)
    for place, name in enumerate(matched):
        matched[place] = name or next(free, DOTS)
    if DOTS in matched and DOTS not in parameters:
        raise TypeError(f"argument {matched.index(DOTS) + 1}")
    return matched


def call(definition: Any, /, *args: Any, **kwargs: Any) -> Any:
    """Call a function as R would: names are matched first, and may be shortened.

    Parameters
    ----------
    definition : callable or str
        The function, or the R name of one in the table.
    *args, **kwargs
        Its arguments. A required one that is left out arrives as `...`.

    Returns
    -------
    Whatever the function returns, as an R value.

    Examples
    --------
    >>> float(call(lambda first, second: first - second, 1, fi=3))
    2.0
    """
    if isinstance(definition, str):
        require(definition in TABLE, definition)
        definition = TABLE[definition].function
    parameters = formals(definition)
    if parameters == (DOTS,) or (not kwargs and len(args) >= len(parameters)):
        return as_r(definition(*args, **kwargs))
    labels = [""] * len(args) + list(kwargs)
    given, further, further_named = {}, [], {}
    matched = match_arguments(parameters, labels)
    for name, label, value in zip(matched, labels, [*args, *kwargs.values()], strict=True):
        if name != DOTS:
            given[name] = value
        elif label:
            further_named[label] = value
        else:
            further.append(value)
    inner = inspect.unwrap(definition)
    leading, defaults = parameters[: inner.__code__.co_argcount], inner.__defaults__ or ()
    fallbacks = [...] * (len(leading) - len(defaults)) + list(defaults)
    ordered = [given.pop(name, other) for name, other in zip(leading, fallbacks, strict=True)]
    return as_r(definition(*ordered, *further, **given, **further_named))


def function(definition: Function) -> Function:
    """Decorate a statistic or generator, so that it is called as an R function is.

    Its arguments become R values, whether they were numpy's or pandas', and an undefined result
    is NaN without a warning.

    Parameters
    ----------
    definition : callable

    Returns
    -------
    callable

    Examples
    --------
    >>> float(function(lambda x: x**0.5)(-1))
    nan
    """

    @functools.wraps(definition)
    def as_in_r(*args: Any, **kwargs: Any) -> Any:
        given = {spelled(label): as_r(value) for label, value in kwargs.items()}
        with np.errstate(all="ignore"):
            return call(definition, *map(as_r, args), **given)

    return as_in_r


@dataclass(frozen=True)
class named:
    """An argument with a name, where Python would not let a keyword stand.

    Parameters
    ----------
    name : str
    value

    Examples
    --------
    >>> from tsboot_ref.r import base
    >>> base.names(base.c(named("first", 1), 2)).tolist()
    ['first', '']
    """

    name: str
    value: Any


def labelled(parts: Sequence[Any], keywords: dict[str, Any]) -> list[tuple[str, Any]]:
    """The name, or "", and the value of each of a call's further arguments."""
    pairs = [(p.name, as_r(p.value)) if isinstance(p, named) else ("", p) for p in parts]
    return pairs + list(keywords.items())
