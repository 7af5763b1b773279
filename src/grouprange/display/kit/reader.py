"""Notes for a report's reader, who has no command line and no program to read their codes."""

import re
from collections.abc import Iterable

from grouprange.display.kit import formats
from grouprange.results import Note
from grouprange.wording import Choice, Message

# Each ends a sentence such as "give ...", "use ..." or "leave out ...".
_OPTIONS = {
    "lsl": "a lower specification limit",
    "usl": "an upper specification limit",
    "tolerance": "a tolerance",
    "specs": "a table of specifications",
    "limits": "the saved limits",
    "rules": "the run rules",
    "sigma": "sigma",
    "center": "the center",
    "origin": "the origin",
    "dist": "the distribution",
    "shuffle": "shuffling",
    "size": "the subgroups' size",
    "group": "the subgroups' column",
    "value": "the measurements' column",
    "by": "the labels of",
    "only": "one label",
}
_COMMANDS = {"chart": "a chart", "screen": "a screening", "gauge": "a gauge study"}
_GRAVEST = ("other_characteristic", "moving_level", "poor_fit", "wrong_origin", "mixed_sources")
_SENTENCE_END = re.compile(r"(?<=\.) (?=[A-Z])")


def as_words(choice: Choice) -> str:
    """A voice: the choice's own description, or else the names of what it sets."""
    if choice.about:
        options = choice.options
        numbers = [f"{x:g}" for x in options.values() if isinstance(x, float)]
        return formats.sentences(f"the option “{choice.about}”", *(f"({x})" for x in numbers))
    if choice.command:
        return _COMMANDS.get(choice.command, choice.command)
    return formats.joined([_setting(name, value) for name, value in choice.options.items()])


def _setting(name: str, value: object) -> str:
    words = _OPTIONS.get(name, f"the setting “{name.replace('_', ' ')}”")
    if value is ... or value is None or isinstance(value, bool):
        return words
    items = value if isinstance(value, list | tuple) else [value]
    return f"{words} “{', '.join(map(str, items))}”"


def messages(notes: Iterable[Note]) -> list[str]:
    """Each matter once, and those that bear most on the verdict first."""
    ordered = sorted(formats.told_once(notes), key=_place)
    return [formats.printable(Message(note.message).worded(as_words)) for note in ordered]


def _place(note: Note) -> int:
    return _GRAVEST.index(note.code) if note.code in _GRAVEST else len(_GRAVEST)


def gist(message: str, width: int) -> str:
    """As many of its sentences as fit; the finding comes before the remedy."""
    text, *rest = _SENTENCE_END.split(message)
    for sentence in rest:
        if formats.width_of(f"{text} {sentence}") > width:
            break
        text = f"{text} {sentence}"
    return formats.opening(text, width)
