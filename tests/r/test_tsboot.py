"""`r.tsboot`. Expected values come from live R, from R 4.2.2's output, or from a publication."""

import pickle
import subprocess

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy.stats import norm

import tsboot_ref as tb
from tsboot_ref import r

LYNX = np.log(tb.datasets.load("lynx"))
X = LYNX.to_numpy()
BLOCKS = {"R": 5, "l": 4, "sim": "fixed"}


@pytest.mark.parametrize("statistic", [np.mean, "mean", r.mean])
@pytest.mark.parametrize(
    ("arguments", "printed_by_r"),
    [
        ({"l": 20, "sim": "geom"}, [6.74493063478, 6.86693353769, 6.48291694876]),
        ({"l": 20, "sim": "fixed"}, [6.56677472774, 6.89949902946, 6.61988311293]),
        (
            {"l": 20, "sim": "fixed", "endcorr": False},
            [6.51009788695, 6.93838092594, 6.62126619466],
        ),
        ({"l": 7.5, "sim": "geom", "n_sim": 200}, [6.75692088748, 6.76461716392, 6.88419392377]),
    ],
)
def test_block_replicates_after_seed_1_are_rs(statistic, arguments, printed_by_r):
    b = r.tsboot(LYNX, statistic, R=3, **arguments)
    assert (b.t0.shape, b.t.shape) == ((1,), (3, 1))
    assert_allclose(b.t[:, 0], printed_by_r, rtol=1e-11)


def test_scrambling_and_the_old_sample_kind_give_rs_replicates():
    scrambled = r.tsboot(X, max, R=3, sim="scramble")
    assert_allclose(scrambled.t[:, 0], [9.60926563097, 10.03021682651, 9.29730409339], rtol=1e-11)
    r.set_seed(1, sample_kind="Rounding")
    old = r.tsboot(X, np.mean, R=3, l=20, sim="fixed")
    assert_allclose(old.t[:, 0], [6.819644334, 6.861097128, 6.739062163], rtol=1e-9)


@pytest.mark.r
def test_the_five_lynx_calls_of_tsboots_help_page_equal_rs_on_one_stream(in_r):
    expected = in_r(
        """set.seed(7); example("tsboot", "boot", echo = FALSE)
        c(lynx.1$t, lynx.2$t, lynx.3$t, lynx.1b$t, lynx.2b$t, runif(1))"""
    )

    def summary(series):
        return r.ar(series, order_max=25).order, series.mean(), series

    def simulated(residuals, n_sim, fit):
        return fit.x_mean + r.arima_sim(fit, n_sim, lambda n: r.sample(residuals, n, replace=True))

    def blackened(residuals, n_sim, fit):
        return fit.x_mean + r.arima_sim(fit, n_sim, innov=residuals)

    fit = r.ar(X)
    residuals = fit.resid[fit.order :] - fit.resid[fit.order :].mean()
    from_model = {"n_sim": 114, "orig_t": False, "ran_args": fit}
    r.set_seed(7)
    results = [
        r.tsboot(X, summary, 99, 20, "geom"),
        r.tsboot(X, summary, 99, 20, "fixed"),
        r.tsboot(residuals, summary, 99, sim="model", ran_gen=simulated, **from_model),
        r.tsboot(residuals, summary, 99, 20, "fixed", ran_gen=blackened, **from_model),
        r.tsboot(residuals, summary, 99, 20, "geom", ran_gen=blackened, **from_model),
    ]
    assert_allclose(r.c([b.t for b in results], r.runif(1)), expected, rtol=1e-9)


def test_a_cell_of_chandy_schifano_and_yan_2024_replays_digit_for_digit():
    """The mean of an AR(1) with coefficient 0.4, n = 100, l = 5: 10,000 series."""
    normal = percentile = 0
    z = norm.ppf(0.975)
    for seed in range(1, 101):
        r.set_seed(seed)
        series = (r.arima_sim({"ar": 0.4}, 100) * np.sqrt(1 - 0.4**2) for _ in range(100))
        results = [r.tsboot(x, np.mean, R=1000, l=5, sim="fixed") for x in series]
        t0, t = np.hstack([b.t0 for b in results]), np.hstack([b.t for b in results])
        low, high = np.quantile(t, [0.025, 0.975], axis=0)
        normal += np.sum(np.abs(t0) < z * t.std(axis=0, ddof=1))
        percentile += np.sum((low < 0) & (high > 0))
    assert (normal, percentile) == (9022, 8995)


@pytest.mark.r
@pytest.mark.parametrize("orig_t", [True, False])
def test_the_table_of_bias_and_standard_error_is_printed_as_r_prints_it(orig_t):
    ports = {
        "mean": np.mean,
        "function(x) c(mean(x), 1e4 * var(x), NA)": lambda x: [x.mean(), 1e4 * r.var(x), np.nan],
        "function(x) c(1e-9 * mean(x), 1e9 * sd(x))": lambda x: [1e-9 * x.mean(), 1e9 * r.sd(x)],
        "function(x) round(x[1:11])": lambda x: x[:11].round(),
    }
    code = "".join(
        f"print(boot::tsboot(log(lynx), {source}, 16, 5, 'geom', orig.t = {int(orig_t)}));"
        for source in ports
    )
    printed = subprocess.check_output(["Rscript", "-e", f"set.seed(1); {code}"], text=True)
    tables = [part.split("\n\n")[0].strip() for part in printed.split("Statistics :")[1:]]
    ours = [str(r.tsboot(X, port, 16, 5, "geom", orig_t=orig_t)) for port in ports.values()]
    assert [text.split("Statistics :")[1].strip() for text in ours] == tables
    assert ours[0].startswith("STATIONARY BOOTSTRAP FOR TIME SERIES")


