import csv
import io
import json
import os
import signal
import subprocess
import sys
import threading
from pathlib import Path

import pytest

import grouprange as gr
from grouprange.cli import output

COMMAND = [sys.executable, "-m", "grouprange"]


def test_the_readmes_example(command, hours_file):
    status, out, err = command("estimate", hours_file, "--dist", "exponential")
    assert status == 0
    assert out.startswith("sigma = 105.961\n  standard error  9.242\n")
    assert "1 subgroup of 5 and 52 of 4" in out
    assert "--value hours" in err


@pytest.mark.parametrize(
    ("words", "call"),
    [
        (
            "plan 22 --dist exponential --explain",
            lambda: gr.plan(22, dist="exponential", explain=True),
        ),
        ("plan --partition 4x5,2", lambda: gr.plan(partition={5: 4, 2: 1})),
        ("plan --partition 5,2,3x5", lambda: gr.plan(partition={5: 4, 2: 1})),
        ("plan --precision 0.2 --level 0.9", lambda: gr.plan(precision=0.2, level=0.9)),
        (
            "constants 4 --trim 1 --quantiles 0.1,0.9",
            lambda: gr.constants(4, trim=1, quantiles=[0.1, 0.9]),
        ),
        ("constants 2-3,26 --subgroups 10", lambda: gr.constants([2, 3, 26], subgroups=10)),
    ],
)
def test_the_command_prints_what_python_returns(command, words, call):
    assert json.loads(command(*words.split(), "--json")[1]) == call().to_dict()
    assert command(*words.split())[1] == f"{call()}\n"
    assert str(call()).isascii()


def test_estimates_options(command, hours_file):
    flags = "--size 6 --shuffle 3 --method mean-sd --sigma0 80 --alternative less --compare --json"
    options = {"shuffle": 3, "method": "mean-sd", "sigma0": 80, "alternative": "less"}
    expected = gr.estimate(gr.read(hours_file, size=6), compare=True, **options)
    assert json.loads(command("estimate", hours_file, *flags.split())[1]) == expected.to_dict()


def test_constants_as_csv(command):
    out = command("constants", "2,3", "--dist", "exponential", "--csv")[1]
    assert [float(row["d2"]) for row in csv.DictReader(io.StringIO(out))] == [1, 1.5]


def test_by_reports_a_refused_part_and_keeps_labels_as_text(command, tmp_path):
    file = tmp_path / "parts.csv"
    file.write_text("machine,x\n[b]\x1b[2J,1.5\n[b]\x1b[2J,4.5\nlone,2.5\n")
    flags = ["estimate", file, "--value", "x", "--by", "machine", "--dist", "exponential"]
    status, out, err = command(*flags)
    assert status == 2
    assert out.startswith("machine = [b]\\x1b[2J\nsigma = 3.000")
    assert "'lone'" in err
    document = json.loads(command(*flags, "--json")[1])
    assert (len(document["results"]), list(document["refused"])) == (1, ["lone"])


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("", "examples"),
        ("plan 1", "at least 2"),
        ("plan ten", "invalid int"),
        ("plan 9 --dsit normal", "Did you mean '--dist'"),
        ("plan --partition 5y2", "4x5,2"),
        ("constants 9-2", "2-25"),
        ("constants 2-", "2-25"),
        ("constants 2-999999999999", "10,000 sizes"),
        ("constants 5 --quantiles half", "0.025"),
        ("constants 5 --csv --json", "one of"),
        ("estimate nowhere.csv", "nowhere.csv"),
    ],
)
def test_bad_usage(command, words, message):
    status, out, err = command(*words.split())
    assert (status, out) == (2, "")
    assert message in err
    assert "bug" not in err


@pytest.mark.parametrize("words", ["--help", "plan 22 --dist exponential"])
def test_a_quick_command_loads_nothing_heavy(words):
    run = subprocess.run(
        [sys.executable, "-X", "importtime", *COMMAND[1:], *words.split()],
        capture_output=True,
        text=True,
        check=True,
    )
    loaded = {line.split("|")[-1].strip() for line in run.stderr.splitlines()}
    assert "argparse" in loaded
    assert not loaded & {"scipy", "polars", "narwhals", "matplotlib", "jinja2", "rich"}


def test_a_windows_code_page_gets_no_error():
    run = subprocess.run(
        [*COMMAND, "estimate", "-", "--value", "x", "--by", "line"],
        input="line,x\n線,1.5\n線,2.5\n".encode(),
        capture_output=True,
        env=os.environ | {"PYTHONIOENCODING": "cp1252"},
        check=True,
    )
    assert run.stdout.startswith(b"line = \\u7dda")


