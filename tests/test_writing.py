import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from grouprange import InputError
from grouprange.writing import write_all


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.fixture
def outputs(tmp_path):
    """A file to replace, a new one, and another to replace."""
    for name in "ac":
        (tmp_path / name).write_bytes(b"old")
    return {tmp_path / name: b"new" for name in "abc"}


def test_all_are_written_and_keep_their_modes(tmp_path, outputs):
    (tmp_path / "a").chmod(0o600)
    mode = (tmp_path / "a").stat().st_mode
    write_all(outputs)
    assert contents(tmp_path) == dict.fromkeys("abc", b"new")
    assert (tmp_path / "a").stat().st_mode == mode


def test_a_read_only_file_or_an_input_stops_them_all(tmp_path, outputs):
    with pytest.raises(InputError, match="an input"):
        write_all(outputs, [tmp_path / "c"])
    with pytest.raises(InputError, match="another output"):
        write_all(outputs | {str(tmp_path / "b"): b"again"})
    (tmp_path / "c").chmod(0o444)
    with pytest.raises(InputError, match="read-only"):
        write_all(outputs)
    assert contents(tmp_path) == dict.fromkeys("ac", b"old")


@pytest.mark.parametrize("links", [True, False])
@pytest.mark.parametrize("failure", [PermissionError(13, "in use"), KeyboardInterrupt()])
def test_a_late_failure_undoes_the_others(tmp_path, outputs, monkeypatch, failure, links):
    replace = Path.replace

    def failing(draft, target):
        if target.name == "c":  # as when another program holds it open on Windows
            raise failure
        return replace(draft, target)

    def no_links(*_):
        raise PermissionError

    monkeypatch.setattr(Path, "replace", failing)
    if not links:
        monkeypatch.setattr(Path, "hardlink_to", no_links)
    with pytest.raises(type(failure)) as caught:
        write_all(outputs)
    assert contents(tmp_path) == dict.fromkeys("ac", b"old")
    assert ".tmp" not in str(caught.value)


@pytest.mark.skipif(os.name != "posix", reason="needs SIGTERM")
def test_termination_leaves_no_draft_and_still_terminates(tmp_path):
    program = (
        "import os, signal; from grouprange.writing import write_all\n"
        "os.fsync = lambda _: signal.raise_signal(signal.SIGTERM)\n"
        "try: write_all({'a': b'new'})\n"
        "except BaseException: pass"
    )
    run = subprocess.run([sys.executable, "-c", program], cwd=tmp_path, check=False)
    assert (run.returncode, contents(tmp_path)) == (-signal.SIGTERM, {})


def test_a_file_that_its_viewer_holds_open_is_to_be_closed(tmp_path, outputs, monkeypatch):
    replace = Path.replace

    def as_on_windows(source, target):
        if target.name == "c":
            raise PermissionError(13, "Access is denied", str(source))
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", as_on_windows)
    with pytest.raises(PermissionError, match="close it") as caught:
        write_all(outputs)
    assert caught.value.filename == str(tmp_path / "c")
    assert contents(tmp_path) == dict.fromkeys("ac", b"old")
