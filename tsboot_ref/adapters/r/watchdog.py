"""End an R worker that outlives its Python. This is a program: `RProcess` starts it.

A process that is terminated or killed runs no clean-up, but the system closes its pipes. So this
waits for its standard input to end. It imports nothing of the package, to stay small.
"""

import contextlib
import os
import shutil
import signal
import sys


def main(worker: int, scratch: str) -> None:
    sys.stdin.buffer.read()
    with contextlib.suppress(OSError):
        if os.name == "posix":
            os.killpg(worker, signal.SIGKILL)
        else:
            os.kill(worker, signal.SIGTERM)
    shutil.rmtree(scratch, ignore_errors=True)


if __name__ == "__main__":
    main(int(sys.argv[1]), sys.argv[2])
