"""How a `tsboot` call makes its resamples, in R's order of draws."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from tsboot_ref.adapters.r.order import r_blocks
from tsboot_ref.base.arguments import choice, flag, is_number, whole_number
from tsboot_ref.base.errors import InputError, describe
from tsboot_ref.base.limits import MAX_LENGTH, require_memory
from tsboot_ref.methods import Circular, Moving, Stationary
from tsboot_ref.methods.blocks import Blocks
from tsboot_ref.methods.index_method import BlockMethod
from tsboot_ref.methods.phase import scramble
from tsboot_ref.r import draws
from tsboot_ref.r.series import TimeSeries

_POSITIONS_AT_A_TIME = 2**16
_BYTES_PER_BLOCK = 32


@dataclass
class Scheme:
    """The arguments of `tsboot` that decide its resamples. Those that R ignores are ignored."""

    series: TimeSeries
    sim: str
    l: Any
    endcorr: bool
    n_sim: Any
    norm: bool
    ran_gen: Callable[..., Any] | None
    ran_args: Any

    def __post_init__(self) -> None:
        choice("sim", self.sim, ("model", "fixed", "geom", "scramble"))
        self.endcorr = flag("endcorr", self.endcorr) or self.sim == "geom"
        self.norm = flag("norm", self.norm)
        n_sim = self.series.n if self.n_sim is None else self.n_sim
        self.n_sim = whole_number("n_sim", n_sim, high=MAX_LENGTH)
        if not (self.ran_gen is None or callable(self.ran_gen)):
            raise InputError(
                f"ran_gen must be a function(series, n_sim, ran_args); got {self.ran_gen!r:.60}."
            )
        self.method = self._block_method() if self.sim in ("fixed", "geom") else None
        if self.sim == "scramble":
            self.ran_gen = None
            self.series.checked().one_series('sim="scramble"')

    def _block_method(self) -> BlockMethod:
        l, n = self.l, self.series.n
        if not (is_number(l) and 1 <= l <= n):
            raise InputError(
                f'sim="{self.sim}" needs a block length l from 1 to the series\' length, {n}; '
                f"got {l!r}."
            )
        if self.sim == "geom":
            return Stationary(l)
        if l != int(l):
            raise InputError(
                f'l must be a whole number for sim="fixed"; got {l:g}. R takes a fraction, but '
                "then repeats and skips observations inside its blocks. Round l, in R too, or "
                'use sim="geom".'
            )
        return Circular(l) if self.endcorr else Moving(l)

    def draw_blocks(self, reps: int) -> Blocks | None:
        """Every replicate's blocks, which R draws before it makes the first resample."""
        if self.method is None:
            return None
        require_memory(
            _BYTES_PER_BLOCK * reps * (self.n_sim / self.l + 1) + 16 * self.n_sim,
            "tsboot, which draws all replicates' blocks at once,",
            "Lower R or n_sim, or use bootstrap with an int seed.",
        )
        return r_blocks(self.method, self.series.n, self.n_sim, reps, draws.stream())

    def resamples(self, reps: int, blocks: Blocks | None) -> Iterator[Any]:
        """One resample at a time: the statistic may draw between them."""
        for number, series in enumerate(self._ungenerated(reps, blocks), 1):
            yield series if self.ran_gen is None else self._generated(self.ran_gen, series, number)

    def _ungenerated(self, reps: int, blocks: Blocks | None) -> Iterator[Any]:
        if blocks is not None:
            batch = max(1, _POSITIONS_AT_A_TIME // self.n_sim)
            for first in range(0, reps, batch):
                yield from map(self.series.rows, blocks.rows(first, batch).indices())
        elif self.sim == "model":
            yield from (self.series.original() for _ in range(reps))
        else:
            sample = self.series.checked()
            for _ in range(reps):
                phases = draws.stream().uniform(sample.n)
                values = scramble(sample.values.reshape(-1), phases, not self.norm)
                yield self.series.scrambled(values)

    def _generated(self, ran_gen: Callable[..., Any], series: Any, number: int) -> Any:
        try:
            generated = ran_gen(series, self.n_sim, self.ran_args)
        except Exception as error:
            raise InputError(f"ran_gen failed on replicate {number}: {describe(error)}") from error
        if generated is None:
            raise InputError("ran_gen returned None. It must return the generated series.")
        return generated
