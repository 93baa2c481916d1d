"""Recordings that R 4.2.2 made of recorded/analysis.R, opened and verified without R."""

import json
import pickle
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import tsboot_ref as tb
from tsboot_ref import r

FOLDER = Path(__file__).parent / "recorded"
SPREAD, PEAK, LINKED = r.load_recordings(FOLDER)


def peak(x, top_share):
    return np.quantile(x, 1 - top_share)


def wander(x, n_sim, ran_args):
    return ran_args["level"] + r.arima_sim({"ar": ran_args["ar"]}, n_sim, innov=x - x.mean())


def test_recordings_in_format_1_still_open_and_match_their_ports():
    assert_allclose(SPREAD.data, np.log(tb.datasets.load("lynx")))
    assert (SPREAD.R, SPREAD.l, SPREAD.sim, SPREAD.statistic_source) == (20, 10, "geom", "sd")
    assert SPREAD.verify(r.sd).matches
    assert SPREAD.verify("std").matches
    assert PEAK.verify(peak, ran_gen=wander).matches
    assert LINKED.data["make"][0] == "Mazda RX4"
    assert LINKED.verify(lambda d: d["mpg"].corr(d["wt"])).matches


def test_numpys_std_is_blamed_on_the_statistic_and_its_divisor():
    found = SPREAD.verify(np.std)
    assert (found.matches, found.fault, found.replicate) == (False, "statistic", 1)
    assert_array_equal(found.resample, SPREAD.first_resample)
    assert_allclose(found.actual / found.expected, np.sqrt(113 / 114))
    assert "ddof=1" in str(found)
    assert "ddof=1" not in str(SPREAD.verify(np.mean))


def test_a_statistic_that_is_wrong_only_later_is_caught_at_that_replicate():
    calls = iter(range(99))  # the original series is call 0
    found = SPREAD.verify(lambda x: r.sd(x) * (1 + 1e-8 * (next(calls) == 13)))
    assert (found.fault, found.replicate) == ("statistic", 13)
    assert r.sd(found.resample) == pytest.approx(SPREAD.t[12, 0], rel=1e-12)


def test_a_statistic_that_is_wrong_only_on_the_original_does_not_match():
    calls = iter(range(99))
    found = SPREAD.verify(lambda x: r.sd(x) + (next(calls) == 0))
    assert (found.fault, found.replicate) == ("statistic", None)


def test_a_wrong_generator_is_blamed_on_the_resampling_even_if_the_values_agree():
    found = PEAK.verify(peak, ran_gen=lambda *given: wander(*given)[::-1])
    assert (found.fault, found.replicate) == ("resampling", 1)
    assert_allclose(found.actual, found.expected)


def test_a_generator_that_draws_too_much_is_caught_at_the_second_replicate():
    found = PEAK.verify(peak, ran_gen=lambda *given: wander(*given) + 0 * r.runif(1))
    assert (found.fault, found.replicate) == ("resampling", 2)


def test_a_missing_generator_fails_and_shows_its_source_with_its_helpers():
    found = PEAK.verify(peak)
    assert found.fault == "resampling"
    assert "arima.sim(" in str(found)
    assert "centred <- function" in str(found)


def test_the_tolerance_can_be_widened_for_an_optimiser():
    def rough(x):
        return r.sd(x) * (1 + 1e-6)

    assert not SPREAD.verify(rough).matches
    assert SPREAD.verify(rough, tolerance=1e-5).matches


def test_a_miss_by_rounding_alone_names_the_least_tolerance_that_holds():
    found = SPREAD.verify(lambda x: np.float32(r.sd(x)))  # 24 bits: off by at most 6e-8
    assert (found.matches, found.tolerance_needed) == (False, 1e-7)
    assert "tolerance=1e-07" in str(found)
    assert SPREAD.verify(lambda x: np.float32(r.sd(x)), tolerance=1e-7).matches
    calls = iter(range(99))
    for wrong in (np.std, lambda x: r.sd(x) * (1 + (1e-6 if next(calls) < 20 else 0.1))):
        assert SPREAD.verify(wrong).tolerance_needed is None


def test_recordings_in_format_2_match_the_same_ports_under_the_same_keys():
    spread, peaks, linked = r.load_recordings(FOLDER / "format_2")
    assert [call.key for call in (spread, peaks, linked)] == [SPREAD.key, PEAK.key, LINKED.key]
    assert spread.verify(r.sd).matches
    assert peaks.verify(peak, ran_gen=wander).matches
    assert linked.verify(lambda d: d["mpg"].corr(d["wt"])).matches


def test_a_pickle_that_names_a_recordings_former_module_loads():
    old = pickle.dumps(SPREAD, 0).replace(b"migration.recording", b"r.recording")
    assert pickle.loads(old).verify(r.sd).matches


def test_verifying_leaves_the_users_stream_alone():
    before = r.random_seed()
    PEAK.verify(peak, wander)
    assert_array_equal(r.random_seed(), before)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"format": 3}, "Upgrade"),
        ({"format": None}, "no format version"),
        ({"t": [1, 2]}, "damaged"),
        ({"t": [["__import__('os')"]]}, "damaged"),
        ({"data": 3}, "damaged"),
        ({"ran_args": {"pickle": "x"}}, "damaged"),
    ],
)
def test_a_newer_or_damaged_recording_is_refused(tmp_path, changes, cause):
    document = json.loads((FOLDER / "call-001.json").read_text())
    (tmp_path / "call-001.json").write_text(json.dumps(document | changes))
    with pytest.raises(tb.InputError, match=cause):
        r.load_recordings(tmp_path)


def test_a_folder_without_recordings_says_how_to_make_them(tmp_path):
    with pytest.raises(tb.InputError, match="tsboot-ref capture"):
        r.load_recordings(tmp_path / "nowhere")
