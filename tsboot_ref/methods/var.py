"""Run a fitted vector autoregression on drawn rows of residuals (Runkle 1987)."""

import numpy as np

from tsboot_ref.base.arrays import Floats, Ints
from tsboot_ref.base.compiled import kernel
from tsboot_ref.base.errors import InputError
from tsboot_ref.methods.covariance import square_root
from tsboot_ref.methods.fixed_blocks import IID
from tsboot_ref.methods.independent import Normal
from tsboot_ref.methods.lanes import LANES, add_four, add_multiple
from tsboot_ref.methods.laws import LARGEST_DENSE, Banded, Filtered, Law, Mixed, Shifted, Summed
from tsboot_ref.methods.plan import Fit, ModelPlan, Scheme
from tsboot_ref.methods.recursion import settles, steps_to_forget
from tsboot_ref.methods.source import Source
from tsboot_ref.methods.var_fit import VarFit
from tsboot_ref.methods.wild import WildMethod

_U = np.uint64  # numba omits its test for a negative index when the index is unsigned
_STRETCH = 32  # the steps that are held at once, few enough to stay in the nearest cache
_FEW_COLUMNS = 8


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
        self.coefficients = model.coefficients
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
        _recurse(pool, positions, self.coefficients, self.state, self.burn_in, self.mean, out, held)

    def rebuilt(self, draws: Source, length: int) -> Source:
        def fill(first: int, out: Floats) -> None:
            if draws.blocks:  # the kernel fetches the rows itself
                self._write(self.pool, draws.blocks(first, len(out)).indices(), out)
            else:
                self._write(*_every_row(draws.values(first, len(out))), out)

        # Batches of a few columns are as large as those of one, so that they fill the lanes.
        usual = super().rebuilt(draws, length)
        cost = usual.cost // min(len(self.mean), _FEW_COLUMNS)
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
        _recurse(*_every_row(impulses), self.coefficients, at_rest, 0, np.zeros(columns), out, 0)
        return out

    def law(self, length: int, column: int) -> Law | None:
        size = self.draw_count(length)
        responses = self._responses(size)[..., column]
        noise: Law
        if self.scheme in (IID(), Normal()):
            white = Banded(0.0, np.ones(1), size)
            shocks = square_root(np.cov(self.pool.T, bias=True)).T @ responses
            noise = Summed(tuple(Filtered(white, response, self.burn_in) for response in shocks))
        elif isinstance(self.scheme, WildMethod) and size <= LARGEST_DENSE:
            effects, mixing = self.pool[:size] @ responses, np.zeros((size, size))
            for t in range(size):
                mixing[t:, t] = effects[t, : size - t]
            noise = Mixed(mixing, self.scheme.weight_law(size))
        else:
            return None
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


def _every_row(draws: Floats) -> tuple[Floats, Ints]:
    """A batch of draws as a pool of rows, and each one's position in it."""
    rows = np.ascontiguousarray(draws).reshape(-1, draws.shape[2])
    return rows, np.arange(len(rows)).reshape(draws.shape[:2])


@kernel
def _recurse(
    pool: Floats,
    positions: Ints,
    coefficients: Floats,
    state: Floats,
    burn_in: int,
    mean: Floats,
    out: Floats,
    held: int,
) -> None:
    """Write the paths whose innovations are `pool[positions]` into `out`, from row `held` on."""
    order, columns, _ = coefficients.shape
    lagged, steps = order * columns, burn_in + out.shape[1] - held
    # Row t × columns + i of w is column i at step t, so an equation's lags are neighbours.
    weights = np.ascontiguousarray(coefficients[::-1].transpose(1, 0, 2)).reshape(columns, lagged)
    w = np.zeros((lagged + _STRETCH * columns, LANES))
    for first in range(0, len(out), LANES):
        lanes = min(LANES, len(out) - first)
        for at in range(lagged):
            w[at] = state[at // columns, at % columns]
        for begin in range(0, steps, _STRETCH):
            count = min(_STRETCH, steps - begin)
            for i in range(columns):
                for t in range(count):
                    at, step = _U(lagged + t * columns + i), _U(begin + t)
                    for lane in range(lanes):
                        w[at, lane] = pool[_U(positions[_U(first + lane), step]), i]
            _advance(w, weights, count)
            skipped = min(max(burn_in - begin, 0), count)
            for lane in range(lanes):
                path = out[first + lane]
                for i in range(columns):
                    level = mean[i]
                    for t in range(skipped, count):
                        at = _U(lagged + t * columns + i)
                        path[_U(held + begin + t - burn_in), i] = level + w[at, lane]
            for at in range(lagged):
                for lane in range(LANES):
                    w[at, lane] = w[_U(at + count * columns), lane]


@kernel
def _advance(w: Floats, weights: Floats, steps: int) -> None:
    columns, lagged = weights.shape
    for t in range(steps):
        oldest = t * columns
        for i in range(columns):
            row = oldest + lagged + i
            for j in range(0, lagged - 3, 4):
                a, b, c, d = weights[i, j], weights[i, j + 1], weights[i, j + 2], weights[i, j + 3]
                add_four(w, row, oldest + j, a, b, c, d)
            for j in range(lagged - lagged % 4, lagged):
                add_multiple(w, row, oldest + j, weights[i, j])
