"""The tests of counted events keep their level."""

import numpy as np

from tsboot_ref.validation.tally import Tally


def test_trials_that_stop_at_an_event_raise_no_false_alarms():
    # As for the 350 joins of 56 resamples: each cell has just 56 events, and random trials.
    rng, events = np.random.default_rng(1), np.full(350, 56.0)
    rejected = 0
    for _ in range(200):
        trials = events + rng.negative_binomial(56, 1 / 6, 350)
        rejected += Tally("", events, trials / 6, trials, "separate").p_value() < 0.05
    assert rejected <= 10 + 4 * np.sqrt(200 * 0.05 * 0.95)


def test_many_small_errors_are_noticed():
    trials = np.full(400, 1000.0)
    chances = 0.2 + np.resize([0.012, -0.012], 400)  # each is about one standard error
    observed = np.random.default_rng(1).binomial(1000, chances) * 1.0
    assert Tally("", observed, trials * 0.2, trials, "separate").p_value() < 1e-6
