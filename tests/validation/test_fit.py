"""The `fit` check can fail, and an awkward series does not make it or any other check accuse."""

import numpy as np
import pytest

import tsboot_ref as tb
from tsboot_ref.data.sample import as_sample
from tsboot_ref.methods import arima, autoregressive, cholesky, trend
from tsboot_ref.validation.effort import EFFORTS
from tsboot_ref.validation.suite import run
from tsboot_ref.validation.suite.families import FAMILIES
from tsboot_ref.validation.suite.fit import fit
from tsboot_ref.validation.suite.references import Case, Peers

pytestmark = [pytest.mark.r, pytest.mark.filterwarnings("ignore")]
LIVE = Peers(1, EFFORTS["quick"], {}, required=("r",))
NILE = tb.datasets.load("nile").to_numpy()


def with_value(x, at, value):
    return np.where(np.arange(len(x)) == at, value, x)


def negated_ma(make):
    return lambda mean, ar, ma, *rest: make(mean, ar, -ma, *rest)


@pytest.mark.parametrize(
    ("family", "module", "name", "spoil", "quantity"),
    [
        ("ARIMA", arima, "Recursion", negated_ma, "MA coefficients"),
        (
            "Autoregressive, sieve",
            autoregressive,
            "best_order",
            lambda choose: lambda *given: min(choose(*given), 9),
            "order",
        ),
        (
            "Cholesky",
            cholesky,
            "tapered_autocovariances",
            lambda taper: lambda x: taper(x) * 0.99 ** np.arange(len(taper(x))),
            "covariance",
        ),
        (
            "Residual, blocks",
            trend,
            "_fit_lines",
            lambda fit_lines: lambda *given: fit_lines(*given) * 1.0001,
            "fitted values",
        ),
    ],
)
def test_a_wrong_fit_differs_from_rs_own(monkeypatch, family, module, name, spoil, quantity):
    monkeypatch.setattr(module, name, spoil(getattr(module, name)))
    cases = run.cases_of([each for each in FAMILIES if each.label == family], None, [])
    found = [finding for case, _ in cases for finding in fit(case, LIVE)]
    assert ("r", quantity) in {(f.reference, f.quantity) for f in found if f.outcome == "differ"}


def test_on_a_users_series_a_wrong_sign_is_not_taken_for_another_peak(monkeypatch):
    monkeypatch.setattr(arima, "Recursion", negated_ma(arima.Recursion))
    case = Case("ARIMA", "the series", as_sample(NILE), tb.Arima((0, 1, 1)), bundled=False)
    assert "differ" in {finding.outcome for finding in fit(case, LIVE)}


@pytest.mark.parametrize(
    ("x", "method", "reason"),
    [
        (NILE * 1e8, "phase-scramble", None),
        (with_value(np.random.default_rng(5).normal(size=100), 40, 1000), "arima", "position 40"),
        (with_value(np.random.default_rng(0).normal(size=60), 0, 1e12), "autoregressive", "round"),
    ],
    ids=["far from unit scale", "an outlier", "a value of 1e12"],
)
def test_an_extreme_series_agrees_or_is_skipped_with_the_reason(monkeypatch, x, method, reason):
    monkeypatch.setattr(run.CoverageComparison, "tasks", lambda *_: [])
    monkeypatch.setattr(run.CoverageComparison, "measured", lambda *_: [])
    found = tb.validate(x, methods=[method], effort="quick", require_r=True)
    assert found.outcome == "agree", found
    assert all(reason in f.message for f in found.findings if f.outcome == "skipped")
