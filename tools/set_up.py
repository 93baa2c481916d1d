"""Set up a checkout: `.venv` from the lock file, R, an rpy2 that suits it, and Chromium for tests.

It uses the standard library only, and does nothing when all is in place. System packages are
installed only where that needs no question: as root, with apt.
"""

import hashlib
import os
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
VENV = ROOT / ".venv"
PYTHON = VENV / "bin" / "python"
BROWSERS = ("chromium", "chromium-browser", "google-chrome")
R_PACKAGES_FOR_TESTS = ("forecast", "sandwich", "tseries", "xts", "zoo")


def say(message: str) -> None:
    print(f"set-up: {message}", file=sys.stderr, flush=True)


def succeeds(*command: object, **environment: str) -> bool:
    words = [str(word) for word in command]
    done = subprocess.run(words, cwd=ROOT, env=os.environ | environment, stdin=subprocess.DEVNULL)
    return done.returncode == 0


def ask_r(expression: str) -> str:
    if not shutil.which("Rscript"):
        return ""
    command = ["Rscript", "--vanilla", "-e", f"cat(format({expression}))"]
    return subprocess.run(command, capture_output=True, text=True).stdout.strip()


def has_r_package(name: str) -> bool:
    return ask_r(f"nzchar(system.file(package = '{name}'))") == "TRUE"


def browser_path() -> str | None:
    return next(filter(None, map(shutil.which, BROWSERS)), None)


def has_chinese_font() -> bool:
    if not shutil.which("fc-list"):
        return sys.platform != "linux"
    return bool(subprocess.run(["fc-list", ":lang=zh"], capture_output=True).stdout)


def install_system_packages(packages: list[str]) -> None:
    install = ["apt-get", "install", "-y", "-qq", "--no-install-recommends", *packages]
    if shutil.which("apt-get") and os.geteuid() == 0:
        say(f"installing {', '.join(packages)}")
        succeeds("apt-get", "update", "-qq")
        if succeeds(*install, DEBIAN_FRONTEND="noninteractive"):
            return
    line = f"sudo apt-get install {' '.join(packages)}"
    if sys.platform == "darwin":
        formulas = {"chromium" if "chromium" in name else "r" for name in packages}
        line = f"brew install {' '.join(sorted(formulas))}"
    say(f"going on without what this would install: {line}")


def pip_install(*arguments: object, **environment: str) -> bool:
    # Unlike pip, uv leaves compiling to Python, which may be told never to keep the result.
    install = [VENV / "bin" / "uv", "pip", "install", "--quiet", "--compile-bytecode"]
    return succeeds(*install, "--python", PYTHON, *arguments, **environment)


def is_current(name: str, state: str) -> bool:
    stamp = VENV / f"{name}.stamp"
    return stamp.exists() and stamp.read_text() == state


def make_environment() -> None:
    sources = b"".join((ROOT / n).read_bytes() for n in ("requirements.lock", "pyproject.toml"))
    state = hashlib.sha256(sources + bytes(ROOT)).hexdigest()
    if is_current("packages", state):
        return
    say("installing the Python packages into .venv")
    if not (VENV / "bin" / "pip").exists() and not succeeds(sys.executable, "-m", "venv", VENV):
        raise SystemExit("Python cannot make an environment. On Debian, install python3-venv.")
    uv = next(
        line for line in (ROOT / "requirements.lock").read_text().split() if line[:4] == "uv=="
    )
    installed = (
        succeeds(PYTHON, "-m", "pip", "install", "--quiet", uv)
        and pip_install("--requirement", "requirements.lock")
        and pip_install("--no-deps", "--no-build-isolation", "--editable", ".")
    )
    if not installed:
        raise SystemExit("The Python packages could not be installed; the cause is above.")
    (VENV / "packages.stamp").write_text(state)


def install_rpy2() -> None:
    version = ask_r("getRversion()")
    if not version or is_current("rpy2", version):
        return
    # rpy2 3.6.9 calls functions that came with R 4.5. ABI mode needs no compiler.
    recent = tuple(map(int, version.split(".")[:2])) >= (4, 5)
    wanted = "rpy2==3.6.9" if recent else "rpy2==3.5.17"
    if not pip_install(wanted, RPY2_CFFI_MODE="ABI"):
        say(f"{wanted} could not be installed; R will run through Rscript, with the same results")
    (VENV / "rpy2.stamp").write_text(version)


def main(for_tests: bool) -> None:
    if sys.version_info < (3, 11):  # noqa: UP036 (this script runs before anything is checked)
        raise SystemExit("tsboot-ref needs Python 3.11 or later: make PYTHON=python3.11 ...")
    missing = [] if has_r_package("boot") else ["r-base-core", "r-cran-boot"]
    if for_tests:
        missing += [f"r-cran-{name}" for name in R_PACKAGES_FOR_TESTS if not has_r_package(name)]
        missing += [] if browser_path() else ["chromium", "fonts-dejavu-core"]
        missing += [] if has_chinese_font() else ["fontconfig", "fonts-wqy-microhei"]
    if missing:
        install_system_packages(missing)
    make_environment()
    install_rpy2()
    succeeds(PYTHON, "-m", "compileall", "-q", "tsboot_ref")  # see pip_install


if __name__ == "__main__":
    main("--tests" in sys.argv[1:])
