import numpy as np
import pytest
from scipy import stats

from tsboot_ref.streams.native import NativeStream, replicate_state


@pytest.mark.parametrize("replicate", [0, 1, 10**9])
def test_each_replicate_is_numpys_sfc64(replicate):
    stream, theirs = NativeStream(7), np.random.SFC64()
    words = np.array(replicate_state(stream.key, replicate), np.uint64)
    theirs.state = theirs.state | {"state": {"state": words}}
    expected = np.random.Generator(theirs).random(1000)
    np.testing.assert_array_equal(stream.uniform(replicate, 1, 1000)[0], expected)


def test_normals_follow_the_normal_law():
    # Kolmogorov's test at a level that correct code misses once in a million.
    assert stats.kstest(NativeStream(1).normal(0, 2000, 101).ravel(), "norm").pvalue > 1e-6


def test_large_bounds_have_no_modulo_bias():
    # Without rejection, 3/8 of 2^32 gives residues mod 3 the chances 3/8, 3/8 and 2/8.
    draws = NativeStream(1).integers(0, 60_000, np.array([3 * 2**29], np.int32))
    assert stats.chisquare(np.bincount(draws.ravel() % 3)).pvalue > 1e-6


def test_the_first_draws_of_neighbouring_replicates_and_seeds_are_uncorrelated():
    count = 200_000
    first, other = (NativeStream(seed).uniform(0, count, 2) for seed in (1, 2))
    table = np.column_stack([first[:-1], first[1:], other[:-1]])
    off_diagonal = np.corrcoef(table.T)[np.triu_indices(6, 1)]
    assert np.abs(off_diagonal).max() < 5 / np.sqrt(count)  # five standard errors


@pytest.mark.parametrize("mean", [1.001, 2, 20, 333.3, 1e4])
def test_geometric_lengths_are_the_inverse_of_their_distribution_function(mean):
    stream, count = NativeStream(3), 50_000
    _, lengths, offsets = stream.geometric_blocks(0, count, 2**20, int(40 * mean), mean, True)
    after_the_first_start = stream.uniform(0, count, 2)[:, 1]
    expected = stats.geom.ppf(after_the_first_start, 1 / mean)
    np.testing.assert_array_equal(lengths[offsets[:-1]], expected)
