"""What is known of one call that R made."""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from tsboot_ref.base.arrays import Floats
from tsboot_ref.base.errors import InputError
from tsboot_ref.r.scheme import Scheme
from tsboot_ref.r.series import TimeSeries
from tsboot_ref.streams.r_stream import RStream


@dataclass(frozen=True, eq=False, repr=False)
class RecordedCall:
    """The data, arguments, stream and results of a call. `t` has one row a replicate."""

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

    @property
    def R(self) -> int:
        return len(self.t)

    @property
    def has_arguments(self) -> bool:
        return bool(self.args or self.kwargs)

    @property
    def key(self) -> str:
        """Calls with the same R functions, called in the same way, share a key, and so a port."""
        is_frame = hasattr(self.data, "columns")
        identity = (self.statistic_source, self.ran_gen_source, is_frame, self.has_arguments)
        return hashlib.sha256(ascii(identity).encode()).hexdigest()[:8]

    @property
    def data_text(self) -> str:
        kind = "a DataFrame" if hasattr(self.data, "columns") else "an array"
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
            self.scheme()
        except InputError as error:
            return str(error)
        return None
