"""The text of `analysis.py`: the translated functions and the calls, for the user to go on from."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from tsboot_ref.migration.proof import Outcome, Proof
from tsboot_ref.migration.recording import Recording
from tsboot_ref.migration.translation import layout
from tsboot_ref.migration.translation.module import Module, Port, literal
from tsboot_ref.r.base.table import spelled
from tsboot_ref.streams.r_stream import RStream

FILE_NAME = "analysis.py"

_CALLS_WRITTEN = 50
_HEADER = '''\
"""The bootstraps of the R script, in Python. test_port.py checks these functions against R.

The data comes from the recordings; an array or a DataFrame of your own can take its place.
"""

from pathlib import Path

import numpy as np

from tsboot_ref import r
from tsboot_ref.r import base

calls = r.load_recordings(Path(__file__).parent)
'''
# set.seed fills the state from the congruential generator x -> 69069 x + 1, after 50 steps.
_MULTIPLIER, _WARM_UP = 69069, 50


def whole_file(proofs: Sequence[Proof]) -> str:
    module, definitions = Module(), []
    steps: list[list[str]] = []
    outer = [(place, proof) for place, proof in enumerate(proofs) if not proof.recording.nested]
    reached: Any = None  # where the script's stream stands, if that is known
    # set_seed keeps whatever kinds of generator an earlier call has brought in.
    usual_kinds = all(
        proof.recording.random_seed[0] == RStream(1).random_seed()[0] for proof in proofs
    )
    ports = [module.port(proof.recording, "call") for _, proof in outer[:_CALLS_WRITTEN]]
    for (place, proof), port in zip(outer, ports, strict=False):
        recording, result = proof.recording, module.name(place, f"result_{len(steps) + 1}")
        data = module.name(recording.data_name, recording.data_name or "data")
        definitions += port.definitions
        lines = [
            f"call = {layout.tidy(port.with_r_values(f'calls[{place}]'))}",
            f"{data} = call.data",
            *(
                []
                if np.array_equal(reached, recording.random_seed)
                else [_seeding(recording, usual_kinds)]
            ),
            f"{result} = {layout.tidy(_call(recording, port, data))}",
            f"print({result})",
        ]
        heading = layout.comment(recording.call)
        if proof.outcome is Outcome.PROVED:
            reached = None if recording.parallel else recording.random_seed_after
        else:  # left for the user to switch on, so that no unproved number is printed
            heading += layout.comment(f"Not run, since it {proof.outcome.value}: {proof.detail}")
            lines = layout.comment(layout.as_text(lines).rstrip())
        steps.append(heading + lines)
    if len(outer) > _CALLS_WRITTEN:
        steps.append(
            [f"# The script made {len(outer) - _CALLS_WRITTEN:,} more calls, which are in `calls`."]
        )
    blocks = (f"\n\n{layout.as_text(block)}" for block in (*definitions, *steps))
    return _HEADER + "".join(blocks)


def _call(recording: Recording, port: Port, data: str) -> str:
    statistic = port.statistic
    if recording.args:
        statistic = f"lambda *given, **named: {statistic}(*given, *call.args, **named)"
    words = [data, statistic]
    if recording.resampler == "tsbootstrap":
        words[1:] = [] if recording.t0 is None else [f"statistic={statistic}"]
    if port.ran_gen is not None:
        words.append(f"ran_gen={port.ran_gen}")
    for name, value in recording.with_r_values().settings().items():
        stored = "call.ran_args" if name in ("ran_args", "mle") else f"call.options[{name!r}]"
        words.append(f"{spelled(name)}={literal(value) or stored}")
    for name, value in recording.with_r_values().kwargs.items():
        words.append(f"{spelled(name)}={literal(value) or f'call.kwargs[{name!r}]'}")
    return f"r.{recording.resampler}({', '.join(words)})"


def _seeding(recording: Recording, usual_kinds: bool) -> str:
    """`set_seed`, if the call came straight after R's; else the stream as R had it."""
    state = recording.random_seed
    if usual_kinds:
        seed = int(state[2])
        for _ in range(_WARM_UP + 2):
            seed = (seed - 1) * pow(_MULTIPLIER, -1, 2**32) % 2**32
        seed -= 2**32 * (seed >= 2**31)
        if seed > -(2**31) and np.array_equal(RStream(seed).random_seed(), state):
            return f"r.set_seed({seed})"
    return "r.set_random_seed(call.random_seed)"
