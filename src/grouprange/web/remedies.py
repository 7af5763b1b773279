"""A message's choices as buttons, worded by the names of the page's controls."""

from typing import Any, NamedTuple

from grouprange.display.kit.formats import printable
from grouprange.web.settings import SETTINGS, VIEWS, Setting
from grouprange.wording import Choice, Message, as_flags


class Button(NamedTuple):
    text: str
    action: dict[str, Any]  # a `view` to show, settings to `set`, and a control to `focus`
    about: str = ""


class Flags(NamedTuple):
    """A remedy that only the command offers."""

    text: str


def pieces(message: str) -> list[str | Button | Flags]:
    return [
        remedy(part) if isinstance(part, Choice) else printable(part)
        for part in Message(message).parts
    ]


def as_controls(choice: Choice) -> str:
    """The page's voice, for text that can hold no button."""
    return f"“{remedy(choice).text}”"


def remedy(choice: Choice) -> Button | Flags:
    options = choice.options
    if choice.command not in (None, *VIEWS) or not options.keys() <= SETTINGS.keys():
        return Flags(printable(as_flags(choice)))
    words = [VIEWS[choice.command]] if choice.command else []
    words += [_worded(SETTINGS[name], value) for name, value in options.items()]
    action = {
        "view": choice.command,
        "set": {name: value for name, value in options.items() if value is not ...},
        "focus": next((name for name, value in options.items() if value is ...), None),
    }
    return Button(printable("; ".join(words)), action, printable(choice.about))


def _worded(setting: Setting, value: Any) -> str:
    if value is ...:
        return f"{setting.label}…"
    if value is None:
        return setting.label
    if isinstance(value, list | tuple):
        return f"{setting.label}: {', '.join(map(str, value)) or 'none'}"
    return f"{setting.label}: {setting.menu.get(value, value)}"