@given(st.data())
def test_boot_array_gives_the_positions_that_the_statistic_saw(data):
    n = data.draw(st.integers(2, 30))
    b = r.tsboot(
        np.arange(1, n + 1),
        lambda x: x + 0 * r.runif(1),  # R's boot.array goes astray when the statistic draws
        R=data.draw(st.integers(1, 5)),
        l=data.draw(st.integers(1, n)),
        sim=data.draw(st.sampled_from(["fixed", "geom"])),
        n_sim=data.draw(st.integers(1, 70)),
    )
    assert_array_equal(r.boot_array(b, indices=True), b.t)


def test_a_data_frame_keeps_its_rows_together_whatever_its_columns_hold():
    days = pd.date_range("2020-01-01", periods=12)
    frame = pd.DataFrame({"day": days, "name": list("abcdefghijkl"), "number": range(1, 13)})

    def numbers(d):
        assert list(d.index) == list(range(len(d)))
        assert_array_equal(d["day"].dt.day, d["number"])
        return [ord(name) - ord("a") + 1 for name in d["name"]]

    b = r.tsboot(frame, numbers, n_sim=20, **BLOCKS)
    assert_array_equal(b.t, r.boot_array(b))


def test_a_series_reaches_the_statistic_as_a_series_and_further_arguments_follow_it():
    b = r.tsboot(LYNX, lambda x, year, times: times * x.loc[year], year=1822, times=2, **BLOCKS)
    assert_allclose(b.t[:, 0], 2 * X[r.boot_array(b)[:, 1] - 1])


def test_a_function_that_changes_its_input_harms_neither_the_data_nor_later_replicates():
    def spoil(x, *_):
        x += 1
        return x

    data = X.copy()
    b = r.tsboot(data, lambda x: spoil(x)[0], R=3, ran_gen=spoil)
    assert_array_equal(data, X)
    assert_allclose(b.t[:, 0], X[0] + 2)


def test_a_lone_nan_fills_its_row_even_when_it_comes_first():
    answers = iter([np.nan, [1, 2], np.nan])
    b = r.tsboot(X, lambda x: next(answers), 3, 4, "fixed", orig_t=False)
    assert_array_equal(b.t, [[np.nan] * 2, [1, 2], [np.nan] * 2])


def test_missing_values_are_resampled_with_a_warning():
    gappy = np.append(X, np.nan)
    with pytest.warns(tb.BootstrapWarning, match="1 of its values are missing"):
        b = r.tsboot(gappy, r.mean, na_rm=True, **BLOCKS)
    assert_allclose(b.t[:, 0], np.nanmean(gappy[r.boot_array(b) - 1], axis=1))


def test_rs_default_sim_without_a_generator_warns_and_repeats_the_original():
    with pytest.warns(tb.BootstrapWarning, match='no ran_gen.*sim="fixed"'):
        b = r.tsboot(X, np.mean, R=4, l=20)
    assert_array_equal(b.t, np.full((4, 1), X.mean()))
    with pytest.raises(tb.InputError, match="draws no positions"):
        r.boot_array(b)


def test_a_result_keeps_its_call_and_seed_and_can_be_pickled():
    b = pickle.loads(pickle.dumps(r.tsboot(X, np.mean, **BLOCKS)))
    r.set_random_seed(b.seed)
    assert_array_equal(r.tsboot(b.data, b.statistic, b.R, b.l, b.sim, n_sim=b.n_sim).t, b.t)


def test_the_plot_shows_every_replicate_of_the_chosen_statistic():
    b = r.tsboot(X, lambda x: [x.mean(), x.std()], **BLOCKS)
    histogram, qq = b.plot(index=2).axes
    assert histogram.get_xlabel() == "t2*"
    assert_array_equal(qq.lines[-1].get_ydata(), np.sort(b.t[:, 1]))


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"l": 3.7}, "whole number.*Round l"),
        ({"l": None}, "needs a block length"),
        ({"l": 115}, "114; got 115"),
        ({"l": 0.5, "sim": "geom"}, "from 1"),
        ({"R": 0}, "R must be at least 1"),
        ({"R": 10**9, "n_sim": 10**6}, "memory"),
        ({"n_sim": 2.5}, "n_sim must be a whole number"),
        ({"sim": "geometric"}, "Did you mean 'geom'"),
        ({"parallel": True}, "multicore"),
        ({"endcorr": "FALSE"}, "True or False"),
        ({"tseries": []}, "empty"),
        ({"tseries": [1]}, "1 observation"),
        ({"tseries": 3}, "shape"),
        ({"tseries": list("abcde")}, "real numbers"),
        ({"tseries": [1, 2, 3, np.nan], "statistic": "mean"}, "finite"),
        ({"tseries": np.c_[X, X], "sim": "scramble"}, "one series"),
        ({"statistic": "mean", "seed": 1}, "no further arguments; got seed"),
        ({"statistic": lambda x: 1 / 0}, "original series: ZeroDivisionError"),
        ({"statistic": lambda x: x[x > 7]}, "changed length"),
        ({"statistic": lambda x: None}, "real numbers; got None"),
        ({"statistic": lambda x: []}, "no values"),
        ({"ran_gen": "arima"}, "must be a function"),
        ({"ran_gen": lambda x: x}, "ran_gen failed on replicate 1: TypeError"),
        ({"ran_gen": lambda *_: None}, "returned None"),
    ],
)
def test_bad_input_is_refused_on_one_line(changes, cause):
    with pytest.raises(tb.InputError, match=cause) as refusal:
        r.tsboot(**{"tseries": X, "statistic": np.mean, **BLOCKS, **changes})
    assert "\n" not in str(refusal.value)
