"""Where R and our R scripts are, and how to name a file to R."""

import os
import re
import shutil
import sys
from pathlib import Path, PurePath

from tsboot_ref.base.errors import BackendError

INSTALL_R = "apt-get install r-base-core r-cran-boot (or `brew install r`, or R's own installer)"
# R's own installer, Homebrew on Apple's chips and on Intel's, and MacPorts.
_MACOS_HOMES = (
    "/Library/Frameworks/R.framework/Resources",
    "/opt/homebrew",
    "/usr/local",
    "/opt/local",
)


def script_path(name: str) -> Path:
    """A file of `r_scripts/`: inside the package in a wheel, and beside it in a checkout."""
    package = Path(__file__).resolve().parents[2]
    shipped = package / "r_scripts" / name
    return shipped if shipped.exists() else package.parent / "r_scripts" / name


def path_for_r(path: PurePath) -> str:
    """`path` with forward slashes, which R takes on Windows too and never reads as escapes."""
    return path.as_posix()


def _usual_homes(platform: str) -> list[Path]:
    """Where installers put R. Windows keeps each version, and the newest comes first."""
    if platform == "darwin":
        return [Path(home) for home in _MACOS_HOMES]
    if platform != "win32":
        return []
    homes = [
        home
        for variable, pattern in (("PROGRAMFILES", "R/R-*"), ("LOCALAPPDATA", "Programs/R/R-*"))
        if os.environ.get(variable)
        for home in Path(os.environ[variable]).glob(pattern)
    ]
    return sorted(homes, key=lambda home: [*map(int, re.findall(r"\d+", home.name))], reverse=True)


def find_rscript(platform: str = sys.platform) -> str | None:
    """The Rscript of `R_HOME`, or else that on the PATH, or else one in a usual place."""
    program = "Rscript.exe" if platform == "win32" else "Rscript"
    chosen = [Path(os.environ["R_HOME"]) / "bin" / program] if os.environ.get("R_HOME") else []
    usual = [home / "bin" / program for home in _usual_homes(platform)]
    found = (shutil.which(str(candidate)) for candidate in (*chosen, program, *usual))
    return next((os.path.abspath(rscript) for rscript in found if rscript), None)


def require_rscript() -> str:
    rscript = find_rscript()
    if rscript is None:
        raise BackendError(
            "R is not on the PATH, and R_HOME does not lead to it. If R is installed, set R_HOME "
            f"to the folder that R.home() prints. If not, install it with: {INSTALL_R}."
        )
    return rscript
