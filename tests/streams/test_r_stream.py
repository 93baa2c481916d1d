"""R's stream. Expected values come from live R, or were printed by R 4.2.2."""

import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

import tsboot_ref as tb
from tsboot_ref.streams.r_stream import RStream
from tsboot_ref.streams.r_weighted import weighted_draws

MILLION = 10**6
KINDS = ["Rejection", "Rounding"]
seeds = st.integers(-(2**31) + 1, 2**31 - 1)


def seeded(seed, kind):
    return f"suppressWarnings(set.seed({seed}, sample.kind = '{kind}'))"


def test_first_draws_after_seed_1_are_those_that_r_prints():
    assert_allclose(RStream(1).uniform(2), [0.265508663142, 0.372123899637], atol=1e-12)
    assert_allclose(RStream(1).normal(2), [-0.626453810742, 0.183643324222], atol=1e-12)
    assert_array_equal(RStream(1).integers(114, 4) + 1, [68, 39, 1, 34])
    assert_array_equal(RStream(1).geometric(4, 1 / 20), [13, 5, 7, 52])
    assert_array_equal(RStream(1).without_replacement(10, 4) + 1, [9, 4, 7, 1])
    assert_array_equal(RStream(1).random_seed()[:3], [10403, 624, -169270483])


@pytest.mark.r
@pytest.mark.parametrize(
    ("in_r_code", "draw"),
    [
        ("runif(1e6)", lambda stream: stream.uniform(MILLION)),
        ("rnorm(1e6)", lambda stream: stream.normal(MILLION)),
        ("rexp(1e6)", lambda stream: stream.exponential(MILLION)),
        ("rpois(1e6, 10.5)", lambda stream: stream.poisson(MILLION, 10.5)),
        ("rgeom(1e6, 0.05)", lambda stream: stream.geometric(MILLION, 0.05)),
        ("sample.int(114, 1e6, TRUE) - 1", lambda stream: stream.integers(114, MILLION)),
        ("sample.int(1e6) - 1", lambda stream: stream.without_replacement(MILLION, MILLION)),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_million_draws_and_the_state_after_them_equal_rs(in_r, in_r_code, draw):
    expected = in_r(f"set.seed(42); x <- {in_r_code}; c(x, .Random.seed)")
    stream = RStream(42)
    assert_allclose(draw(stream), expected[:MILLION], rtol=1e-14)
    assert_array_equal(stream.random_seed(), expected[MILLION:])


@pytest.mark.r
@pytest.mark.parametrize("kind", KINDS)
def test_mixed_draws_equal_rs_over_many_seeds_and_parameters(in_r, kind):
    rng = np.random.default_rng(1)
    seed = [0, -1, 2**31 - 1, -(2**31) + 1, *rng.integers(-(2**31) + 1, 2**31, 196)]
    mean = [0, 9.999, 10, 1e9, *10 ** rng.uniform(-3, 6, 196)]
    p = [1, 0.5, 1e-7, *10 ** rng.uniform(-4, 0, 197)]
    edges = [1, 2, 3, 2**15, 2**15 + 1, 2**16, 2**16 + 1, 10**7, 10**7 + 1, 2**31 - 1]
    n = [*edges, *(10 ** rng.uniform(0, 6, 190)).astype(int)]
    expected = in_r(
        f"""unlist(lapply(1:200, function(i) {{ {seeded("seed[i]", kind)}
          c(rpois(500, mean[i]), rgeom(500, p[i]), sample.int(n[i], 50, TRUE) - 1, rnorm(3),
            sample.int(n[i], min(n[i], 5000)) - 1, rexp(3), runif(1)) }}))""",
        seed=seed,
        mean=mean,
        p=p,
        n=n,
    )
    draws = []
    for i in range(200):
        stream = RStream(seed[i], kind)
        draws += [stream.poisson(500, mean[i]), stream.geometric(500, p[i])]
        draws += [stream.integers(n[i], 50), stream.normal(3)]
        draws += [stream.without_replacement(n[i], min(n[i], 5000))]
        draws += [stream.exponential(3), stream.uniform(1)]
    assert_allclose(np.concatenate(draws), expected, rtol=1e-14)


@pytest.mark.r
def test_words_of_zero_give_rs_smallest_uniform_and_a_normal_from_the_far_tail(in_r):
    state = RStream(1).random_seed()
    state[1], state[3:6] = 1, 0
    expected = in_r(".Random.seed <- as.integer(state); c(runif(1), rnorm(1))", state=state)
    stream = RStream.from_random_seed(state)
    assert_allclose([*stream.uniform(1), *stream.normal(1)], expected, rtol=1e-14)
    assert expected[1] < -8


@pytest.mark.r
@pytest.mark.parametrize("kind", KINDS)
def test_weighted_draws_equal_rs_with_ties_zeros_and_the_alias_method(in_r, kind):
    rng = np.random.default_rng(2)
    cases = [
        (weights, count, replace)
        for n in (1, 2, 5, 30, 200, 201, 700)
        for weights in (rng.random(n), np.ones(n), np.append(1.0, rng.integers(4, size=n - 1)))
        for count, replace in ((400, True), (1, False), (np.count_nonzero(weights), False))
    ]
    calls = [
        f"sample.int({len(weights)}, {count}, {str(replace).upper()}, w{i})"
        for i, (weights, count, replace) in enumerate(cases)
    ]
    expected = in_r(
        f"{seeded(5, kind)}; c({','.join(calls)})",
        **{f"w{i}": case[0] for i, case in enumerate(cases)},
    )
    stream = RStream(5, kind)
    draws = [weighted_draws(stream, *case) + 1 for case in cases]
    assert_array_equal(np.concatenate(draws), expected)


@given(seeds, st.integers(0, 1500), st.sampled_from(KINDS))
def test_a_saved_or_pickled_stream_goes_on_where_it_stopped(seed, used, kind):
    stream = RStream(seed, kind)
    stream.uniform(used)
    copies = RStream.from_random_seed(stream.random_seed()), pickle.loads(pickle.dumps(stream))
    following = stream.integers(1000, 700)
    for copy in copies:
        assert_array_equal(copy.integers(1000, 700), following)


@given(seeds, st.integers(1, 300), st.sampled_from(KINDS))
def test_drawing_everything_without_replacement_is_a_permutation(seed, n, kind):
    assert sorted(RStream(seed, kind).without_replacement(n, n)) == list(range(n))


@pytest.mark.parametrize(
    ("state", "cause"),
    [
        ([10400, 1, 2, 3], "Wichmann-Hill.*RNGkind"),
        ([10407, 0, 0, 0, 4, 5, 6], "no state"),
        ([10407, 1, 2, 3, 4, 5, -1], "no state"),
        ([210403, 624, *range(624)], "code of an RNGkind"),
        ([10203, 624, *range(624)], "Box-Muller"),
        ([10403, 624, 1], "626 numbers; got 3"),
        ([10403, 9999, *range(624)], "no state"),
        ([10403, 624, *[0] * 624], "no state"),
        ([10403, 624, *[0.5] * 624], "whole numbers"),
        ([-5], "code of an RNGkind"),
        ("seed", "vector"),
    ],
)
def test_a_state_that_cannot_be_replayed_is_refused_with_its_cause(state, cause):
    with pytest.raises(tb.InputError, match=cause):
        RStream.from_random_seed(state)


@pytest.mark.parametrize(
    ("draw", "cause"),
    [
        (lambda: RStream(2**31), "at most"),
        (lambda: RStream(1, "rounding"), "Did you mean 'Rounding'"),
        (lambda: RStream(1).uniform(-1), "at least 0"),
        (lambda: RStream(1).uniform(10**14), "memory"),
        (lambda: RStream(1).integers(0, 1), "at least 1"),
        (lambda: RStream(1).geometric(1, 0), "probability"),
        (lambda: RStream(1).poisson(1, np.nan), "mean"),
        (lambda: RStream(1).without_replacement(3, 4), "replace=True"),
        (lambda: weighted_draws(RStream(1), np.array([1.0, 0]), 2, False), "positive prob"),
        (lambda: weighted_draws(RStream(1), np.array([1.0, -1]), 2, True), "not negative"),
    ],
)
def test_impossible_draws_are_refused(draw, cause):
    with pytest.raises(tb.InputError, match=cause):
        draw()
