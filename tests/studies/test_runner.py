"""What a study computes."""

import math
import threading
import warnings

import numpy as np
import pytest
from scipy import stats

import tsboot_ref as tb
from tsboot_ref.inference.intervals import KINDS
from tsboot_ref.studies import Arma, Custom, Garch, LinearTrend, Simulator, run_study


def run(study):
    return run_study(study, workers=1)


@pytest.mark.filterwarnings("ignore::tsboot_ref.BootstrapWarning")
@pytest.mark.parametrize(
    ("method", "backend", "convention"),
    [
        ("circular:4", "native", "r"),
        ("stationary:auto", "native", "arch"),
        ("autoregressive:1", "native", "r"),
        ("moving:4", "arch", "arch"),
        pytest.param("stationary:4", "r", "r", marks=pytest.mark.r),
    ],
)
def test_each_raw_row_is_what_bootstrap_gives_for_its_series_and_seed(
    small_study, method, backend, convention
):
    study = small_study(
        methods=method,
        backends=backend,
        convention=convention,
        statistics=["std", "median", "acf:1,2"],
        intervals=list(KINDS),
        series=3,
    )
    result, simulator = run(study), Simulator(1, Arma(ar=[0.4]), 40)
    assert len(result.table) == 4 * len(KINDS)
    for cell in result.table.itertuples():
        row, statistic = result.rows(cell.Index).iloc[2], cell.statistic.replace("acf", "acf:")
        alone = tb.bootstrap(
            simulator.series(2), statistic, method, reps=99, seed=row.seed, backend=backend
        )
        expected = alone.conf_int(0.95, cell.interval, convention=convention)
        found = [row.low, row.high, row.estimate, row.std_error]
        assert found == pytest.approx([*expected, alone.estimate, alone.std_error], nan_ok=True)


def test_coverage_width_and_bias_are_those_of_students_law(small_study):
    # For normal data the bootstrap's standard error of a mean tends to s √(n − 1) / n.
    n, z = 10, stats.norm.ppf(0.975)
    changes = {"methods": "iid", "intervals": "normal", "convention": "arch", "reps": 2000}
    cell = run(small_study(processes=Arma(), n=n, series=3000, **changes)).table.iloc[0]
    tail = stats.t.sf(z * math.sqrt((n - 1) / n), n - 1)
    mean_error = stats.chi.mean(n - 1) / n
    assert abs(cell.coverage - (1 - 2 * tail)) < 4 * cell.mcse
    assert abs(cell.miss_low - tail) < 4 * cell.miss_low_mcse
    assert abs(cell.miss_high - tail) < 4 * cell.miss_high_mcse
    assert abs(cell.width - 2 * z * mean_error) < 4 * cell.width_mcse
    assert abs(cell.se_bias - (mean_error * math.sqrt(n) - 1)) < 4 * cell.se_bias_mcse
    assert abs(cell.bias) < 4 * cell.bias_mcse


def test_every_method_and_backend_sees_the_same_series_on_a_stream_for_each_backend(small_study):
    result = run(small_study(methods=["iid", "moving:5"], backends=["native", "arch"], series=8))
    native, arch, other_method, _ = rows = [result.rows(cell) for cell in range(4)]
    assert all(each.estimate.equals(native.estimate) for each in rows)
    assert native.estimate.nunique() == native.seed.nunique() == 8
    assert other_method.seed.equals(native.seed)
    assert not set(arch.seed) & set(native.seed)


def test_a_cell_does_not_depend_on_the_other_cells(small_study):
    alone = run(small_study(intervals="bca", series=30))
    among = run(
        small_study(
            processes=[Garch(), Arma(ar=[0.4], name="renamed")],
            n=[30, 40],
            methods=["iid", "circular:n/10"],
            statistics=["trend", "mean"],
            intervals=["studentized", "bca"],
            series=55,
        )
    )
    assert among.rows(len(among.table) - 1).head(30).equals(alone.rows(0))


def test_another_seed_process_or_length_draws_other_numbers():
    changes = [(1, Arma(), 40), (2, Arma(), 40), (1, Arma(ma=[0]), 40), (1, Arma(), 41)]
    assert len({Simulator(*settings).series(0)[0] for settings in changes}) == 4


def test_each_value_of_a_vector_statistic_is_a_cell_with_its_own_truth(small_study):
    process = LinearTrend(2, 0.5, ar=[0.3])
    table = run(small_study(processes=process, methods="residual:iid", statistics="trend:1")).table
    assert dict(zip(table.statistic, table.truth, strict=True)) == pytest.approx(
        {"trend:1 intercept": 2, "trend:1 slope": 0.5, "trend:1 ar1": 0.3}
    )


