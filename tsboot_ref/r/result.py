"""What `tsboot` and `boot` return, and R's `boot.array`."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from tsboot_ref.base.arguments import flag, whole_number
from tsboot_ref.base.arrays import Floats, Ints
from tsboot_ref.base.errors import InputError
from tsboot_ref.base.limits import require_memory
from tsboot_ref.methods.blocks import Blocks
from tsboot_ref.r import printing
from tsboot_ref.r.scheme import Scheme
from tsboot_ref.r.summaries import mean, sd

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_SCHEME_FIELDS = ("sim", "l", "endcorr", "n_sim", "norm", "ran_gen", "ran_args")


@dataclass(frozen=True, eq=False, repr=False)
class Replicates(ABC):
    """`t0` has shape (k,), or is None without `orig_t`; `t` has shape (R, k).

    `seed` is `.Random.seed` before the call.
    """

    t0: Floats | None
    t: Floats
    data: Any
    seed: Ints
    statistic: Any
    statistic_name: str

    @property
    def R(self) -> int:
        return len(self.t)

    @property
    def originals(self) -> Floats:
        """`t0` for each column of `t`, and NaN where there is none."""
        width = self.t.shape[1]
        return np.append([] if self.t0 is None else self.t0, np.full(width, np.nan))[:width]

    @property
    def bias(self) -> Floats:
        return self._means - self.originals

    @property
    def std_error(self) -> Floats:
        return np.array([sd(column, na_rm=True) for column in self.t.T])

    @property
    def _means(self) -> Floats:
        return np.array([mean(column, na_rm=True) for column in self.t.T])

    def column(self, index: Any) -> int:
        """The zero-based column that R's one-based `index` names."""
        return whole_number("index, which counts from 1 as in R,", index, high=self.t.shape[1]) - 1

    def plot(self, index: int = 1) -> "Figure":
        """The histogram and the normal Q-Q plot of one statistic, side by side as in R."""
        from tsboot_ref.r.figure import histogram_and_qq

        column = self.column(index)
        return histogram_and_qq(self.t[:, column], f"t{index}*", self.originals[column])

    @abstractmethod
    def positions(self) -> Ints:
        """The zero-based positions of each resample, a row for each."""

    @abstractmethod
    def _heading(self) -> list[str]: ...

    def __repr__(self) -> str:
        if self.t0 is None:
            figures = {"mean": self._means, "std. error": self.std_error}
        else:
            figures = {"original": self.originals, " bias  ": self.bias}
            figures[" std. error"] = self.std_error
        names = np.array([f"t{number}*" for number in range(1, self.t.shape[1] + 1)])
        shown = ~np.isnan(self.t).all(axis=0)
        table = printing.matrix(list(names[shown]), {h: v[shown] for h, v in figures.items()})
        absent = [f"WARNING: All values of {name} are NA" for name in names[~shown]]
        return "\n".join([*self._heading(), "Bootstrap Statistics :", *table, *absent])


@dataclass(frozen=True, eq=False, repr=False)
class TsBoot(Replicates):
    """A result of `tsboot`. The call's `sim`, `l`, `n_sim` and so on are attributes too."""

    scheme: Scheme
    blocks: Blocks | None

    def __getattr__(self, name: str) -> Any:
        if name in _SCHEME_FIELDS:
            return getattr(self.scheme, name)
        raise AttributeError(f"a tsboot result has no attribute {name!r}")

    def positions(self) -> Ints:
        if self.blocks is None:
            raise InputError(
                f'sim="{self.sim}" draws no positions; only "fixed" and "geom" do. To see the '
                "resamples, use the series itself as the statistic."
            )
        require_memory(16 * self.blocks.count * self.blocks.length, "the positions", "Lower R.")
        return self.blocks.indices()

    def _heading(self) -> list[str]:
        scheme = self.scheme
        length = f"Block Length of {scheme.l:.7g}" if scheme.method else ""
        title, detail = {
            "fixed": ("BLOCK", f"Fixed {length}"),
            "geom": ("STATIONARY", f"Average {length}"),
            "scramble": ("PHASE SCRAMBLED", f"{'Normal' if scheme.norm else 'Observed'} margins"),
            "model": ("MODEL BASED", f"Generated length {scheme.n_sim}"),
        }[scheme.sim]
        blackened = "POST-BLACKENED " if scheme.method and scheme.ran_gen else ""
        detail += f"; statistic {self.statistic_name}, R = {self.R}"
        return [f"{blackened}{title} BOOTSTRAP FOR TIME SERIES", "", detail, ""]


@dataclass(frozen=True, eq=False, repr=False)
class Boot(Replicates):
    """A result of `boot`. `strata` numbers each observation's stratum from 0."""

    sim: str
    stype: str
    strata: Ints
    drawn: Ints | None
    args: tuple[Any, ...]
    kwargs: Mapping[str, Any]

    def positions(self) -> Ints:
        if self.drawn is None:
            raise InputError(
                'boot keeps no positions with sim="parametric" or simple=True. To see the '
                "resamples, return them from the statistic."
            )
        return self.drawn.astype(np.int64)

    def _heading(self) -> list[str]:
        title = {
            "ordinary": "BOOTSTRAP" if self.strata.any() else "ORDINARY NONPARAMETRIC BOOTSTRAP",
            "balanced": "BALANCED BOOTSTRAP",
            "permutation": "DATA PERMUTATION",
            "parametric": "PARAMETRIC BOOTSTRAP",
        }[self.sim]
        stratified = "STRATIFIED " if self.strata.any() else ""
        return [stratified + title, "", f"Statistic {self.statistic_name}, R = {self.R}", ""]


def require_result(boot_out: Any) -> Replicates:
    if not isinstance(boot_out, Replicates):
        raise InputError(
            f"boot_out must be a result of r.tsboot or r.boot; got {type(boot_out).__name__}."
        )
    return boot_out


def frequencies(positions: Ints) -> Ints:
    """How often each observation is in each resample, for resamples as long as the data."""
    reps, n = positions.shape
    cells = positions + n * np.arange(reps)[:, None]
    return np.bincount(cells.ravel(), minlength=reps * n).reshape(reps, n)


def boot_array(boot_out: Replicates, indices: bool = False) -> Ints:
    """R's `boot.array`: which observations each resample holds.

    Parameters
    ----------
    boot_out : TsBoot or Boot
        A result of `tsboot` with blocks, or of `boot`.
    indices : bool
        For a result of `boot`, whether to give positions rather than how often each observation
        was drawn. A result of `tsboot` always gives positions, as it does in R by default.

    Returns
    -------
    ndarray of int
        A row for each replicate. Positions count from 1.

    Examples
    --------
    >>> from tsboot_ref import r
    >>> r.set_seed(1)
    >>> b = r.tsboot([3, 1, 4, 1, 5, 9], "mean", R=2, l=3, sim="fixed")
    >>> r.boot_array(b, indices=True)
    array([[1, 2, 3, 1, 2, 3],
           [4, 5, 6, 2, 3, 4]])
    """
    positions = require_result(boot_out).positions()
    if isinstance(boot_out, Boot) and not flag("indices", indices):
        return frequencies(positions)
    return positions + 1
