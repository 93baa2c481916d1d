import json
import pickle
import sys
import types
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import tsboot_ref as tb

pytestmark = pytest.mark.filterwarnings("ignore:the tapered", "ignore:the last")
NILE = tb.datasets.load("nile")
# What each method drew for seed 2024 in the first release. These are no evidence of correctness:
# they hold later releases to the promise that a seed gives the same resamples.
RELEASED = json.loads(Path(__file__).with_name("released_resamples.json").read_text())


@pytest.mark.parametrize("method", RELEASED)
def test_a_seed_still_gives_the_released_resamples(method):
    found = tb.resample(NILE, method, reps=3, seed=2024)[:, ::33]
    # An optimiser's answer moves a little between releases of statsmodels.
    np.testing.assert_allclose(found, RELEASED[method], rtol=1e-4 if "arima" in method else 1e-9)


@pytest.mark.parametrize("method", RELEASED)
def test_a_replicate_depends_only_on_the_seed_and_its_number(method):
    many = tb.resample(NILE, method, reps=6001, seed=5, workers=3)
    np.testing.assert_array_equal(tb.resample(NILE, method, reps=6001, seed=5, workers=1), many)
    np.testing.assert_array_equal(tb.resample(NILE, method, reps=33, seed=5), many[:33])
    few, more = (
        tb.bootstrap(NILE, "var", method, reps=r, seed=5, workers=w) for r, w in ((7, 1), (6001, 2))
    )
    np.testing.assert_array_equal(few.replicates, more.replicates[:7])
    np.testing.assert_allclose(more.replicates, many.var(axis=1, ddof=1), rtol=1e-9)


@pytest.mark.parametrize("seed", [None, np.random.default_rng(1)])
def test_the_result_records_a_seed_that_repeats_it(seed):
    first, second = (tb.bootstrap(NILE, "mean", tb.IID(), reps=9, seed=seed) for _ in range(2))
    again = tb.bootstrap(NILE, "mean", tb.IID(), reps=9, seed=first.seed)
    np.testing.assert_array_equal(again.replicates, first.replicates)
    assert first.seed != second.seed


def test_auto_is_settled_and_recorded():
    result = tb.bootstrap(NILE, "mean", tb.Stationary("auto"), reps=9)
    assert result.block_length == result.method.block_length == pytest.approx(12.333494, abs=0.01)


def test_a_results_figures_are_those_of_its_replicates():
    result = tb.bootstrap(NILE, "quantile:0.2,0.7", tb.Moving(9), reps=300, seed=1)
    result = pickle.loads(pickle.dumps(result))
    np.testing.assert_allclose(result.bias, result.replicates.mean(axis=0) - result.estimate)
    np.testing.assert_allclose(result.std_error, result.replicates.std(axis=0, ddof=1))
    np.testing.assert_allclose(result.cov, np.cov(result.replicates.T))
    np.testing.assert_array_equal(result.summary()["low"], result.conf_int()[0])
    assert result.plot("q0.7").axes[0].get_xlabel() == "q0.7"


def test_a_column_name_stays_text_in_a_notebook():
    table = pd.DataFrame({"<script>": NILE, "b": NILE[::-1].to_numpy()})
    assert "<script>" not in tb.bootstrap(table, "mean", tb.IID(), reps=99)._repr_html_()


def test_failed_replicates_are_counted_and_reported():
    def fussy(series):
        return 1 / int(series[0] > 900)

    with pytest.warns(tb.BootstrapWarning, match="failed.*ZeroDivisionError"):
        result = tb.bootstrap(NILE.to_numpy(), fussy, tb.IID(), reps=200, seed=1)
    assert result.failed == np.sum(tb.resample(NILE, tb.IID(), reps=200, seed=1)[:, 0] <= 900) > 0
    assert (result.reps, result.std_error, result.summary()["failed"].item()) == (
        200,
        0,
        result.failed,
    )


@pytest.mark.filterwarnings("ignore:the bca interval")
def test_neither_the_callers_array_nor_numpys_stream_changes():
    x, before = NILE.to_numpy().copy(), np.random.get_state()[1].copy()
    result = tb.bootstrap(x, lambda s: s.sort() or s[0], tb.Stationary(5), reps=50, seed=1)
    result.conf_int(0.5, "bca")
    np.testing.assert_array_equal(x, NILE)
    np.testing.assert_array_equal(result.sample.values, NILE)
    np.testing.assert_array_equal(np.random.get_state()[1], before)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"x": []}, "empty"),
        ({"x": [1.0]}, "at least 2"),
        ({"x": [3, 3, 3]}, "constant"),
        ({"x": [1, np.nan, 2]}, "position 1"),
        ({"x": np.ma.masked_equal([1, 0, 2], 0)}, "position 1"),
        ({"x": pd.Series([1, None, 2], dtype="Int64")}, "position 1"),
        ({"x": "data.csv"}, "read_series"),
        ({"x": [1j, 2j]}, "real numbers"),
        ({"x": pd.DataFrame({"when": pd.date_range("2020", periods=2), "y": [1, 2]})}, "'when'"),
        ({"x": np.ones((3, 2, 2))}, "shape"),
        ({"method": tb.Moving(200)}, "at most the series' length, 100; got 200"),
        ({"method": tb.Moving}, "such as Stationary"),
        ({"reps": 0}, "reps must be at least 1"),
        ({"reps": 2.5}, "whole number"),
        ({"length": 0}, "length"),
        ({"seed": -1}, "seed"),
        ({"seed": "1"}, "seed"),
        ({"workers": 0}, "workers"),
        ({"backend": "R "}, "Did you mean 'r'"),
        ({"backend": "arch", "method": tb.NonOverlapping(5)}, "arch has no such method"),
        ({"seed": tb.ArchSeed(1), "length": 7}, "series' length only"),
        ({"statistic": "maen"}, "Did you mean 'mean'"),
        ({"statistic": "quantile:2"}, "from 0 to 1"),
        ({"statistic": "ols"}, "two columns"),
        ({"statistic": lambda s: 1 / 0}, "ZeroDivisionError"),
        ({"statistic": lambda s: "high"}, "real numbers"),
        ({"statistic": np.unique}, "changed shape"),
        ({"statistic": lambda b: b.sum(), "vectorized": True}, "axis 1"),
        ({"statistic": "acf:" + ",".join(map(str, range(1, 99))), "reps": 10**9}, "TB of memory"),
    ],
)
def test_bad_input_gets_a_one_line_cause(changes, cause):
    with pytest.raises(tb.InputError, match=cause) as error:
        tb.bootstrap(**{"x": NILE, "statistic": "mean", "method": tb.IID(), "reps": 9} | changes)
    assert "\n" not in str(error.value)


def test_resamples_that_cannot_fit_are_refused_with_their_size():
    with pytest.raises(tb.InputError, match=r"80\.0 TB.*use bootstrap"):
        tb.resample(NILE, tb.IID(), reps=10**9, length=10**4)


@pytest.mark.parametrize(
    ("method", "cause"), [(tb.Moving("auto"), "give a number"), (tb.Cholesky(), "no indices")]
)
def test_indices_need_an_index_method_with_a_length(method, cause):
    with pytest.raises(tb.InputError, match=cause):
        tb.indices(10, method)


def test_a_series_is_read_while_another_thread_is_still_importing_pandas(monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", types.ModuleType("pandas"))
    assert tb.bootstrap([1, 2, 6], "mean", tb.IID(), seed=1).estimate == 3
