import math

import numpy as np
import pytest

from tsboot_ref.studies.summary import summarise


def rows(estimates, std_errors):
    return {
        "low": estimates - 2 * std_errors,
        "high": estimates + 2 * std_errors,
        "estimate": estimates,
        "std_error": std_errors,
        "block_length": np.ones(len(estimates)),
        "failed_reps": np.zeros(len(estimates)),
        "note": np.full(len(estimates), "", object),
    }


def test_the_figures_of_six_intervals_counted_one_by_one():
    # About 0: two cover (one at its very end), two lie above, one below, and one failed.
    figures = summarise(rows(np.array([0, 2, 3, 5, -4, np.nan]), np.ones(6)), 0.0)
    names = ("series", "failed", "coverage", "miss_low", "miss_high", "width", "bias")
    assert [figures[name] for name in names] == pytest.approx([6, 1, 0.4, 0.4, 0.2, 4, 1.2])
    assert figures["mcse"] == pytest.approx(math.sqrt(0.4 * 0.6 / 5))


def test_a_cell_in_which_all_failed_has_no_figures():
    figures = summarise(rows(np.full(3, np.nan), np.ones(3)), 0.0)
    assert figures["failed"] == 3 and math.isnan(figures["coverage"])


@pytest.mark.parametrize("name", ["width", "bias", "se_bias", "miss_low"])
def test_a_monte_carlo_error_is_the_spread_over_repeated_studies(name):
    # Skewed estimates whose standard errors move with them: the hard case for se_bias.
    rng, studies = np.random.default_rng(1), 600
    draws = rng.gamma(4, size=(studies, 2000))
    found = [summarise(rows(estimates, np.sqrt(estimates) / 2), 4.0) for estimates in draws]
    spread = np.std([figures[name] for figures in found], ddof=1)
    claimed = np.mean([figures[f"{name}_mcse"] for figures in found])
    assert claimed == pytest.approx(spread, rel=4 / math.sqrt(2 * studies))
