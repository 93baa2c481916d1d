"""Regression coefficients: of one column on others, and of a series on time."""

from collections.abc import Sequence

import numpy as np

from tsboot_ref.base.arguments import flag
from tsboot_ref.base.arrays import Floats
from tsboot_ref.base.errors import InputError
from tsboot_ref.data.sample import Sample
from tsboot_ref.inference.statistics.base import (
    Column,
    ColumnStatistic,
    FromBlocks,
    Statistic,
    checked,
    column_position,
)
from tsboot_ref.inference.statistics.block_sums import PRECISION, PrefixSums
from tsboot_ref.methods.blocks import Blocks
from tsboot_ref.methods.trend import Trend

_COLLINEAR = 1e-10


class TrendCoefficients(ColumnStatistic):
    root_n_rate = False

    def __init__(self, ar_order: int = 0) -> None:
        self.model = Trend(ar_order)
        self.name = f"trend:{ar_order}" if ar_order else "trend"
        self.parts = ["intercept", "slope", *(f"ar{j + 1}" for j in range(self.model.ar_order))]

    def of_rows(self, rows: Floats, sample: Sample) -> Floats:
        return self.model.coefficients(rows, sample.time(rows.shape[1]))

    def measures_trend(self, sample: Sample) -> list[bool]:
        return ([True, True] + [False] * self.model.ar_order) * sample.width


class Ols(Statistic):
    """Least squares of the `response` column on the `predictors`, by default all the others."""

    name = "ols"

    def __init__(
        self,
        response: Column = 0,
        predictors: Column | Sequence[Column] | None = None,
        intercept: bool = True,
    ) -> None:
        self.response, self.intercept = response, flag("intercept", intercept)
        self.predictors = [predictors] if isinstance(predictors, int | str) else predictors

    def _columns(self, sample: Sample) -> list[int]:
        """The predictors' positions, then the response's."""
        if sample.width < 2:
            raise InputError(
                "ols needs at least two columns. To regress a series on time, use trend."
            )
        response = column_position(self.response, sample)
        if self.predictors is None:
            return [*(j for j in range(sample.width) if j != response), response]
        return [*(column_position(column, sample) for column in self.predictors), response]

    def labels(self, sample: Sample) -> list[str]:
        names = [sample.column_names[j] for j in self._columns(sample)[:-1]]
        return ["intercept", *names] if self.intercept else names

    def _design(self, batch: Floats, sample: Sample) -> tuple[Floats, Floats]:
        """Predictors and response, less the centres that are returned with them."""
        table = batch[..., self._columns(sample)]
        if not self.intercept:
            return table, np.zeros_like(table[:, 0])
        centres = table.mean(axis=1)
        return np.insert(table - centres[:, None], 0, 1.0, axis=2), centres

    def _uncentred(self, coefficients: Floats, centres: Floats) -> Floats:
        if self.intercept:
            shift = (coefficients[:, 1:] * centres[:, :-1]).sum(axis=1)
            coefficients[:, 0] += centres[:, -1] - shift
        return coefficients

    def on_values(self, batch: Floats, sample: Sample) -> Floats:
        table, centres = self._design(batch, sample)
        k = table.shape[2] - 1
        if table.shape[1] < k:
            return np.full((len(batch), k), np.nan)
        r = np.asarray(np.linalg.qr(table, mode="r"))[:, :k]
        return self._uncentred(_solve(r[..., :k], r[..., k], _has_full_rank(r[..., :k])), centres)

    def on_blocks(self, sample: Sample, length: int | None = None) -> FromBlocks | None:
        length = length or sample.n
        table, centres = self._design(sample.values[None], sample)
        # In the basis of the series' own QR, every resample's normal equations are well scaled.
        q, r = np.linalg.qr(table[0, :, :-1])
        k = table.shape[2] - 1
        if len(r) < k or not _has_full_rank(r[None])[0]:
            return None
        fitted = q.T @ table[0, :, -1]
        columns = np.column_stack([q, table[0, :, -1] - q @ fitted])
        pairs = [(i, j) for i in range(k) for j in range(i, k + 1)]
        sums = [PrefixSums(columns[:, i] * columns[:, j], length) for i, j in pairs]
        smallest = max(s.error for s, (_, j) in zip(sums, pairs, strict=True) if j < k) / PRECISION
        back = np.linalg.inv(r)

        def coefficients(blocks: Blocks) -> Floats:
            gram = np.empty((blocks.count, k + 1, k + 1))
            for (i, j), total in zip(pairs, sums, strict=True):
                gram[:, i, j] = gram[:, j, i] = total(blocks)
            solvable = np.linalg.eigvalsh(gram[:, :k, :k])[:, 0] > smallest
            in_basis = fitted + _solve(gram[:, :k, :k], gram[:, :k, k], solvable)
            return self._uncentred((in_basis[:, None] * back).sum(axis=2), centres)

        return checked(self, sample, coefficients)


def _has_full_rank(r: Floats) -> np.ndarray:
    pivots = np.abs(np.diagonal(r, axis1=1, axis2=2))
    return np.asarray((pivots > _COLLINEAR * np.linalg.norm(r, axis=1)).all(axis=1))


def _solve(matrices: Floats, vectors: Floats, solvable: np.ndarray) -> Floats:
    solutions = np.full(vectors.shape, np.nan)
    solutions[solvable] = np.linalg.solve(matrices[solvable], vectors[solvable][..., None])[..., 0]
    return solutions
