"""Series and frames as people hold them."""

import numpy as np
import pandas as pd
import polars as pl
import pytest

import tsboot_ref as tb
from tsboot_ref import r

pytestmark = pytest.mark.filterwarnings("error")
NILE, AIR = tb.datasets.load("nile"), tb.datasets.load("air_passengers")
FLOW = NILE.to_numpy()
RIVER = pd.DataFrame({"flow": FLOW, "wet": FLOW > 900, "flood": FLOW > 1100})
DATED = pl.DataFrame({"date": AIR.index.date.tolist(), "v": AIR.to_numpy()})
DRAWS = {"method": "circular:10", "reps": 50, "seed": 1}


def warned(cause, call, *args, **options):
    with pytest.warns(tb.BootstrapWarning, match=cause) as caught:
        result = call(*args, **options)
    assert len(caught) == 1
    return result


@pytest.mark.parametrize(
    ("x", "way_out"),
    [
        ((FLOW, FLOW**2), "column_stack"),
        ([NILE] * 2 + [-NILE], "column_stack"),
        (RIVER.T * 1, "x.T"),
    ],
)
def test_a_few_long_series_side_by_side_are_warned_of(x, way_out):
    warned(f"100 series of {len(x)} .*{way_out}", tb.bootstrap, x, "mean", "iid", reps=2)


def test_a_list_of_rows_and_a_wide_table_are_ordinary():
    assert tb.resample(RIVER.to_numpy(float).tolist(), "iid", reps=1).shape == (1, 100, 3)
    assert tb.resample(np.eye(12, 500), "iid", reps=1).shape == (1, 12, 500)


@pytest.mark.parametrize(
    "x",
    [
        AIR,
        NILE,
        AIR.to_period(),
        AIR.tz_localize("UTC").to_frame(),
        AIR.set_axis(AIR.index.date),
        AIR.set_axis(AIR.index.strftime("%Y-%m")),
        AIR.set_axis(AIR.index.strftime("%m/%d/%Y")),
        AIR.set_axis(AIR.index.strftime("%d.%m.%Y")),
        NILE.rename_axis(None),
        pd.concat({"site": AIR}),
    ],
)
def test_dates_out_of_order_are_warned_of_and_left_as_they_are(x):
    tb.resample(x, **DRAWS)
    backwards = warned("newest first", tb.resample, x[::-1], **DRAWS)
    np.testing.assert_array_equal(backwards, tb.resample(x.to_numpy()[::-1], **DRAWS))
    warned("out of order", tb.bootstrap, x.sample(frac=1, random_state=1), "mean", **DRAWS)


@pytest.mark.parametrize("statistic", ["trend", np.mean, lambda s: s.max()])
def test_tsboot_warns_of_the_order_of_dates_once(statistic):
    warned("newest first", r.tsboot, AIR[::-1], statistic, R=5, l=5, sim="fixed")


def test_an_index_left_by_a_filter_warns_only_when_it_is_taken_for_time():
    x = RIVER.flow[RIVER.wet]
    tb.bootstrap(x, "mean", "iid", seed=1).conf_int(kind="bca")
    tb.bootstrap(x, "kendall", "iid", reps=5)
    tb.bootstrap(x.rename_axis("year"), "trend", "iid", reps=5)
    warned("uneven", tb.bootstrap, x, "trend", "residual:iid", reps=5).conf_int(kind="calibrated")
    warned("uneven", tb.resample, x, "residual:iid", reps=5)
    warned("does not rise", tb.bootstrap, RIVER.flow[::-1], "kendall", "iid", reps=5)


@pytest.mark.parametrize("dtype", [bool, "boolean", object, "category"])
def test_bools_select_rows_in_every_resample(dtype):
    frame = RIVER.astype({"wet": dtype})
    result = warned("1059.96", tb.bootstrap, frame, lambda f: f.flow[f.wet].mean(), **DRAWS)
    assert result.estimate == NILE[NILE > 900].mean()
    expected = [x[x > 900].mean() for x in tb.resample(FLOW, **DRAWS)]
    np.testing.assert_allclose(result.replicates, expected)


def test_bools_stay_bools_in_a_jackknife_and_other_numbers_are_floats():
    def dry_flow(frame):
        assert frame.flow.dtype == float
        return frame[~frame.wet].flow.mean()

    kept = tb.bootstrap(RIVER.astype({"flow": int}), dry_flow, **DRAWS)
    plain = tb.bootstrap(FLOW, lambda x: x[x <= 900].mean(), **DRAWS)
    assert kept.conf_int(0.8, "bca") == pytest.approx(plain.conf_int(0.8, "bca"))


@pytest.mark.parametrize("x", [RIVER.wet, RIVER.wet.to_numpy(), RIVER.wet.tolist()])
def test_a_series_of_bools_stays_one(x):
    result = tb.bootstrap(x, lambda wet: (~wet).mean(), **DRAWS)
    np.testing.assert_allclose(result.replicates, 1 - tb.bootstrap(x, "mean", **DRAWS).replicates)


def test_a_statistic_that_works_only_on_floats_gets_them():
    result = tb.bootstrap(RIVER, lambda f: (f.wet - f.flood).mean(), **DRAWS)
    assert result.estimate == NILE.between(900, 1100, "right").mean()
    assert not result.failed


def test_a_method_that_makes_new_values_says_that_it_loses_bools():
    with pytest.raises(tb.InputError, match="bools become floats"):
        tb.bootstrap(RIVER, lambda f: f[f.wet].flow.mean(), "cholesky", reps=2)


def test_a_polars_frames_dates_are_time():
    result = tb.bootstrap(DATED, "mean", **DRAWS)
    assert result.labels == ["v"]
    np.testing.assert_allclose(
        result.replicates[:, 0], tb.bootstrap(AIR, "mean", **DRAWS).replicates
    )
    assert r.tsboot(DATED, "mean", R=2, l=5, sim="fixed").t0 == pytest.approx([AIR.mean()])
    warned(r"newest first.*x.sort\('date'\)", tb.resample, DATED.reverse(), **DRAWS)


def test_a_function_that_counts_a_polars_frames_dates_as_a_column_still_works():
    result = tb.bootstrap(DATED, lambda table: table[:, 1].mean(), **DRAWS)
    np.testing.assert_allclose(result.replicates, tb.bootstrap(AIR, "mean", **DRAWS).replicates)


def test_a_function_that_needs_a_polars_frame_gets_one_with_its_bools():
    river = pl.DataFrame({"flow": FLOW, "wet": FLOW > 900})
    result = tb.bootstrap(river, lambda f: f.filter("wet")["flow"].mean(), **DRAWS)
    np.testing.assert_allclose(
        result.replicates, [x[x > 900].mean() for x in tb.resample(FLOW, **DRAWS)]
    )


def test_dropna_is_suggested_only_where_it_joins_nothing():
    for x in (AIR.pct_change(), AIR.diff(12).to_frame(), AIR.shift(-1)):
        with pytest.raises(tb.InputError, match=r"x\.dropna\(\)"):
            tb.resample(x, "iid")
    with pytest.raises(tb.InputError, match="unbroken stretch"):
        tb.resample(AIR.mask(AIR == 229).diff(), "iid")
