"""Times two ways of doing a job in turn, checks that they agree, and watches our memory."""

import os
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

_ROUNDS, _SECONDS = 9, 12.0  # whichever comes first, but never under three rounds


@dataclass(frozen=True)
class Race:
    ours: Callable[[], Any]
    baseline: Callable[[], Any]
    expected: Any = None  # what ours should return, if not what the baseline does
    tolerance: float = 1e-9
    less: tuple[Callable[[], Any], Callable[[], Any]] | None = None  # to time and take off each


@dataclass(frozen=True)
class Outcome:
    ours: float
    baseline: float
    megabytes: float | None


def run(race: Race) -> Outcome:
    """Each side's best time. The first call, which gives the answer and the memory, is untimed."""
    answer, megabytes = _with_peak_memory(race.ours)
    expected = race.baseline() if race.expected is None else race.expected
    np.testing.assert_allclose(answer, expected, rtol=race.tolerance)
    jobs = (race.ours, race.baseline, *(race.less or ()))
    rounds: list[list[float]] = []
    while len(rounds) < 3 or (len(rounds) < _ROUNDS and np.sum(rounds) < _SECONDS):
        rounds.append([_seconds(job) for job in jobs])
    best = np.min(rounds, axis=0)
    ours, baseline = best[:2] - best[2:] if race.less else best
    return Outcome(ours, baseline, megabytes)


def _seconds(job: Callable[[], Any]) -> float:
    start = time.perf_counter()
    job()
    return time.perf_counter() - start


def _with_peak_memory(job: Callable[[], Any]) -> tuple[Any, float | None]:
    """How far this process and its children grow, leaving out files that are only mapped."""
    readings, done = [_anonymous_kilobytes()], threading.Event()

    def watch() -> None:
        while not done.wait(0.001):
            readings.append(_anonymous_kilobytes())

    watcher = threading.Thread(target=watch)
    watcher.start()
    try:
        answer = job()
    finally:
        done.set()
        watcher.join()
    return answer, (max(readings) - readings[0]) / 1000 if readings[0] else None


def _anonymous_kilobytes() -> int:
    """From Linux's /proc; 0 elsewhere."""
    total, me = 0, os.getpid()
    with suppress(OSError):
        for process in [me, *Path(f"/proc/{me}/task/{me}/children").read_text().split()]:
            fields = Path(f"/proc/{process}/status").read_text().partition("RssAnon:")[2].split()
            if fields and (process == me or _command(process) != _command(me)):  # past its exec
                total += int(fields[0])
    return total


def _command(process: object) -> bytes:
    return Path(f"/proc/{process}/cmdline").read_bytes()
