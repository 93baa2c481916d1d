import numpy as np

from tsboot_ref.base.compiled import kernel, summing_kernel


def test_a_kernel_keeps_its_order_of_sums_whoever_calls_it_first():
    @kernel
    def in_order(values):
        total = 0.0
        for at in range(len(values)):
            total += values[at]
        return total

    @summing_kernel
    def caller(values):
        return in_order(values)

    values = np.r_[1e17, np.ones(4096), -1e17]  # in order, every 1 is rounded away
    caller(values)
    assert in_order(values) == 0
