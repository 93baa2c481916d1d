"""`r.tsbootstrap`, `r.boot`, R's parallel streams and xts series, each beside live R."""

import pickle

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

import tsboot_ref as tb
from tsboot_ref import r

NILE = tb.datasets.load("nile")
X = NILE.to_numpy(float)
SMALL = np.log(X[:12])
STRATA = np.array([3, 1, 1, 3, 3, 1, 7, 1, 3, 3, 1, 3])

pytestmark = pytest.mark.filterwarnings("error")


def lag_one(v):
    return np.corrcoef(v[1:], v[:-1])[0, 1]


@pytest.mark.r
def test_tsbootstrap_gives_rs_resamples_replicates_and_stream(in_r):
    """Blocks of blocks, a statistic that draws, and default, fractional and extreme lengths."""
    cases = [("stationary", b) for b in (None, 1.01, 5, 99.5)]
    cases += [("block", b) for b in (None, 1, 7.9, 98)]
    calls = ", ".join(f"one('{kind}', {'NULL' if b is None else b})" for kind, b in cases)
    expected = in_r(
        f"""suppressMessages(library(tseries)); set.seed(1)
        one <- function(type, b) c(
          tsbootstrap(x, 3, b = b, type = type),
          unlist(tsbootstrap(x, 30, mean, b = b, type = type)[1:4]),
          unlist(tsbootstrap(x, 9, function(v) cor(v)[1, 2:3], m = 3, b = b, type = type)[1:4]),
          tsbootstrap(x, 9, function(v, k) v[k] + runif(1), b = b, type = type, k = 100)$statistic)
        c({calls}, .Random.seed)""",
        x=X,
    )
    found = []
    for kind, b in cases:
        found.append(r.tsbootstrap(X, 3, b=b, type=kind))
        means = r.tsbootstrap(NILE, 30, "mean", b=b, type=kind)
        lags = r.tsbootstrap(X, 9, lambda v: np.corrcoef(v.T)[0, 1:], m=3, b=b, type=kind)
        found += [
            [each.statistic, each.orig_statistic, each.bias, each.se] for each in (means, lags)
        ]
        drawing = r.tsbootstrap(X, 9, lambda v, k: v[k - 1] + r.runif(1), b=b, type=kind, k=100)
        found.append(drawing.statistic)
    assert_allclose(r.c(found, r.random_seed()), expected, rtol=1e-11, atol=1e-11)


def test_tsbootstrap_drops_axes_of_length_one_as_r_does():
    assert r.tsbootstrap(X).shape == (100,)
    assert r.tsbootstrap(X, 3).shape == (100, 3)
    one, two = r.tsbootstrap(X, 5, np.mean), r.tsbootstrap(X, 5, lambda v: v[:2])
    assert (one.statistic.shape, one.t.shape, np.ndim(one.se)) == ((5,), (5, 1), 0)
    assert (two.statistic.shape, two.se.shape) == ((5, 2), (2,))
    assert "919.35" in str(one)


@given(st.integers(2, 5), st.floats(1.1, 9), st.sampled_from(["stationary", "block"]))
def test_blocks_of_blocks_never_pair_values_that_were_not_neighbours(m, b, kind):
    steps = r.tsbootstrap(np.arange(20), 5, lambda rows: np.diff(rows), m=m, b=b, type=kind)
    assert (steps.t == -1).all()


@pytest.mark.r
@pytest.mark.parametrize("stratified", [False, True])
def test_boot_gives_rs_replicates_frequencies_and_stream(in_r, stratified):
    sims = ("ordinary", "balanced", "permutation")
    expected = in_r(
        f"""set.seed(1); s <- if ({str(stratified).upper()}) s else rep(1, 12)
        one <- function(sim) {{
          b <- boot(x, function(v, i, k) c(v[i[k]], rnorm(1)), 7, sim, strata = s, k = 2)
          f <- boot(x, function(v, f) sum(v * f), 7, sim, "f", s)
          c(b$t0, b$t, boot.array(b), boot.array(b, TRUE), f$t0, f$t) }}
        c(sapply(c{sims}, one),
          boot(x, function(v, i) v[i[3]] + runif(1), 7, strata = s, simple = TRUE)$t,
          boot(x, sd, 7, "parametric", ran.gen = function(v, a) rt(12, a), mle = 4)$t,
          .Random.seed)""",
        x=SMALL,
        s=STRATA,
    )
    strata, found = STRATA if stratified else None, []
    for sim in sims:
        b = r.boot(SMALL, lambda v, i, k: [v[i[k - 1]], r.rnorm(1)], 7, sim, strata=strata, k=2)
        f = r.boot(SMALL, lambda v, f: v @ f, 7, sim, "f", strata)
        found += [b.t0, b.t, r.boot_array(b), r.boot_array(b, True), f.t0, f.t]
    found.append(r.boot(SMALL, lambda v, i: v[i[2]] + r.runif(1), 7, strata=strata, simple=True).t)
    found.append(r.boot(SMALL, r.sd, 7, "parametric", ran_gen=lambda v, a: r.rt(12, a), mle=4).t)
    assert_allclose(r.c(found, r.random_seed()), expected, rtol=1e-12)


