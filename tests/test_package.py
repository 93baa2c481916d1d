"""The package as a stranger gets it."""

import ast
import os
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

import tsboot_ref as tb
from tools.other_versions import floors

ROOT = Path(__file__).parents[1]


def run(*command, cwd=ROOT, **environment):
    words = [str(word) for word in command]
    done = subprocess.run(
        words, cwd=cwd, env=os.environ | environment, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_importing_the_package_loads_nothing_heavy():
    loaded = run(sys.executable, "-c", "import sys, tsboot_ref; print(*sys.modules)").split()
    assert not {"numpy", "pandas", "numba", "scipy", "matplotlib"} & set(loaded)


def test_the_stub_names_exactly_what_the_package_loads():
    stub = ast.parse((ROOT / "tsboot_ref" / "__init__.pyi").read_text())
    names = {node.names[0].name for node in stub.body if isinstance(node, ast.ImportFrom)}
    assert names == set(dir(tb)) - {"__version__"}
    assert all(getattr(tb, name) for name in names)
    assert run(sys.executable, "-m", "tsboot_ref", "--version").split() == [
        "tsboot-ref",
        tb.__version__,
    ]


def test_every_dependency_has_a_floor_for_the_lowest_versions_to_be_tested_at():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    assert all("==" in pin for pin in floors(project))
    with pytest.raises(SystemExit, match="no lowest version of six"):
        floors(project | {"dependencies": ["six"]})


@pytest.mark.r
def test_the_wheel_validates_with_and_without_r_from_a_folder_it_cannot_write(tmp_path):
    uv, scripts = [sys.executable, "-m", "uv", "--quiet"], tmp_path / "env" / "bin"
    run(sys.executable, "-m", "hatchling", "build", "--target", "wheel", "--directory", tmp_path)
    run(*uv, "venv", "--python", sys.executable, tmp_path / "env")
    wheel = next(tmp_path.glob("*.whl"))
    run(*uv, "pip", "install", "--python", scripts / "python", "-c", "requirements.lock", wheel)
    package = next((tmp_path / "env").glob("lib/*/site-packages/tsboot_ref"))
    assert (package / "py.typed").exists()
    # Permissions do not stop root, but a file in the cache folder's place stops anyone.
    for source in package.rglob("__init__.py"):
        shutil.rmtree(source.with_name("__pycache__"), ignore_errors=True)
        source.with_name("__pycache__").touch()

    command = [scripts / "tsboot-ref", "validate", "--effort", "quick", "--method", "circular"]
    home = {"HOME": str(tmp_path), "XDG_CACHE_HOME": str(tmp_path / "cache")}
    for path, sources in ((os.environ["PATH"], {"live"}), (str(scripts), {"recorded"})):
        run(*command, "--out", "report", cwd=tmp_path, PATH=path, **home)
        findings = tb.load_findings(tmp_path / "report" / "report.json")
        assert {f.source for f in findings if f.reference == "r"} == sources
        assert {f.outcome for f in findings if f.reference == "r"} == {"agree"}
    assert list(tmp_path.rglob("numba/**/*.nbi"))
