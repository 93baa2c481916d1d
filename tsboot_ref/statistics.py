"""Statistics that `bootstrap` computes in batches. Each is also a function of one series."""

from tsboot_ref.inference.statistics import Statistic, acf, as_statistic, ols, quantile, trend

__all__ = ["Statistic", "acf", "as_statistic", "ols", "quantile", "trend"]
