"""Vector autoregressions against statsmodels, and GARCH against arch."""

import numpy as np
import pytest
from arch import arch_model
from statsmodels.tsa.api import VAR
from statsmodels.tsa.ar_model import ar_select_order

import tsboot_ref as tb
from tsboot_ref.methods.probing import noise, table
from tsboot_ref.studies import Garch

RETURNS = Garch(alpha=0.15, beta=0.7, mean=0.3).simulate(800, 1, np.random.default_rng(1))[0]


def innovations_of(resamples, fit):
    lags = enumerate(fit.coefs, 1)
    predicted = sum(resamples[:, fit.k_ar - lag : -lag] @ matrix.T for lag, matrix in lags)
    return resamples[:, fit.k_ar :] - fit.intercept - predicted


@pytest.mark.parametrize("start", ["burn-in", "observed"])
@pytest.mark.parametrize(("columns", "order"), [(2, 1), (3, 2), (4, 3), (5, 1), (9, 2)])
def test_var_resamples_follow_statsmodels_fit_with_whole_rows_of_residuals(columns, order, start):
    x = table(150, columns)
    fit = VAR(x).fit(order)
    drawn = tb.resample(x, tb.Autoregressive(order, start=start), reps=7, seed=1, length=40)
    rows = innovations_of(drawn, fit).reshape(-1, 1, columns)
    assert np.abs(rows - fit.resid).max(axis=2).min(axis=1).max() < 1e-7
    assert (drawn[:, :order] == x[:order]).all() == (start == "observed")


def test_the_var_law_is_statsmodels_stationary_one():
    x = table(150, 3)
    fit = VAR(x).fit(2)
    gamma = np.array([np.diag(matrix) for matrix in fit.acf(19)]) * fit.df_resid / fit.nobs
    variance = (2 * (20 - np.arange(20)) @ gamma - 20 * gamma[0]) / 20**2
    law = tb.exact(x, "ar:2", length=20)
    assert np.allclose(law.mean, fit.mean()) and np.allclose(law.variance, variance)


@pytest.mark.parametrize(
    "draws",
    [
        "moving:5",
        "moving:5:shift",
        "seasonal:4:3",
        "stationary:5",
        "stationary:5:no-wrap",
        "wild:mammen:4",
    ],
)
def test_the_var_law_holds_for_innovations_in_which_one_column_leads_the_other(draws):
    series, method = noise(43), f"ar:1:{draws}"
    x = np.column_stack([series[3:], series[:-3] + noise(40, 1, ())])
    law, drawn = (
        tb.exact(x, method, length=12),
        tb.resample(x, method, reps=40_000, seed=1, length=12),
    )
    means = drawn.mean(axis=1)
    centred = drawn - means[:, None]
    for each, expected in (
        (means, law.mean),
        ((means - law.mean) ** 2, law.variance),
        ((centred[:, 3:] * centred[:, :-3]).sum(axis=1) / 12, law.autocovariance(3)),
    ):
        assert (abs(each.mean(axis=0) - expected) < 4 * each.std(axis=0) / np.sqrt(len(each))).all()


def test_bic_chooses_statsmodels_order_which_is_not_always_aics():
    chosen = []
    for candidate in range(8):
        x, columns = noise(100, candidate, ma=0.5), table(100, 2, candidate)
        for name in ("aic", "bic"):
            one, two = (tb.bootstrap(v, "mean", f"ar:{name}", reps=2).method for v in (x, columns))
            assert one.order == len(ar_select_order(x, 20, name).ar_lags)
            assert two.order == VAR(columns).select_order(12).selected_orders[name]
            chosen.append(one.order)
    assert chosen[::2] != chosen[1::2]


@pytest.mark.parametrize(
    ("x", "method", "cause"),
    [
        (table(60, 2) * 1.1 ** np.arange(60)[:, None], "ar:1", "explosive or has a unit root"),
        (table(60, 2) @ [[1, 0, 1], [0, 1, 2]], "ar:aic", "column 2 .* combination"),
        (table(20, 3), "ar:5", "at most 4 for 20 observations of 3 columns"),
        (table(12, 11), "ar:bic", "Use fewer columns"),
        (RETURNS[:30], "garch", "at least 40 observations"),
        (RETURNS[:200] * 1.05 ** np.arange(200), "garch", "GARCH fit failed: .* explosive"),
        (RETURNS[:300] * (np.arange(300) < 20), "garch", "GARCH fit failed: .* collapses"),
        (table(60, 2), "garch", "one series"),
    ],
)
def test_a_model_that_cannot_be_fitted_is_refused_with_its_cause(x, method, cause):
    with pytest.raises(tb.InputError, match=cause):
        tb.resample(x, method)


@pytest.mark.parametrize(("p", "q"), [(1, 1), (2, 0), (2, 1), (1, 2)])
def test_garch_resamples_are_archs_simulation_from_archs_fit(p, q):
    fit = arch_model(RETURNS, p=p, q=q).fit(disp="off", tol=1e-10)
    pool = (fit.std_resid - fit.std_resid.mean()) / fit.std_resid.std()
    (picks,) = tb.indices(800, tb.IID(), reps=1, seed=1)
    mean, *parameters = fit.params
    path = fit.model.volatility.simulate(parameters, 800, lambda _: pool[picks], 0, RETURNS.var())
    drawn = tb.resample(RETURNS, tb.GarchFiltered(p, q), reps=1, seed=1)
    assert np.allclose(drawn[0], mean + path[0], atol=0.01)  # the margin for two optimisers


def test_garch_resamples_do_not_depend_on_the_unit():
    drawn = tb.resample(RETURNS, "garch", reps=3, seed=1)
    assert np.allclose(1e4 * tb.resample(RETURNS / 1e4, "garch", reps=3, seed=1), drawn, atol=1e-5)


def test_garch_resamples_have_the_variance_of_their_exact_law():
    drawn = tb.resample(RETURNS, "garch", reps=20_000, seed=1, length=30)
    variances, expected = drawn.var(axis=1), tb.exact(RETURNS, "garch", length=30).autocovariance(0)
    assert abs(variances.mean() - expected) < 4 * variances.std() / np.sqrt(len(drawn))


def test_garch_is_silent_on_plain_noise_and_warns_of_prices(recwarn):
    for x in np.random.default_rng(1).normal(size=(10, 500)):
        assert tb.resample(x, "garch", reps=200, seed=1).var() == pytest.approx(x.var(), rel=0.3)
    assert not recwarn
    with pytest.warns(tb.BootstrapWarning, match="returns, not prices"):
        tb.resample(100 + np.cumsum(RETURNS - 0.3), "garch", reps=1)
