import pytest

import tsboot_ref as tb
from tsboot_ref.validation.power.catalogue import CORRECT, DEFECTS

# A covariance that the user gives cannot be guessed from one series.
# Two more take a block length from the caller; and IAAFT and AIC are slow, with AAFT and BIC here.
LEFT_OUT = ("cholesky_of_columns", "uncut_blocks", "frame_of_paths", "iaaft", "sieve")
GUESSABLE = {name: entry for name, entry in CORRECT.items() if name not in LEFT_OUT}


@pytest.mark.long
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


def test_the_simplest_method_that_fits_is_the_one_described():
    def sampler(x, reps, rng):
        return tb.resample(x, tb.Moving(round(len(x) ** (1 / 3))), reps=reps, seed=rng)

    found = str(tb.identify(sampler))
    assert "Moving(4) on this series" in found
    assert "Local" not in found


def test_a_required_block_length_is_given_or_else_six():
    sampler = CORRECT["uncut_blocks"].sampler
    assert tb.identify(sampler).method == tb.Circular(6)
    assert tb.identify(sampler, args={"block_size": 4}).method == tb.Circular(4)


def test_a_sampler_of_tables_only_is_named():
    def sampler(table, reps, rng):
        return tb.resample(table[:, [0, 1]], "ar:1", reps=reps, seed=rng)

    assert tb.identify(sampler).method == tb.Autoregressive(1)
