"""What scripts use beside tsboot. Each Python expression is set beside the R one that it ports."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

import tsboot_ref as tb
from tsboot_ref import r

X = np.log(tb.datasets.load("lynx").to_numpy())
GAPPY = np.where(np.arange(114) % 50 == 7, np.nan, X)
PROBS = np.array([0, 0.025, 0.1, 0.25, 0.5, 0.525, 0.7, 0.975, 1])


def fitted(fit):
    return fit.order, fit.ar, fit.var_pred, fit.x_mean, fit.x_intercept, fit.aic, fit.resid


def resampled(n, pool):
    return r.sample(pool, n, replace=True)


PRELUDE = """x <- c(log(lynx)); gappy <- replace(x, c(8, 58, 108), NA)
fitted <- function(f) with(f, c(order, ar, var.pred, x.mean, sum(f$x.intercept), aic, resid))
resampled <- function(n, pool) sample(pool, n, TRUE)
"""
PORTS = {
    "runif(5, -1, 1:2)": lambda: r.runif(5, -1, [1, 2]),
    "runif(4, 1, 1:2)": lambda: r.runif(4, 1, [1, 2]),
    "rnorm(5, 1:3, c(2, 0))": lambda: r.rnorm(5, [1, 2, 3], [2, 0]),
    "rnorm(2, sd = 0)": lambda: r.rnorm(2, sd=0),
    "rexp(4, 3)": lambda: r.rexp(4, 3),
    "rpois(6, c(1, 40))": lambda: r.rpois(6, [1, 40]),
    "rgeom(6, 0.1)": lambda: r.rgeom(6, 0.1),
    "sample(x)": lambda: r.sample(X),
    "sample(7)": lambda: r.sample(7),
    "sample(-7, 3, TRUE)": lambda: r.sample([-7], 3, True),
    "sample(matrix(x, 57), 9)": lambda: r.sample(X.reshape(2, 57).T, 9),
    "sample(x, 200, TRUE)": lambda: r.sample(X, 200, replace=True),
    "sample(c(-1, 1), 20, TRUE, c(0.3, 0.7))": lambda: r.sample([-1, 1], 20, True, [0.3, 0.7]),
    "c(mean(x), mean(x, 0.1), mean(x, 0.5))": lambda: [r.mean(X, trim) for trim in (0, 0.1, 0.5)],
    "c(median(x), sd(x), var(x), sd(1))": lambda: [r.median(X), r.sd(X), r.var(X), r.sd(1)],
    "c(mean(gappy), sd(gappy, TRUE))": lambda: [r.mean(GAPPY), r.sd(GAPPY, na_rm=True)],
    "var(cbind(x, gappy^2), na.rm = TRUE)": lambda: r.var(np.c_[X, GAPPY**2], na_rm=True),
    "quantile(gappy, na.rm = TRUE)": lambda: r.quantile(GAPPY, na_rm=True),
    "quantile(c(1, 2, Inf), c(0.5, 0.75, 1))": lambda: r.quantile([1, 2, np.inf], [0.5, 0.75, 1]),
    "sapply(1:9, function(k) quantile(x[1:20], probs, type = k))": lambda: [
        r.quantile(X[:20], PROBS, type=k) for k in range(1, 10)
    ],
    "acf(x, plot = FALSE)$acf": lambda: r.acf(X, plot=False).acf,
    "acf(x, 500, 'covariance', FALSE, demean = FALSE)$acf": lambda: (
        r.acf(X, 500, "covariance", demean=False).acf
    ),
    "acf(x, 6, 'partial', FALSE)$acf": lambda: r.acf(X, 6, "partial").acf,
    "fitted(ar(x))": lambda: fitted(r.ar(X)),
    "fitted(ar(x[1:3]))": lambda: fitted(r.ar(X[:3])),
    "fitted(ar(rnorm(60)))": lambda: fitted(r.ar(r.rnorm(60))),
    "fitted(ar(x, FALSE, 3, demean = FALSE))": lambda: fitted(r.ar(X, False, 3, demean=False)),
    "ar(x)$partialacf": lambda: r.ar(X).partialacf,
    "fitted(ar(x, method = 'ols'))": lambda: fitted(r.ar(X, method="ols")),
    "fitted(ar.ols(x, FALSE, 12, demean = FALSE, intercept = TRUE))": lambda: fitted(
        r.ar_ols(X, False, 12, demean=False, intercept=True)
    ),
    "fitted(ar.ols(x, order.max = 5, intercept = FALSE))": lambda: fitted(
        r.ar_ols(X, order_max=5, intercept=False)
    ),
    "filter(x, c(0.5, -0.2), 'recursive', init = 1:2)": lambda: r.filter(
        X, [0.5, -0.2], "recursive", init=[1, 2]
    ),
    "filter(gappy, 0.5, 'recursive')": lambda: r.filter(GAPPY, 0.5, "recursive"),
    "filter(cbind(x, gappy), 1:4)": lambda: r.filter(np.c_[X, GAPPY], [1, 2, 3, 4]),
    "filter(x, 1:3, sides = 1, circular = TRUE)": lambda: r.filter(
        X, [1, 2, 3], sides=1, circular=True
    ),
    "arima.sim(list(), 5)": lambda: r.arima_sim({}, 5),
    "arima.sim(list(ar = 0.97), 9, sd = 2)": lambda: r.arima_sim({"ar": 0.97}, 9, sd=2),
    "arima.sim(list(ma = c(0.4, 0.2)), 9)": lambda: r.arima_sim({"ma": [0.4, 0.2]}, 9),
    "arima.sim(list(order = c(1, 2, 1), ar = 0.7, ma = -0.3), 9)": lambda: r.arima_sim(
        {"order": (1, 2, 1), "ar": 0.7, "ma": -0.3}, 9
    ),
    "arima.sim(list(ar = ar(x)$ar), 9, resampled, pool = x)": lambda: r.arima_sim(
        r.ar(X), 9, resampled, pool=X
    ),
    "arima.sim(list(ar = 0.5), 9, innov = x)": lambda: r.arima_sim({"ar": 0.5}, 9, innov=X),
    "arima.sim(list(ar = 0.5), 9, innov = sample(x))": lambda: r.arima_sim(
        {"ar": 0.5}, 9, innov=lambda: r.sample(X)
    ),
    "arima.sim(list(ar = 0.5), 9, n.start = 3, start.innov = x)": lambda: r.arima_sim(
        {"ar": 0.5}, 9, n_start=3, start_innov=X
    ),
}


@pytest.mark.r
def test_each_port_gives_rs_values_and_leaves_the_stream_where_r_does(in_r):
    calls = "\n,".join(f"{{set.seed(3); v <- {code}; c(length(v), v, runif(1))}}" for code in PORTS)
    answers = in_r(f"{PRELUDE} c({calls})", probs=PROBS)
    for code, port in PORTS.items():
        expected, answers = np.split(answers[1:], [int(answers[0]) + 1])
        r.set_seed(3)
        assert_allclose(r.c(port(), r.runif(1)), expected, rtol=1e-9, atol=1e-10, err_msg=code)


def test_fits_and_simulations_equal_what_r_4_2_printed():
    fit = r.ar(X)
    assert fit.order == 11
    assert_allclose([*fit.ar[:2], fit.var_pred], [1.138708613274, -0.508033377828, 0.252953944184])
    fit = r.ar_ols(X, aic=False, order_max=12, demean=False, intercept=True)
    assert_allclose([fit.x_intercept, fit.ar[0]], [2.773501784462, 1.065030980876])
    r.set_seed(1)
    assert_allclose(
        r.arima_sim({"ar": [0.5, -0.3]}, 3), [-0.480410709599, -2.752074705034, -0.106983221494]
    )


def test_a_sample_kind_stays_in_force_until_another_is_given():
    r.set_seed(1, sample_kind="Rounding")
    r.set_seed(1)
    assert_array_equal(r.sample(10, 3), [3, 4, 5])  # R 4.2.2
    r.set_seed(1, sample_kind="default")
    assert_array_equal(r.sample(10, 3), [9, 4, 7])


def test_a_saved_state_brings_the_same_draws_again():
    state = r.random_seed()
    first = r.rnorm(3)
    r.set_random_seed(state)
    assert_array_equal(r.rnorm(3), first)


@given(st.lists(st.floats(-0.3, 0.3), min_size=1, max_size=3))
def test_a_convolution_undoes_the_recursive_filter(ar):
    undone = r.filter(r.filter(X, ar, "recursive"), [1, *-np.array(ar)], sides=1)
    assert_allclose(undone[len(ar) :], X[len(ar) :])


def test_an_sd_inside_the_model_is_ignored_with_a_warning():
    with pytest.warns(tb.BootstrapWarning, match="Pass sd="):
        r.arima_sim({"ar": 0.5, "sd": 3}, 5)


def test_least_squares_stops_before_the_lags_outnumber_the_rows():
    with pytest.warns(tb.BootstrapWarning, match="only lower orders"):
        assert r.ar_ols(X[:10]).order <= 4


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: r.set_seed(1, kind="Wichmann-Hill"), "RNGkind"),
        (lambda: r.rnorm(3, sd=-1), "sd must not be negative"),
        (lambda: r.runif(3, 2, 1), "min must be at most max"),
        (lambda: r.rexp(3, 0), "rate must be positive"),
        (lambda: r.sample([1, 2], 3), "replace=True"),
        (lambda: r.sample([1, 2], prob=[1]), "one weight for each"),
        (lambda: r.sd(["a"]), "real numbers"),
        (lambda: r.quantile(GAPPY), "na_rm=True"),
        (lambda: r.quantile(X, 95), "from 0 to 1"),
        (lambda: r.ar(GAPPY), "finite"),
        (lambda: r.ar(X, order_max=114), "at most 113"),
        (lambda: r.ar(X, method="burg"), "yule-walker"),
        (lambda: r.ar_ols(X, False, 100), "Lower order_max"),
        (lambda: r.filter(X, [1, 2], "recursive", init=[1]), "filter's length"),
        (lambda: r.arima_sim({"ar": 1}, 5), "not stationary"),
        (lambda: r.arima_sim({"ar": 0.5, "order": (2, 0, 0)}, 5), r"order must be \(1, d, 0\)"),
        (lambda: r.arima_sim({"ar": 0.5}, 5, innov=[1]), "at least 5 values"),
        (lambda: r.arima_sim([0.5], 5), "must be a dict"),
    ],
)
def test_bad_input_is_refused_with_its_cause(call, cause):
    with pytest.raises(tb.InputError, match=cause):
        call()
