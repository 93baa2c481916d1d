"""What is known of one call that R made."""

import hashlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from tsboot_ref.base.arrays import Floats
from tsboot_ref.base.errors import InputError
from tsboot_ref.migration.encoding import function_numbers
from tsboot_ref.r.scheme import Scheme
from tsboot_ref.r.series import TimeSeries
from tsboot_ref.streams.r_stream import RStream


@dataclass(frozen=True)
class RFunction:
    """A package's function, or the user's own function or formula with its syntax `tree`.

    For each name that it uses, `functions` has a place among the call's functions, and
    `variables` a key of the call's `outside`. `dots` labels the `...` of an enclosing function.
    """

    name: str
    package: str | None = None
    source: str = ""
    tree: Any = None
    functions: Mapping[str, int] = field(default_factory=dict)
    variables: Mapping[str, str] = field(default_factory=dict)
    dots: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False, repr=False)
class RecordedCall:
    """The data, arguments, stream and results of a call. `t` has one row a replicate.

    For `tsbootstrap`, `sim` is its `type` and `l` its `b`; for `boot`, `ran_args` is its `mle`.
    `options` holds their other arguments, and `encoded` the values as R wrote them.
    """

    name: str
    call: str
    data: Any
    data_class: list[str]
    columns: list[str] | None
    sim: str
    l: float | None
    endcorr: bool
    n_sim: float
    norm: bool
    parallel: bool
    statistic_source: str
    #: The parameters and body that format 1 stored. Later formats have them in `functions`.
    statistic_tree: tuple[Any, Any]
    args: tuple[Any, ...]
    kwargs: dict[str, Any]
    ran_gen_source: str | None
    ran_args: Any
    random_seed: Floats
    random_seed_after: Floats | None
    t0: Floats | None
    t: Floats
    fingerprints: Floats | None
    first_resample: Floats | None
    resampler: str = "tsboot"
    r_version: tuple[int, ...] = ()
    data_name: str = ""
    frequency: float = 1
    nested: bool = False
    functions: tuple[RFunction, ...] = ()
    statistic_number: int = 0
    ran_gen_number: int | None = None
    given_key: str | None = None
    options: Mapping[str, Any] = field(default_factory=dict)
    outside: Mapping[str, Any] = field(default_factory=dict)
    encoded: Mapping[str, Any] = field(default_factory=dict)

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update({"options": {}, "outside": {}, "encoded": {}} | state)  # older pickles

    @property
    def R(self) -> int:
        return len(self.t)

    @property
    def has_arguments(self) -> bool:
        return bool(self.args or self.kwargs)

    @property
    def gives_positions(self) -> bool:
        """Whether the statistic gets the whole data and the positions that were drawn."""
        indexed = self.sim != "parametric" and self.options.get("stype", "i") == "i"
        return self.resampler == "boot" and indexed

    @property
    def sorts_by_time(self) -> bool:
        """R puts the rows of each block resample of a zoo or xts series in order of date."""
        return "zoo" in self.data_class and self.sim in ("fixed", "geom")

    @property
    def source_key(self) -> str:
        """The key that format 1 gave, which goes by the functions' source alone."""
        is_frame = "data.frame" in self.data_class
        return _digest((self.statistic_source, self.ran_gen_source, is_frame, self.has_arguments))

    @cached_property
    def key(self) -> str:
        """Calls with the same R functions and outside values share a key, and so a test."""
        shown = f"{self.statistic_source}{self.ran_gen_source}"
        helpers = [f.source for f in self.functions if f.source not in shown]
        packaged = [
            (name, other.name)
            for function in self.functions
            for name, number in function.functions.items()
            if (other := self.functions[number]).package and other.name != name
        ]
        passed = [self.functions[number].name for number in function_numbers(self.encoded)]
        others = [*helpers, *packaged, *passed, *self.encoded.get("outside", {}).items()]
        others += [] if self.resampler == "tsboot" else [self.resampler, self.gives_positions]
        return self.given_key or (_digest((self.source_key, others)) if others else self.source_key)

    @property
    def data_text(self) -> str:
        kind = "a data frame" if "data.frame" in self.data_class else "an array"
        labels = f", with columns {', '.join(map(str, self.columns))}" if self.columns else ""
        return f"{kind} of shape {np.shape(self.data)}{labels}"

    def scheme(self, ran_gen: Callable[..., Any] | None = None) -> Scheme:
        """How the call resampled, with `ran_gen` in the place of R's generator."""
        series = TimeSeries(self.data)
        return Scheme(
            series, self.sim, self.l, self.endcorr, self.n_sim, self.norm, ran_gen, self.ran_args
        )

    def obstacle(self) -> str | None:
        """Why no port can repeat this call, if that is so."""
        try:
            RStream.from_random_seed(self.random_seed)
            if self.resampler == "tsboot":
                self.scheme()
        except InputError as error:
            return str(error)
        if self.sim == "antithetic" or (
            self.resampler == "boot" and {"L", "m", "weights"} & set(self.options)
        ):
            return "r.boot has no antithetic, prediction or importance resampling."
        return None

    def settings(self) -> dict[str, Any]:
        """The resampler's arguments that differ from its defaults, but for data and functions."""
        if self.resampler == "tsbootstrap":
            given = {"nb": self.R, "m": self.options["m"], "b": self.l, "type": self.sim}
        elif self.resampler == "boot":
            given = {"R": self.R, "sim": self.sim, "mle": self.ran_args, **self.options}
        else:
            given = {"R": self.R, "l": self.l, "sim": self.sim, "endcorr": self.endcorr}
            given["n_sim"] = None if self.n_sim == np.shape(self.data)[0] else self.n_sim
            given |= {"orig_t": self.t0 is not None, "ran_args": self.ran_args, "norm": self.norm}
            given |= {"sort_by_time": self.sorts_by_time, **self.options}
        usual = {"m": 1, "sim": "ordinary", "sort_by_time": False}
        usual |= dict.fromkeys(("endcorr", "orig_t", "norm"), True)
        return {
            name: value
            for name, value in given.items()
            if value is not None and not (name in usual and value == usual[name])
        }


def _digest(identity: Any) -> str:
    return hashlib.sha256(ascii(identity).encode()).hexdigest()[:8]