def test_a_users_process_and_statistic_give_what_the_built_in_ones_do(small_study):
    def spoiling_mean(x):
        mean, x[:] = x.mean(), 0
        return mean

    truths = {"mean": 1, "spoiling": 1, "mine": 1}
    process = Custom(lambda n, rng: rng.exponential(size=n), truths=truths)
    statistics = {"spoiling": spoiling_mean, "mine": lambda x: x.sum() / len(x), "mean": "mean"}
    result = run(small_study(processes=process, statistics=statistics, intervals="bca", series=9))
    for cell in (0, 1):
        assert result.rows(cell).low.tolist() == pytest.approx(result.rows(2).low.tolist())


def test_a_users_process_may_have_several_columns(small_study):
    def pairs(n, rng):
        x = rng.normal(size=n)
        return np.column_stack([1 + 2 * x + rng.normal(size=n), x])

    process = Custom(pairs, truths={"ols intercept": 1, "ols 1": 2})
    table = run(small_study(processes=process, statistics="ols", intervals="bca")).table
    assert table.statistic.tolist() == ["ols intercept", "ols 1"]
    assert (table.bias.abs() < 4 * table.bias_mcse).all()


def test_failures_are_counted_never_redrawn_and_spare_other_statistics(small_study):
    def fussy(x):
        if x[0] > 0:
            raise ZeroDivisionError("too keen")
        return x.mean()

    process = Arma(truths={"fussy": 0})
    result = run(small_study(processes=process, statistics=[fussy, "mean"]))
    unlucky = [Simulator(1, process, 40).series(number)[0] > 0 for number in range(60)]
    cell = result.table.iloc[0]
    assert result.rows(0).low.isna().tolist() == unlucky
    assert result.table.failed.tolist() == [sum(unlucky), 0]
    assert cell.series == 60 and cell.failed_reps > 0
    assert "ZeroDivisionError: too keen" in cell.failure
    assert cell.coverage + cell.miss_low + cell.miss_high == pytest.approx(1)


def test_a_constant_or_missing_series_is_a_failure(small_study):
    def patchy(n, rng):
        return rng.normal(size=n) * rng.choice([1, 0, np.nan])

    process = Custom(patchy, truths={"mean": 0})
    result = run(small_study(processes=process, intervals="bca"))
    usable = [Simulator(1, process, 40).series(number).std() > 0 for number in range(60)]
    assert result.rows(0).low.notna().tolist() == usable


def test_warnings_are_counted_rather_than_shown(small_study):
    with warnings.catch_warnings(action="error"):
        cell = run(small_study(methods="non-overlapping:7")).table.iloc[0]
    assert cell.warned == 60 and "can never be drawn" in cell.warning


def test_too_few_replicates_for_the_level_bring_a_warning(small_study):
    with pytest.warns(tb.BootstrapWarning, match="at least 39"):
        run(small_study(reps=38, series=2))


def mean(x):
    return np.abs(x).mean()


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"n": [40, 3]}, "circular:4 at n = 3: block_length must be at most"),
        ({"methods": "circular:30", "intervals": "bca"}, "needs two blocks"),
        ({"methods": "non-overlapping:4", "backends": "arch"}, "arch has no such method"),
        ({"statistics": "acf:50"}, "each lag must be below"),
        ({"statistics": ["acf1", "acf:1,2"]}, "'acf1' twice"),
        ({"statistics": mean}, "the true mean of arma.* is not known"),
        ({"statistics": "quantile:0.9", "processes": Garch()}, "is not known"),
        ({"statistics": lambda x: 1 / 0}, "the statistic raised ZeroDivisionError"),
        ({"processes": Custom(lambda n, rng: rng.random(n + 1))}, r"got shape \(41,\)"),
        ({"processes": Custom(lambda n: 0)}, "raised TypeError"),
        ({"processes": Custom(lambda n, _: np.random.default_rng().random(n))}, "same seed"),
        ({"reps": 10**9}, "of memory"),
    ],
)
def test_a_mistake_is_named_before_anything_is_written(small_study, tmp_path, changes, message):
    with pytest.raises(tb.InputError, match=message):
        run_study(small_study(**changes), tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_a_study_that_cannot_travel_says_so(small_study):
    lock = threading.Lock()
    process = Custom(lambda n, rng: lock and rng.random(n), truths={"mean": 0.5})
    with pytest.raises(tb.InputError, match="workers=1"):
        run_study(small_study(processes=process, n=[30, 40]), workers=2)
