"""The tests whose statistics and p-values get bootstrapped."""

import itertools
from typing import Any

import numpy as np
from scipy import special

from tsboot_ref.r.base.autocorrelation import acf
from tsboot_ref.r.base.structures import na_omit, na_pass
from tsboot_ref.r.base.summaries import cor, ecdf
from tsboot_ref.r.base.table import call, option, provides, require
from tsboot_ref.r.values import array, doubles, fields


def htest(name: str, statistic: Any, p_value: Any, df: Any = None, **more: Any) -> Any:
    more |= {} if p_value is None else {"p_value": p_value}
    parameter = None if df is None else array(df, ["df"])
    return fields(["htest"], statistic=array(statistic, [name]), parameter=parameter, **more)


def _p_value(below: Any, above: Any, alternative: Any) -> Any:
    side = option(alternative, "two.sided", "less", "greater")
    return {
        "less": below,
        "greater": above,
        "two.sided": np.minimum(2 * np.minimum(below, above), 1),
    }[side]


def _student(ratio: Any, df: Any, alternative: Any) -> Any:
    return _p_value(special.stdtr(df, ratio), special.stdtr(df, -ratio), alternative)


@provides("Box.test")
def Box_test(x: Any, lag: Any = 1, type: Any = "Box-Pierce", fitdf: Any = 0) -> Any:
    squares, n = (
        doubles(acf(x, lag, na_action=na_pass)["acf"])[1:] ** 2,
        np.sum(~np.isnan(doubles(x))),
    )
    if option(type, "Box-Pierce", "Ljung-Box") == "Ljung-Box":
        squares = squares * (n + 2) / (n - np.arange(1, len(squares) + 1))
    statistic = n * squares.sum()
    return htest("X-squared", statistic, 1 - special.chdtr(lag - fitdf, statistic), lag - fitdf)


@provides()
def t_test(
    x: Any,
    y: Any = None,
    alternative: Any = "two.sided",
    mu: Any = 0,
    paired: Any = False,
    var_equal: Any = False,
    conf_level: Any = 0.95,
) -> Any:
    given = [doubles(x) - doubles(y)] if paired else [x] if y is None else [x, y]
    samples = [doubles(na_omit(doubles(sample))) for sample in given]
    sizes, means, variances = (
        np.array(list(map(f, samples))) for f in (len, np.mean, lambda v: v.var(ddof=1))
    )
    if var_equal:
        variances[:] = np.average(variances, weights=sizes - 1)
    shares = variances / sizes
    df = np.sum(sizes - 1) if var_equal else shares.sum() ** 2 / np.sum(shares**2 / (sizes - 1))
    error, centre = np.sqrt(shares.sum()), means[0] - means[1:].sum()
    ratio, side = (centre - mu) / error, option(alternative, "two.sided", "less", "greater")
    margin = error * special.stdtrit(
        df, (1 + conf_level) / 2 if side == "two.sided" else conf_level
    )
    ends = [
        -np.inf if side == "less" else centre - margin,
        np.inf if side == "greater" else centre + margin,
    ]
    return htest(
        "t", ratio, _student(ratio, df, side), df, conf_int=ends, estimate=means, stderr=error
    )


def kendall_score(x: Any, y: Any) -> tuple[float, float]:
    """Concordant less discordant pairs, and that score's variance under independence, with ties."""
    n, score = len(x), np.sum(np.sign(x[:, None] - x) * np.sign(y[:, None] - y)) / 2
    ties = [np.unique(values, return_counts=True)[1].astype(float) for values in (x, y)]
    pairs, triples, spread = (
        [np.sum(t * (t - 1) * factor(t)) for t in ties]
        for factor in (np.ones_like, lambda t: t - 2, lambda t: 2 * t + 5)
    )
    variance = (n * (n - 1) * (2 * n + 5) - sum(spread)) / 18 + np.prod(pairs) / (2 * n * (n - 1))
    return score, variance + np.prod(triples) / (9 * n * (n - 1) * (n - 2))


