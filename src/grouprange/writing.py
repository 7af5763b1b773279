"""Files are written whole, all or none, and never over an input or a read-only file."""

import os
import signal
import stat
import threading
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import TypeVar

from grouprange.errors import InputError

PathLike = str | os.PathLike[str]
P = TypeVar("P", bound=PathLike)

_ANYONE_MAY_WRITE = stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH
_TERMINATIONS = ("SIGTERM", "SIGHUP", "SIGBREAK")  # the last is Windows' Ctrl-Break


def located(path: PathLike) -> Path:
    """The file that a path leads to, through ~ and links."""
    if not isinstance(path, str | os.PathLike) or "\0" in os.fspath(path):
        raise InputError(f"{path!r:.60} isn't a path; give a file's name")
    return Path(os.path.realpath(os.path.expanduser(path)))  # noqa: PTH111 (Path's raises on ~unknown)


def _checked_output(path: PathLike, taken: Iterable[PathLike]) -> Path:
    """The located file, if it can be written and is none of the `taken` ones."""
    target = located(path)
    for other in map(located, taken):
        if target == other or (target.exists() and other.exists() and target.samefile(other)):
            raise InputError(
                f"writing {str(path)!r} would overwrite an input or another output;"
                " choose another name"
            )
    if not target.parent.is_dir():
        raise InputError(f"there is no folder for {str(path)!r}; create it first")
    if target.exists() and not target.is_file():
        raise InputError(f"{str(path)!r} isn't an ordinary file; give a file's name")
    if target.exists() and _is_read_only(target):
        raise InputError(f"{str(path)!r} is read-only; choose another name, or make it writable")
    return target


def checked_outputs(paths: Iterable[PathLike], inputs: Iterable[PathLike] = ()) -> list[Path]:
    """The located files, which must differ. A command asks before its work, to refuse early."""
    inputs, targets = list(inputs), list[Path]()
    for path in paths:
        targets.append(_checked_output(path, [*inputs, *targets]))
    return targets


def write_all(outputs: Mapping[P, bytes], inputs: Iterable[PathLike] = ()) -> None:
    """Write every file, or leave every one as it was."""
    targets = checked_outputs(outputs, inputs)
    with unwinding_on_termination(), ExitStack() as scratch, ExitStack() as undo:
        drafts = []
        for target, content in zip(targets, outputs.values(), strict=True):
            with _blaming(target):
                drafts.append(_draft(target, content, scratch))
        for target, draft in zip(targets, drafts, strict=True):
            with _blaming(target, "; if another program has it open, close it and try again"):
                if len(targets) > 1:  # a lone replacement happens whole or not at all
                    _prepare_to_undo(target, draft, scratch, undo)
                draft.replace(target)
        undo.pop_all()


def _is_read_only(target: Path) -> bool:
    """Replacing a file needs no leave to write to it, and root has leave anyway: so look."""
    return not (target.stat().st_mode & _ANYONE_MAY_WRITE and os.access(target, os.W_OK))


def _scratch_file(beside: Path, scratch: ExitStack) -> Path:
    path = beside.with_name(f".grouprange-{os.urandom(8).hex()}.tmp")
    scratch.callback(path.unlink, missing_ok=True)
    return path


def _draft(target: Path, content: bytes, scratch: ExitStack) -> Path:
    draft = _scratch_file(target, scratch)
    with draft.open("xb") as file:
        if target.exists():
            draft.chmod(target.stat().st_mode)
        file.write(content)
        file.flush()
        os.fsync(file.fileno())
    return draft


def _prepare_to_undo(target: Path, draft: Path, scratch: ExitStack, undo: ExitStack) -> None:
    if not target.exists():
        undo.callback(target.unlink, missing_ok=True)
        return
    backup = _scratch_file(target, scratch)
    try:
        backup.hardlink_to(target)
    except OSError:  # a memory stick or a network share may have no links
        import shutil

        shutil.copy2(target, backup)

    @undo.callback
    def restore() -> None:
        if not draft.exists():  # what couldn't be replaced needs no restoring, and would refuse it
            backup.replace(target)


@contextmanager
def _blaming(target: Path, if_denied: str = "") -> Iterator[None]:
    """An error names the user's file, not its draft."""
    try:
        yield
    except OSError as error:
        remedy = if_denied if isinstance(error, PermissionError) else ""
        raise OSError(error.errno, f"{error.strerror}{remedy}", str(target)) from error


def terminations() -> list[int]:
    """The signals, besides Ctrl-C's, by which this system asks a process to end."""
    return [getattr(signal, name) for name in _TERMINATIONS if hasattr(signal, name)]


def unhandled_terminations() -> list[int]:
    """The signals that would end the process with no cleaning up, and that we may handle."""
    if threading.current_thread() is not threading.main_thread():
        return []
    return [number for number in terminations() if signal.getsignal(number) == signal.SIG_DFL]


@contextmanager
def unwinding_on_termination() -> Iterator[None]:
    """SIGTERM lets the code inside clean up, as Ctrl-C does, and then ends the process as usual."""
    received = []

    def unwind(number: int, _: object) -> None:
        received.append(number)
        if len(received) == 1:  # a second one must not cut the cleaning short
            raise SystemExit(128 + number)

    ours = unhandled_terminations()
    try:
        for number in ours:
            signal.signal(number, unwind)
        yield
    finally:
        for number in ours:
            signal.signal(number, signal.SIG_DFL)
        if received:
            signal.raise_signal(received[0])
