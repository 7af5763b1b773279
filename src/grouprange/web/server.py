"""Starting and stopping the page's server."""

import os
import secrets
import signal
import socket
import tempfile
from collections.abc import Callable
from pathlib import Path

import uvicorn

from grouprange.errors import InputError
from grouprange.web.guards import LOOPBACK, Guard
from grouprange.web.routes import application
from grouprange.web.uploads import Uploads
from grouprange.web.workers import Workers
from grouprange.wording import Choice
from grouprange.writing import terminations


def serve(port: int, announce: Callable[[str], None]) -> None:
    """Serve until a signal says to stop. `announce` is given the address, key included."""
    key = secrets.token_urlsafe(24)
    with (
        _listener(port) as listener,
        tempfile.TemporaryDirectory(prefix="grouprange-") as folder,
        Workers() as workers,
    ):
        port = listener.getsockname()[1]
        app = Guard(application(Uploads(Path(folder)), workers, key), key, port)
        server = _Server(app, workers)
        for number in (signal.SIGINT, *terminations()):
            if signal.getsignal(number) != signal.SIG_IGN:  # as nohup has SIGHUP
                signal.signal(number, server.handle_exit)
        announce(f"http://{LOOPBACK}:{port}/{key}/")
        server.run([listener])


def _listener(port: int) -> socket.socket:
    try:
        return socket.create_server((LOOPBACK, port))
    except OSError as error:
        raise InputError(
            f"can't listen on port {port} ({os.strerror(error.errno or 0)}); ",
            Choice(port=0),
            " takes any free one",
        ) from error


class _Server(uvicorn.Server):
    def __init__(self, app: Guard, workers: Workers) -> None:
        config = uvicorn.Config(
            app,
            log_level="critical",  # a log would hold the key
            proxy_headers=False,
            server_header=False,
            ws="none",
            timeout_graceful_shutdown=1,
        )
        super().__init__(config)
        self._workers = workers

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        self._workers.stop()  # first, so that nobody waits for a slow file
        await super().shutdown(sockets)
