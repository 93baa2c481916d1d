"""The package as a stranger gets it."""

import ast
import json
import os
import shutil
import subprocess
import sys
import tomllib
import zipfile
from functools import partial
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


def wheel(folder):
    run(sys.executable, "-m", "hatchling", "build", "--target", "wheel", "--directory", folder)
    return next(folder.glob("*.whl"))


def git_url(_):
    return f"git+{ROOT.as_uri()}"


def installed(source, folder):
    """Its command, in a new environment where nothing can be written beside the package."""
    uv, scripts = [sys.executable, "-m", "uv", "--quiet"], folder / "env" / "bin"
    run(*uv, "venv", "--python", sys.executable, folder / "env")
    run(*uv, "pip", "install", "--python", scripts / "python", "-c", "requirements.lock", source)
    package = next((folder / "env").glob("lib/*/site-packages/tsboot_ref"))
    # Permissions do not stop root, but a file in the cache folder's place stops anyone.
    for module in package.rglob("__init__.py"):
        shutil.rmtree(module.with_name("__pycache__"), ignore_errors=True)
        module.with_name("__pycache__").touch()
    home = {"HOME": str(folder), "XDG_CACHE_HOME": str(folder / "cache")}
    return partial(run, scripts / "tsboot-ref", cwd=folder, **home)


def test_the_wheel_holds_every_file_and_runs_from_a_folder_it_cannot_write(tmp_path):
    built = wheel(tmp_path)
    files = [path for top in ("tsboot_ref", "r_scripts") for path in (ROOT / top).rglob("*")]
    wanted = {
        f"tsboot_ref/{path.relative_to(ROOT).as_posix().removeprefix('tsboot_ref/')}"
        for path in files
        if path.is_file() and "__pycache__" not in path.parts
    }
    assert wanted <= set(zipfile.ZipFile(built).namelist())
    tb.datasets.load("nile").to_csv(tmp_path / "nile.csv")
    words = "run", "nile.csv", "--method", "circular:5", "--interval", "basic", "--json"
    assert json.loads(installed(built, tmp_path)(*words))["estimate"] == pytest.approx(919.35)
    assert list(tmp_path.rglob("numba/**/*.nbi"))


@pytest.mark.r
@pytest.mark.long
@pytest.mark.parametrize("source", [wheel, git_url])
def test_an_installed_copy_validates_assesses_and_captures(tmp_path, source):
    command = installed(source(tmp_path), tmp_path)
    words = "validate", "--effort", "quick", "--method", "circular", "--out", "report"
    for path, sources in ((os.environ["PATH"], {"live"}), (str(tmp_path), {"recorded"})):
        command(*words, PATH=path)
        findings = tb.load_findings(tmp_path / "report" / "report.json")
        assert {f.source for f in findings if f.reference == "r"} == sources
        assert {f.outcome for f in findings if f.reference == "r"} == {"agree"}
    tb.datasets.load("nile").to_csv(tmp_path / "nile.csv")
    assert "would cover" in command("assess", "nile.csv", "--seed", 1, "--out", "assessed")
    shutil.copy(ROOT / "tests" / "migration" / "cases" / "helper-by-name.R", tmp_path)
    assert "proved" in command("capture", "helper-by-name.R", "--out", "port")
