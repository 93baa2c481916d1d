"""`check` takes a function as it was written. Each expected outcome follows from its design."""

import errno
import random
import runpy
from pathlib import Path

import numpy as np
import pytest

import tsboot_ref as tb
from tsboot_ref.validation.black_box.calling import memory
from tsboot_ref.validation.power.catalogue import CORRECT, DEFECTS

PUBLIC = runpy.run_path(str(Path(__file__).with_name("public_samplers.py")))
CASES = [case for case in PUBLIC["EXPECTED"] if case[0].__name__ != "mean_interval_only"]


def check(*given, **options):
    return tb.check(*given, effort="quick", **options)


def positions(n, size, count, integers):
    starts = integers(n - size + 1, size=(count, -(-n // size), 1))
    return (starts + np.arange(size)).reshape(count, -1)[:, :n]


@pytest.mark.parametrize(
    ("sampler", "method", "args", "outcome"), CASES, ids=[f"{c[0].__name__} {c[1]}" for c in CASES]
)
def test_a_public_shape_gets_its_verdict_with_no_wrapper(sampler, method, args, outcome):
    verdict = check(sampler, method, args=args)
    assert verdict.outcome == outcome, verdict
    assert f"Called as {sampler.__name__}(" in str(verdict)
    assert (outcome == "differ") == ("standard error" in verdict.effect)


def of_lists(data, block_size, n_samples):
    count = len(data) // block_size
    starts = [random.choices(range(len(data) - block_size + 1), k=count) for _ in range(n_samples)]
    return [sum((data[at : at + block_size] for at in row), []) for row in starts]  # noqa: RUF017


def without_end(ts, window, random_state=None):
    rng = np.random.default_rng(random_state)
    while True:
        yield from ts[positions(len(ts), window, 100, rng.integers)]


def size_is_the_block(x, size, n=100, rng=None):
    return x[positions(len(x), size, n, rng.integers)].T


def as_many_as_the_first_probe_is_long(x, block_length=6):
    return x[positions(len(x), block_length, 48, np.random.randint)].T


def with_a_jackknife(x, func, b, B=500):
    spread = [func(row) - func(x) for row in x[positions(len(x), b, B, np.random.randint)]]
    return np.std(spread), [func(np.delete(x, at)) for at in range(len(x))]


def vectorized(x, l, stat=np.mean, n_resamples=1000, *, rs=None):
    return stat(x[positions(len(x), l, n_resamples, rs.randint)], axis=1).std()


def in_a_dictionary(block_length, data, reps, seed=42):
    rng = np.random.default_rng(seed)
    return {
        "l": block_length,
        "paths": data[positions(len(data), block_length, reps, rng.integers)],
    }


def of_a_length(n, b):
    return positions(n, b, 1, np.random.randint)[0]


def under_other_names(a, b, c):
    return a[positions(len(a), 6, b, c.integers)]


@pytest.mark.parametrize(
    ("sampler", "words"),
    [
        (of_lists, "data=a list"),
        (without_end, "window=the block length"),
        (size_is_the_block, "size=the block length, n=the count"),
        (as_many_as_the_first_probe_is_long, "one resample a column"),
        (with_a_jackknife, "func=a recorder"),
        (vectorized, "rs=a RandomState"),
        (in_a_dictionary, "item 'paths'"),
        (of_a_length, "n=its length, b=the block length"),
        (under_other_names, "b=the count, c=a numpy Generator"),
    ],
)
def test_correct_code_of_any_shape_agrees_and_the_call_is_stated(sampler, words):
    verdict = check(sampler, "moving:6", columns=False)
    assert verdict, verdict
    assert words in verdict.call


def test_global_state_is_seeded_and_put_back():
    before = np.random.get_state()[1].copy(), random.getstate()
    first, again = (
        check(as_many_as_the_first_probe_is_long, "moving:6", columns=False) for _ in "12"
    )
    assert first == again
    assert np.array_equal(np.random.get_state()[1], before[0])
    assert random.getstate() == before[1]


@pytest.mark.parametrize(
    ("sampler", "args", "words"),
    [
        (lambda x, k: x[positions(len(x), k, 1, np.random.randint)], {}, "--arg k="),
        (lambda x, n: x[positions(len(x), n, 1, np.random.randint)[0]], {}, "returned shape"),
        (PUBLIC["mean_interval_only"], {}, "check_interval"),
        (PUBLIC["theiler"], {"width": 6}, "parameters of theiler are v"),
        (lambda x, size=3: 1 / 0, {}, "raised ZeroDivisionError"),
    ],
)
def test_a_call_that_cannot_be_worked_out_is_a_usage_error(sampler, args, words):
    with pytest.raises(tb.InputError, match=words):
        check(sampler, "moving:6", args=args)


def test_a_default_that_stood_is_pointed_out():
    verdict = check(PUBLIC["whole_blocks_only"], "moving:4")
    assert "blocks have length 6, and not 4" in verdict.cause
    assert "width kept its default, 6" in str(verdict)


def test_blocks_that_run_off_the_end_are_named():
    def sampler(x):
        starts = np.random.randint(len(x), size=len(x) // 3)
        return np.concatenate([x[at : at + 6] for at in starts])[: len(x)]

    assert "cut short at the end" in check(sampler, "moving:6").cause


def test_a_full_disk_is_not_blamed_on_the_sampler():
    def sampler(x, reps, rng):
        raise OSError(errno.ENOSPC, "No space left on device")

    with pytest.raises(tb.BackendError, match="disk"):
        check(sampler, "iid")


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("whole_blocks", "whole blocks only"),
        ("uncut_blocks", "uncut blocks"),
        ("fourier", "top frequency"),
        ("phase_scramble_of_ranks", "breaks ties"),
    ],
)
def test_a_variant_agrees_and_is_named(name, words):
    verdict = check(CORRECT[name].sampler, CORRECT[name].method)
    assert verdict, verdict
    assert any(note.startswith("Variant") and words in note for note in verdict.notes)


@pytest.mark.parametrize(
    ("name", "claimed", "really"),
    [("shifted", "moving:5", "moving:5:shift"), ("fourier", "phase-scramble", "surrogate")],
)
def test_another_method_differs_and_is_named(name, claimed, really):
    assert check(CORRECT[name].sampler, claimed).cause.endswith(f"written {really}.")


def test_without_columns_a_fault_on_tables_is_not_sought():
    assert check(DEFECTS["table_scrambled"].sampler, "moving:5", columns=False)


@pytest.mark.parametrize("guard", [memory.stays_in_bounds, memory._stays_small])
def test_code_that_grows_without_end_on_a_table_is_stopped(guard):
    table = np.random.default_rng(1).normal(size=(12, 2))
    assert guard(lambda: PUBLIC["iaaft"](table[:, 0]))
    assert not guard(lambda: PUBLIC["iaaft"](table, rounds=30))


def test_with_long_blocks_a_last_start_that_is_never_drawn_does_not_agree():
    def sampler(x, reps, rng, missing):
        starts = rng.integers(len(x) - 364 - missing, size=(reps, 2, 1))
        return x[(starts + np.arange(365)).reshape(reps, -1)]

    x = np.random.default_rng(1).normal(size=730)
    wrong, right = (check(sampler, "moving:365", args={"missing": k}, data=x) for k in (1, 0))
    assert right
    assert "last start" in wrong.cause


R = """
ends <- function(starts, l) as.vector(outer(0:(l - 1), starts, "+"))
one <- function(x, l) x[ends(sample(length(x) - l + 1, length(x) %/% l, TRUE), l)]
indices <- function(n, block.size, B = 10, seed = 1, replace = TRUE) {
  set.seed(seed)
  replicate(B, ends(sample(n - block.size + 1, ceiling(n / block.size), replace), block.size)[1:n])
}
through_boot <- function(tseries, statistic, R = 99) {
  boot::tsboot(tseries, statistic, R, l = 6, sim = "fixed", endcorr = FALSE)
}
"""


@pytest.mark.r
@pytest.mark.parametrize(
    ("name", "args", "words"),
    [
        ("one", {}, "agree"),
        ("indices", {}, "indices from 1, one resample a column"),
        ("indices", {"replace": False}, "starts are drawn without replacement"),
        ("through_boot", {}, "statistic=a recorder"),
    ],
)
def test_an_r_function_is_taken_as_it_is(tmp_path, name, args, words):
    (tmp_path / "mine.R").write_text(R)
    verdict = check(f"{tmp_path / 'mine.R'}:{name}", "moving:6", args=args)
    assert bool(verdict) == (not args), verdict
    assert words in str(verdict)
