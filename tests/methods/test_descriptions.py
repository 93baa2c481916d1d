import dataclasses
import pickle

import numpy as np
import pytest

import tsboot_ref as tb
from tsboot_ref.methods.garch import clustered_noise

WRITTEN = {
    "iid": tb.IID(),
    "non-overlapping:12": tb.NonOverlapping(12),
    "moving:5": tb.Moving(5),
    "circular:auto": tb.Circular("auto"),
    "stationary:7.5": tb.Stationary(7.5),
    "stationary:8:no-wrap": tb.Stationary(8, wrap=False),
    "local:4:9": tb.Local(4, 9),
    "residual:moving:12": tb.Residual(tb.Trend(), tb.Moving(12)),
    "residual:ar12:uncentred:cholesky": tb.Residual(tb.Trend(12), tb.Cholesky(), center=False),
    "autoregressive:aic": tb.Autoregressive(),
    "autoregressive:2:normal": tb.Autoregressive(2, "normal"),
    "autoregressive:2:yule-walker:observed:stationary:4:no-wrap": tb.Autoregressive(
        2, tb.Stationary(4, False), "yule-walker", "observed"
    ),
    "arima:1,1,2:circular:3": tb.Arima((1, 1, 2), tb.Circular(3)),
    "cholesky:whitened": tb.Cholesky(draws="whitened"),
    "phase-scramble:keep-marginal": tb.PhaseScramble(True),
    "moving:8:shift": tb.Moving(8, shift=True),
    "seasonal:8:12": tb.Seasonal(8, 12),
    "tapered:8": tb.Tapered(8),
    "tapered:auto:hann": tb.Tapered("auto", "hann"),
    "tapered:3:1.0,2.5,1.0": tb.Tapered(3, np.array([1, 2.5, 1])),
    "wild": tb.Wild(),
    "wild:mammen": tb.Wild("mammen"),
    "wild:normal:8": tb.Wild("normal", 8),
    "dependent-wild:8": tb.DependentWild(8),
    "residual:wild:rademacher:auto": tb.Residual(tb.Trend(), tb.Wild(block_length="auto")),
    "autoregressive:bic:observed:wild": tb.Autoregressive("bic", tb.Wild()),
    "surrogate": tb.Surrogate(),
    "surrogate:aaft": tb.Surrogate("aaft"),
    "surrogate:iaaft:7": tb.Surrogate("iaaft", 7),
    "garch": tb.GarchFiltered(),
    "garch:2,0": tb.GarchFiltered(2, 0),
}


@pytest.mark.parametrize("text", WRITTEN)
def test_a_replicate_depends_only_on_the_seed_and_its_number(text):
    x = clustered_noise(240)
    many = tb.resample(x, text, reps=300, seed=1, workers=2)
    assert (tb.resample(x, text, reps=3, seed=1) == many[:3]).all()
    assert (tb.resample(x, text, reps=299, seed=1, workers=1) == many[:299]).all()


@pytest.mark.parametrize(("text", "method"), WRITTEN.items())
def test_text_and_object_are_two_forms_of_one_method(text, method):
    assert (tb.parse_method(text), method.spec) == (method, text)
    assert (
        eval(repr(method), {name: getattr(tb, name) for name in tb.__all__ if name[0].isupper()})
        == method
    )


def test_methods_are_frozen_comparable_and_picklable():
    with_arrays = [
        tb.Cholesky(np.eye(3)),
        tb.Cholesky(2 * np.eye(3)),
        tb.Residual([1, 2], tb.IID()),
    ]
    methods = [*WRITTEN.values(), tb.Circular(5), *with_arrays]
    copies = pickle.loads(pickle.dumps(methods))
    assert copies == methods
    assert len({*methods, *copies}) == len(methods)
    with pytest.raises(dataclasses.FrozenInstanceError):
        tb.Moving(5).block_length = 6


def test_a_method_keeps_its_own_copy_of_an_array():
    cov = np.eye(2)
    method = tb.Cholesky(cov)
    cov[0, 0] = 9
    assert method == tb.Cholesky(np.eye(2))


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: tb.Moving(0), "from 1 up"),
        (lambda: tb.Stationary(float("nan")), "from 1 up"),
        (lambda: tb.Circular(True), "from 1 up"),
        (lambda: tb.Circular(3.7), "whole number"),
        (lambda: tb.Stationary(3, wrap="no"), "True or False"),
        (lambda: tb.Local(3, -1), "locality"),
        (lambda: tb.Autoregressive(fit="olss"), "Did you mean 'ols'"),
        (lambda: tb.Autoregressive(innovations=tb.PhaseScramble()), "innovations"),
        (lambda: tb.Arima((1, 1)), "three numbers"),
        (lambda: tb.Residual(tb.Trend, tb.IID()), "brackets"),
        (lambda: tb.Residual(tb.Trend(), tb.Autoregressive()), "resampler"),
        (lambda: tb.Cholesky([[1, 0.5], [0.4, 1]]), "symmetric"),
        (lambda: tb.Cholesky(np.diag([1.0, -1, -2])), "2 negative eigenvalues"),
        (lambda: tb.parse_method("stationery:3"), "Did you mean 'stationary'"),
        (lambda: tb.Moving(3, shift="no"), "True or False"),
        (lambda: tb.parse_method("moving:3:shifted"), "Did you mean 'shift'"),
        (lambda: tb.Seasonal(3, 0), "period"),
        (lambda: tb.Wild("gaussian"), "rademacher, mammen, normal"),
        (lambda: tb.DependentWild(2.5), "whole number"),
        (lambda: tb.Tapered(4, [1, 2, 1]), "one weight for each place"),
        (lambda: tb.Tapered(2, "hann"), "some must be positive"),
        (lambda: tb.Tapered(2, [1, np.nan]), "finite"),
        (lambda: tb.Surrogate("iaaft", 0), "iterations"),
        (lambda: tb.GarchFiltered(0, 1), "p must be at least 1"),
        (lambda: tb.parse_method("garch:1"), "garch:P,Q"),
        (lambda: tb.parse_method("local:3"), "local:LENGTH:LOCALITY"),
    ],
)
def test_a_bad_description_names_its_cause(make, cause):
    with pytest.raises(tb.InputError, match=cause):
        make()
