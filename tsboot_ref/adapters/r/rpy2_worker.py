"""Run `worker.R` in an R that rpy2 embeds. This is a program: `r_process` starts it."""

import os
import subprocess
import sys


def main(rscript: str) -> None:
    # rpy2 must load the R of this Rscript, with the libraries that its launcher would add.
    ask = "writeLines(c(R.home(), Sys.getenv('LD_LIBRARY_PATH')))"
    found = subprocess.run(
        [rscript, "--vanilla", "-e", ask],
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        check=True,
    )
    os.environ["R_HOME"], _, os.environ["LD_LIBRARY_PATH"] = found.stdout.strip().partition("\n")

    from rpy2 import rinterface
    from rpy2.rinterface_lib import embedded

    embedded.set_initoptions(("rpy2", "--quiet", "--vanilla"))
    rinterface.initr()
    rinterface.evalr('source(Sys.getenv("TSBOOT_REF_WORKER"))')


if __name__ == "__main__":
    main(sys.argv[1])
