"""Processes and a real Dask cluster give what one process does."""

import json
import os
import socket
import subprocess
import sys
import time
from contextlib import ExitStack

import psutil
import pytest
from threadpoolctl import threadpool_info

import tsboot_ref as tb
from tsboot_ref.studies import Arma, Custom, run_study


def assert_identical(result, expected):
    assert result.csv() == expected.csv()
    assert all(result.rows(cell).equals(expected.rows(cell)) for cell in expected.table.index)


def test_spawned_workers_with_one_blas_thread_give_identical_rows(small_study):
    parent, pools = os.getpid(), []

    def mean_on_one_thread(x):
        if os.getpid() != parent:
            pools[:] = pools or threadpool_info()
            assert {pool["num_threads"] for pool in pools} == {1}
        return x.mean()

    study = small_study(
        processes=Arma(ar=[0.4], truths={"mine": 0}),
        methods=["circular:4", "stationary:3"],
        statistics={"std": "std", "mine": mean_on_one_thread},
        intervals=["percentile", "bca"],
        series=110,
    )
    result = run_study(study, workers=2)
    assert result.table.failed_reps.sum() == 0
    assert_identical(result, run_study(study, workers=1))
    assert not [
        child for child in psutil.Process().children() if "LokyProcess" in str(child.cmdline())
    ]


def test_a_worker_that_dies_is_an_error_of_one_line(small_study):
    parent = os.getpid()
    fatal = Custom(
        lambda n, rng: rng.random(n) if os.getpid() == parent else os._exit(1), truths={"mean": 0.5}
    )
    with pytest.raises(tb.BackendError, match=r"a worker died.*resume"):
        run_study(small_study(processes=fatal, n=[30, 40]), workers=2)


@pytest.fixture
def cluster(tmp_path):
    """A scheduler's address and its two workers, all on the loopback interface."""
    from distributed import Client

    record = tmp_path / "scheduler.json"
    local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    with ExitStack() as stack:

        def start(*words):
            command = [sys.executable, "-m", "dask", *words, *local, "--scheduler-file", record]
            process = subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.DEVNULL)
            stack.callback(process.wait)
            stack.callback(process.kill)
            return process

        scheduler = start("scheduler", "--port", "0")
        options = ["--no-nanny", "--nthreads", "2", "--local-directory", tmp_path]
        workers = [start("worker", *options) for _ in range(2)]
        while not (record.exists() and record.read_text().endswith("}")):
            assert scheduler.poll() is None
            time.sleep(0.1)
        address = json.loads(record.read_text())["address"]
        with Client(address, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=120)
        yield address, workers


def test_a_cluster_that_loses_a_worker_gives_identical_rows(small_study, cluster, tmp_path):
    address, (doomed, survivor) = cluster
    victim, calls = doomed.pid, str(tmp_path / "calls")

    def noise(n, rng):
        if os.getpid() == victim:  # die in the middle of a chunk, some chunks into the run
            with open(calls, "ab") as tally:
                tally.write(b".")
                if tally.tell() > 1200:
                    os._exit(1)
        return rng.normal(size=n)

    study = small_study(
        processes=Custom(noise, truths={"mean": 0}),
        n=[30, 40],
        methods=["circular:4", "non-overlapping:7"],
        intervals=["percentile", "bca"],
        series=1500,
    )
    result = run_study(study, scheduler=address)
    assert (doomed.wait(10), survivor.poll()) == (1, None)
    assert_identical(result, run_study(study, workers=1))


def test_a_scheduler_that_does_not_answer_is_named(small_study, monkeypatch):
    monkeypatch.setattr("tsboot_ref.studies.workers._CONNECT_SECONDS", 0.3)
    with socket.socket() as silent:  # bound, so that nothing else can be listening there
        silent.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{silent.getsockname()[1]}"
        with pytest.raises(tb.BackendError, match="no Dask scheduler answers"):
            run_study(small_study(), scheduler=address)


def test_a_missing_dask_says_how_to_get_it(small_study, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(tb.BackendError, match=r"tsboot-ref\[dask\]"):
        run_study(small_study(), scheduler="unused")
