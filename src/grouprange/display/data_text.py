"""How a file was read, as text."""

import shlex

from grouprange.data.dataset import A_FRAME, Reading
from grouprange.display import formats


def reading_lines(reading: Reading) -> list[str]:
    lines = [f"Read {reading.source}", *(f"  {line}" for line in reading.lines)]
    if reading.flags:
        lines.append(f"  The same, as flags: {shlex.join(reading.flags)}")
    return [formats.printable(line) for line in lines]


def inferred_lines(reading: Reading | None) -> list[str]:
    """The command tells how it read a file; a result has to tell how it read a frame."""
    told = reading.lines if reading and reading.source == A_FRAME else ()
    guesses = [line for line in told if "(inferred)" in line or line.startswith("Caution")]
    return ["", *map(formats.printable, guesses)] if guesses else []


LINES = {Reading: reading_lines}
