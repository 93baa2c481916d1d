"""The package on other people's machines: their R, their signals, disks, pools and shells."""

import multiprocessing
import os
import pickle
import shlex
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path, PureWindowsPath

import mslex
import numpy as np
import psutil
import pytest

import tsboot_ref as tb
from tsboot_ref.adapters.arch import table
from tsboot_ref.adapters.arch.peer import Arch
from tsboot_ref.adapters.r import installation
from tsboot_ref.adapters.r.process import r_process
from tsboot_ref.adapters.user import RSampler, load_sampler, split_target
from tsboot_ref.base.shell import shell_line
from tsboot_ref.data.sample import as_sample
from tsboot_ref.studies import Arma, Study, run_study

X = np.arange(20.0)


def draw(sampler):
    return sampler(X, 2, np.random.default_rng(0))


def fake_program(path):
    path.parent.mkdir(parents=True)
    path.touch(0o755)
    return str(path)


@pytest.mark.r
def test_r_runs_from_r_home_when_it_is_not_on_the_path(tmp_path, monkeypatch):
    home = subprocess.check_output(["Rscript", "--vanilla", "-e", "cat(R.home())"], text=True)
    for tool in ("uname", "sed", "which", "rm", "sh"):  # R's own launcher needs these
        (tmp_path / tool).symlink_to(shutil.which(tool))
    monkeypatch.setenv("PATH", str(tmp_path))
    assert installation.find_rscript() is None
    monkeypatch.setenv("R_HOME", home)
    through_r = tb.indices(9, tb.Moving(3), reps=2, seed=1, backend="r")
    assert (through_r == tb.indices(9, tb.Moving(3), reps=2, seed=tb.RSeed(1))).all()


def test_r_home_comes_before_the_path_and_the_path_before_the_usual_places(tmp_path, monkeypatch):
    monkeypatch.setattr(installation, "_MACOS_HOMES", [tmp_path / "none", tmp_path / "framework"])
    monkeypatch.setenv("PATH", str(tmp_path / "path" / "bin"))
    monkeypatch.setenv("R_HOME", str(tmp_path / "home"))
    for place in ("framework", "path", "home"):
        expected = fake_program(tmp_path / place / "bin" / "Rscript")
        assert installation.find_rscript("darwin") == expected


