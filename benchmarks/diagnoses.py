"""What `diagnose` finds on series of known kinds. The exit status is 1 on a miss.

python benchmarks/diagnoses.py [SERIES] [SEED]
"""

import sys
from collections import Counter

import numpy as np
from scipy.signal import lfilter

import tsboot_ref as tb

FINDINGS = ("trend", "unit root", "shift", "unclear", "dependent", "noise")
LENGTHS, TARGET = (100, 240), 85


def ar(rng: np.random.Generator, n: int, phi: float) -> np.ndarray:
    """With variance 1."""
    return lfilter([np.sqrt(1 - phi**2)], [1, -phi], rng.normal(size=n + 200))[200:]


def season(n: int) -> np.ndarray:
    return 5 * np.sin(np.arange(n) * np.pi / 6)


def rise(n: int, size: float) -> np.ndarray:
    return np.linspace(0, size, n)


def step(rng: np.random.Generator, n: int, size: float) -> np.ndarray:
    return size * (np.arange(n) > n * rng.uniform(0.2, 0.8))


#: Each kind's right finding, or None where the case is not clear, and how to make one.
KINDS = {
    "a rise of 3, in noise": ("trend", lambda g, n: rise(n, 3) + ar(g, n, 0)),
    "a rise of 5, in AR(1) 0.5": ("trend", lambda g, n: rise(n, 5) + ar(g, n, 0.5)),
    "a rise of 3, under a season": ("trend", lambda g, n: rise(n, 3) + season(n) + ar(g, n, 0)),
    "a random walk": ("unit root", lambda g, n: ar(g, n, 0).cumsum()),
    "a random walk, under a season": ("unit root", lambda g, n: ar(g, n, 0).cumsum() + season(n)),
    "summed AR(1) 0.5": ("unit root", lambda g, n: ar(g, n, 0.5).cumsum()),
    "a step of 3, in noise": ("shift", lambda g, n: step(g, n, 3) + ar(g, n, 0)),
    "a step of 3, in AR(1) 0.5": ("shift", lambda g, n: step(g, n, 3) + ar(g, n, 0.5)),
    "AR(1) 0.5": ("dependent", lambda g, n: ar(g, n, 0.5)),
    "a season, in noise": ("dependent", lambda g, n: season(n) + ar(g, n, 0)),
    "noise": ("noise", lambda g, n: ar(g, n, 0)),
    "rainfall, dry 7 days in 10": (
        "noise",
        lambda g, n: g.exponential(size=n) * (g.random(n) < 0.3),
    ),
    "AR(1) 0.8": (None, lambda g, n: ar(g, n, 0.8)),
    "AR(1) 0.9": (None, lambda g, n: ar(g, n, 0.9)),
}


def main(series: int = 200, seed: int = 2) -> bool:
    print("| series | n | " + " | ".join(FINDINGS) + " |\n" + "|---" * (2 + len(FINDINGS)) + "|")
    rng, all_met = np.random.default_rng(seed), True
    for name, (right, make) in KINDS.items():
        for n in LENGTHS:
            found = Counter(tb.diagnose(make(rng, n)).finding for _ in range(series))
            cells = [
                f"**{found[each]}**" if each == right else str(found[each] or "")
                for each in FINDINGS
            ]
            print(f"| {name} | {n} | " + " | ".join(cells) + " |", flush=True)
            all_met &= right is None or 100 * found[right] >= TARGET * series
    return all_met


if __name__ == "__main__":
    raise SystemExit(not main(*map(int, sys.argv[1:])))
