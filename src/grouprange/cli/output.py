"""Results go to standard output; progress and all else go to standard error."""

import json
import os
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from grouprange.display.formats import printable
from grouprange.results import Result

PATIENCE = 2.0  # seconds of silence before progress is shown


def show(result: Result, as_json: bool) -> None:
    emit(json_text(result.to_dict()) if as_json else str(result))


def emit(text: str) -> None:
    try:
        print(text, flush=True)
    except BrokenPipeError:  # a reader such as head has seen enough; the exit code still counts
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def json_text(document: dict[str, Any]) -> str:
    return json.dumps(document, indent=2, allow_nan=False)


def tell(message: object) -> None:
    print("\n".join(map(printable, str(message).split("\n"))), file=sys.stderr)


@contextmanager
def progress(task: str) -> Iterator[None]:
    """On a terminal, show the task and the time it has taken, once it has proved slow."""
    if not sys.stderr.isatty():
        yield
        return
    finished = threading.Event()
    thread = threading.Thread(target=_show_progress, args=(task, finished), daemon=True)
    thread.start()
    try:
        yield
    finally:
        finished.set()
        thread.join()


def _show_progress(task: str, finished: threading.Event) -> None:
    if finished.wait(PATIENCE):
        return
    from rich.console import Console
    from rich.progress import Progress, SpinnerColumn, TextColumn, TimeElapsedColumn

    columns = (
        SpinnerColumn("line"),
        TextColumn("{task.description}", markup=False),
        TimeElapsedColumn(),
    )
    with Progress(*columns, console=Console(stderr=True), transient=True) as display:
        display.add_task(printable(task), total=None)
        display.tasks[0].start_time = display.get_time() - PATIENCE
        finished.wait()