@pytest.mark.r
def test_weights_in_unequal_strata_are_rs_wrong_ones_with_a_warning(in_r):
    code = "set.seed(1); boot(x, function(v, w) sum(v * w), 7, stype = 'w', strata = s)$t"
    with pytest.warns(tb.BootstrapWarning, match="wrong stratum"):
        found = r.boot(SMALL, lambda v, w: v @ w, 7, stype="w", strata=STRATA)
    assert_allclose(found.t[:, 0], in_r(code, x=SMALL, s=STRATA), rtol=1e-12)


@pytest.mark.r
def test_bca_intervals_are_rs_for_every_source_of_influence_values_and_with_ties(in_r):
    expected = in_r(
        """set.seed(1); bca <- function(b, ...) boot.ci(b, c(0.8, 0.9), "bca", ...)$bca[, 4:5]
        b <- boot(x, function(v, i) c(var(v[i]), median(v[i])), 299)
        c(bca(b, index = 1), bca(b, index = 2), bca(b, index = 1, L = x - 7, h = log),
          bca(b, t0 = sqrt(b$t0[1]), t = sqrt(b$t[, 1])),
          bca(boot(x, function(v, i) sd(v[i]), 299, strata = s)),
          bca(boot(x, function(v, w) sum(w * v^2) / sum(w * v), 299, stype = "w")),
          bca(boot(x, function(v, i) sum(v[i] * sin(seq_along(i))), 299, "permutation")))""",
        x=SMALL,
        s=STRATA,
    )

    def bca(b, **arguments):
        return r.boot_ci(b, [0.8, 0.9], "bca", **arguments).bca

    b = r.boot(SMALL, lambda v, i: [r.var(v[i]), r.median(v[i])], 299)
    assert (b.t[:, 1] == b.t0[1]).sum() > 10
    found = [bca(b, index=1), bca(b, index=2), bca(b, index=1, L=SMALL - 7, h=np.log)]
    found.append(bca(b, t0=np.sqrt(b.t0[0]), t=np.sqrt(b.t[:, 0])))
    found.append(bca(r.boot(SMALL, lambda v, i: r.sd(v[i]), 299, strata=STRATA)))
    found.append(bca(r.boot(SMALL, lambda v, w: w @ v**2 / (w @ v), 299, stype="w")))
    sines = np.sin(np.arange(1, 13))
    found.append(bca(r.boot(SMALL, lambda v, i: v[i] @ sines[: len(i)], 299, "permutation")))
    assert_allclose(r.c(found), expected, rtol=1e-8)


def test_too_few_replicates_for_bca_are_refused_if_it_is_named_and_leave_it_out_if_not():
    b = r.boot(X, lambda v, i: v[i].mean(), 60)
    with pytest.raises(tb.InputError, match="Raise R, or pass L"):
        r.boot_ci(b, type="bca")
    with pytest.warns(tb.BootstrapWarning, match="BCa interval is left out"):
        found = r.boot_ci(b)
    assert found.bca is None
    assert found.percent[0] < 919.35 < found.percent[1]


def spoiling_mean(v, i):
    v["flow"] *= 2
    return v["flow"].iloc[i].mean() / 2


def test_boot_takes_a_table_with_text_that_the_statistic_cannot_spoil():
    """R 4.2.2 printed these means for the Nile."""
    table = pd.DataFrame({"flow": X, "river": "Nile"})
    b = pickle.loads(pickle.dumps(r.boot(table, spoiling_mean, 20)))
    assert_allclose(b.t[:3, 0], [950.54, 928.03, 911.54])
    assert_array_equal(table["flow"], X)
    assert str(b).startswith("ORDINARY NONPARAMETRIC BOOTSTRAP")


