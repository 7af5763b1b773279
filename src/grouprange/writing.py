"""Files are written whole or not at all, and never over an input."""

import os
from collections.abc import Iterable
from pathlib import Path

from grouprange.errors import InputError

PathLike = str | os.PathLike[str]


def located(path: PathLike) -> Path:
    """The file that a path leads to, through ~ and links."""
    if not isinstance(path, str | os.PathLike) or "\0" in os.fspath(path):
        raise InputError(f"{path!r:.60} isn't a path; give a file's name")
    return Path(os.path.realpath(os.path.expanduser(path)))  # noqa: PTH111 (Path's raises on ~unknown)


def checked_output(path: PathLike, taken: Iterable[PathLike]) -> Path:
    """The located file, if it can be written and is none of the `taken` ones."""
    target = located(path)
    for other in map(located, taken):
        if target == other or (target.exists() and other.exists() and target.samefile(other)):
            raise InputError(
                f"writing {str(path)!r} would overwrite an input or another output of this chart;"
                " choose another name"
            )
    if not target.parent.is_dir():
        raise InputError(f"there is no folder for {str(path)!r}; create it first")
    if target.exists() and not target.is_file():
        raise InputError(f"{str(path)!r} isn't an ordinary file; give a file's name")
    return target


def write_atomically(target: Path, content: bytes) -> None:
    draft = target.with_name(f".grouprange-{os.urandom(8).hex()}.tmp")
    try:
        with draft.open("xb") as file:
            if target.exists():
                draft.chmod(target.stat().st_mode)
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(target)) from error  # not the draft's name
    finally:
        draft.unlink(missing_ok=True)