def test_on_windows_the_newest_installed_r_is_found(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setenv("PROGRAMFILES", str(tmp_path / "Program Files"))
    monkeypatch.setenv("LOCALAPPDATA", str(tmp_path / "Local"))
    assert installation.find_rscript("win32") is None
    for home in ("Program Files/R/R-4.9.1", "Local/Programs/R/R-4.10.0"):
        expected = fake_program(tmp_path / home / "bin" / "Rscript.exe")
        assert installation.find_rscript("win32") == expected


@pytest.mark.r
def test_a_users_sampler_gets_their_profile_and_reference_runs_do_not(tmp_path, monkeypatch):
    """The profile does what renv's does: it sources a relative file that sets the library."""
    project = tmp_path / "project"
    (project / "renv" / "library").mkdir(parents=True)
    (project / "R").mkdir()
    (project / ".Rprofile").write_text('source("renv/activate.R")\noptions(echo = TRUE)\n')
    (project / "renv" / "activate.R").write_text('.libPaths("renv/library"); cat("active")\n')
    (project / "R" / "mine.R").write_text(
        """
        assign("tsboot", function(...) stop("the user's own"), globalenv())
        where <- function(x, reps) c(basename(.libPaths()[1]) == "library" &&
          grepl("renv", .libPaths()[1]), file.exists("project")) + 0
        """
    )
    monkeypatch.chdir(tmp_path)
    assert draw(load_sampler("project/R/mine.R:where")).tolist() == [1, 1]
    monkeypatch.chdir(project)
    (project / "ours.R").write_text(
        "seen <- function(x, reps) c(any(grepl('renv', .libPaths())), exists('tsboot')) + 0"
    )
    monkeypatch.setenv("R_PROFILE_USER", str(project / ".Rprofile"))
    (tmp_path / "Rscript").symlink_to(shutil.which("Rscript"))  # so that no idle worker serves
    monkeypatch.setenv("PATH", f"{tmp_path}{os.pathsep}{os.environ['PATH']}")
    assert draw(RSampler(project / "ours.R", "seen", isolated=True)).tolist() == [0, 0]


def is_running(pid):
    try:
        return psutil.Process(pid).status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def eventually(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition() and time.monotonic() < deadline:
        time.sleep(0.05)
    return condition()


@pytest.mark.r
@pytest.mark.parametrize(
    ("arguments", "status"),
    [
        (["-m", "tsboot_ref", "check", "slow.R:slow", "--method", "iid"], 128 + signal.SIGTERM),
        (["-m", "tsboot_ref", "capture", "script.R", "--out", "out"], 128 + signal.SIGTERM),
        (["-c", "import tsboot_ref as tb; tb.check('slow.R:slow', 'iid')"], -signal.SIGTERM),
    ],
    ids=["check", "capture", "library"],
)
def test_sigterm_ends_a_busy_r_and_leaves_no_temporary_file(tmp_path, arguments, status):
    busy = '{ cat(Sys.getpid(), file = "draft"); file.rename("draft", "pid"); Sys.sleep(100) }'
    (tmp_path / "slow.R").write_text(f"slow <- function(x, reps) {busy}")
    (tmp_path / "script.R").write_text(busy)
    (scratch := tmp_path / "scratch").mkdir()
    environment = os.environ | {"TMPDIR": str(scratch)}
    with subprocess.Popen([sys.executable, *arguments], cwd=tmp_path, env=environment) as python:
        assert eventually((tmp_path / "pid").exists)
        python.terminate()
        assert python.wait(60) == status
    assert eventually(lambda: not is_running(int((tmp_path / "pid").read_text())), 30)
    assert eventually(lambda: not list(scratch.glob("tsboot-ref-*")), 30)


@pytest.mark.r
@pytest.mark.skipif(not Path("/dev/full").exists(), reason="there is no device that is always full")
@pytest.mark.parametrize(
    ("full", "body"),
    [("request.bin", "x"), ("answer.bin", "rbind(x, x)"), ("probe.bin", "stop('cannot write')")],
)
def test_a_full_temporary_disk_is_not_blamed_on_the_sampler(tmp_path, monkeypatch, full, body):
    (tmp_path / "mine.R").write_text(f"mine <- function(x, reps) {body}")
    with r_process():  # started while there is room
        make_folder = tempfile.mkdtemp

    def folder_on_a_full_disk(*arguments):
        folder = make_folder(*arguments)
        Path(folder, full).symlink_to("/dev/full")
        return folder

    monkeypatch.setattr(tempfile, "mkdtemp", folder_on_a_full_disk)
    with pytest.raises(tb.BackendError, match=r"temporary folder.*TMPDIR"):
        tb.check(RSampler(tmp_path / "mine.R", "mine", isolated=True), "iid")


@pytest.mark.parametrize("mistake", [["--method", "no-such"], ["--require-r"]])
def test_a_validate_that_stops_early_leaves_no_folder(cli, tmp_path, monkeypatch, mistake):
    monkeypatch.setenv("PATH", str(tmp_path))
    folders = ["--out", tmp_path / "new" / "report", "--junit", tmp_path / "ci" / "junit.xml"]
    assert cli("validate", *mistake, *folders).status in (2, 3)
    assert list(tmp_path.iterdir()) == []


def coverage_with(workers):
    study = Study(processes=Arma(ar=[0.4]), n=[30, 40], methods="circular:5", series=20, reps=99)
    return run_study(study, workers=workers).table["coverage"].tolist()


def test_a_study_runs_inside_a_multiprocessing_pool_with_the_same_result():
    expected = coverage_with(1)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(coverage_with, [2]).get(120) == expected


@pytest.mark.parametrize(
    "method",
    ["iid", "moving:5", "stationary:5", "local:5:9", "residual:ar1:moving:5", "ar:2", "cholesky"],
)
def test_an_exact_law_is_the_same_after_pickling(method):
    law = tb.exact(tb.datasets.load("nile"), method)
    back = pickle.loads(pickle.dumps(law))
    assert (back.mean, back.variance) == (law.mean, law.variance)
    assert back.autocovariance(3) == law.autocovariance(3)


def test_an_arch_too_old_for_local_blocks_is_no_peer_for_them_and_says_why(monkeypatch):
    monkeypatch.setattr(table, "installed_version", lambda name: "8.0.0")
    with pytest.raises(tb.BackendError, match=r"needs arch 9 or later, and 8\.0\.0"):
        tb.resample(X, "local:4:3", reps=2, seed=1, backend="arch")
    assert tb.resample(X, "local:4:3", reps=2, seed=tb.ArchSeed(1)).shape == (2, 20)
    assert [Arch().has(m, as_sample(X)) for m in (tb.Local(4, 3), tb.Moving(4))] == [False, True]


def test_the_colon_of_a_drive_letter_does_not_start_a_functions_name():
    assert split_target(r"C:\my work\sampler.py:blocks") == (r"C:\my work\sampler.py", "blocks")
    assert split_target("D:/work/sampler.R:my.blocks") == ("D:/work/sampler.R", "my.blocks")
    for incomplete in (r"C:\work\sampler.py", "C:/work/sampler.R"):
        with pytest.raises(tb.InputError, match=r"file\.py:function"):
            load_sampler(incomplete)


def test_r_is_given_windows_paths_with_forward_slashes():
    path = PureWindowsPath(r"C:\Users\new\tsboot_ref\worker.R")
    assert installation.path_for_r(path) == "C:/Users/new/tsboot_ref/worker.R"


def test_a_printed_command_is_quoted_for_the_shell_of_its_platform():
    plain = ["run", r"C:\My Data\nile.csv", "--method", "moving:8"]
    assert shell_line(*plain, platform="win32") == r'run "C:\My Data\nile.csv" --method moving:8'
    awkward = ["R&D.csv", "it's", '5" disks', "100%PATH%", "", "C:\\two words\\"]
    assert mslex.split(shell_line(*awkward, platform="win32")) == awkward
    assert shlex.split(shell_line(*awkward, platform="linux")) == awkward
