"""What `tsboot` returns, and R's `boot.array`."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from tsboot_ref.base.arguments import whole_number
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
class TsBoot:
    """`t0` has shape (k,), or is None without `orig_t`; `t` has shape (R, k).

    `seed` is `.Random.seed` before the call. The call's `sim`, `l`, `n_sim` and so on are
    attributes too.
    """

    t0: Floats | None
    t: Floats
    data: Any
    seed: Ints
    statistic: Any
    statistic_name: str
    scheme: Scheme
    blocks: Blocks | None

    def __getattr__(self, name: str) -> Any:
        if name in _SCHEME_FIELDS:
            return getattr(self.scheme, name)
        raise AttributeError(f"a tsboot result has no attribute {name!r}")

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


def require_result(boot_out: Any) -> TsBoot:
    if not isinstance(boot_out, TsBoot):
        raise InputError(f"boot_out must be a result of r.tsboot; got {type(boot_out).__name__}.")
    return boot_out


def boot_array(boot_out: TsBoot, indices: bool = False) -> Ints:
    """The one-based positions of each resample: shape (R, n_sim).

    As in R, a time-series result gives positions, not counts, whatever `indices` says.
    """
    blocks = require_result(boot_out).blocks
    if blocks is None:
        raise InputError(
            f'sim="{boot_out.sim}" draws no positions; only "fixed" and "geom" do. To see the '
            "resamples, use the series itself as the statistic."
        )
    require_memory(16 * blocks.count * blocks.length, "the positions", "Lower R.")
    return blocks.indices() + 1
