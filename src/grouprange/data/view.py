"""What a reading's display may know beyond its public attributes."""

from grouprange.data.dataset import Reading


def guesses_of(reading: Reading) -> tuple[str, ...]:
    """The lines that tell of an inference or a caution."""
    return reading._guesses
