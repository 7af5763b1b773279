"""Messages that hold their remedies as data, so that each front end can word them its own way."""

import os
import re
import shlex
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Any, Self


@dataclass(frozen=True, init=False)
class Choice:
    """A way on from an error or a note: options to set, under their Python names.

    Attributes
    ----------
    options : dict
        Keyword arguments. A value of `...` is one that only the user can supply, and None
        means that the option is left out.
    about : str
        What the choice means, in a few words; may be empty.
    command : str or None
        The function to call instead, if the remedy is another one.

    Examples
    --------
    >>> import grouprange as gr
    >>> note = gr.estimate([1.0, 2.0, 4.0, 7.0]).notes[0]
    >>> note.code, note.choices[0].options
    ('sorted_sample', {'shuffle': 1})
    """

    options: Mapping[str, Any]
    about: str
    command: str | None

    def __init__(self, about: str = "", /, *, command: str | None = None, **options: Any) -> None:
        vars(self).update(options=options, about=about, command=command)

    def __hash__(self) -> int:
        return hash((tuple(self.options), self.about, self.command))

    @property
    def _complete(self) -> bool:
        return all(value is not ... for value in self.options.values())


Voice = Callable[[Choice], str]


def as_arguments(choice: Choice) -> str:
    """Such as `dist='auto'`."""
    arguments = ", ".join(
        f"{name}=" if value is ... or value is None else f"{name}={value!r}"
        for name, value in choice.options.items()
    )
    return f"grouprange.{choice.command}({arguments})" if choice.command else arguments


def as_flags(choice: Choice) -> str:
    """Such as `--dist auto`."""
    command = ["grouprange", choice.command] if choice.command else []
    return command_line([*command, *flags_of(choice.options)])


def flags_of(options: Mapping[str, Any]) -> list[str]:
    """The command's words for these keyword arguments."""
    return [word for name, value in options.items() for word in _flag(name, value)]


def _flag(name: str, value: Any) -> list[str]:
    flag = "--" + name.replace("_", "-")
    if name == "day_first" and value is False:
        return ["--month-first"]
    if value is False:
        return []
    if value is True or value is ... or value is None:
        return [flag]
    if not isinstance(value, list | tuple):
        return _with_value(flag, str(value))
    if name in ("group", "by"):
        return [word for item in value for word in _with_value(flag, str(item))] or ["--no-group"]
    return _with_value(flag, ",".join(map(str, value)))


def _with_value(flag: str, value: str) -> list[str]:
    looks_like_a_flag = value.startswith("-") and not re.match(r"-\.?\d", value)
    return [f"{flag}={value}"] if looks_like_a_flag else [flag, value]


_PLAIN = r"[\w+=:,./-]+"
_LOOSE_COMMA = "^,|,,|,$"  # which PowerShell takes for a list that lacks an item
# What a POSIX shell or Command Prompt would act on, even between double quotes.
_LIVE_IN_QUOTES = r"""["`!\n] | \$(?![ )/]|$) | \\(?=[\\$]|$) | %.*%"""


def command_line(words: Iterable[str], *, windows: bool = os.name == "nt") -> str:
    r"""Words as they are typed, in a POSIX shell and in Command Prompt alike.

    The rare word that has no such spelling is spelled for the system that we are on.

    >>> print(command_line(["--value", "Bore (mm)", "--group", "$lot"], windows=False))
    --value "Bore (mm)" --group '$lot'
    """
    return " ".join(_quoted(word, windows) for word in words)


def _quoted(word: str, windows: bool) -> str:
    if re.fullmatch(_PLAIN, word) and not (windows and re.search(_LOOSE_COMMA, word)):
        return word
    if not re.search(_LIVE_IN_QUOTES, word, re.VERBOSE):
        return f'"{word}"'
    if not windows:
        return shlex.quote(word)
    # A quote is doubled, as are the backslashes before one; % is escaped outside the quotes.
    pieces = (re.sub(r'(\\+)(?="|$)', r"\1\1", piece) for piece in word.split("%"))
    return "^%".join('"' + piece.replace('"', '""') + '"' for piece in pieces)


class Message(str):
    """Text with choices in it. As a plain string it is worded for Python.

    >>> message = Message("Try ", Choice(dist="auto"), ".")
    >>> message, message.worded(as_flags)
    ("Try dist='auto'.", 'Try --dist auto.')
    """

    parts: tuple[str | Choice, ...]

    def __new__(cls, *parts: str | Choice) -> Self:
        flat = tuple(
            piece
            for part in parts
            for piece in (part.parts if isinstance(part, Message) else [part])
        )
        message = super().__new__(cls, _joined(flat, as_arguments))
        message.parts = flat
        return message

    def __getnewargs__(self) -> tuple[Any, ...]:
        return self.parts

    def worded(self, voice: Voice) -> str:
        return _joined(self.parts, voice)

    @property
    def choices(self) -> tuple[Choice, ...]:
        """Those that can be followed as they stand."""
        found = (part for part in self.parts if isinstance(part, Choice) and part._complete)
        return tuple(dict.fromkeys(found))


def _joined(parts: tuple[str | Choice, ...], voice: Voice) -> str:
    return "".join(voice(part) if isinstance(part, Choice) else part for part in parts)


_VOICE: ContextVar[Voice] = ContextVar("voice", default=as_arguments)


@contextmanager
def speaking(voice: Voice) -> Iterator[None]:
    """A front end shows its errors and results inside this."""
    token = _VOICE.set(voice)
    try:
        yield
    finally:
        _VOICE.reset(token)


def spoken(text: str) -> str:
    """The text in the voice of the front end that is showing it."""
    return Message(text).worded(_VOICE.get())
