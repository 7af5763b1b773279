"""Results go to standard output; progress and all else go to standard error."""

import errno
import json
import os
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from typing import Any, TextIO

from grouprange.display.kit.findings import Finding
from grouprange.display.kit.formats import printable
from grouprange.display.text import findings_of
from grouprange.results import Result

PATIENCE = 2.0  # seconds of silence before progress is shown
_REFRESH = 0.1  # seconds
_STYLES = {"good": "bold green", "caution": "bold yellow", "bad": "bold red", "plain": "bold"}


def show(result: Result, as_json: bool) -> None:
    if as_json:
        emit(json_text(result.to_dict()))
    elif sys.stdout is not None and sys.stdout.isatty() and (findings := findings_of(result)):
        _show_in_colour(str(result), findings)
    else:
        emit(str(result))


def _show_in_colour(plain: str, findings: list[Finding]) -> None:
    """Rich knows which terminals have colour, and heeds NO_COLOR."""
    from rich.console import Console
    from rich.text import Text

    text = Text(plain)
    for finding in findings:
        if (start := plain.find(finding.headline)) >= 0:
            text.stylize(_STYLES[finding.tone], start, start + len(finding.headline))
    Console().print(text, soft_wrap=True)


def emit(text: str) -> None:
    try:
        print(text, flush=True)
    except OSError as error:
        _abandon(sys.stdout)
        if not _is_closed_pipe(error):  # then a reader such as head has seen enough
            raise


def _is_closed_pipe(error: OSError) -> bool:
    on_windows = sys.platform == "win32" and error.errno == errno.EINVAL
    return on_windows or isinstance(error, BrokenPipeError)


def json_text(document: dict[str, Any]) -> str:
    return json.dumps(document, indent=2, allow_nan=False)


def tell(message: object) -> None:
    """A remark that can't be delivered is dropped: the result and the exit code still count."""
    _write_to_stderr("".join(f"{printable(line)}\n" for line in str(message).split("\n")))


def flush_remarks() -> None:
    """The same for what argparse or a warning has left in the buffer."""
    _write_to_stderr("")


def _write_to_stderr(text: str) -> None:
    if sys.stderr is None:  # closed before we started
        return
    try:
        sys.stderr.write(text)
        sys.stderr.flush()
    except OSError:
        _abandon(sys.stderr)


def _abandon(stream: TextIO) -> None:
    """Otherwise Python tries the stream again as it exits, and changes the exit code."""
    with suppress(OSError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


@dataclass
class _Work:
    task: str
    count: tuple[int, int] | None = None  # done, and in all
    finished: threading.Event = field(default_factory=threading.Event)

    def report(self, done: int, total: int) -> None:
        self.count = done, total

    def __str__(self) -> str:
        return printable(self.task) + (": {:,} of {:,}".format(*self.count) if self.count else "")


@contextmanager
def progress(task: str) -> Iterator[Callable[[int, int], None]]:
    """On a terminal, show the task and the time it has taken, once it has proved slow.

    Work that can be counted calls what this yields, with how much is done and the total.
    """
    work = _Work(task)
    if sys.stderr is None or not sys.stderr.isatty():
        yield work.report
        return
    thread = threading.Thread(target=_show_progress, args=(work,), daemon=True)
    thread.start()
    try:
        yield work.report
    finally:
        work.finished.set()
        thread.join()


def _show_progress(work: _Work) -> None:
    if work.finished.wait(PATIENCE):
        return
    from rich.console import Console
    from rich.progress import Progress, SpinnerColumn, TextColumn, TimeElapsedColumn

    columns = (
        SpinnerColumn("line"),
        TextColumn("{task.description}", markup=False),
        TimeElapsedColumn(),
    )
    with Progress(*columns, console=Console(stderr=True), transient=True) as display:
        line = display.add_task(str(work), total=None)
        display.tasks[0].start_time = display.get_time() - PATIENCE
        while not work.finished.wait(_REFRESH):
            display.update(line, description=str(work))
