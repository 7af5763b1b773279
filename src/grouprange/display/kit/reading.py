"""How a file was read, as text."""

from grouprange.data.dataset import A_FRAME, Reading
from grouprange.data.view import guesses_of
from grouprange.display.kit import formats
from grouprange.wording import command_line, spoken


def reading_lines(reading: Reading) -> list[str]:
    lines = [f"Read {reading.source}", *(f"  {spoken(line)}" for line in reading.lines)]
    if reading.flags:
        lines.append(f"  The same, as flags: {command_line(reading.flags)}")
    return [formats.printable(line) for line in lines]


def inferred_lines(reading: Reading | None) -> list[str]:
    """The command tells how it read a file; a result has to tell how it read a frame."""
    guesses = guesses_of(reading) if reading and reading.source == A_FRAME else ()
    lines = [line for guess in guesses for line in formats.paragraph(spoken(guess), "  ")]
    return ["", *lines] if lines else []


LINES = {Reading: reading_lines}
