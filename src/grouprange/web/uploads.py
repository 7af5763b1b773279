"""The files that tabs have sent, held for a bounded time and number, under random names."""

import asyncio
import secrets
import shutil
import time
from collections import OrderedDict
from collections.abc import AsyncIterable
from dataclasses import dataclass
from pathlib import Path

MAX_BYTES = 100_000_000
MAX_FILES = 16
LIFETIME = 3600.0  # seconds since a file's last use


@dataclass(frozen=True)
class Stored:
    """A path to open, which shows as the user's name for the file. That name is never opened."""

    path: Path  # in a folder of its own
    name: str

    def __fspath__(self) -> str:
        return str(self.path)

    def __str__(self) -> str:
        return self.name


@dataclass
class Held:
    file: Stored
    turn: asyncio.Lock  # a file's jobs take turns, so that a slow one occupies only one worker
    used: float


class Uploads:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._held: OrderedDict[str, Held] = OrderedDict()  # the longest unused comes first

    async def add(self, name: str, chunks: AsyncIterable[bytes]) -> str:
        """Keep a file, and return the ticket by which its tab asks for it."""
        ticket = secrets.token_hex(16)
        (folder := self._folder / ticket).mkdir()
        stored = Stored(folder / "content", name)
        try:
            with stored.path.open("wb") as file:
                async for chunk in chunks:
                    file.write(chunk)
        except BaseException:
            shutil.rmtree(folder, ignore_errors=True)
            raise
        self._held[ticket] = Held(stored, asyncio.Lock(), time.monotonic())
        self.drop_old()
        return ticket

    def get(self, ticket: str) -> Held | None:
        if held := self._held.get(ticket):
            held.used = time.monotonic()
            self._held.move_to_end(ticket)
        return held

    def drop_old(self) -> None:
        """A tab whose file was dropped sends it again."""
        for ticket, held in list(self._held.items()):
            stale = time.monotonic() - held.used > LIFETIME
            if (stale or len(self._held) > MAX_FILES) and not held.turn.locked():
                del self._held[ticket]
                shutil.rmtree(held.file.path.parent, ignore_errors=True)
