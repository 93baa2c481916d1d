import os
import signal
import subprocess
import sys
import time

import pandas as pd
import psutil
import pytest

STUDY = """seed = 1
series = 40
reps = 99
level = 0.95
n = [100, 200]
processes = [{ kind = "arma", ar = [0.4] }]
methods = ["circular:5", "stationary:auto"]
statistics = ["mean"]
intervals = ["percentile", "normal"]
backends = ["native"]
"""
LONGER = STUDY.replace("series = 40", "series = 1200").replace(', "stationary:auto"', "")
COLUMNS = "process n method statistic interval backend series failed coverage mcse miss_low"


@pytest.fixture
def study_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (path := tmp_path / "study.toml").write_text(STUDY)
    return path


def test_a_study_writes_its_table_report_and_store(cli, study_file, tmp_path):
    finished = cli("coverage", study_file, "--workers", 1)
    folder = tmp_path / "study-results"
    table = pd.read_csv(folder / "coverage.csv")
    assert finished.status == 0 and len(table) == 8
    assert {*COLUMNS.split(), "miss_high", "width"} <= set(table.columns)
    assert "stationary:auto" in finished.out and "[160/160]" in finished.err
    assert "Coverage against n" in (folder / "report.html").read_text("utf-8")
    assert len(pd.read_parquet(folder / "store")) == 8 * 40


def test_a_mistake_exits_2_and_leaves_the_earlier_report(cli, study_file, tmp_path):
    (tmp_path / "report.html").write_text("earlier")
    study_file.write_text(STUDY.replace("circular:5", "circular:150"))
    finished = cli("coverage", study_file, "--out", tmp_path)
    assert (finished.status, finished.err.count("\n")) == (2, 1)
    assert (tmp_path / "report.html").read_text() == "earlier"


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["study.tml"], "Did you mean 'study.toml'"),
        (["study.toml", "--out", "study.toml/inside"], "cannot write"),
        (["study.toml", "--workers", 0], "workers must be at least 1"),
        (["study.toml", "--workers", 2, "--scheduler", "unused"], "not both"),
    ],
)
def test_bad_usage_exits_2(cli, study_file, words, message):
    finished = cli("coverage", *words)
    assert finished.status == 2 and message in finished.err


def test_a_missing_r_exits_3_before_any_work(cli, study_file, tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    study_file.write_text(STUDY.replace('"native"', '"native", "r"'))
    assert cli("coverage", study_file, "--out", "out").status == 3
    assert not (tmp_path / "out").exists()


def test_a_difference_from_a_published_table_exits_1(cli, study_file, tmp_path):
    (tmp_path / "theirs.csv").write_text("n;Coverage\n100;0,2\n")
    published = '[published]\ntable = "theirs.csv"\nseries = 1000\nsource = "Nobody"'
    study_file.write_text(STUDY + published)
    finished = cli("coverage", study_file, "--out", "out", "--workers", 1)
    assert finished.status == 1 and "published table: differ" in finished.out
    assert "differs from the published table" in (tmp_path / "out/report.html").read_text("utf-8")


def is_gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.mark.skipif(os.name != "posix", reason="sends POSIX signals")
@pytest.mark.parametrize("interrupt", [True, False], ids=["ctrl-c", "kill"])
def test_a_stopped_run_leaves_no_process_and_resumes(cli, study_file, tmp_path, interrupt):
    study_file.write_text(LONGER.replace("1200", "500_000"))
    command = [sys.executable, "-m", "tsboot_ref", "coverage", study_file, "--out", "out"]
    with subprocess.Popen(
        [*command, "--workers", "2"],
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        # A shell's background job ignores Ctrl-C, and its children would inherit that.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as run:
        try:
            assert "series bootstrapped" in run.stderr.readline()
            children = psutil.Process(run.pid).children(recursive=True)
            if interrupt:
                os.killpg(run.pid, signal.SIGINT)  # as a terminal does
                last_words = run.communicate(timeout=60)[1]
                assert run.returncode == 130
                assert "resumes" in last_words and "Traceback" not in last_words
        finally:
            run.kill()
    deadline = time.monotonic() + 60
    while not all(map(is_gone, children)) and time.monotonic() < deadline:
        time.sleep(0.1)
    assert len(children) >= 2 and all(map(is_gone, children))

    study_file.write_text(LONGER)
    assert " 0 reused" not in cli("coverage", study_file, "--out", "out", "--workers", 1).err
    assert " 0 reused" in cli("coverage", study_file, "--out", "unbroken", "--workers", 1).err
    resumed, unbroken = (tmp_path / name / "coverage.csv" for name in ("out", "unbroken"))
    assert resumed.read_bytes() == unbroken.read_bytes()
