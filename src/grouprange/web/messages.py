"""What the server sends to a worker, and what comes back."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from grouprange.web.uploads import Stored


@dataclass(frozen=True)
class Job:
    want: str  # "subject", "answer", a picture's name, or a download's
    view: str | None  # the command to run; None means whichever suits the file
    data: Stored
    given: dict[str, Any]  # the settings, as they were typed; a file among them is Stored
    narrow: bool


class Progress(NamedTuple):
    """A worker may send any number of these before its reply."""

    done: int
    total: int


class Reply(NamedTuple):
    content: bytes
    media_type: str = "application/json"
    status: int = 200
