"""Reading text as people save it, and writing files that appear whole or not at all."""

import codecs
import os
import stat
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO, TypeAlias

from flowcore._base.errors import InputError

PathLike: TypeAlias = str | os.PathLike[str]

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),  # before UTF-16, whose mark it starts with
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_WINDOWS = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero bytes of its ASCII characters.
    if data[1::2].count(0) > len(data) / 4:
        return "utf-16-le"
    return "utf-16-be" if data[::2].count(0) > len(data) / 4 else "utf-8"


def read_bytes(path: PathLike, most_bytes: int) -> bytes:
    try:
        with Path(path).open("rb") as file:
            data = file.read(most_bytes + 1)
    except (OSError, TypeError, ValueError) as error:
        raise InputError(f"cannot read {path}: {getattr(error, 'strerror', None) or error}") from None
    if len(data) > most_bytes:
        raise InputError(f"{path} is larger than the limit of {most_bytes // 2**20} MiB")
    return data


def decoded(path: PathLike, data: bytes, *, legacy: bool = False) -> str:
    """UTF-8, UTF-16 or UTF-32, or with `legacy` also Windows-1252; without a byte-order mark, with plain newlines."""
    encoding = _encoding(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        if not legacy or encoding != "utf-8":
            line = data[: error.start].decode(encoding, "replace").count("\n") + 1
            raise InputError(f"{path}, line {line}: the text is not {encoding.upper()}; save it as UTF-8") from None
        text = data.decode("utf-8", "surrogateescape").translate(_WINDOWS)  # a file may even mix the two
    return text.lstrip("\ufeff").removesuffix("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def read_text(path: PathLike, most_bytes: int) -> str:
    return decoded(path, read_bytes(path, most_bytes))


def _scratch_name() -> str:
    return f".{uuid.uuid4().hex}.partial"


def _mode_to_keep(target: Path) -> int | None:
    """Moving a file into place asks only the folder's permission, so the old file's own is checked here."""
    try:
        mode = target.stat().st_mode
    except FileNotFoundError:
        return None
    if not stat.S_ISREG(mode):
        raise OSError("it is not a regular file")
    if not (mode & 0o222 and os.access(target, os.W_OK)):
        raise OSError("it is read-only")
    return mode & 0o777


@contextmanager
def whole_file(path: PathLike) -> Iterator[BinaryIO]:
    """Write beside the target, and move the file into place only once it is complete."""
    target = Path(path).resolve()
    partial = target.parent / _scratch_name()
    try:
        mode = _mode_to_keep(target)
        with partial.open("xb") as file:
            if mode is not None:
                with suppress(PermissionError):  # a file system without modes
                    partial.chmod(mode)
            yield file
            file.flush()
            os.fsync(file.fileno())
        partial.replace(target)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror or error}") from None
    finally:
        if os.path.lexists(partial):
            partial.unlink()


def writable_folder(path: PathLike, field: str = "folder") -> Path:
    """Find out before a long solve, not after it, that its output cannot be written."""
    try:
        Path(path).mkdir(parents=True, exist_ok=True)
        probe = Path(path) / _scratch_name()  # on Windows, tempfile would try other names for hours
        probe.open("xb").close()
        probe.unlink()
    except OSError as error:
        raise InputError(f"cannot write to the folder {path}: {error.strerror}", field) from None
    return Path(path)


def check_format(path: PathLike, kind: str, found: object, newest: int) -> None:
    if type(found) is not int:
        raise InputError(f"{path} is not a {kind} of flowcore")
    if not 1 <= found <= newest:
        raise InputError(f"{path} is a {kind} of format {found}; this version of flowcore reads up to format {newest}")
