"""Operators as functions, and functions that work element by element."""

import functools
import operator
from typing import Any

import numpy as np
from scipy import special

from tsboot_ref.r import indexing
from tsboot_ref.r.base.table import Function, provides
from tsboot_ref.r.values import (
    Frame,
    List,
    array,
    as_array,
    doubles,
    elementwise,
    flags,
    flat,
    is_logical,
    is_missing,
    like,
    names_of,
    recycled,
    text_or_numbers,
)

_TRIGONOMETRIC = ("sin", "cos", "tan", "sinh", "cosh", "tanh")
_SAME_NAME = (
    "abs",
    "sqrt",
    "exp",
    "expm1",
    "log",
    "log2",
    "log10",
    "log1p",
    "floor",
    "trunc",
    "sign",
)
#: The functions of one argument that numpy has with the same meaning.
IN_NUMPY = {
    **{name: name for name in (*_SAME_NAME, *_TRIGONOMETRIC)},
    **{f"a{name}": f"arc{name}" for name in _TRIGONOMETRIC},
    "ceiling": "ceil",
}
_OF_ONE = {name: getattr(np, numpy) for name, numpy in IN_NUMPY.items() if name != "log"} | {
    "gamma": special.gamma,
    "lgamma": special.gammaln,
    "digamma": special.digamma,
    "trigamma": lambda x: special.polygamma(1, x),
    "factorial": lambda x: special.gamma(x + 1),
    "lfactorial": lambda x: special.gammaln(x + 1),
    "Re": np.real,
    "Im": np.imag,
    "Mod": np.abs,
    "Arg": np.angle,
    "Conj": np.conj,
}
_OF_TWO = {
    "atan2": np.arctan2,
    "beta": special.beta,
    "lbeta": special.betaln,
    "choose": special.binom,
}
_OPERATORS = {
    "+": operator.add,
    "*": operator.mul,
    "/": operator.truediv,
    "^": operator.pow,
    "%%": operator.mod,
    "%/%": operator.floordiv,
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "&": operator.and_,
    "|": operator.or_,
}


def _of_one(function: Function) -> Function:
    return lambda x: elementwise(function, x)


def _of_two(function: Function) -> Function:
    return lambda x, y: elementwise(function, x, y)


def _operator(function: Function) -> Function:
    return lambda e1, e2: function(as_array(e1), e2)


for _name, _function in _OF_ONE.items():
    provides(name=_name)(_of_one(_function))
for _name, _function in _OF_TWO.items():
    provides(name=_name)(_of_two(_function))
for _name, _function in _OPERATORS.items():
    provides(_name, name=_function.__name__)(_operator(_function))
provides("[", name="at")(indexing.at)
provides("[[", "getElement", name="item")(indexing.item)


@provides("-")
def subtract(e1: Any, e2: Any = None) -> Any:
    return -as_array(e1) if e2 is None else as_array(e1) - e2


@provides("!")
def logical_not(x: Any) -> Any:
    return ~as_array(x)


@provides()
def xor(x: Any, y: Any) -> Any:
    return ~as_array(x) != ~as_array(y)


@provides()
def log(x: Any, base: Any = np.e) -> Any:
    if np.size(base) == 1 and float(base) in (2, 10):
        return elementwise(np.log2 if base == 2 else np.log10, x)
    return elementwise(lambda value, base: np.log(value) / np.log(base), x, base)


def _nearest(x: Any, digits: Any) -> Any:
    """The closer of the two neighbours with that many decimals, and the even one in a tie."""
    scale = 10.0**digits
    below, above = np.floor(x * scale), np.ceil(x * scale)
    down, up = x - below / scale, above / scale - x
    rounded = np.where((down < up) | ((down == up) & (below % 2 == 0)), below, above) / scale
    return np.where(np.isfinite(rounded), rounded, x)


@provides()
def round_(x: Any, digits: Any = 0) -> Any:
    return elementwise(_nearest, x, digits)


@provides()
def signif(x: Any, digits: Any = 6) -> Any:
    scale = elementwise(lambda value: 10.0 ** (digits - 1 - np.floor(np.log10(np.abs(value)))), x)
    return elementwise(lambda v, scale: np.where(v == 0, 0, np.rint(v * scale) / scale), x, scale)


@provides()
def pmax(*parts: Any, na_rm: Any = False) -> Any:
    return elementwise(lambda *v: functools.reduce(np.fmax if na_rm else np.maximum, v), *parts)


@provides()
def pmin(*parts: Any, na_rm: Any = False) -> Any:
    return elementwise(lambda *v: functools.reduce(np.fmin if na_rm else np.minimum, v), *parts)


@provides()
def ifelse(test: Any, yes: Any, no: Any) -> Any:
    truth = flat(test)
    chosen = np.where(truth, *(np.resize(flat(value), truth.size) for value in (yes, no)))
    if (unknown := is_missing(truth)).any():
        chosen = np.where(unknown, np.nan, chosen)
    logical = bool(unknown.any()) and is_logical(yes) and is_logical(no)
    return like(test, chosen.reshape(as_array(test).shape, order="F"), logical=logical)


def _cumulative(function: Any) -> Function:
    # R adds and multiplies in extended precision, which decides ties between running totals.
    return lambda x: array(function.accumulate(doubles(x), dtype=np.longdouble), names_of(x))


for _name, _function in {
    "sum": np.add,
    "prod": np.multiply,
    "max": np.maximum,
    "min": np.minimum,
}.items():
    provides(name=f"cum{_name}")(_cumulative(_function))


def _test(function: Function) -> Function:
    def test(x: Any) -> Any:
        if isinstance(x, List) and not isinstance(x, Frame):
            return array([np.size(p) == 1 and bool(test(p)) for p in x.parts], x.names)
        return like(as_array(x), function(text_or_numbers(x)), tsp=None)

    return test


is_na = provides(name="is_na")(_test(is_missing))
provides(name="is_nan")(_test(np.isnan))
provides(name="is_finite")(_test(np.isfinite))
provides(name="is_infinite")(_test(np.isinf))


@provides("anyNA")
def anyNA(x: Any) -> Any:
    return flat(is_na(x)).any()


@provides("isTRUE")
def isTRUE(x: Any) -> Any:
    return not isinstance(x, List) and is_logical(x) and flat(x).tolist() == [True]


@provides("isFALSE")
def isFALSE(x: Any) -> Any:
    return not isinstance(x, List) and is_logical(x) and flat(x).tolist() == [False]


@provides()
def complex_(
    length_out: Any = 0,
    real: Any = 0,
    imaginary: Any = 0,
    modulus: Any = None,
    argument: Any = None,
) -> Any:
    if modulus is None and argument is None:
        (first, second), _ = recycled(real, imaginary)
        values = np.ravel(first + 1j * second)
    else:
        values = flat(
            (1 if modulus is None else modulus)
            * np.exp(1j * as_array(0 if argument is None else argument))
        )
    return np.resize(values, max(len(values), int(length_out)))


@provides()
def fft(z: Any, inverse: Any = False) -> Any:
    values = np.asarray(as_array(z))
    return like(z, np.fft.ifftn(values, norm="forward") if inverse else np.fft.fftn(values))


@provides()
def polyroot(z: Any) -> Any:
    roots = np.roots(flat(z)[::-1]).astype(complex)
    return roots[np.argsort(np.abs(roots), kind="stable")]


@provides()
def as_logical(x: Any) -> Any:
    return flags(doubles(x) != 0, np.isnan(doubles(x)))
