"""Padua, Borres and Salazar, "A generalized bootstrap technique for dependent observations"."""

from dataclasses import dataclass
from itertools import product

import numpy as np

from tsboot_ref import api, statistics
from tsboot_ref.base.arrays import Floats
from tsboot_ref.examples.claims import Claim
from tsboot_ref.inference.accuracy import covariance_error
from tsboot_ref.methods import Cholesky


def _numbers(text: str) -> Floats:
    return np.array(text.split(), dtype=float)


# The paper's regression table, newest first. Each value is regressed on the one after it here.
SERIES = _numbers(
    """198.136 181.899 167.73 156.04 142.868 131.828 121.842 112.677 100.949 95.041 87.234 79.789
    73.627 67.103 61.021 57.184 51.82 48.527 44.532 39.691"""
)
PRINTED_FIT = _numbers(
    """197.271 181.944 169.298 155.049 143.108 132.305 122.391 109.701 103.313 94.868 86.814 80.148
    73.091 66.512 62.361 56.558 52.996 48.675 43.439"""
)
PRINTED_RESAMPLE = _numbers(
    """199.001 181.854 166.162 157.031 142.628 131.351 121.293 115.653 98.585 95.214 87.654 79.43
    74.163 67.694 59.681 57.81 50.644 48.379 45.625"""
)
# Its error tables: a row for each number of variables, and a column for each sample size.
VARIABLES, SIZES = (3, 4, 5), (10, 20, 30)
PRINTED_PERCENT = _numbers("12.58 3.38 1.11  14.67 4.87 1.95  21.23 5.38 2.25").reshape(3, 3)
PRINTED_MSE = _numbers("0.441 0.122 0.045  0.667 0.334 0.158  0.922 0.444 0.201").reshape(3, 3)

CORRELATION = 0.5  # the paper states none
OTHER_CORRELATIONS = (0.0, 0.9)
_TWO_DECIMALS = 0.005


@dataclass(frozen=True, eq=False)
class Errors:
    """Means over the runs of the percent error and the squared error, with standard errors."""

    percent: float
    percent_se: float
    mse: float
    mse_se: float


@dataclass(frozen=True, eq=False)
class Cell:
    variables: int
    n: int
    printed_percent: float
    printed_mse: float
    ours: Errors

    @property
    def reproduces(self) -> tuple[bool, bool]:
        """For each measure: within three standard errors of a difference of two such means."""
        ours, reach = self.ours, 3 * np.sqrt(2)
        return (
            abs(ours.percent - self.printed_percent) <= reach * ours.percent_se,
            abs(ours.mse - self.printed_mse) <= reach * ours.mse_se,
        )


@dataclass(frozen=True, eq=False)
class CholeskyPaper:
    """`elsewhere` has the errors for 3 variables and the largest n, at other correlations."""

    intercept: float
    slope: float
    fit: Floats
    cells: list[Cell]
    elsewhere: dict[float, Errors]

    @property
    def claims(self) -> list[Claim]:
        return [*self._regression_claims(), *self._table_claims(), *self._trend_claims()]

    def _regression_claims(self) -> list[Claim]:
        gap = np.abs(self.fit - PRINTED_FIT).max()
        residuals = SERIES[:-1] - self.fit
        unshuffled = np.abs(PRINTED_RESAMPLE - SERIES[:-1] - residuals) < _TWO_DECIMALS
        return [
            Claim(
                "fitted values of the regression",
                f"{len(PRINTED_FIT)} values",
                f"all within {gap:.3f}",
                bool(gap < _TWO_DECIMALS),
                "To two decimals; the third differs.",
            ),
            Claim(
                "the printed bootstrap sample",
                "residuals drawn at random",
                f"{unshuffled.sum()} of {len(unshuffled)} in their own row",
                not unshuffled.all(),
                "Each value was given its own residual.",
            ),
        ]

    def _table_claims(self) -> list[Claim]:
        matches = np.sum([cell.reproduces for cell in self.cells], axis=0)
        total = len(self.cells)
        return [
            Claim(f"table of {what}", f"{total} values", f"{count} match", count == total)
            for what, count in zip(("relative errors", "mean squared errors"), matches, strict=True)
        ]

    def _trend_claims(self) -> list[Claim]:
        percent = np.reshape([cell.ours.percent for cell in self.cells], PRINTED_PERCENT.shape)
        # End to end, since a single step in the number of variables is near the Monte Carlo error.
        falls, rises = percent[:, -1] < percent[:, 0], percent[-1] > percent[0]
        return [
            Claim(f"relative error {what}", "always", f"{held.sum()} of {held.size}", all(held))
            for what, held in (("falls with n", falls), ("rises with the variables", rises))
        ]


def redo(runs: int, seed: int) -> CholeskyPaper:
    intercept, slope = statistics.ols()(np.column_stack([SERIES[:-1], SERIES[1:]]))
    rng = np.random.default_rng(seed)
    printed = zip(product(VARIABLES, SIZES), PRINTED_PERCENT.flat, PRINTED_MSE.flat, strict=True)
    cells = [
        Cell(
            variables, n, float(percent), float(mse), simulate(variables, n, CORRELATION, runs, rng)
        )
        for (variables, n), percent, mse in printed
    ]
    elsewhere = {
        correlation: simulate(VARIABLES[0], SIZES[-1], correlation, runs, rng)
        for correlation in OTHER_CORRELATIONS
    }
    return CholeskyPaper(intercept, slope, intercept + slope * SERIES[1:], cells, elsewhere)


def simulate(
    variables: int, n: int, correlation: float, runs: int, rng: np.random.Generator
) -> Errors:
    """Draw equicorrelated normal data, resample it once, and compare the two covariances."""
    cov = np.where(np.eye(variables), 1, correlation)
    errors = []
    for data in rng.multivariate_normal(np.zeros(variables), cov, (runs, n), method="cholesky"):
        resample = api.resample(data, Cholesky(), reps=1, seed=rng)[0]
        error = covariance_error(np.cov(data.T), np.cov(resample.T))
        errors.append((100 * error.relative_2, error.mse))
    means, spreads = np.mean(errors, axis=0), np.std(errors, axis=0, ddof=1) / np.sqrt(runs)
    return Errors(means[0], spreads[0], means[1], spreads[1])
