import subprocess
import sys
import warnings

import numpy as np
import pytest
from arch.bootstrap import optimal_block_length
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from scipy.signal import lfilter

import tsboot_ref as tb
from tsboot_ref.data.sample import Sample, as_sample
from tsboot_ref.inference.block_length import RULES, auto_lengths
from tsboot_ref.inference.block_length_subsamples import moving_block_variances
from tsboot_ref.plots.style import svg
from tsboot_ref.studies import Arma

LOG_LYNX = np.log(tb.datasets.load("lynx"))


def ar1(phi, shape, seed=0):
    return lfilter([1], [1, -phi], np.random.default_rng(seed).normal(size=shape))


@pytest.mark.parametrize(("name", "expected"), [("nile", 12.333494), ("sunspots", 19.003200)])
def test_politis_white_gives_the_lengths_of_rs_b_star(name, expected):
    x = tb.datasets.load(name)
    with warnings.catch_warnings(action="error", category=tb.BootstrapWarning):
        chosen, usable = tb.block_length(x), auto_lengths(as_sample(x))
    assert chosen.stationary == usable.stationary == pytest.approx(expected, abs=1e-6)
    assert chosen.circular == pytest.approx(expected * 1.5 ** (1 / 3), abs=1e-5)
    assert usable.circular == round(chosen.circular)


@pytest.mark.filterwarnings("ignore")
@given(
    st.sampled_from([11, 12, 30, 100, 700]),
    st.floats(-0.95, 1),
    st.sampled_from([np.asarray, np.sign, np.exp]),
    st.integers(0, 2**32),
)
def test_politis_white_gives_archs_lengths(n, phi, transform, seed):
    x = transform(ar1(phi, n, seed) / 3) + 1e-3 * ar1(0, n, seed + 1)
    chosen = tb.block_length(x)
    expected = optimal_block_length(x).to_numpy()[0]
    np.testing.assert_allclose([chosen.stationary, chosen.circular], expected, rtol=1e-7)


@pytest.mark.filterwarnings("ignore::tsboot_ref.BootstrapWarning")
@given(st.integers(11, 90), st.integers(0, 2**32))
def test_a_table_gets_the_longest_of_its_columns_own_lengths(n, seed):
    cycle = np.sin(np.arange(n) * 0.63) + 0.1 * ar1(0, n, seed)  # often needs the repair
    table = np.column_stack([np.ones(n), *ar1(0.5, (4, n), seed), cycle])
    for rule in (tb.block_length, lambda x: auto_lengths(Sample(x))):
        whole, longest = rule(table), max(map(rule, table.T[1:]), key=lambda one: one.stationary)
        assert (whole.stationary, whole.circular) == (longest.stationary, longest.circular)


@pytest.mark.filterwarnings("ignore::tsboot_ref.BootstrapWarning")
@pytest.mark.parametrize(
    ("name", "length", "mean"),
    [
        ("nile", 12.333494258282624, 921.25185),
        ("lynx", 9.800419927560533, 1550.8708333333334),
        ("macro", 19.754912551723567, 5.014438448844884),
    ],
)
def test_auto_draws_what_it_drew_when_arch_chose_the_length(name, length, mean):
    # From the first release, which called arch.
    result = tb.bootstrap(tb.datasets.load(name), "mean", "stationary:auto", reps=200, seed=1)
    assert (result.block_length, result.replicates.mean()) == pytest.approx((length, mean), 1e-12)


def test_a_wide_table_names_the_column_that_is_in_doubt():
    table = ar1(0, (400, 200)).T
    table[:, 333] = np.arange(200)
    with pytest.warns(tb.BootstrapWarning, match="in column '333'"):
        tb.block_length(table)


def test_auto_does_not_import_arch():
    code = "import sys, tsboot_ref as tb; tb.block_length([1, 3, 2, 5] * 9); print(*sys.modules)"
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert "arch" not in done.stdout.split()


