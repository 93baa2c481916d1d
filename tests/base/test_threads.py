import pytest
from hypothesis import given
from hypothesis import strategies as st

from tsboot_ref.base.threads import run_batches


@given(st.integers(1, 200), st.integers(1, 50), st.integers(1, 5))
def test_every_item_is_done_once(total, size, workers):
    done = []
    run_batches(lambda first, count: done.extend(range(first, first + count)), total, size, workers)
    assert sorted(done) == list(range(total))


@pytest.mark.parametrize("error", [ValueError, KeyboardInterrupt])
def test_an_error_in_any_thread_stops_the_rest(error):
    started = []

    def work(first, count):
        started.append(first)
        if first == 5:
            raise error

    with pytest.raises(error):
        run_batches(work, 10**8, 1, 3)
    assert len(started) < 10**7
