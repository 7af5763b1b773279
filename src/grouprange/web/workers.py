"""Processes that read and draw.

Threads wouldn't do: slow work in one can't be stopped, and Matplotlib draws in one at a time.
"""

import asyncio
import multiprocessing
import signal
import time
from contextlib import suppress
from multiprocessing.connection import Connection
from typing import Self

from grouprange.web.messages import Job, Progress, Reply
from grouprange.web.uploads import LIFETIME, Stored

MAX_WORKERS = 4
PATIENCE = 0.5  # seconds to wait for a busy worker, as a new one takes several times that to start


class Stopped(Exception):
    """The worker ended before it replied."""


class Workers:
    """One is started ahead of the first file, and more only while the others are busy."""

    def __init__(self) -> None:
        self._idle: list[_Worker] = []
        self._busy: set[_Worker] = set()
        self._room = asyncio.Semaphore(MAX_WORKERS)
        self._freed = asyncio.Event()
        self._stopped = False

    def __enter__(self) -> Self:
        self._keep_one_ready()
        return self

    def __exit__(self, *error: object) -> None:
        self.stop()

    async def run(self, job: Job) -> Reply:
        """Cancelling this ends the work."""
        async with self._room:
            if self._busy and not self._idle:
                self._freed.clear()
                with suppress(TimeoutError):
                    await asyncio.wait_for(self._freed.wait(), PATIENCE)
            if self._stopped:
                raise Stopped
            worker = self._take(job)
            self._busy.add(worker)
            try:
                reply = await asyncio.to_thread(worker.run, job)
            except BaseException:
                worker.end()
                raise
            else:
                self._idle.append(worker)
                return reply
            finally:
                self._busy.remove(worker)
                self._keep_one_ready()
                self._freed.set()

    def progress_on(self, file: Stored) -> Progress | None:
        return next((worker.progress for worker in self._busy if worker.is_on(file)), None)

    def drop_old(self) -> None:
        """A worker remembers what it read, and so is kept no longer than an upload."""
        for worker in list(self._idle):
            if worker.job and time.monotonic() - worker.used > LIFETIME:
                self._idle.remove(worker)
                worker.end()
        self._keep_one_ready()

    def stop(self) -> None:
        self._stopped = True
        for worker in (*self._idle, *self._busy):
            worker.end()

    def _take(self, job: Job) -> "_Worker":
        """For preference, the one that has this file's reading."""
        self._idle = [worker for worker in self._idle if worker.process.is_alive()]
        for worker in self._idle:
            if worker.is_on(job.data):
                self._idle.remove(worker)
                return worker
        return self._idle.pop(0) if self._idle else _Worker()

    def _keep_one_ready(self) -> None:
        if not (self._idle or self._busy or self._stopped):
            self._idle.append(_Worker())


class _Worker:
    def __init__(self) -> None:
        context = multiprocessing.get_context("spawn")
        self._pipe, far_end = context.Pipe()
        self.process = context.Process(target=_work, args=(far_end,), daemon=True)
        # Ctrl-C reaches every process, but is for the server, which ends the workers in order.
        handler = signal.signal(signal.SIGINT, signal.SIG_IGN)  # which the child inherits
        try:
            self.process.start()
        finally:
            signal.signal(signal.SIGINT, handler)
        far_end.close()
        self.job: Job | None = None  # its latest
        self.progress: Progress | None = None  # of that
        self.used = time.monotonic()

    def is_on(self, file: Stored) -> bool:
        return self.job is not None and self.job.data == file

    def run(self, job: Job) -> Reply:
        self.job, self.progress = job, None
        try:
            self._pipe.send(job)
            while not isinstance(reply := self._pipe.recv(), Reply):
                self.progress = reply
        except (EOFError, OSError) as error:
            raise Stopped from error
        self.used = time.monotonic()
        return reply

    def end(self) -> None:
        self.process.kill()
        self.process.join()


def _work(pipe: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # on Windows it isn't inherited
    from grouprange.web import jobs

    with suppress(EOFError, OSError):  # the server has gone
        jobs.warm_up(pipe.poll)
        while True:
            pipe.send(jobs.run(pipe.recv(), pipe.send))