def test_a_cycle_defeats_the_rule_so_auto_warns_and_keeps_a_whole_cycle():
    with pytest.warns(tb.BootstrapWarning, match="too short"):
        assert tb.block_length(LOG_LYNX).stationary == pytest.approx(0.462464, abs=1e-6)  # b.star
    with pytest.warns(tb.BootstrapWarning, match="too short.*Using"):
        assert auto_lengths(as_sample(LOG_LYNX)).stationary > 10  # the lynx cycle, in years


def test_a_trend_makes_auto_warn():
    with pytest.warns(tb.BootstrapWarning, match="trend"):
        auto_lengths(as_sample(tb.datasets.load("air_passengers")))


@pytest.mark.parametrize("process", [Arma(ma=[0.6]), Arma(ar=[0.5, -0.3])], ids=["MA", "AR(2)"])
def test_short_autocorrelations_that_cancel_by_chance_are_repaired_in_silence(process):
    batch = process.simulate(200, 100, np.random.default_rng(1))
    with warnings.catch_warnings(action="ignore"):
        cancelled = [x for x in batch if tb.block_length(x).stationary < 1]
    assert cancelled
    with warnings.catch_warnings(action="error"):
        used = [tb.bootstrap(x, "mean", "stationary", reps=2).block_length for x in cancelled]
    assert np.median(used) > 3


def test_white_noise_seldom_warns():
    # By design at most 1 series in 1,000 does; 4 or more of 300 then has a chance of 0.0003.
    with warnings.catch_warnings(record=True, action="always") as caught:
        for x in ar1(0, (300, 100)):
            auto_lengths(Sample(x))
    assert sum(each.category is tb.BootstrapWarning for each in caught) <= 3


@pytest.mark.filterwarnings("ignore::tsboot_ref.BootstrapWarning")
@pytest.mark.filterwarnings("error::RuntimeWarning")
@given(
    arrays(
        float, st.tuples(st.integers(2, 60), st.integers(1, 2)), elements=st.floats(-1e300, 1e300)
    )
)
def test_auto_is_usable_for_every_series(values):
    lengths = auto_lengths(Sample(values))
    assert 1 <= lengths.stationary <= len(values)
    assert lengths.circular in range(1, len(values) + 1)


@pytest.mark.filterwarnings("ignore::tsboot_ref.BootstrapWarning")
@pytest.mark.parametrize("rule", RULES)
def test_stronger_dependence_gets_longer_blocks(rule):
    # Under equal medians, all 7 pairs would fall this way with a chance below 0.01.
    for weak, strong in zip(ar1(0, (7, 2000)), ar1(0.9, (7, 2000)), strict=True):
        assert tb.block_length(weak, rule).circular < tb.block_length(strong, rule).circular


@pytest.mark.parametrize("rule", RULES)
def test_the_most_dependent_column_decides_and_is_plotted(rule):
    columns = np.column_stack([ar1(0, 500), ar1(0.7, 500), np.ones(500)])
    chosen = tb.block_length(columns, rule)
    assert chosen == tb.block_length(columns[:, 1], rule)
    assert "circular" in svg(chosen.plot())


def test_subsample_variances_are_those_of_the_blocks_listed_one_by_one():
    x = ar1(0.5, 30)
    listed = [
        3 * np.var([x[at : at + 3].mean() for at in range(start, start + 10)])
        for start in range(19)
    ]
    np.testing.assert_allclose(moving_block_variances(x, 3, 12), listed)


def test_an_unknown_rule_or_too_short_a_series_is_refused():
    with pytest.raises(tb.InputError, match="Did you mean 'politis-white'"):
        tb.block_length(LOG_LYNX, "politis")
    with pytest.raises(tb.InputError, match="at least 11 observations; got 3"):
        tb.block_length([1, 2, 4])


def test_past_the_longest_stretch_read_the_length_grows_as_the_cube_root(monkeypatch):
    monkeypatch.setattr("tsboot_ref.inference.block_length_politis_white._LONGEST_READ", 500)
    table = np.column_stack([ar1(0.2, 4000), ar1(0.7, 4000, 1), np.ones(4000)])
    chosen, of_an_eighth = tb.block_length(table), optimal_block_length(table[:500, 1])
    assert [chosen.stationary, chosen.circular] == pytest.approx(2 * of_an_eighth.to_numpy()[0])