@provides()
def cor_test(
    x: Any,
    y: Any,
    alternative: Any = "two.sided",
    method: Any = "pearson",
    exact: Any = None,
    conf_level: Any = 0.95,
) -> Any:
    x, y = np.asarray(na_omit(np.column_stack([doubles(x), doubles(y)]))).T
    method, n = option(method, "pearson", "kendall", "spearman"), len(x)
    estimate, untied = cor(x, y, method=method), len(set(x)) == len(set(y)) == n
    ratio = estimate * np.sqrt((n - 2) / (1 - estimate**2))
    if method == "pearson":
        margin = special.ndtri((1 + conf_level) / 2) / np.sqrt(n - 3)
        ends = np.tanh(np.arctanh(estimate) + np.array([-margin, margin]))
        return htest(
            "t",
            ratio,
            _student(ratio, n - 2, alternative),
            n - 2,
            estimate=array(estimate, ["cor"]),
            conf_int=ends,
        )
    if method == "spearman":
        # Without ties R sums a series for its p-value, which is not offered: it is left out.
        p_value = None if untied and exact is not np.False_ else _student(ratio, n - 2, alternative)
        return htest(
            "S", (n**3 - n) * (1 - estimate) / 6, p_value, estimate=array(estimate, ["rho"])
        )
    score, variance = kendall_score(x, y)
    name, statistic = "z", score / np.sqrt(variance)
    below, above = special.ndtr(statistic), special.ndtr(-statistic)
    if untied and (n < 50 if exact is None else exact):
        *_, law = itertools.accumulate((np.full(k, 1 / k) for k in range(1, n + 1)), np.convolve)
        name, statistic = "T", round((score + n * (n - 1) / 2) / 2)
        below, above = law[: statistic + 1].sum(), law[statistic:].sum()
    return htest(
        name, statistic, _p_value(below, above, alternative), estimate=array(estimate, ["tau"])
    )


@provides()
def var_test(x: Any, y: Any, ratio: Any = 1, alternative: Any = "two.sided") -> Any:
    first, second = doubles(x), doubles(y)
    estimate = first.var(ddof=1) / second.var(ddof=1)
    below = special.fdtr(len(first) - 1, len(second) - 1, estimate / ratio)
    return htest("F", estimate / ratio, _p_value(below, 1 - below, alternative), estimate=estimate)


@provides()
def wilcox_test(
    x: Any, y: Any, alternative: Any = "two.sided", *, exact: Any = None, correct: Any = True
) -> Any:
    from scipy.stats import mannwhitneyu

    first, second = doubles(x), doubles(y)
    small = max(len(first), len(second)) < 50 if exact is None else exact
    untied = len({*first, *second}) == len(first) + len(second)
    side = option(alternative, "two.sided", "less", "greater").replace(".", "-")
    found = mannwhitneyu(
        first, second, bool(correct), side, method="exact" if small and untied else "asymptotic"
    )
    return htest("W", found.statistic, found.pvalue)


@provides()
def ks_test(x: Any, y: Any, *args: Any, **kwargs: Any) -> Any:
    """The p-value is left out."""
    values = np.sort(doubles(x))
    if callable(y) or isinstance(y, str):
        gaps = doubles(call(y, values, *args, **kwargs)) - np.arange(len(values)) / len(values)
        return htest("D", max(gaps.max(), 1 / len(values) - gaps.min()), None)
    both = np.append(values, doubles(y))
    return htest("D", np.abs(ecdf(x)(both) - ecdf(y)(both)).max(), None)


@provides("tseries::runs.test")
def runs_test(x: Any, alternative: Any = "two.sided") -> Any:
    values = doubles(x)
    n, pairs = len(values), 2 * np.sum(values == values[0]) * np.sum(values != values[0])
    z = (np.count_nonzero(np.diff(values)) - pairs / n) / np.sqrt(
        pairs * (pairs - n) / (n**2 * (n - 1))
    )
    return htest("Standard Normal", z, _p_value(special.ndtr(z), special.ndtr(-z), alternative))


