"""Build the manual as a searchable site: `python tools/manual.py [FOLDER]`.

Sphinx renders the README, the pages in docs/ and a reference made from the docstrings. The pages
are written to be read in the repository too, so they are first copied, with the files that they
link to, into a folder of their own. Any warning, such as that of a broken link, is an error.
"""

import inspect
import re
import shutil
import sys
import tempfile
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
MODULES = (
    "tsboot_ref",
    *(f"tsboot_ref.{name}" for name in ("r", "studies", "statistics", "datasets", "testing")),
)
LINK = re.compile(r"(?<=\]\()(?!\w+:|#)[^)#\s]+")
CODE = re.compile(r"(^```.*?^```)", re.MULTILINE | re.DOTALL)


def public_names(module: str) -> dict[str, object]:
    loaded = import_module(module)
    return {name: getattr(loaded, name) for name in sorted(loaded.__all__, key=str.lower)}


def returned_classes(module: str) -> list[type]:
    """Our classes that a module's functions return, and that have no public name of their own."""
    public = [each for name in MODULES for each in public_names(name).values()]
    functions = filter(inspect.isfunction, public_names(module).values())
    returned = dict.fromkeys(function.__annotations__.get("return") for function in functions)
    ours = [each for each in returned if inspect.isclass(each) and each not in public]
    return [each for each in ours if each.__module__.startswith("tsboot_ref")]


def reference_page(module: str, described: set[type]) -> Iterator[str]:
    names = public_names(module)
    yield f"{module}\n{'=' * len(module)}\n\n.. automodule:: {module}\n\n.. autosummary::"
    yield "   :signatures: none\n"
    yield from (f"   {name}" for name in names)
    for name, each in names.items():
        if inspect.isclass(each):
            yield f"\n.. autoclass:: {name}\n   :members:"
        else:
            yield f"\n.. autofunction:: {name}"
    if returned := [each for each in returned_classes(module) if each not in described]:
        yield "\nWhat these functions return\n---------------------------"
        for each in returned:
            yield f"\n.. autoclass:: {each.__module__}.{each.__name__}()\n   :members:"
        described.update(returned)


def copy_page(page: Path, root: Path, source: Path) -> None:
    def copied(link: re.Match[str]) -> str:
        target = (page.parent / link[0]).resolve()
        if not target.is_relative_to(root) or not target.exists():
            return link[0]  # Sphinx reports it
        copy = source / target.relative_to(root)
        if target.is_dir():
            copy_folder(target, copy, target.relative_to(root).as_posix())
            return f"{link[0].rstrip('/')}/contents.md"
        if target.suffix != ".md":
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(target, copy)
        return link[0]

    pieces = CODE.split(page.read_text(encoding="utf-8"))
    pieces[::2] = [LINK.sub(copied, prose) for prose in pieces[::2]]
    copy = source / page.relative_to(root)
    copy.parent.mkdir(parents=True, exist_ok=True)
    copy.write_text("".join(pieces), encoding="utf-8")


def copy_folder(folder: Path, copy: Path, title: str) -> None:
    """A site cannot show a folder, so a page lists its files."""
    unwanted = shutil.ignore_patterns("__pycache__", "store", "latest", "*.md", ".*")
    shutil.copytree(folder, copy, ignore=unwanted, dirs_exist_ok=True)
    files = sorted(path.relative_to(copy).as_posix() for path in copy.rglob("*.*"))
    items = [f"- [`{name}`]({name})" for name in files if not name.endswith(".md")]
    (copy / "contents.md").write_text("\n".join(["---\norphan: true\n---", f"# {title}", *items]))


def contents(caption: str, pages: list[str]) -> str:
    return "\n".join(["\n```{toctree}", ":hidden:", f":caption: {caption}", *pages, "```\n"])


def build(site: Path, root: Path = ROOT, modules: tuple[str, ...] = MODULES) -> bool:
    from sphinx.cmd.build import build_main

    with tempfile.TemporaryDirectory() as scratch:
        source, readme = Path(scratch, "source"), (root / "README.md").read_text(encoding="utf-8")
        # In the order of the README's table of pages, which is the last place that names each.
        pages = sorted((root / "docs").glob("*.md"), key=lambda page: readme.rfind(page.name))
        for page in [root / "README.md", *pages]:
            copy_page(page, root, source)
        described: set[type] = set()
        for module in modules:
            (source / f"{module}.rst").write_text("\n".join(reference_page(module, described)))
        with (source / "README.md").open("a", encoding="utf-8") as front:
            front.write(contents("Manual", [f"docs/{page.name}" for page in pages]))
            front.write(contents("Reference", list(modules)))
        shutil.copy(Path(__file__).with_name("sphinx_settings.py"), source / "conf.py")
        options = ["--quiet", "--fail-on-warning", "--doctree-dir", str(Path(scratch, "parsed"))]
        failed = build_main([*options, str(source), str(site)])
    if not failed:
        shutil.copy(site / "README.html", site / "index.html")
    return not failed


if __name__ == "__main__":
    folder = Path(sys.argv[1] if sys.argv[1:] else ROOT / "site")
    if not build(folder):
        raise SystemExit("The manual has faults, which are listed above.")
    print(f"Open {folder / 'index.html'}")
