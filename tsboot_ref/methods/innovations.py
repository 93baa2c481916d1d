"""The choice of innovations that drive a fitted recursion."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, cast

from tsboot_ref.base.arrays import Floats
from tsboot_ref.base.errors import InputError
from tsboot_ref.data.sample import Sample
from tsboot_ref.methods.fixed_blocks import IID
from tsboot_ref.methods.independent import Normal, Sampled
from tsboot_ref.methods.index_method import IndexMethod
from tsboot_ref.methods.method import LengthRule, Method
from tsboot_ref.methods.plan import Scheme
from tsboot_ref.methods.probing import Probe
from tsboot_ref.methods.wild import WildMethod

Innovations = IndexMethod | WildMethod | str
INDEPENDENT = IID()


def require_innovations(innovations: Any) -> Innovations:
    if isinstance(innovations, IndexMethod | WildMethod) or str(innovations) == "normal":
        return innovations
    raise InputError(
        f'innovations must be IID(), a block or wild method, or "normal"; got {innovations!r:.60}.'
    )


def scheme_of(innovations: Innovations, residuals: Floats) -> Scheme:
    if isinstance(innovations, str):
        return Normal()
    innovations.check_fits(len(residuals))
    return Sampled() if innovations == INDEPENDENT and residuals.ndim == 1 else innovations


def tied_to_time(innovations: Innovations) -> bool:
    return not isinstance(innovations, str) and innovations.tied_to_time


def probes_with(innovations: Innovations, *probes: Probe) -> list[Probe]:
    """The probes, long enough for the innovations too."""
    needed = 0 if not tied_to_time(innovations) else cast(Method, innovations).probes()[0].shortest
    return [replace(probe, shortest=max(probe.shortest, needed)) for probe in probes]


def settled_innovations(
    innovations: Innovations, residuals: Callable[[], Floats], rule: LengthRule
) -> Innovations:
    if isinstance(innovations, str) or not innovations.awaits_block_length():
        return innovations
    return innovations.settled(Sample(residuals()), rule)


def innovations_from(words: list[str], parse: Callable[[str], Method]) -> Any:
    return INDEPENDENT if not words else "normal" if words == ["normal"] else parse(":".join(words))


def words_of(innovations: Innovations) -> list[object]:
    if isinstance(innovations, str):
        return [innovations]
    return [] if innovations == INDEPENDENT else [innovations.spec]
