"""R's distributions and kinds of stream. Expected values come from live R, unless a test says."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import tsboot_ref as tb
from tsboot_ref import r

LECUYER = "L'Ecuyer-CMRG"
RNG = np.random.default_rng(1)
# Each list starts with the ends of the range and both sides of every change of algorithm.
SHAPES = [0, 1e-300, 1 - 1e-9, 1, 3.686, 3.687, 13.022, 13.023, 1e15, np.inf]
SHAPES += [*10 ** RNG.uniform(-3, 3, 50), *RNG.uniform(1, 4, 40)]
FREEDOMS = [1e-3, 1, 2, 1e12, *10 ** RNG.uniform(-1, 3, 46)]
SIZES = [0, 1, 59, 60, 61, 400, 2**31 - 2, *np.round(10 ** RNG.uniform(0, 9, 40))]
CHANCES = [0, 1, 0.5, 1e-9, 1 - 1e-9, *RNG.random(30), *10 ** RNG.uniform(-8, 0, 8)]
VECTORS = {"shapes": SHAPES, "freedoms": FREEDOMS, "sizes": SIZES, "chances": CHANCES}
MANY = 300_000


@pytest.mark.r
@pytest.mark.filterwarnings("ignore:with so large a variance")
@pytest.mark.parametrize(
    ("code", "draw"),
    [
        ("rgamma(n, shapes, c(1, 3, 0.1))", lambda n: r.rgamma(n, SHAPES, [1, 3, 0.1])),
        ("rgamma(n, shapes, scale = 0:2)", lambda n: r.rgamma(n, SHAPES, scale=[0, 1, 2])),
        ("rchisq(n, c(0, freedoms))", lambda n: r.rchisq(n, [0, *FREEDOMS])),
        ("rchisq(n, c(0, freedoms), freedoms)", lambda n: r.rchisq(n, [0, *FREEDOMS], FREEDOMS)),
        ("rt(n, c(Inf, freedoms))", lambda n: r.rt(n, [np.inf, *FREEDOMS])),
        ("rt(n, freedoms, -1:1)", lambda n: r.rt(n, FREEDOMS, [-1, 0, 1])),
        ("rbinom(n, sizes, chances)", lambda n: r.rbinom(n, SIZES, CHANCES)),
        ("rbinom(n, 400, 0.5)", lambda n: r.rbinom(n, 400, 0.5)),
        (
            "rbinom(300, c(5, 2^31 - 1, 1e12), chances)",
            lambda n: r.rbinom(300, [5, 2**31 - 1, 1e12], CHANCES),
        ),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_draws_over_the_whole_range_and_the_stream_after_them_equal_rs(in_r, code, draw):
    expected = in_r(f"set.seed(1); n <- {MANY}; x <- {code}; c(x, .Random.seed)", **VECTORS)
    assert_allclose(r.c(draw(MANY), r.random_seed()), expected, rtol=1e-13)


@pytest.mark.r
@pytest.mark.parametrize("sample_kind", ["Rejection", "Rounding"])
def test_lecuyers_stream_gives_rs_draws_of_every_kind(in_r, sample_kind):
    # Seeding from 2071 meets a term that is too large for the generator, and skips it.
    seeds = [1, -5, 2**31 - 1, 2071]
    expected = in_r(
        f"""unlist(lapply(seeds, function(seed) {{
          suppressWarnings(set.seed(seed, "L'Ecuyer", sample.kind = "{sample_kind}"))
          c(.Random.seed, runif(2e4), rnorm(99), rexp(99), sample(114, 999, TRUE), sample(1e5, 99),
            rgeom(99, 0.1), rt(99, 4), rbinom(99, 500, 0.3), .Random.seed) }}))""",
        seeds=seeds,
    )
    found = []
    for seed in seeds:
        r.set_seed(seed, "L'Ecuyer", sample_kind=sample_kind)
        found += [r.random_seed(), r.runif(20_000), r.rnorm(99), r.rexp(99)]
        found += [r.sample(114, 999, True), r.sample(100_000, 99), r.rgeom(99, 0.1)]
        found += [r.rt(99, 4), r.rbinom(99, 500, 0.3), r.random_seed()]
    assert_allclose(r.c(found), expected, rtol=1e-13)


@pytest.mark.r
def test_a_change_of_kind_seeds_the_new_generator_as_in_r_and_stays_in_force(in_r):
    expected = in_r(
        """set.seed(1); RNGkind("L'Ecuyer-CMRG"); a <- runif(2); set.seed(2); b <- runif(2)
        suppressWarnings(RNGkind(sample.kind = "Rounding")); d <- sample(9)
        RNGkind("default"); c(a, b, d, .Random.seed)"""
    )
    assert r.RNGkind(LECUYER) == ("Mersenne-Twister", "Inversion", "Rejection")
    found = [r.runif(2)]
    r.set_seed(2)
    found.append(r.runif(2))
    r.RNGkind(sample_kind="Rounding")
    found.append(r.sample(9))
    r.RNGkind("default")
    assert_array_equal(r.c(found, r.random_seed()), expected)


@pytest.mark.parametrize("kind", ["Mersenne-Twister", LECUYER])
def test_a_seed_with_newer_rs_binomial_code_gives_the_same_uniforms_and_keeps_its_code(kind):
    r.set_seed(1, kind)
    newer = r.random_seed()
    newer[0] += 100_000
    expected = r.runif(5)
    r.set_random_seed(newer)
    assert_array_equal(r.runif(5), expected)
    r.set_seed(2)
    assert r.random_seed()[0] == newer[0]


def test_the_corrected_binomial_first_departs_in_the_tails_and_follows_the_law():
    """The corrected signs matter only more than 20 away from the mode."""
    count, drawn = 2_000_000, {}
    for kind in ("Buggy BTPE", "BTPE"):
        r.set_seed(1, binom_kind=kind)
        drawn[kind] = np.abs(r.rbinom(count, 400, 0.5) - 200)
    first = np.argmax(drawn["BTPE"] != drawn["Buggy BTPE"])
    assert drawn["Buggy BTPE"][first] > 20
    assert first > 0
    chance = 2 * stats.binom.cdf(179, 400, 0.5)
    assert abs(np.mean(drawn["BTPE"] > 20) - chance) < 4 * np.sqrt(chance / count)


def test_rs_overflow_for_a_huge_variance_is_warned_of_and_the_corrected_kind_has_none():
    """The variance is size / 4. A sample variance's relative standard error is √(2 / count)."""
    count, size = 20_000, 2 * 10**9
    margin = 4 * np.sqrt(2 / count)
    with pytest.warns(tb.BootstrapWarning, match="too heavy"):
        assert r.var(r.rbinom(count, size, 0.5)) / (size / 4) > 1 + margin
    r.set_seed(1, binom_kind="BTPE")
    assert abs(r.var(r.rbinom(count, size, 0.5)) / (size / 4) - 1) < margin


