"""Write files whole or not at all, and read versioned documents."""

import json
import math
import os
import secrets
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from tsboot_ref.base.errors import InputError

Content = str | bytes | Iterable[str]
PathLike = str | os.PathLike[str]


def _unwritable(folder: Path, error: OSError) -> InputError:
    return InputError(
        f"cannot write to {folder}: {error.strerror or error}. Choose another folder."
    )


def _draft_of(path: Path) -> Path:
    return path.with_name(f".{path.name}.{secrets.token_hex(4)}.tmp")


def require_writable(folder: PathLike) -> Path:
    """Prove that `folder` can take files, so that long work does not end in vain.

    It creates nothing, since the work may stop early. The result is the nearest folder that exists.
    """
    path = Path(folder)
    try:
        existing = next(p for p in (path, *path.absolute().parents) if p.exists() or p.is_symlink())
        probe = _draft_of(existing / "probe")
        probe.touch()
        probe.unlink()
    except OSError as error:
        raise _unwritable(path, error) from None
    return existing


def writable_folder(folder: PathLike) -> Path:
    """Create `folder`, which must take files."""
    require_writable(folder)
    write_files(folder, {})
    return Path(folder)


def write_files(folder: PathLike, files: Mapping[str, Content]) -> None:
    """Write every file in full, and only then put them in place of the earlier ones."""
    path = Path(folder)
    drafts: dict[Path, Path] = {}
    try:
        path.mkdir(parents=True, exist_ok=True)
        for name, content in files.items():
            if (path / name).is_dir():
                raise IsADirectoryError(f"{name} is a folder")
            draft = drafts[path / name] = _draft_of(path / name)
            with draft.open("wb") as stream:
                for piece in [content] if isinstance(content, str | bytes) else content:
                    stream.write(
                        piece.encode(errors="replace") if isinstance(piece, str) else piece
                    )
                stream.flush()
                os.fsync(stream.fileno())
        for target, draft in drafts.items():
            draft.replace(target)
    except OSError as error:
        raise _unwritable(path, error) from None
    finally:
        for draft in drafts.values():
            if os.path.lexists(draft):
                draft.unlink()


def write_file(path: PathLike, content: Content) -> None:
    """Replace one file atomically."""
    write_files(Path(path).parent, {Path(path).name: content})


def spreadsheet_text(text: object) -> str:
    """`text` for a CSV cell: a leading quote stops a spreadsheet from running it as a formula."""
    cell = str(text)
    return f"'{cell}" if cell.lstrip().startswith(("=", "+", "-", "@")) else cell


def _plain(value: Any) -> Any:
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def json_text(document: Any, *, indent: int | None = 1) -> str:
    """Strict JSON: numpy values become plain ones, and non-finite numbers become null."""
    return json.dumps(_plain(document), indent=indent, allow_nan=False) + "\n"


def read_document(path: PathLike, what: str, newest: int) -> dict[str, Any]:
    """A JSON object whose `format` is a version from 1 to `newest`. `what` names it in errors."""
    try:
        document = json.loads(Path(path).read_bytes())
    except OSError as error:
        raise InputError(f"cannot read the {what} {path}: {error.strerror}.") from None
    except ValueError as error:
        raise InputError(f"the {what} {path} is damaged ({error}). Make it again.") from None
    version = document.get("format") if isinstance(document, dict) else None
    if not isinstance(version, int) or version < 1:
        raise InputError(f"{path} is not a {what}: it has no format version.")
    if version > newest:
        raise InputError(
            f"the {what} {path} has format {version}, and this release reads up to {newest}. "
            "Upgrade tsboot-ref."
        )
    return dict(document)
