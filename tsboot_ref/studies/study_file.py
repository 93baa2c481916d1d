"""Read a study from a TOML file."""

import dataclasses
import tomllib
from pathlib import Path
from typing import Any

from tsboot_ref.base.arguments import choice
from tsboot_ref.base.errors import InputError
from tsboot_ref.base.files import PathLike
from tsboot_ref.data.source import decode, read_bytes, source_name
from tsboot_ref.studies.published import Published
from tsboot_ref.studies.study import Study

_PYTHON_ONLY = ("vectorized",)


def read_study(path: PathLike, *, encoding: str | None = None) -> Study:
    """Read the description of a study from a TOML file.

    Parameters
    ----------
    path : str or path
        The file. Its settings are the parameters of `Study`. The path of a published table is
        relative to this file.
    encoding : str, optional
        The file's encoding, if it is not Unicode.

    Returns
    -------
    Study
        The study, checked but not yet run.

    Examples
    --------
    >>> import tempfile
    >>> from pathlib import Path
    >>> from tsboot_ref.studies import read_study
    >>> text = '''
    ... n = [100, 200]
    ... processes = [{ kind = "arma", ar = [0.4] }]
    ... methods = ["stationary:auto"]
    ... '''
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     _ = Path(folder, "study.toml").write_text(text)
    ...     read_study(Path(folder, "study.toml")).n
    [100, 200]
    """
    try:
        settings = _parsed(read_bytes(path), encoding)
        _require_keys("a study", settings, Study)
        if "published" in settings:
            settings["published"] = _published(settings["published"], Path(path).parent)
        return Study(**settings)
    except InputError as error:
        raise InputError(f"{source_name(path)}: {error}") from None


def _parsed(content: bytes, encoding: str | None) -> dict[str, Any]:
    try:
        text = decode(content, encoding, ()).replace("\xa0", " ")
    except InputError:
        raise InputError("it is not readable text. Save the study as UTF-8 TOML.") from None
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        quotes = " Use straight quotes, not curly ones." if set(text) & set("“”‘’") else ""
        raise InputError(f"it is not valid TOML: {error}.{quotes}") from None


def _require_keys(what: str, settings: dict[str, Any], kind: type) -> None:
    fields = [f for f in dataclasses.fields(kind) if f.init and f.name not in _PYTHON_ONLY]
    for key in settings:
        choice(f"a setting of {what}", key, [field.name for field in fields])
    needed = [field.name for field in fields if field.default is dataclasses.MISSING]
    if missing := [name for name in needed if name not in settings]:
        raise InputError(
            f"{what} needs more settings. Add {', '.join(missing)}, above any later [table]."
        )


def _published(settings: Any, folder: Path) -> Published:
    if not isinstance(settings, dict):
        raise InputError("published must be a table: put [published] above its settings.")
    _require_keys("[published]", settings, Published)
    return Published(folder / str(settings.pop("table")), **settings)