@pytest.mark.skipif(os.name != "posix", reason="needs a pseudo-terminal")
def test_slow_work_shows_progress_and_ctrl_c_leaves_quietly():
    terminal, inner = os.openpty()
    waiting = subprocess.Popen(
        [*COMMAND, "estimate", "-"],
        stdin=subprocess.PIPE,
        stderr=inner,
        env=os.environ | {"TERM": "xterm"},
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    os.close(inner)
    watchdog = threading.Timer(30 * output.PATIENCE, waiting.kill)
    watchdog.start()
    with waiting, open(terminal, "rb", buffering=0) as screen:  # noqa: PTH123
        shown = b""
        while b"Reading" not in shown:
            shown += screen.read(4096)
        waiting.send_signal(signal.SIGINT)
        assert waiting.wait() == 130
        watchdog.cancel()
        assert b"Traceback" not in screen.read(65536)


def test_a_fraction_may_be_a_percentage(command):
    percentages = command("plan", "--precision", "30%", "--level", "99.5%", "--json")
    assert percentages == command("plan", "--precision", "0.3", "--level", "0.995", "--json")
    assert "decimal point" in command("plan", "--precision", "0,3")[2]


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a full device")
@pytest.mark.parametrize(
    ("words", "redirection", "status"),
    [
        ("estimate - --json", "2>/dev/full", 0),
        ("estimate - --json", "2>&-", 0),
        ("plan 1", "2>/dev/full", 2),
        ("plan --nonsense", "2>/dev/full", 2),
        ("plan 1", "2>&-", 2),
        ("plan 9", ">/dev/full", 2),
    ],
)
def test_a_failing_stream_never_looks_like_a_signal(words, redirection, status):
    run = subprocess.run(
        ["sh", "-c", f'"$@" {redirection}', "sh", *COMMAND, *words.split()],
        input=b"x\n1.5\n4.5\n2.5\n",
        capture_output=True,
        env={key: value for key, value in os.environ.items() if key != "PYTHONUNBUFFERED"},
        check=False,
    )
    assert run.returncode == status
    assert json.loads(run.stdout)["n"] == 3 if status == 0 else run.stdout == b""


@pytest.mark.parametrize(("failure", "message"), [(MemoryError, "memory"), (BaseException, "bug")])
def test_a_crash_never_looks_like_a_signal(command, monkeypatch, failure, message):
    def crash(*_):
        raise failure

    monkeypatch.setattr("grouprange.cli.plan.show", crash)
    status, _, err = command("plan", 9)
    assert status == 2
    assert message in err


@pytest.mark.skipif(os.name != "posix", reason="needs SIGTERM")
def test_termination_removes_the_copy_of_a_long_input(tmp_path):
    with subprocess.Popen(
        [*COMMAND, "estimate", "-"],
        stdin=subprocess.PIPE,
        stderr=subprocess.PIPE,
        env=os.environ | {"TMPDIR": str(tmp_path)},
    ) as reading:
        for _ in range(100):  # the pipe is left open, so the command is still copying
            reading.stdin.write(b"1.5\n" * 250_000)
            if list(tmp_path.glob("grouprange*")):
                break
        else:
            pytest.fail("no copy was made")
        reading.stdin.write(b"1.5\n" * 500_000)
        reading.terminate()
        assert (reading.wait(30), reading.stderr.read()) == (128 + signal.SIGTERM, b"")
    assert not list(tmp_path.glob("grouprange*"))


def test_progress_shows_its_count(monkeypatch):
    class Terminal(io.StringIO):
        counted = threading.Event()

        def isatty(self):
            return True

        def write(self, text):
            if "Screening: 412 of 1,000" in text:
                self.counted.set()
            return len(text)

    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr(output, "PATIENCE", 0)
    monkeypatch.setattr(sys, "stderr", Terminal())
    with output.progress("Screening") as report:
        report(412, 1000)
        assert Terminal.counted.wait(30)


def test_a_csv_keeps_its_notes_apart(command, monkeypatch):
    monkeypatch.setattr("grouprange.theory.family._PROMISE", -1)
    _, out, err = command("constants", 5, "--csv")
    assert len(out.splitlines()) == 2
    assert "low_accuracy" in err


def test_a_remark_cannot_command_the_terminal(capsys):
    output.tell("a\x1b[2J\nb")
    assert capsys.readouterr() == ("", "a\\x1b[2J\nb\n")


@pytest.mark.skipif(os.name != "posix", reason="Windows has another error for it")
def test_a_reader_that_has_left_is_no_error():
    reader, writer = os.pipe()
    os.close(reader)
    run = subprocess.run(
        [*COMMAND, "plan", "9"], stdout=writer, stderr=subprocess.PIPE, check=False
    )
    os.close(writer)
    assert (run.returncode, run.stderr) == (0, b"")
