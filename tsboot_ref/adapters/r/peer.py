"""R's real `boot::tsboot`."""

import shutil
import tempfile

import numpy as np

from tsboot_ref.adapters.protocol import PEER_LEVEL, Analysis
from tsboot_ref.adapters.r.process import r_process
from tsboot_ref.adapters.r.table import Job, fits_a_model, job_for
from tsboot_ref.base.arrays import Floats
from tsboot_ref.base.errors import BackendError, InputError
from tsboot_ref.base.limits import size_text
from tsboot_ref.data.sample import Sample
from tsboot_ref.methods.method import Fitted, Method
from tsboot_ref.methods.source import Source
from tsboot_ref.streams.seeds import ArchSeed, RSeed, Seed


def ask(job: Job) -> dict[str, Floats]:
    """Run a task that sends named numbers back."""
    with r_process() as process:
        numbers = process.run({"seed": 0, "sample_kind": "Rejection"} | job)

    def counted() -> Floats:
        nonlocal numbers
        taken, numbers = np.split(numbers[1:], [int(numbers[0])])
        return taken

    answer = {}
    while len(numbers):
        name, shape = bytes(counted().astype(np.uint8)).decode(), counted().astype(int)
        answer[name] = counted().reshape(shape, order="F")
    return answer


def tsboot_job(fitted: Fitted, length: int, reps: int, seed: Seed) -> Job:
    if isinstance(seed, ArchSeed):
        raise InputError('backend "r" cannot use an ArchSeed. Give an int as the seed.')
    seed = seed if isinstance(seed, RSeed) else RSeed(seed)
    job = job_for(fitted.method, fitted.sample) | vars(seed) | {"length": length, "reps": reps}
    fitted.plan.draw_count(length)  # refuses a length that the method cannot make
    if fitted.plan.by_optimiser and "burn-in" in fitted.plan.fit():
        # Two optimisers' roots can round to burn-ins a step apart, which would shift every draw.
        job["burn_in"] = fitted.plan.fit()["burn-in"]
    return job


def resamples_of(job: Job, fitted: Fitted) -> Source:
    """Run a task that sends every resample back."""
    reps, length = job["reps"], job["length"]
    shape = (reps, length, *fitted.sample.values.shape[1:])
    size = 8 * reps * length * fitted.sample.width
    if size > 2**26 and size > shutil.disk_usage(tempfile.gettempdir()).free:
        raise InputError(
            f"R hands over its resamples in a file, and the temporary folder has no room for "
            f"{size_text(size)}. Ask for fewer replicates, or use seed=RSeed(...) without R."
        )
    with r_process() as process:
        numbers = process.run(job)
    if numbers.nbytes != size:
        raise BackendError(f"R returned {numbers.size} numbers for resamples of shape {shape}.")
    return Source.of_array(numbers.reshape(shape))


class LiveR:
    name = convention = "r"

    def has(self, method: Method, sample: Sample) -> bool:
        try:
            return bool(job_for(method, sample))
        except BackendError:
            return False

    def open(self, fitted: Fitted, length: int, reps: int, seed: Seed) -> Source:
        return resamples_of(self.job(fitted, length, reps, seed) | {"task": "resample"}, fitted)

    def job(self, fitted: Fitted, length: int, reps: int, seed: Seed) -> Job:
        return tsboot_job(fitted, length, reps, seed)

    def versions(self) -> dict[str, str]:
        with r_process() as process:
            return process.versions

    def copied_seed(self, seed: int) -> Seed:
        return RSeed(seed)

    def runs_own_code(self, method: Method, sample: Sample) -> bool:
        job = job_for(method, sample)
        return "generator" in job or fits_a_model(job)

    def analyse(self, fitted: Fitted, reps: int, seed: int) -> Analysis:
        n = fitted.sample.n
        found = ask(self.job(fitted, n, reps, seed) | {"task": "analysis", "level": PEER_LEVEL})
        resamples = self.open(fitted, n, reps, seed).values(0, reps)
        limits = found["limits"].reshape(-1, 2)
        return Analysis(seed, resamples, found["estimate"].item(), found["replicates"], limits)
