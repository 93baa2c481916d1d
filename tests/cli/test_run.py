import io
import json
import math
import shlex
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

import tsboot_ref as tb

LOG_LYNX = np.log(tb.datasets.load("lynx"))
FUNCTIONS = """
def spread(x):
    print("noise on standard output")
    return x.max() - x.min()

def broken(x):
    raise KeyError("no such thing")

def shifting(x):
    return x[x > 7].to_numpy()
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    LOG_LYNX.to_csv("lynx.csv")
    tb.datasets.load("air_passengers").to_csv("air.csv")
    tb.datasets.load("macro").to_csv("macro.csv")
    (tmp_path / "mine.py").write_text(FUNCTIONS)
    return tmp_path


@pytest.fixture
def run(cli):
    return lambda line: cli("run", *shlex.split(line))


def test_a_file_is_enough_and_the_printed_command_repeats_the_run(run):
    first = json.loads(run("lynx.csv --json --no-skip-empty --decimal .").out)
    assert (first["n"], first["estimate"]) == (114, pytest.approx(LOG_LYNX.mean()))
    assert "too short" in first["warnings"][0]
    assert json.loads(run(first["command"].removeprefix("tsboot-ref run") + " --json").out) == first


@pytest.mark.r
def test_the_r_backend_prints_the_intervals_of_boot_ci(run):
    found = json.loads(run("lynx.csv -m stationary:20 --reps 999 --seed 1 --backend r --json").out)
    assert found["conf_int"] == pytest.approx([6.44514308090, 6.91991695489])
    assert found["intervals"]["normal"] == pytest.approx([6.46555252338, 6.93000657810])


def test_the_arch_backend_writes_archs_replicates(run):
    run("lynx.csv -m circular:20 --reps 3 --seed 1 --backend arch --out out")
    written = pd.read_csv("out/replicates.csv")["mean"]
    np.testing.assert_allclose(written, [6.5146441662, 6.7842561865, 6.7810279151])


@pytest.mark.parametrize(
    "method", ["moving:10", "residual:circular:10", "ar:2", "arima:1,1,0", "phase"]
)
def test_the_long_resamples_are_those_behind_the_replicates(run, method):
    assert run(f"lynx.csv -s var -m {method} --reps 40 --out out --resamples").status == 0
    resamples = pd.read_csv("out/resamples.csv")
    assert list(resamples["time"][:114]) == list(LOG_LYNX.index)
    variances = resamples.groupby("replicate")["value"].var()
    np.testing.assert_allclose(variances, pd.read_csv("out/replicates.csv")["var"])


def test_a_trend_warns_unless_the_method_or_a_transform_removes_it(run):
    raw = run("air.csv")
    assert "Remove the trend first" in raw.err
    assert all(word in raw.out for word in ("block length", "bias", "std. error", "percentile"))
    for line in ("-s trend", "-m arima:1,1,0", "--transform log --transform diff"):
        done = run(f"air.csv {line}")
        assert done.status == 0
        assert "has a trend" not in done.err


def test_several_columns_stay_together(run):
    found = json.loads(run("macro.csv -c unemployment -c inflation -s ols --json").out)
    macro = tb.datasets.load("macro")
    slope, intercept = np.polyfit(macro["inflation"], macro["unemployment"], 1)
    assert found["estimate"] == pytest.approx([intercept, slope])


def test_standard_input_and_a_users_function_leave_the_json_clean(run, monkeypatch):
    monkeypatch.setattr("sys.stdin", io.StringIO(LOG_LYNX.to_csv()))
    found = json.loads(run("- -s mine.py:spread --reps 50 --json").out)
    assert found["estimate"] == pytest.approx(np.log(6991 / 39))


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("absent.csv", "no such file"),
        ("macro.csv", "--column"),
        ("lynx.csv -m circular:200", "114"),
        ("lynx.csv --reps 0", "at least 1"),
        ("lynx.csv -m circlar:5", "Did you mean 'circular'"),
        ("lynx.csv -s meen", "Did you mean 'mean'"),
        ("lynx.csv --interval bcaa", "Did you mean 'bca'"),
        ("lynx.csv --level 95", "between 0 and 1"),
        ("lynx.csv -s mine.py:broken", "no such thing"),
        ("lynx.csv -s mine.py:shifting", "shape"),
        ("lynx.csv -s mine.py:spred", "Did you mean 'spread'"),
        ("lynx.csv --out lynx.csv/out", "cannot write"),
        ("lynx.csv --resamples", "--out"),
        (f"lynx.csv --reps 1000000000 -s acf:{','.join(map(str, range(1, 99)))}", "of memory"),
        ("macro.csv -c inflation --transform log", "positive"),
    ],
    ids=lambda text: text[:40],
)
def test_bad_input_gets_one_line_and_status_2(run, line, cause):
    done = run(line)
    assert (done.status, done.out, done.err.count("\n")) == (2, "", 1)
    assert cause in done.err


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "empty"),
        ("x\n1\n", "1 observation"),
        ("3\n3\n3\n", "constant"),
        ("1\ninf\n2", "line 2"),
    ],
)
def test_a_series_that_cannot_be_resampled_is_refused(run, folder, text, cause):
    (folder / "x.csv").write_text(text)
    done = run("x.csv")
    assert done.status == 2
    assert cause in done.err


def test_resamples_that_would_fill_the_disk_are_refused_at_once(run, monkeypatch):
    monkeypatch.setattr("shutil.disk_usage", lambda _: SimpleNamespace(free=10**6))
    done = run("lynx.csv --resamples --out out")
    assert done.status == 2
    assert "1.0 MB is free" in done.err


def test_a_failed_run_leaves_the_previous_files_whole(run, folder):
    run("lynx.csv --reps 50 --out out")
    (folder / "out" / "resamples.csv").mkdir()
    before = {path.name: path.read_bytes() for path in folder.glob("out/rep*")}
    assert run("air.csv --reps 50 --out out --resamples").status == 2
    assert len(before) == 2
    assert {path.name: path.read_bytes() for path in folder.glob("out/rep*")} == before


@pytest.mark.parametrize("line", ["--reps 1", "-m circular:3", "-s acf1 -m iid"])
def test_a_degenerate_run_still_gets_its_report(run, folder, line):
    (folder / "x.csv").write_text("1\n4\n2\n")
    assert run(f"x.csv {line} --seed 1 --out out").status == 0
    assert "Estimates and intervals" in (folder / "out" / "report.html").read_text()


@pytest.mark.browser
def test_odd_names_stay_text_in_the_page_and_the_tables(run, inspect_page):
    names = ["<script>alert(1)</script> $x^$", "=1+1"]
    pd.DataFrame(dict.fromkeys(names, LOG_LYNX)).to_csv("odd.csv")
    assert run("odd.csv -c 2 -c 3 --reps 50 --out out --resamples").status == 0
    assert names[0] in inspect_page("out/report.html")
    for table in ("replicates", "resamples"):
        assert pd.read_csv(f"out/{table}.csv").columns[-1] == "'=1+1"


def test_null_prints_the_p_value_of_the_first_kind_of_interval(run):
    line = "lynx.csv -m circular:10 --seed 1 --interval normal --null 6.5"
    found = json.loads(run(f"{line} --json").out)
    score = (found["estimate"] - found["bias"] - 6.5) / found["std_error"]
    assert found["p_value"] == pytest.approx(math.erfc(abs(score) / 2**0.5))
    assert f"equals 6.5 normal {found['p_value']:.3g}" in " ".join(run(line).out.split())
    assert json.loads(run(found["command"].removeprefix("tsboot-ref run") + " --json").out) == found


def test_null_0_tests_for_no_trend_and_the_three_intervals_share_one_warning(run, folder):
    done = run("air.csv -s kendall -m circular:6 --reps 199 --seed 1 --null 0 --out out")
    assert "kendall no trend rank 0.01" in " ".join(done.out.split())  # 2 / (199 + 1)
    assert done.err.count("stand for 'no trend'") == 1
    assert "null hypothesis: no trend" in (folder / "out" / "report.html").read_text()
