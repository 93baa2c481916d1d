"""Put a capture into its folder, and lose nothing that an earlier one or the user left there."""

import shutil
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from typing import Any

from tsboot_ref.base.errors import InputError
from tsboot_ref.base.files import json_text, write_files
from tsboot_ref.migration import port_tests
from tsboot_ref.migration.recording import (
    Recording,
    file_name,
    from_document,
    load_recordings,
    recording_files,
)


@dataclass(frozen=True)
class Stored:
    """`archive` is where other, earlier recordings went; `kept_edits` is about `test_port.py`."""

    recordings: list[Recording]
    archive: Path | None
    kept_edits: bool


def store(folder: Path, documents: Iterable[dict[str, Any]]) -> Stored:
    recordings, files = [], {}
    for number, document in enumerate(documents, 1):
        name = file_name(number)
        recordings.append(from_document(Path(name).stem, document))
        files[name] = json_text(document, indent=None).encode()
    earlier = recording_files(folder)
    try:
        edited = _edited_tests(folder)
        replaced = any(path.read_bytes() != files.get(path.name) for path in earlier)
        archive = _archived(folder, earlier) if replaced else None
        write_files(folder, {**files, port_tests.FILE_NAME: _tests(recordings, edited)})
        for path in earlier:
            if path.name not in files:
                path.unlink()
    except OSError as error:
        raise InputError(f"cannot update {folder}: {error}. Choose another folder.") from None
    return Stored(recordings, archive, edited is not None)


def _edited_tests(folder: Path) -> bytes | None:
    """The user's `test_port.py`, unless it is just what the earlier capture wrote."""
    path = folder / port_tests.FILE_NAME
    if not path.exists():
        return None
    try:
        generated = port_tests.whole_file(load_recordings(folder)).encode()
    except InputError:
        generated = None
    return None if (text := path.read_bytes()) == generated else text


def _tests(recordings: list[Recording], edited: bytes | None) -> str | bytes:
    if edited is None:
        return port_tests.whole_file(recordings)
    new = [recording for recording in recordings if recording.key.encode() not in edited]
    if new and not port_tests.has_header(edited):  # the user has written the file afresh
        return edited + b"\n\n" + port_tests.whole_file(new).encode()
    return edited + port_tests.sections(new).encode()


def _archived(folder: Path, recordings: list[Path]) -> Path:
    archive = next(path for n in count(1) if not (path := folder / f"earlier-{n}").exists())
    archive.mkdir()
    for recording in recordings:
        shutil.copyfile(recording, archive / recording.name)
    return archive
