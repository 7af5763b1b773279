"""Lists, as sentences have them."""

from collections.abc import Iterable, Sequence

from grouprange.wording import Choice, Message

SCREEN = Choice("Screen them all", command="screen")


def listed(words: Iterable[object], most: int = 12) -> str:
    """A, B and C; a long list is cut short."""
    every = list(words)
    items = [str(word) for word in every[:most]]
    if len(every) > most:
        items.append(f"{len(every) - most:,} more")
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def places(noun: str, numbers: Sequence[object], most: int = 5) -> str:
    """Such as "lines 4 and 9"."""
    plural = "s" if len(numbers) > 1 else ""
    return f"{noun}{plural} {listed(numbers, most)}"


def either(choices: Iterable[Choice]) -> Message:
    """A, B or C."""
    *others, last = choices
    parts = [part for choice in others for part in (choice, ", ")]
    return Message(*parts[:-1], " or " if others else "", last)