def test_quantile_allows_for_rounding_only_when_asked_as_r_does_from_version_4_5():
    """90 × 0.7 is 63, but in floats just below it. R 4.2.2 prints 63."""
    assert r.quantile(range(1, 91), 0.7, type=2) == 63
    assert r.quantile(range(1, 91), 0.7, type=2, fuzz=4 * np.finfo(float).eps) == 63.5


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: r.rgamma(3, -1), "shape must not be negative"),
        (lambda: r.rgamma(3, np.nan), "shape must"),
        (lambda: r.rgamma(3, 1, rate=2, scale=2), "not both"),
        (lambda: r.rchisq(3, np.inf), "df must be finite"),
        (lambda: r.rchisq(3, 1, ncp=-1), "ncp must not be negative"),
        (lambda: r.rt(3, 0), "df must be positive"),
        (lambda: r.rt(3, []), "df must"),
        (lambda: r.rbinom(3, 2.5, 0.5), "size must be a whole number"),
        (lambda: r.rbinom(3, 2, 1.5), "prob must be from 0 to 1"),
        (lambda: r.RNGkind(normal_kind="Box-Muller"), "can be replayed"),
        (lambda: r.RNGkind("LEcuyer"), "Did you mean"),
    ],
)
def test_bad_input_is_refused_with_its_cause(call, cause):
    with pytest.raises(tb.InputError, match=cause):
        call()