@pytest.mark.r
@pytest.mark.parametrize(
    ("parallel", "sizes"),
    [("multicore", [(20, 2), (7, 3), (2, 3), (1, 2), (5, 1)]), ("snow", [(7, 2), (4, 3)])],
)
def test_under_lecuyer_each_replicate_draws_from_the_stream_of_its_worker_in_r(
    in_r, parallel, sizes
):
    calls = ", ".join(f"one({reps}, {ncpus})" for reps, ncpus in sizes)
    expected = in_r(
        f"""set.seed(1, "L'Ecuyer-CMRG")
        one <- function(R, ncpus) tsboot(x, mean, R, 5, "fixed", parallel = "{parallel}",
          ncpus = ncpus, ran.gen = function(v, n, a) v + rnorm(n))$t
        c({calls}, boot(x, function(v, i) v[i[1]] + runif(1), 5, parallel = "{parallel}",
          ncpus = 2)$t, .Random.seed)""",
        x=X,
    )
    r.set_seed(1, "L'Ecuyer-CMRG")
    noisy = {"ran_gen": lambda v, n, a: v + r.rnorm(n), "parallel": parallel}
    found = [r.tsboot(X, np.mean, reps, 5, "fixed", ncpus=k, **noisy).t for reps, k in sizes]
    found.append(r.boot(X, lambda v, i: v[i[0]] + r.runif(1), 5, parallel=parallel, ncpus=2).t)
    assert_allclose(r.c(found, r.random_seed()), expected, rtol=1e-13)


@pytest.mark.r
def test_sorting_by_time_gives_rs_replicates_for_xts_and_warns_only_where_order_matters(in_r):
    expected = in_r(
        """set.seed(1); x <- xts::xts(x, as.Date("2000-01-01") + 0:99)
        lag_one <- function(v) { v <- as.numeric(v); cor(v[-1], v[-100]) }
        c(tsboot(x, lag_one, 20, 5, "fixed")$t,
          tsboot(x, function(v) mean(v) + runif(1), 20, 5, "geom")$t)""",
        x=X,
    )
    with pytest.warns(tb.BootstrapWarning, match=r"not a valid block bootstrap.*coredata"):
        ordered = r.tsboot(X, lag_one, 20, 5, "fixed", sort_by_time=True)
    unordered = r.tsboot(X, lambda v: v.mean() + r.runif(1), 20, 5, "geom", sort_by_time=True)
    assert_allclose(r.c(ordered.t, unordered.t), expected, rtol=1e-12)


def first(v, i):
    return v[i[0]]


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: r.tsbootstrap(X, b=1), "above 1 and below the series' length, 100"),
        (lambda: r.tsbootstrap(X, 2, np.mean, m=3, b=99, type="block"), "from 1 to 98"),
        (lambda: r.tsbootstrap([1, 2, 4]), "its default is 4.54"),
        (lambda: r.tsbootstrap(X, m=2), "needs a statistic"),
        (lambda: r.tsbootstrap(X, 2, np.mean, m=100), "m must be at most 99"),
        (lambda: r.tsbootstrap(X, 0), "nb must be at least 1"),
        (lambda: r.tsbootstrap([1, np.nan, 2, 3, 4, 5], b=2), "finite"),
        (lambda: r.tsbootstrap(np.ones((9, 2)), b=2), "tsbootstrap"),
        (lambda: r.tsbootstrap(X, type="blocks"), "Did you mean 'block'"),
        (lambda: r.boot(X, "mean", 9), "lambda v, i"),
        (lambda: r.boot(X, lambda v: 1, 9), "failed on the original"),
        (lambda: r.boot([], first, 9), "must hold observations"),
        (lambda: r.boot(X, first, 9, "antithetic"), "no antithetic"),
        (lambda: r.boot(X, first, 9, weights=X), "importance"),
        (lambda: r.boot(X, first, 9, strata=[1, 2]), "one label for each of 100"),
        (lambda: r.boot([1, 2], first, 9, strata=[1, np.nan]), "missing label"),
        (lambda: r.boot_array(r.boot(X, first, 9, simple=True)), "keeps no positions"),
    ],
)
def test_bad_input_is_refused_with_its_cause(call, cause):
    with pytest.raises(tb.InputError, match=cause):
        call()
