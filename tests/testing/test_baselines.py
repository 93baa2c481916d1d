from pathlib import Path

import numpy as np
import pytest

import tsboot_ref as tb
from tsboot_ref.testing import Baselines

REPS = 20_000
SHAPES = {
    "normal": lambda rng: rng.normal(size=REPS),
    "skewed": lambda rng: rng.gamma(4, size=REPS),
    "ties": lambda rng: rng.binomial(6, 0.4, REPS),
    "far from zero": lambda rng: 1e9 + rng.normal(size=REPS),
    "with a constant": lambda rng: np.column_stack([rng.normal(size=REPS), np.full(REPS, 0.1)]),
}


def normals(seed, reps=REPS):
    return np.random.default_rng(seed).normal(size=reps)


@pytest.fixture
def stored(tmp_path):
    """Store replicates, and return a function that holds others to them."""

    def store(replicates):
        Baselines(tmp_path, "test", update=True).check(replicates)
        return lambda later: Baselines(tmp_path, "test").check(later)

    return store


@pytest.mark.parametrize("draw", SHAPES.values(), ids=list(SHAPES))
def test_a_new_stream_passes_and_a_shift_fails(stored, draw):
    check = stored(draw(np.random.default_rng(0)))
    for seed in range(1, 41):  # a false alarm among the 200 runs has a chance below 2%
        check(draw(np.random.default_rng(seed)))
    with pytest.raises(AssertionError, match="the mean is"):
        check(draw(np.random.default_rng(41)) + 0.3)


@pytest.mark.parametrize(
    ("changed", "words"),
    [
        (1.1 * normals(1), "the standard deviation is"),
        (np.random.default_rng(1).uniform(-(3**0.5), 3**0.5, REPS), "distribution function"),
        (normals(1).reshape(-1, 2), "2 statistics"),
    ],
    ids=["spread", "shape alone", "another statistic"],
)
def test_a_changed_distribution_fails(stored, changed, words):
    with pytest.raises(AssertionError, match=words):
        stored(normals(0))(changed)


def test_too_few_replicates_are_refused_with_the_count_that_would_do(stored):
    with pytest.raises(tb.InputError, match="Use at least") as refusal:
        stored(normals(0, 500))
    enough = int(str(refusal.value).split("at least ")[1].split()[0].replace(",", ""))
    stored(normals(0, enough))(normals(1, enough))


def test_a_damaged_baseline_is_named(stored, tmp_path):
    check = stored(normals(0))
    (tmp_path / "test.json").write_text('{"format": 1, "reps": 9, "columns": []}')
    with pytest.raises(tb.InputError, match="damaged"):
        check(normals(1))


def test_tests_with_like_names_keep_their_own_files(tmp_path):
    names = ["test[a/b]", "test[a b]", "test[A b]", "../test[a b]"]
    paths = [Baselines(tmp_path, name).path() for name in names]
    assert len({path.name.lower() for path in paths}) == len(names)
    assert {path.parent for path in paths} == {tmp_path}


def test_a_baseline_of_format_1_still_serves():
    folder = Path(__file__).parent  # its file holds 20,000 standard normal draws
    Baselines(folder, "baseline_format_1").check(normals(1))
    with pytest.raises(AssertionError):
        Baselines(folder, "baseline_format_1").check(1.1 * normals(1))


def test_the_fixture_needs_its_flag_to_write(pytester, monkeypatch):
    pytester.makepyfile(
        test_mine="""
        import os
        import numpy as np

        def test_spread(baseline):
            seed, scale = map(int, os.environ["DRAW"].split())
            baseline.check(np.random.default_rng(seed).normal(0, scale, 10_000))
        """
    )

    def run(draw, *flags):
        monkeypatch.setenv("DRAW", draw)
        return pytester.runpytest_subprocess(*flags)

    run("1 10").stdout.fnmatch_lines(["*there is no baseline*--tsboot-update-baselines*"])
    run("1 10", "--tsboot-update-baselines").assert_outcomes(passed=1)
    assert (pytester.path / "baselines/test_mine/test_spread.json").stat().st_size < 4000
    run("2 10").assert_outcomes(passed=1)
    run("2 11").assert_outcomes(failed=1)


def test_the_short_flag_is_ours_only_where_the_project_has_not_declared_it(pytester):
    pytester.makepyfile(test_ours="def test_updating(baseline): assert baseline.update")
    pytester.runpytest_subprocess("--update-baselines").assert_outcomes(passed=1)
    pytester.makeconftest(
        "def pytest_addoption(parser): parser.addoption('--update-baselines', action='store_true')"
    )
    pytester.makepyfile(
        test_ours="""
        def test_their_flag(request, baseline):
            assert request.config.getoption("--update-baselines")
            assert not baseline.update
        """
    )
    pytester.runpytest_subprocess("--update-baselines").assert_outcomes(passed=1)
