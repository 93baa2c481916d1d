"""How arch does each method. It fits no model, so under `Residual` only the draws are its own."""

from collections.abc import Callable
from typing import Any

from tsboot_ref.adapters.protocol import row_of
from tsboot_ref.base.errors import InputError
from tsboot_ref.base.provenance import installed_version
from tsboot_ref.methods import IID, Circular, Local, Method, Moving, Residual, Stationary
from tsboot_ref.methods.method import Fitted

#: The name of a class in `arch.bootstrap`, and its arguments before the data.
Call = tuple[str, tuple[float, ...]]

_ROWS: dict[type[Method], Callable[[Any], Call | None]] = {
    IID: lambda _: ("IIDBootstrap", ()),
    Moving: lambda m: None if m.shift else ("MovingBlockBootstrap", (m.size,)),
    Circular: lambda m: ("CircularBlockBootstrap", (m.size,)),
    Stationary: lambda m: ("StationaryBootstrap", (m.size,)) if m.wrap else None,
    Local: lambda m: ("LocalBlockBootstrap", (m.size, m.locality)),
    Residual: lambda m: call_for(m.resampler),
}
#: The classes that are younger than the oldest arch allowed, and the release that brought each.
_FIRST_RELEASES = {"LocalBlockBootstrap": 9}


def why_absent(class_name: str) -> str | None:
    """Why the installed arch lacks one of these classes, if it does."""
    version, first = installed_version("arch"), _FIRST_RELEASES.get(class_name, 0)
    if version is None or int(version.partition(".")[0]) >= first:
        return None
    return f"{class_name} needs arch {first} or later, and {version} is installed."


def call_for(method: Method) -> Call | None:
    row = row_of(_ROWS, method)
    return row(method) if row else None


def required_call(fitted: Fitted, length: int) -> Call:
    call = call_for(fitted.method)
    if call is None:
        raise InputError(
            "arch has no such method. It has IID, unshifted Moving, Circular, wrapping Stationary "
            "and Local blocks, also of residuals. For others, use an int seed and another backend."
        )
    if fitted.plan.draw_count(length) != len(fitted.plan.pool):
        raise InputError(f"arch makes resamples of the series' length only; got length {length}.")
    return call
