"""Put a capture into its folder, and lose nothing that an earlier one or the user left there."""

import hashlib
import re
import shutil
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from typing import Any

from tsboot_ref.base.errors import InputError
from tsboot_ref.base.files import json_text, write_files
from tsboot_ref.migration import analysis_script, port_tests
from tsboot_ref.migration.proof import Proof, prove
from tsboot_ref.migration.recording import Recording, file_name, from_document, recording_files
from tsboot_ref.migration.translation.module import Module

_QUICKLY_CHECKED = 500  # replicates


@dataclass(frozen=True)
class Stored:
    """`archive` is where other, earlier recordings went; `kept_edits` is about `test_port.py`."""

    proofs: list[Proof]
    analysis: Path
    archive: Path | None
    kept_edits: bool


def store(
    folder: Path,
    documents: Iterable[dict[str, Any]],
    advance: Callable[[int, int, str], None] = lambda *_: None,
) -> Stored:
    """`advance` is told of each call before it is checked, if there is much to check."""
    earlier = recording_files(folder)
    try:
        edited = _edited(folder / port_tests.FILE_NAME)
        recordings, files = _recordings(list(documents), edited or b"")
        replaced = any(path.read_bytes() != files.get(path.name) for path in earlier)
        archive = _archived(folder, earlier) if replaced else None
        write_files(folder, {**files, port_tests.FILE_NAME: _tests(recordings, edited)})
        for path in earlier:
            if path.name not in files:
                path.unlink()
        # The proof may take long, and by now an interruption loses nothing that R computed.
        is_long = sum(recording.R for recording in recordings) > _QUICKLY_CHECKED
        pending, proofs = prove(recordings), []
        for done, recording in enumerate(recordings):
            if is_long:
                advance(done, len(recordings), f"checking the translation of {recording.name}")
            proofs.append(next(pending))
        analysis = _analysis_path(folder)
        write_files(folder, {analysis.name: _signed(analysis_script.whole_file(proofs))})
    except OSError as error:
        raise InputError(f"cannot update {folder}: {error}. Choose another folder.") from None
    return Stored(proofs, analysis, archive, edited is not None)


def _signed(text: str) -> bytes:
    """The text, with a last line by which a later capture can tell that nobody has edited it."""
    body = text.encode(errors="replace")
    return (
        body
        + f"\n\n# Written by tsboot-ref capture: {hashlib.sha256(body).hexdigest()[:12]}\n".encode()
    )


def _edited(path: Path) -> bytes | None:
    """The file, unless it is absent or just as a capture wrote it."""
    if not path.exists():
        return None
    text = path.read_bytes()
    unified = text.replace(b"\r\n", b"\n")
    body = unified.rpartition(b"\n\n# Written by")[0].decode(errors="replace")
    return None if unified == _signed(body) else text


def _analysis_path(folder: Path) -> Path:
    usual = folder / analysis_script.FILE_NAME
    paths = (
        usual if number == 1 else usual.with_stem(f"{usual.stem}_{number}") for number in count(1)
    )
    return next(path for path in paths if _edited(path) is None)


def _left_blank(key: str, edited: bytes) -> bool:
    """Whether a test that was written for format 1 still has a function to fill in."""
    blank = rf"def (statistic|ran_gen)_{key}\(.*\s+raise NotImplementedError\s"
    return re.search(blank.encode(), edited) is not None


def _recordings(
    documents: list[dict[str, Any]], edited: bytes
) -> tuple[list[Recording], dict[str, bytes]]:
    """A call keeps its key of format 1 if the user has a port under it, for this call alone."""
    names = [file_name(number) for number in range(1, len(documents) + 1)]
    recordings = [
        from_document(Path(name).stem, d) for name, d in zip(names, documents, strict=True)
    ]
    sharing = Counter(source_key for source_key, _ in {(r.source_key, r.key) for r in recordings})
    for place, recording in enumerate(recordings):
        old = recording.source_key
        ported = f"statistic_{old}".encode() in edited or f"test_{old}".encode() in edited
        alone = sharing[old] == 1 and recording.resampler == "tsboot"
        if old != recording.key and ported and alone and not _left_blank(old, edited):
            documents[place]["key"] = old
            recordings[place] = from_document(recording.name, documents[place])
    texts = (json_text(document, indent=None).encode() for document in documents)
    return recordings, dict(zip(names, texts, strict=True))


def _tests(recordings: list[Recording], edited: bytes | None) -> bytes:
    if edited is None:
        return _signed(port_tests.whole_file(recordings))

    def is_new(recording: Recording) -> bool:
        if (key := recording.key).encode() not in edited:
            return True
        # A later test of the same name takes the place of one that was never filled in.
        blank = _left_blank(key, edited) and edited.count(f"def test_{key}(".encode()) == 1
        return blank and not Module().port(recording, "recording").needs.gaps

    new = list(filter(is_new, port_tests.first_of_each_key(recordings)))
    return edited + port_tests.additions(new, edited.decode(errors="replace")).encode(
        errors="replace"
    )


def _archived(folder: Path, recordings: list[Path]) -> Path:
    archive = next(path for n in count(1) if not (path := folder / f"earlier-{n}").exists())
    archive.mkdir()
    for recording in recordings:
        shutil.copyfile(recording, archive / recording.name)
    return archive
