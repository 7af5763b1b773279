"""A message's choices as buttons, in their own words or by the names of the page's controls."""

import re
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from grouprange.display.kit.formats import printable
from grouprange.web.settings import SETTINGS, VIEWS, Setting
from grouprange.wording import Choice, Message, as_flags

_IN_ITS_UNITS = {"lsl", "usl", "target", "sigma", "center", "origin", "exclude"}
_AND_NOT = "and leave out"
_GIVE = re.compile(r"\b(?:give|use) $", re.IGNORECASE)  # one gives a flag, but chooses a button


class Button(NamedTuple):
    text: str
    action: dict[str, Any]  # a `view` to show, settings to `set`, and a control to `focus`
    about: str = ""


class Flags(NamedTuple):
    """A remedy that only the command offers."""

    text: str


def pieces(message: str) -> list[str | Button | Flags]:
    found: list[str | Button | Flags] = []
    for part in _in_one_click(Message(message).parts):
        if isinstance(part, Choice) and _plain_words(part) and found and isinstance(found[-1], str):
            found[-1] = _GIVE.sub(
                lambda verb: "Choose " if verb[0].istitle() else "choose ", found[-1]
            )
        found.append(remedy(part) if isinstance(part, Choice) else printable(part))
    return found


def _in_one_click(whole: Sequence[str | Choice]) -> list[str | Choice]:
    """A remedy that needs other options left out leaves them out itself."""
    parts = [part for part in whole if part != ""]
    for i in range(len(parts) - 2):
        match parts[i : i + 3]:
            case [Choice() as first, str(words), Choice() as dropped] if _AND_NOT in words:
                options = {**first.options, **dropped.options}
                parts[i] = Choice(remedy(first).text, command=first.command, **options)
                parts[i + 2] = as_controls(dropped)
    return parts


def for_one(message: str, selection: Mapping[str, Any]) -> Message:
    """In a screening, a remedy in one characteristic's own units leads to that one's chart."""

    def narrowed(part: str | Choice) -> str | Choice:
        if isinstance(part, str) or part.command or _IN_ITS_UNITS.isdisjoint(part.options):
            return part
        return Choice(remedy(part).text, command="chart", **{**selection, **part.options})

    return Message(*map(narrowed, Message(message).parts))


def as_controls(choice: Choice) -> str:
    """The page's voice, for text that can hold no button."""
    return f"“{remedy(choice).text}”"


def remedy(choice: Choice) -> Button | Flags:
    options = choice.options
    if choice.command not in (None, *VIEWS) or not options.keys() <= SETTINGS.keys():
        return Flags(printable(as_flags(choice)))
    words = [VIEWS[choice.command]] if choice.command else []
    words += [_worded(SETTINGS[name], value) for name, value in options.items()]
    controls = printable("; ".join(words))
    action = {
        "view": choice.command,
        "set": {name: value for name, value in options.items() if value is not ...},
        "focus": next((name for name, value in options.items() if value is ...), None),
    }
    if plain := _plain_words(choice):
        return Button(printable(plain), action, controls)
    return Button(controls, action)


def _plain_words(choice: Choice) -> str:
    """What the choice means to an engineer, where the controls' names don't say it."""
    options = dict(choice.options)
    if options and all(value is None for value in options.values()):
        return ""  # it follows words such as "leave out", which want the control's name
    if options in ({"group": ()}, {"size": 1}):
        return "Each value on its own"
    if options.keys() <= {"size", "group"} and isinstance(options.get("size"), int):
        return f"Subgroups of {options['size']} in a row"
    return choice.about


def _worded(setting: Setting, value: Any) -> str:
    if value is ...:
        return f"{setting.label}…"
    if value is None or setting.control == "flag":
        return setting.label
    if isinstance(value, list | tuple):
        return f"{setting.label}: {', '.join(map(str, value)) or 'none'}"
    return f"{setting.label}: {setting.menu.get(value, value)}"
