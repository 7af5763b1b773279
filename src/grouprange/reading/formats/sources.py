"""A path or a stream, to its bytes or, if they are many, to a file that can be scanned."""

import io
import os
import sys
import weakref
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any, Self

from grouprange.data.dataset import A_FRAME
from grouprange.errors import InputError

SMALL = 1 << 20  # bytes; a file up to this size is held in memory


@dataclass(frozen=True)
class Upload:
    """A file's bytes or its temporary path, with the name that its owner knows it by."""

    content: bytes | Path
    name: str


class LargeFile:
    """A file that is read more than once, and so must stay as it was."""

    def __init__(self, path: Path, name: str) -> None:
        self.path, self.name = path, name
        self._stamp = self._stamped()

    @classmethod
    def scratch(cls, name: str, fill: Callable[[IO[bytes]], None]) -> Self:
        """A temporary file, written by `fill(file)`, which lasts while anything refers to it."""
        import tempfile

        handle, path = tempfile.mkstemp(prefix="grouprange-")
        try:
            with os.fdopen(handle, "wb") as file:
                fill(file)
        except BaseException:
            Path(path).unlink()
            raise
        copy = cls(Path(path), name)
        weakref.finalize(copy, Path(path).unlink, missing_ok=True)
        return copy

    def check_unchanged(self) -> None:
        if (stamp := self._stamped()) != self._stamp:
            fate = "has changed" if stamp else "has gone"
            raise InputError(
                f"{self.name} {fate} since it was read, and is too large to have been kept in"
                " memory; read it again"
            )

    def _stamped(self) -> tuple[int, int, int] | None:
        try:
            status = self.path.stat()
        except OSError:
            return None
        return status.st_ino, status.st_size, status.st_mtime_ns


Content = bytes | LargeFile


def name_of(source: object) -> str:
    if isinstance(source, str | os.PathLike):
        return "standard input" if source == "-" else os.fsdecode(source)
    if hasattr(type(source), "columns"):
        return A_FRAME
    name = getattr(source, "name", None)
    return name if isinstance(name, str) else "a stream"


def is_file(source: object) -> bool:
    is_stream = hasattr(type(source), "read") or hasattr(source, "readinto")
    return is_stream or isinstance(source, str | os.PathLike | Upload)


def content_of(source: Any) -> Content:
    name = name_of(source)
    if isinstance(source, Upload):
        source = io.BytesIO(source.content) if isinstance(source.content, bytes) else source.content
    if isinstance(source, str) and source == "-":
        if sys.stdin is None:
            raise InputError("standard input is closed; name a file")
        source = sys.stdin.buffer
    if not isinstance(source, str | os.PathLike):
        return _drain(source, name)
    if "\0" in (typed := os.fsdecode(source)):
        raise InputError("a path can't hold a NUL character; check the name")
    path = Path(os.path.expanduser(typed)).absolute()  # noqa: PTH111 (Path's raises on ~unknown)
    if path.is_file() and path.stat().st_size > SMALL:
        return LargeFile(path, name)
    with path.open("rb") as file:
        return _drain(file, name)


def _drain(stream: IO[bytes], name: str) -> Content:
    start = b""
    try:
        while len(start) <= SMALL and (more := stream.read(SMALL)):
            start += more
    except (TypeError, ValueError) as error:
        raise InputError("the file must be open for reading bytes; open it with 'rb'") from error

    def fill(copy: IO[bytes]) -> None:
        copy.write(start)
        while more := stream.read(SMALL):
            copy.write(more)

    return start if len(start) <= SMALL else LargeFile.scratch(name, fill)


def opened(content: Content) -> IO[bytes]:
    return io.BytesIO(content) if isinstance(content, bytes) else content.path.open("rb")
