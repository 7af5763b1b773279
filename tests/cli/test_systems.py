"""What the command assumes of its system. Windows is imitated."""

import errno
import io
import os
import signal
import subprocess
import sys
import warnings

import pytest

import grouprange as gr
from grouprange.cli import output
from grouprange.cli.main import main
from grouprange.display.export import rendered


def test_csv_is_utf8_whatever_the_console(tmp_path, monkeypatch):
    (path := tmp_path / "a.csv").write_text("外径,Maß\n1.5,30.5\n2.5,32.5\n2.25,31\n", "utf-8")
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(raw := io.BytesIO(), "cp1252"))
    assert main(["screen", str(path), "--csv"]) == 0
    assert {"外径", "Maß"} < {line.split(",")[0] for line in raw.getvalue().decode().splitlines()}


def test_a_closed_pipe_is_einval_only_on_windows(monkeypatch):
    class Closed(io.StringIO):
        def write(self, _):
            raise OSError(errno.EINVAL, "Invalid argument")

    monkeypatch.setattr(sys, "stdout", Closed())
    monkeypatch.setattr(sys, "platform", "win32")
    output.emit("text")
    monkeypatch.setattr(sys, "platform", "linux")
    with pytest.raises(OSError, match="Invalid argument"):
        output.emit("text")


@pytest.mark.skipif(os.name != "posix", reason="another signal stands in for Ctrl-Break")
def test_ctrl_break_leaves_no_uploads(tmp_path):
    pytest.importorskip("uvicorn")
    program = (
        "import signal; signal.SIGBREAK = signal.SIGUSR1\n"
        "from grouprange.web.server import serve\n"
        "serve(0, lambda _: print(flush=True))"
    )
    environment = os.environ | {"TMPDIR": str(tmp_path)}
    words = [sys.executable, "-c", program]
    with subprocess.Popen(words, stdout=subprocess.PIPE, env=environment) as server:
        server.stdout.readline()
        folders = list(tmp_path.glob("grouprange-*"))
        server.send_signal(signal.SIGUSR1)
    assert (len(folders), server.returncode) == (1, 0)
    assert not folders[0].exists()


@pytest.mark.parametrize("path", ["a.png", "a.pdf"])
def test_missing_glyphs_are_not_heard_of(path):
    chart = gr.chart([1, 2, 2, 4, 3, 3.5], group=["甲", "甲", "ก", "ก", "\U00013000", "\U00013000"])
    with warnings.catch_warnings(record=True) as heard:
        warnings.simplefilter("always", UserWarning)
        assert rendered(chart, path)
    assert not [each for each in heard if each.category is UserWarning]


def test_no_repeated_flag_is_dropped_silently(command):
    status, out, err = command("plan", "20", "--dist", "rayleigh", "--dist", "normal")
    assert (status, out) == command("plan", "20")[:2]
    assert err == "warning: --dist takes one value, so 'normal' is used, and 'rayleigh' is not\n"
    assert not command("plan", "20", "--level", "90%", "--level", "0.9")[2]
