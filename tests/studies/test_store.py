"""What a folder keeps, reuses and refuses."""

import functools
import io
import json
import shutil
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import tsboot_ref as tb
from tsboot_ref.studies import Arma, Custom, open_study, run_study, store
from tsboot_ref.studies.fingerprint import fingerprint

STORED = Path(__file__).with_name("stored")


@pytest.fixture
def run(small_study, tmp_path):
    return lambda **changes: run_study(small_study(**changes), tmp_path, workers=1)


def chunks(folder):
    return sorted(folder.glob("store/*/*.parquet"))


def test_a_finished_study_is_not_computed_again(run):
    first, again = run(), run()
    assert (first.computed, again.computed, again.reused) == (60, 0, 60)
    assert again.csv() == first.csv()


@pytest.mark.parametrize(
    ("growth", "computed"),
    [
        ({"series": 135}, 75),
        ({"series": 20}, 0),
        ({"n": [30, 40]}, 60),
        ({"methods": ["circular:n/10", "iid", "circular:4"]}, 60),
        ({"processes": Arma(ar=0.4, name="renamed", truths={"mean": 0.1})}, 0),
        ({"intervals": ["bca", "t"]}, 60),
    ],
)
def test_a_grown_study_reuses_its_rows_and_equals_a_fresh_one(run, small_study, growth, computed):
    run(intervals="bca")
    changes = {"intervals": "bca"} | growth
    grown, fresh = run(**changes), run_study(small_study(**changes), workers=1)
    assert grown.computed == computed
    assert all(grown.rows(cell).equals(fresh.rows(cell)) for cell in fresh.table.index)


def test_an_added_statistic_is_computed_alone(run, tmp_path):
    run()
    before = set(chunks(tmp_path))
    run(statistics=["mean", "median"])
    (added,) = set(chunks(tmp_path)) - before
    assert {name.split()[0] for name in pd.read_parquet(added).statistic} == {"median"}


@pytest.mark.parametrize(
    "change",
    [
        {"seed": 2},
        {"reps": 100},
        {"level": 0.9},
        {"convention": "arch", "jackknife": "block"},
        {"jackknife": "observation"},
        {"methods": "moving:4"},
        {"backends": "arch"},
        {"processes": Arma(ar=[0.4 + 1e-12])},
        {"statistics": {"mean": "median"}},
    ],
)
def test_a_changed_setting_reuses_nothing(run, change):
    run(series=5)
    assert run(series=5, **change).reused == 0


def defined(source):
    scope = {"np": np, "functools": functools, "__name__": "a_users_script"}
    exec(source, scope)
    return scope["f"]


@pytest.mark.parametrize(
    "source",
    [
        "f = lambda x: x.clip(None, {}).mean()",
        "LIMIT = {}\ndef f(x): return x.clip(None, LIMIT).mean()",
        "def f(x, limit=np.array([{}])): return x.clip(None, limit).mean()",
        "def cap(x): return x.clip(None, {})\ndef f(x): return cap(x).mean()",
        "f = (lambda limit: lambda x: x.clip(None, limit).mean())({})",
        "f = functools.partial(lambda x, limit: x.clip(None, limit).mean(), limit={})",
        "class F:\n def __call__(self, x): return x.clip(None, {}).mean()\nf = F()",
        "class F:\n @staticmethod\n def cap(x): return x.clip(None, {})\n"
        "def f(x): return F.cap(x).mean()",
    ],
)
def test_an_edit_to_a_users_statistic_is_noticed_even_where_its_values_hide_it(run, source):
    def with_limit(limit):
        statistics = {"mine": defined(source.format(limit))}
        return run(processes=Arma(truths={"mine": 0}), statistics=statistics, series=2)

    assert [with_limit(limit).reused for limit in (50, 50, 60)] == [0, 2, 0]


def test_a_change_outside_a_users_code_is_noticed_by_its_values(run, tmp_path):
    path = tmp_path / "scale.txt"
    process = Custom(lambda n, rng: rng.normal(0, float(path.read_text()), n), truths={"mean": 0})
    reused = []
    for scale in "112":
        path.write_text(scale)
        reused.append(run(processes=process).reused)
    assert reused == [0, 60, 0]


def test_a_recursive_function_has_a_fingerprint():
    source = "def f(k): return {} if k == 0 else f(k - 1)"
    assert fingerprint(defined(source.format(1))) != fingerprint(defined(source.format(2)))


@pytest.mark.parametrize(
    "damage",
    [
        lambda content: b"",
        lambda content: content[: len(content) // 2],
        lambda content: content[:3000] + bytes([content[3000] ^ 1]) + content[3001:],
    ],
    ids=["empty", "cut", "one bit"],
)
def test_a_damaged_chunk_is_recomputed_with_a_notice(run, tmp_path, damage):
    whole = run(series=520).csv()
    victim = chunks(tmp_path)[0]
    victim.write_bytes(damage(victim.read_bytes()))
    with pytest.raises(tb.InputError, match="Run the study again"):
        open_study(tmp_path)
    with pytest.warns(tb.BootstrapWarning, match=f"{victim.name} is damaged"):
        mended = run(series=520)
    assert (mended.computed, mended.reused, mended.csv()) == (500, 20, whole)


def test_a_chunk_copied_from_other_settings_is_not_believed(run, tmp_path):
    whole = run().csv()
    (own,) = chunks(tmp_path)
    run(reps=50)
    (foreign,) = set(chunks(tmp_path)) - {own}
    own.unlink()
    shutil.copy(foreign, own.parent)
    with pytest.warns(tb.BootstrapWarning, match="misplaced"):
        assert run().csv() == whole


def test_a_chunk_of_a_later_format_is_refused_and_kept(run, tmp_path, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(store, "FORMAT", store.FORMAT + 1)
        run()
    with pytest.raises(tb.InputError, match="Upgrade"):
        run()
    assert len(chunks(tmp_path)) == 1


def test_two_runs_into_one_folder_do_no_harm(run, small_study, tmp_path):
    with ThreadPoolExecutor(2) as threads:
        both = list(threads.map(lambda series: run(series=series).csv(), (700, 1100)))
    assert both == [run_study(small_study(series=s), workers=1).csv() for s in (700, 1100)]
    assert (tmp_path / "coverage.csv").read_text() in both
    assert run(series=1100).computed == 0


def test_a_folder_of_format_1_keeps_opening():
    kept = pd.read_csv(STORED / "coverage.csv")
    assert json.loads((STORED / "study.json").read_text())["format"] == 1
    opened = pd.read_csv(io.StringIO(open_study(STORED).csv()))
    pd.testing.assert_frame_equal(opened[kept.columns], kept)


def test_the_series_of_a_stored_study_are_still_drawn(small_study):
    fresh = run_study(small_study(series=20), workers=1).rows(0)
    kept = open_study(STORED).rows(0)
    assert fresh.estimate.tolist() == pytest.approx(kept.estimate.tolist())
    assert fresh.seed.equals(kept.seed)
