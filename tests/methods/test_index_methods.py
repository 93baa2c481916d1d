from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import tsboot_ref as tb
from tsboot_ref.methods.blocks import Blocks
from tsboot_ref.streams.native import NativeStream

pytestmark = pytest.mark.filterwarnings("ignore:the last .* can never be drawn")
LYNX = np.log(tb.datasets.load("lynx").to_numpy())


@st.composite
def requests(draw):
    n = draw(st.integers(2, 40))
    size = draw(st.integers(1, n))
    makers = [tb.NonOverlapping, tb.Moving, tb.Circular, tb.Stationary]
    methods = [tb.IID(), tb.Stationary(size, False), tb.Local(size, 3), *(m(size) for m in makers)]
    return n, draw(st.sampled_from(methods)), draw(st.integers(1, 90)), draw(st.integers(0, 2**40))


@given(requests())
def test_resamples_are_the_rows_at_the_indices(request):
    n, method, length, seed = request
    table = np.random.default_rng(0).normal(size=(n, 3))
    settings = {"reps": 7, "seed": seed, "length": length}
    positions = tb.indices(n, method, **settings)
    assert positions.shape == (7, length)
    assert 0 <= positions.min() <= positions.max() < n
    np.testing.assert_array_equal(tb.resample(table, method, **settings), table[positions])
    np.testing.assert_array_equal(tb.resample(table[:, 0], method, **settings), table[positions, 0])


@pytest.mark.parametrize(
    ("method", "starts"),
    [
        (tb.NonOverlapping(3), {0, 3, 6}),
        (tb.Moving(3), set(range(8))),
        (tb.Circular(3), set(range(10))),
    ],
)
def test_blocks_start_wherever_the_definition_allows(method, starts):
    assert set(tb.indices(10, method, reps=500, seed=1)[:, ::3].ravel()) == starts


def test_local_blocks_start_near_their_own_place():
    starts = tb.indices(20, tb.Local(5, 2), reps=500, seed=1)[:, ::5]
    assert (starts.min(axis=0).tolist(), starts.max(axis=0).tolist()) == (
        [0, 3, 8, 13],
        [2, 7, 12, 15],
    )


def test_a_remainder_that_can_never_be_drawn_is_warned_of():
    with pytest.warns(tb.BootstrapWarning, match="last 4 of 114"):
        tb.resample(LYNX, tb.NonOverlapping(10), reps=1)


# R 4.2.2 with boot 1.3-28.1 after set.seed(1), and arch 9.0.0 with seed=1: means of log(lynx).
@pytest.mark.parametrize(
    ("method", "seed", "length", "expected"),
    [
        (tb.Stationary(20), tb.RSeed(1), None, [6.74493063478, 6.86693353769, 6.48291694876]),
        (tb.Circular(20), tb.RSeed(1), None, [6.56677472774, 6.89949902946, 6.61988311293]),
        (tb.Moving(20), tb.RSeed(1), None, [6.51009788695, 6.93838092594, 6.62126619466]),
        (tb.Circular(20), tb.RSeed(1, "Rounding"), None, [6.819644334, 6.861097128, 6.739062163]),
        (tb.Stationary(7.5), tb.RSeed(1), 200, [6.75692088748, 6.76461716392, 6.88419392377]),
        (tb.Stationary(20), tb.ArchSeed(1), None, [6.7494408244, 6.7257550685, 6.6405414594]),
        (tb.Circular(20), tb.ArchSeed(1), None, [6.5146441662, 6.7842561865, 6.7810279151]),
        (tb.Moving(20), tb.ArchSeed(1), None, [6.7096084696, 6.8446476764, 6.7336634873]),
    ],
)
def test_a_peers_seed_gives_the_peers_numbers(method, seed, length, expected):
    result = tb.bootstrap(LYNX, "mean", method, reps=3, seed=seed, length=length)
    np.testing.assert_allclose(result.replicates, expected, atol=1e-9, rtol=0)


def test_batches_that_are_drawn_at_the_same_moment_stay_their_own(monkeypatch):
    def draw():
        return tb.Circular(5).native_blocks(50, 50, NativeStream(1))

    alone = [draw()(first, 10).indices() for first in (0, 10)]
    meeting, regular = Barrier(2, timeout=30), Blocks.regular

    def together(*arguments):
        meeting.wait()
        return regular(*arguments)

    monkeypatch.setattr(Blocks, "regular", together)
    with ThreadPoolExecutor(2) as threads:
        batches = list(threads.map(draw(), (0, 10), (10, 10)))
    np.testing.assert_array_equal([batch.indices() for batch in batches], alone)


@pytest.mark.parametrize("width", [1, 3])
@pytest.mark.parametrize("mean", [1.5, 20, 150])
def test_copying_in_strides_writes_each_block_and_nothing_beyond(mean, width):
    blocks = tb.Stationary(mean).native_blocks(200, 300, NativeStream(1))(0, 40)
    runs = zip(blocks.starts, blocks.lengths, strict=True)
    positions = np.concatenate([np.arange(start, start + size) % 200 for start, size in runs])
    table, out = np.arange(200.0 * width).reshape(200, width), np.full((42, 300, width), -1.0)
    blocks.gather(table, out[1:-1])
    np.testing.assert_array_equal(out[1:-1].reshape(-1, width), table[positions])
    assert (out[[0, -1]] == -1).all()
