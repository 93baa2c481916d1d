import pytest

import tsboot_ref as tb
from tsboot_ref.validation.power.catalogue import CORRECT, DEFECTS

# A covariance that the user gives cannot be guessed from one series.
GUESSABLE = {name: entry for name, entry in CORRECT.items() if name != "cholesky_of_columns"}


@pytest.mark.parametrize("entry", GUESSABLE.values(), ids=list(GUESSABLE))
def test_correct_code_gets_its_own_name(entry):
    found = tb.identify(entry.sampler)
    assert found.method == entry.method, found


@pytest.mark.parametrize(
    ("name", "method"),
    [
        ("moving_wraps", tb.Circular(5)),
        ("circular_never_wraps", tb.Moving(5)),
        ("blocks_one_too_long", tb.Moving(6)),
        ("stationary_never_wraps", tb.Stationary(8, wrap=False)),
    ],
)
def test_a_defect_that_is_another_method_gets_that_name(name, method):
    assert tb.identify(DEFECTS[name].sampler).method == method


@pytest.mark.parametrize(
    ("name", "seen"),
    [
        ("rounded_uniform_starts", "length 5"),
        ("uniform_lengths", "vary in length"),
        ("geometric_off_by_one", "vary in length"),
        ("permutation", "rearrangement"),
        ("changes_its_input", "changed its input"),
    ],
)
def test_where_nothing_fits_it_says_what_it_saw(name, seen):
    found = tb.identify(DEFECTS[name].sampler)
    assert found.method is None
    assert "none of the known methods" in str(found)
    assert seen in found.description


def test_a_block_length_that_follows_the_series_is_not_named():
    def sampler(x, reps, rng):
        return tb.resample(x, tb.Circular(len(x) // 10), reps=reps, seed=rng)

    found = tb.identify(sampler)
    assert found.method is None
    assert "on this series, but not on others" in found.description
