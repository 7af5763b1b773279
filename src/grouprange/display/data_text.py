"""How a file was read, as text."""

import shlex

from grouprange.data.dataset import Reading
from grouprange.display import formats


def reading_lines(reading: Reading) -> list[str]:
    lines = [f"Read {reading.source}", *(f"  {line}" for line in reading.lines)]
    if reading.flags:
        lines.append(f"  The same, as flags: {shlex.join(reading.flags)}")
    return [formats.printable(line) for line in lines]


LINES = {Reading: reading_lines}
