"""Run a fitted vector autoregression on drawn rows of residuals (Runkle 1987)."""

import numpy as np

from tsboot_ref.base.arrays import Floats, Ints
from tsboot_ref.base.errors import InputError
from tsboot_ref.methods.covariance import square_root
from tsboot_ref.methods.fixed_blocks import IID
from tsboot_ref.methods.independent import Normal
from tsboot_ref.methods.index_method import IndexMethod
from tsboot_ref.methods.laws import (
    LARGEST_DENSE,
    Banded,
    Filtered,
    FilteredRows,
    Law,
    Mixed,
    Shifted,
    Summed,
)
from tsboot_ref.methods.plan import Fit, ModelPlan, Scheme
from tsboot_ref.methods.recursion import settles, steps_to_forget
from tsboot_ref.methods.source import Source
from tsboot_ref.methods.var_fit import VarFit
from tsboot_ref.methods.var_kernel import packed_weights, padded, recurse
from tsboot_ref.methods.wild import WildMethod


def _largest_root(coefficients: Floats) -> float:
    order, columns, _ = coefficients.shape
    if order == 0:
        return 0.0
    companion = np.eye(order * columns, k=-columns)
    companion[:columns] = np.hstack(list(coefficients))
    return float(np.abs(np.linalg.eigvals(companion)).max())


class VarPlan(ModelPlan):
    """A resample begins with the observed `head` or, with None, at the mean before a burn-in."""

    def __init__(self, model: VarFit, scheme: Scheme, head: Floats | None) -> None:
        super().__init__(model.residuals - model.residuals.mean(axis=0), scheme)
        self.coefficients, self.weights = model.coefficients, packed_weights(model.coefficients)
        order, columns, _ = model.coefficients.shape
        root = _largest_root(model.coefficients)
        if not settles(root):
            raise InputError(
                "the fitted vector autoregression is explosive or has a unit root (largest root "
                f"{root:.4f}), so its resamples would never settle. Difference the columns that "
                "trend, or remove their trends with Residual."
            )
        pull = np.eye(columns) - model.coefficients.sum(axis=0)
        self.mean = model.centre + np.linalg.solve(pull, model.intercept)
        self.head = np.empty((0, columns)) if head is None else head
        self.burn_in = order + steps_to_forget(root) if head is None else 0
        self.state = np.zeros((order, columns)) if head is None else head - self.mean

    def draw_count(self, length: int) -> int:
        self.scheme.check_length(length, len(self.head) + len(self.pool))
        return self.burn_in + max(length - len(self.head), 1)

    def build(self, draws: Floats, length: int) -> Floats:
        out = np.empty((len(draws), length, *self.trailing))
        self._write(*_every_row(draws), out)
        return out

    def _write(self, pool: Floats, positions: Ints, out: Floats) -> None:
        held = len(self.head)
        out[:, :held] = self.head[: out.shape[1]]
        recurse(pool, positions, self.weights, self.state, self.burn_in, self.mean, out, held)

    def rebuilt(self, draws: Source, length: int) -> Source:
        pool = padded(self.pool)

        def fill(first: int, out: Floats) -> None:
            if draws.blocks:  # the kernel fetches the rows itself
                self._write(pool, draws.blocks(first, len(out)).indices(), out)
            else:
                self._write(*_every_row(draws.values(first, len(out))), out)

        usual = super().rebuilt(draws, length)
        cost = usual.cost // min(len(self.mean), 4)  # a batch must hold several replicates
        shape = (length, *self.trailing)
        return Source.filled(
            draws.reps, shape, fill, ordered=draws.ordered, cost=cost, boundaries=usual.boundaries
        )

    def recover(self, resamples: Floats) -> Floats | None:
        order, w = len(self.coefficients), resamples - self.mean
        if w.shape[1] <= order:
            return None
        innovations = w[:, order:].copy()
        for lag, matrix in enumerate(self.coefficients, 1):
            innovations -= w[:, order - lag : -lag] @ matrix.T
        return innovations

    def _responses(self, size: int) -> Floats:
        """[j, t, i]: what a unit innovation in column j does to column i after t steps."""
        columns = len(self.mean)
        impulses, out = np.zeros((2, columns, size, columns))
        impulses[:, 0] = np.eye(columns)
        at_rest = np.zeros_like(self.state)
        recurse(*_every_row(impulses), self.weights, at_rest, 0, np.zeros(columns), out, 0)
        return out

    def law(self, length: int, column: int) -> Law:
        size = self.draw_count(length)
        responses = self._responses(size)[..., column]
        noise: Law
        if self.scheme in (IID(), Normal()):
            white = Banded(0.0, np.ones(1), size)
            shocks = square_root(np.cov(self.pool.T, bias=True)).T @ responses
            noise = Summed(tuple(Filtered(white, response, self.burn_in) for response in shocks))
        elif isinstance(self.scheme, WildMethod):
            _require_small(size)
            effects, mixing = self.pool[:size] @ responses, np.zeros((size, size))
            for t in range(size):
                mixing[t:, t] = effects[t, : size - t]
            noise = Mixed(mixing, self.scheme.weight_law(size))
        else:
            assert isinstance(self.scheme, IndexMethod)
            _require_small(responses.size)
            positions = self.scheme.law(len(self.pool), size)
            noise = FilteredRows(self.pool, positions, responses, self.burn_in)
        levels = self.build(np.zeros((1, size, len(self.mean))), length)[0, :, column]
        return Shifted(levels, len(self.head), noise)

    def fit(self) -> Fit:
        scales = self.pool.std(axis=0)
        return {
            "order": len(self.coefficients),
            # In each column's own units, so that one margin serves columns of any scale.
            "standardised VAR coefficients": self.coefficients * scales / scales[:, None],
            "mean": self.mean,
            "residuals": self.pool,
            "burn-in": self.burn_in,
        }


def _require_small(steps: int) -> None:
    if steps > LARGEST_DENSE:
        raise InputError(
            f"with block or wild innovations, a VAR's exact law is worked out for at most "
            f"{LARGEST_DENSE:,} values; this needs {steps:,}. Use a shorter series."
        )


def _every_row(draws: Floats) -> tuple[Floats, Ints]:
    """A batch of draws as a pool of rows, and each one's position in it."""
    count, steps, _ = draws.shape
    return padded(draws), np.arange(count * steps).reshape(count, steps)