@provides("tseries::jarque.bera.test")
def jarque_bera_test(x: Any) -> Any:
    scores = (doubles(x) - doubles(x).mean()) / doubles(x).std()
    statistic = len(scores) * (np.mean(scores**3) ** 2 / 6 + (np.mean(scores**4) - 3) ** 2 / 24)
    return htest("X-squared", statistic, 1 - special.chdtr(2, statistic), 2)


@provides("tseries::adf.test")
def adf_test(x: Any, alternative: Any = "stationary", k: Any = None) -> Any:
    """The p-value, which R reads from a table, is left out."""
    from statsmodels.tsa.stattools import adfuller

    lags = int((len(doubles(x)) - 1) ** (1 / 3) if k is None else k)
    statistic = adfuller(doubles(x), lags, "ct", autolag=None)[0]
    return fields(["htest"], statistic=array(statistic, ["Dickey-Fuller"]), parameter=lags)


def kpss_statistic(errors: Any, lags: int) -> float:
    n = len(errors)
    products = np.correlate(errors, errors, "full")[n - 1 - lags : n + lags]
    return float(np.sum(np.cumsum(errors) ** 2) / (n * products @ np.bartlett(2 * lags + 3)[1:-1]))


@provides("tseries::kpss.test")
def kpss_test(x: Any, null: Any = "Level", lshort: Any = True) -> Any:
    """The p-value, which R reads from a table, is left out."""
    from scipy.signal import detrend

    kind = option(null, "Level", "Trend")
    errors = detrend(doubles(x), type="constant" if kind == "Level" else "linear")
    lags = int((4 if lshort else 12) * (len(errors) / 100) ** 0.25)
    statistic = kpss_statistic(errors, lags)
    return fields(["htest"], statistic=array(statistic, [f"KPSS {kind}"]), parameter=lags)


@provides("Kendall::Kendall", inexact="single precision")
def Kendall(x: Any, y: Any) -> Any:
    """The p-value `sl`, for which the package has its own approximations, is left out."""
    require(not np.isnan([*doubles(x), *doubles(y)]).any(), "Kendall's tau with missing values")
    score, variance = kendall_score(doubles(x), doubles(y))
    tau = np.float32(cor(doubles(x), doubles(y), method="kendall"))
    return fields(["Kendall"], tau=tau, S=score, varS=np.float32(variance))


@provides("Kendall::MannKendall", inexact="single precision")
def MannKendall(x: Any) -> Any:
    return Kendall(np.arange(len(doubles(x))), x)


@provides("trend::mk.test")
def mk_test(x: Any, alternative: Any = "two.sided", continuity: Any = True) -> Any:
    time = np.arange(len(doubles(x)))
    score, variance = kendall_score(time, doubles(x))
    z = (score - np.sign(score) * bool(continuity)) / np.sqrt(variance)
    estimates = array(
        [score, variance, cor(time, doubles(x), method="kendall")], ["S", "varS", "tau"]
    )
    return htest(
        "z", z, _p_value(special.ndtr(z), special.ndtr(-z), alternative), estimates=estimates
    )


@provides("trend::sens.slope")
def sens_slope(x: Any) -> Any:
    values, test = doubles(x), mk_test(x)
    earlier, later = np.triu_indices(len(values), 1)
    slope = np.median((values[later] - values[earlier]) / (later - earlier))
    return htest("z", test["statistic"], test["p.value"], estimates=array(slope, ["Sen's slope"]))


@provides()
def chisq_test(x: Any, *, correct: Any = True) -> Any:
    from scipy.stats import chi2_contingency, chisquare

    counts = np.asarray(x, dtype=float).squeeze()
    found = chi2_contingency(counts, bool(correct)) if counts.ndim == 2 else chisquare(counts)
    return htest("X-squared", found.statistic, found.pvalue)
