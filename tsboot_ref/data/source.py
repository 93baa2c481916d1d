"""Get a file's bytes, and its text."""

import bz2
import codecs
import gzip
import io
import lzma
import os
import re
import sys
import zipfile
import zlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import IO, Any

from tsboot_ref.base.arguments import suggestion
from tsboot_ref.base.errors import InputError, describe, warn
from tsboot_ref.base.limits import MAX_FILE_BYTES, size_text

# UTF-32's mark begins with UTF-16's, so it comes first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_PACKINGS: dict[bytes, Callable[[Any], Any]] = {
    b"\x1f\x8b": gzip.open,
    rb"BZh\d1AY&SY": bz2.open,
    b"\xfd7zXZ\0": lzma.open,
}
_CODE_PAGES = (
    *("cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257"),
    *("cp932", "gb18030", "cp949", "cp950", "cp874", "mac_roman", "cp850"),
)


def source_name(source: Any) -> str:
    if isinstance(source, str | os.PathLike):
        return "standard input" if str(source) == "-" else str(source)
    return str(getattr(source, "name", "the input"))


def read_bytes(source: Any) -> bytes:
    """All of a path, an open file, or standard input for "-"; unpacked if it is compressed."""
    with opened(source) as stream:
        return stream.read()


@contextmanager
def opened(source: Any) -> Iterator[IO[bytes]]:
    """The same bytes as a stream that can seek. An ordinary file stays on the disk."""
    try:
        with _stream(source) as stream:
            yield _unpacked(stream)
    except FileNotFoundError:
        folder, name = os.path.split(source)
        beside = os.listdir(folder or ".") if os.access(folder or ".", os.R_OK) else []
        raise InputError(f"there is no such file.{suggestion(name, beside[:5000])}") from None
    except (OSError, EOFError, zlib.error, lzma.LZMAError, UnicodeError) as error:
        raise InputError(f"cannot read it: {getattr(error, 'strerror', None) or error}.") from None


def require_size(size: int) -> None:
    if size > MAX_FILE_BYTES:
        raise InputError(
            f"it holds over {size_text(MAX_FILE_BYTES)}, the limit. Keep only the columns that "
            "you need, or load it yourself and pass the array."
        )


def _stream(source: Any) -> IO[bytes]:
    if hasattr(source, "read"):
        return _in_memory(source)
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"path must be a file name or an open file; got {type(source).__name__}.")
    if str(source) == "-":
        return _in_memory(getattr(sys.stdin, "buffer", sys.stdin))
    path = os.path.expanduser(source)
    if os.path.isfile(path):
        require_size(os.path.getsize(path))
        return open(path, "rb")
    with open(path, "rb") as pipe:
        return _in_memory(pipe)


def _unpacked(stream: IO[bytes]) -> IO[bytes]:
    start = stream.read(10)
    stream.seek(0)
    for signature, unpack in _PACKINGS.items():
        if re.match(signature, start):
            return _in_memory(unpack(stream))
    return _only_member(stream) if start.startswith(b"PK\x03\x04") else stream


def _only_member(stream: IO[bytes]) -> IO[bytes]:
    """The one file in a zip archive. A workbook is an archive too, and stays as it is."""
    try:
        archive = zipfile.ZipFile(stream)
        names = [name for name in archive.namelist() if not re.search("^__MACOSX|/$", name)]
        if {"[Content_Types].xml", "mimetype", "content.xml"} & set(names):
            require_size(sum(part.file_size for part in archive.filelist))
        elif len(names) == 1:
            return _unpacked_member(archive, names[0])
        else:
            raise InputError(f"it is an archive of {len(names)} files. Unpack it, and name one.")
    except zipfile.BadZipFile:
        pass  # most likely a damaged workbook, whose reader will say so
    stream.seek(0)
    return stream


def _unpacked_member(archive: zipfile.ZipFile, name: str) -> IO[bytes]:
    try:
        return _in_memory(archive.open(name))
    except (RuntimeError, zipfile.BadZipFile) as error:  # a password, or an unknown packing
        raise InputError(f"cannot unpack it ({describe(error)}).") from None


def _in_memory(stream: Any) -> IO[bytes]:
    content = io.BytesIO()
    while piece := stream.read(2**22):
        content.write(piece.encode() if isinstance(piece, str) else piece)
        require_size(content.tell())
    content.seek(0)
    return content


def decode(content: bytes, encoding: str | None, names: Sequence[str]) -> str:
    """The text, with plain line ends. The column `names` asked for can settle a code page."""
    encoding = encoding or _unicode_encoding(content) or _code_page(content, names)
    try:
        text = content.decode(encoding, "replace")
    except (UnicodeError, LookupError):
        raise InputError(f"it is not {encoding} text. Name its encoding with --encoding.") from None
    text = text.rstrip("\x1a\0")  # DOS ends a file so
    if sum(text.count(chr(code), 0, 100_000) for code in range(9)) > len(text[:100_000]) / 100:
        raise InputError("it is not a table. Save it as CSV, xlsx or Parquet.")
    for invisible in "\ufeff\u200b\u200e\u200f":
        text = text.replace(invisible, "")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _unicode_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if content.startswith(mark):
            return encoding
    head = content[:4000]
    for zeros, encoding in ((head[1::2], "utf-16-le"), (head[::2], "utf-16-be")):
        if zeros.count(0) > len(zeros) / 2:  # digits in UTF-16 without a mark
            return encoding
    if content.isascii() or b"\0" in head:
        return "utf-8"
    # A stray byte does not make UTF-8 a code page. It becomes a sign that no number contains.
    text = content.decode(errors="replace")
    stray, accented = text.count("\ufffd"), len(text) - len(text.encode("ascii", "ignore"))
    return "utf-8" if 3 * stray <= accented or content.startswith(codecs.BOM_UTF8) else None


def _code_page(content: bytes, names: Sequence[str]) -> str:
    head = content[: content.find(b"\n", 100_000) + 1 or None]
    texts = {page: _decoded(head, page) for page in _CODE_PAGES}
    for name in (name.strip().casefold() for name in names if not name.isascii()):
        for page, text in texts.items():
            if text and name in text.casefold():
                return page
    # Western text has few accents in a row, and a detector has little to go on among numbers.
    page = "cp1252" if texts["cp1252"] else "latin-1"
    if re.search(rb"[\x80-\xff]{3}", head):
        from charset_normalizer import from_bytes

        words = b" ".join(re.findall(rb"[^\d\s,;]{2,}", head))
        best = from_bytes(words, cp_isolation=list(_CODE_PAGES)).best()
        page = best.encoding if best else page
    warn(f"the file is not UTF-8, and was read as {page}. If names look wrong, use --encoding.")
    return page


def _decoded(content: bytes, encoding: str) -> str | None:
    try:
        return content.decode(encoding)
    except UnicodeError:
        return None
