"""Run the tests at one end of the versions that the package allows, in an environment of its own.

    python tools/other_versions.py lowest [PYTEST ARGUMENTS]
    python tools/other_versions.py newest [PYTEST ARGUMENTS]

`lowest` is the oldest Python allowed, with each dependency at its floor. `newest` is the newest
Python on this machine, with the latest release of each dependency.
"""

import os
import re
import subprocess
import sys
import tomllib
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
UV = Path(sys.executable).with_name("uv")


def run(*command: object) -> None:
    if status := subprocess.call([str(word) for word in command], cwd=ROOT):
        raise SystemExit(status)


def installed_pythons() -> dict[int, Path]:
    """The working interpreters on the PATH and in pyenv, by minor version."""
    pyenv = Path(os.environ.get("PYENV_ROOT", Path.home() / ".pyenv"))
    folders = [*pyenv.glob("versions/*/bin"), *map(Path, os.get_exec_path())]
    found = {}
    for path in (path for folder in folders for path in folder.glob("python3.1?")):
        minor = int(path.suffix[1:])
        if minor not in found and not subprocess.run([path, "-V"], capture_output=True).returncode:
            found[minor] = path
    return found


def floors(project: dict) -> list[str]:
    """Each requirement pinned to its floor, so that one that cannot be installed is an error."""
    wanted = [*project["dependencies"], *project["optional-dependencies"]["dask"]]
    if unbounded := [requirement for requirement in wanted if ">=" not in requirement]:
        raise SystemExit(f"pyproject.toml gives no lowest version of {', '.join(unbounded)}.")
    return [requirement.replace(">=", "==", 1) for requirement in wanted]


def main(end: str, pytest_arguments: list[str]) -> None:
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    pythons = installed_pythons()
    if end == "lowest":
        minor = int(re.findall(r"\d+", project["requires-python"])[1])
        interpreter, pins = pythons.get(minor, f"3.{minor}"), floors(project)
    else:
        interpreter, pins = pythons[max(pythons)], []
    home = ROOT / f".venv-{end}"
    python = home / "bin" / "python"
    run(UV, "venv", "--quiet", "--clear", "--python", interpreter, home)
    install = [UV, "pip", "install", "--quiet", "--python", python]
    run(*install, "--editable", ".[dask]", "--group", "dev", *pins)
    run(python, "-m", "pytest", *pytest_arguments)


if __name__ == "__main__":
    if sys.argv[1:2] not in (["lowest"], ["newest"]):
        raise SystemExit(__doc__)
    main(sys.argv[1], sys.argv[2:])
