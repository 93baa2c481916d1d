"""Judge real libraries' samplers, which are installed in an environment of their own.

    python tools/scoreboard.py [FOLDER]

The latest release of each is used. R's packages are whichever R already has.
"""

import sys

from other_versions import ROOT, UV, run

LIBRARIES = ("arch", "recombinator", "sktime", "tsbootstrap")


def main(out: str = "reports/scoreboard") -> None:
    home = ROOT / ".venv-scoreboard"
    python = home / "bin" / "python"
    run(UV, "venv", "--quiet", "--clear", "--python", sys.executable, home)
    run(UV, "pip", "install", "--quiet", "--python", python, "--editable", ".", *LIBRARIES)
    run(python, "-m", "tsboot_ref", "scoreboard", "--out", out)


if __name__ == "__main__":
    main(*sys.argv[1:])
