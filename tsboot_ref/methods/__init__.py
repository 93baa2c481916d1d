"""Frozen descriptions of the methods, and the kernels that turn draws into resamples.

Importing a method's class here registers it under its `name`.
"""
# ruff: noqa: F401

from tsboot_ref.base.arguments import choice
from tsboot_ref.base.errors import InputError
from tsboot_ref.methods.arima import Arima
from tsboot_ref.methods.autoregressive import Autoregressive
from tsboot_ref.methods.cholesky import Cholesky
from tsboot_ref.methods.fixed_blocks import IID, Circular, Local, Moving, NonOverlapping
from tsboot_ref.methods.garch import GarchFiltered
from tsboot_ref.methods.index_method import IndexMethod
from tsboot_ref.methods.method import Method
from tsboot_ref.methods.phase import PhaseScramble
from tsboot_ref.methods.residual import Residual
from tsboot_ref.methods.seasonal import Seasonal
from tsboot_ref.methods.stationary import Stationary
from tsboot_ref.methods.surrogate import Surrogate
from tsboot_ref.methods.tapered import Tapered
from tsboot_ref.methods.trend import Trend
from tsboot_ref.methods.wild import DependentWild, Wild

METHODS: dict[str, type[Method]] = {
    kind.name: kind
    for kind in list(globals().values())
    if isinstance(kind, type) and issubclass(kind, Method) and "name" in vars(kind)
}
_SHORT_NAMES = {"ar": "autoregressive", "sieve": "autoregressive", "phase": "phase-scramble"}


def parse_method(text: str) -> Method:
    """Read a method from its text form.

    Parameters
    ----------
    text : str
        A name and its options between colons, such as "stationary:12" or "wild:normal:8".

    Returns
    -------
    Method
        The method, whose `spec` is this text in its full spelling.

    Examples
    --------
    >>> import tsboot_ref as tb
    >>> tb.parse_method("seasonal:8:12")
    Seasonal(8, 12)
    """
    name, *words = (word.strip() for word in text.lower().replace("_", "-").split(":"))
    kind = METHODS[choice("method", _SHORT_NAMES.get(name, name), METHODS)]
    return kind.from_words(words, parse_method)


def as_method(method: object) -> Method:
    """A `Method`, or the text for one."""
    if isinstance(method, Method):
        return method
    if isinstance(method, str):
        return parse_method(method)
    raise InputError(
        f'method must be an object such as Stationary(20), or text such as "stationary:20"; '
        f"got {method!r:.60}."
    )
