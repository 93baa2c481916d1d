"""R's real `boot::tsboot`."""

import shutil
import tempfile

import numpy as np

from tsboot_ref.adapters.protocol import PEER_LEVEL, Analysis
from tsboot_ref.adapters.r.process import r_process
from tsboot_ref.base.errors import BackendError, InputError
from tsboot_ref.base.limits import size_text
from tsboot_ref.methods.plan import Plan, RJob
from tsboot_ref.methods.source import Source
from tsboot_ref.streams.seeds import ArchSeed, RSeed, Seed


def _tsboot_job(plan: Plan, length: int, reps: int, seed: Seed) -> RJob:
    if isinstance(seed, ArchSeed):
        raise InputError('backend "r" cannot use an ArchSeed. Give an int as the seed.')
    seed = seed if isinstance(seed, RSeed) else RSeed(seed)
    stream = {"seed": seed.seed, "sample_kind": seed.sample_kind}
    return plan.r_job(length) | stream | {"task": "resample", "reps": reps}


class LiveR:
    name = "r"

    def has(self, plan: Plan) -> bool:
        return True

    def open(self, plan: Plan, length: int, reps: int, seed: Seed) -> Source:
        shape = (reps, length, *plan.trailing)
        size = 8 * reps * length * plan.pool[0].size
        if size > 2**26 and size > shutil.disk_usage(tempfile.gettempdir()).free:
            raise InputError(
                f"R hands over its resamples in a file, and the temporary folder has no room for "
                f"{size_text(size)}. Ask for fewer replicates, or use seed=RSeed(...) without R."
            )
        job = _tsboot_job(plan, length, reps, seed)
        with r_process() as process:
            numbers = process.run(job)
        if numbers.nbytes != size:
            raise BackendError(f"R returned {numbers.size} numbers for resamples of shape {shape}.")
        return Source.of_array(numbers.reshape(shape))

    def versions(self) -> dict[str, str]:
        with r_process() as process:
            return process.versions

    def copied_seed(self, seed: int) -> Seed:
        return RSeed(seed)

    def runs_own_code(self, plan: Plan) -> bool:
        return plan.scheme.own_r_code or plan.own_r_model

    def analyse(self, plan: Plan, n: int, reps: int, seed: int) -> Analysis:
        resamples = self.open(plan, n, reps, seed).values(0, reps)
        job = _tsboot_job(plan, n, reps, seed) | {"task": "intervals", "level": PEER_LEVEL}
        with r_process() as process:
            estimate, replicates, limits = np.split(process.run(job), [1, 1 + reps])
        return Analysis(seed, resamples, float(estimate[0]), replicates, limits.reshape(-1, 2))
