from itertools import product

import numpy as np
import pytest
from statsmodels.stats.contingency_tables import mcnemar

from tsboot_ref.inference import significance


@pytest.mark.parametrize("counts", [(5, 9, 2, 3), (0, 0, 12, 1), (7, 0, 0, 2), (1, 4, 4, 0)])
def test_with_one_run_it_is_mcnemars_test(counts):
    pairs = np.repeat([[1, 1], [1, 0], [0, 1], [0, 0]], counts, axis=0)
    expected = mcnemar(np.reshape(counts, (2, 2))).pvalue
    assert significance.mcnemar(pairs[:, :1], pairs[:, 1]) == pytest.approx(expected)


def test_with_several_it_counts_every_choice_of_the_peers_run():
    table = np.array([[1, 1, 0], [1, 1, 0], [1, 0, 0], [1, 1, 1], [0, 0, 0], [1, 1, 0], [0, 1, 0]])
    totals = np.array([sum(choice) for choice in product(*table)])
    expected = 2 * np.mean(totals <= table[:, 2].sum())
    assert significance.mcnemar(table[:, :2], table[:, 2]) == pytest.approx(expected)
