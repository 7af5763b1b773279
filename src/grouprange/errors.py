"""The one error that bad input raises, and the checks on arguments that every layer shares."""

import difflib
import math
import numbers
from collections.abc import Collection, Iterable

from grouprange.wording import Choice, Message

_LISTED = 20  # choices in a message


class InputError(ValueError):
    """Bad input. The message names the cause and the remedy.

    Attributes
    ----------
    message : str
        The cause and the remedy.
    choices : tuple of Choice
        The remedies that can be followed as they stand.

    Examples
    --------
    >>> import grouprange as gr
    >>> try:
    ...     gr.estimate(range(20))
    ... except gr.InputError as error:
    ...     print(error.choices[0].options)
    {'shuffle': 1}
    """

    def __init__(self, *parts: str | Choice) -> None:
        self.message = Message(*parts)
        super().__init__(self.message)

    @property
    def choices(self) -> tuple[Choice, ...]:
        return self.message.choices


def whole_number(name: str, value: object, least: int, most: int | None = None) -> int:
    """Return `value` as an int, if it is a whole number within the bounds."""
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if isinstance(value, bool) or not isinstance(value, numbers.Integral):
        raise InputError(f"{name} is {value!r}; it must be a whole number")
    number = int(value)
    if number < least:
        raise InputError(f"{name} is {number}; it must be at least {least}")
    if most is not None and number > most:
        raise InputError(f"{name} is above the limit of {most:,}; give a smaller one")
    return number


def real_number(
    name: str, value: object, above: float = -math.inf, below: float = math.inf
) -> float:
    """Return `value` as a float, if it is finite and strictly between the bounds."""
    if isinstance(value, bool) or not isinstance(value, numbers.Real) or not math.isfinite(value):
        raise InputError(f"{name} is {value!r}; it must be a finite number")
    if not above < float(value) < below:
        rule = f"above {above:g}" if below == math.inf else f"between {above:g} and {below:g}"
        raise InputError(f"{name} is {value}; it must be {rule}")
    return float(value)


def one_of(name: str, value: object, choices: Collection[str]) -> str:
    """Return `value`, if it is one of the choices."""
    if not isinstance(value, str) or value not in choices:
        raise InputError(
            f"unknown {name} {value!r}.{did_you_mean(str(value), choices)}"
            f" The choices are {', '.join(choices)}"
        )
    return value


def did_you_mean(word: str, choices: Iterable[str]) -> str:
    """A sentence that suggests the nearest choice, or nothing if none is near."""
    folded = {choice.casefold(): choice for choice in choices}
    nearest = difflib.get_close_matches(word.casefold(), folded, n=1)
    return f" Did you mean {folded[nearest[0]]!r}?" if nearest else ""


def first_few(choices: Collection[str]) -> str:
    """The choices in quotes, cut short if they are many."""
    return ", ".join(map(repr, list(choices)[:_LISTED])) + ", ..." * (len(choices) > _LISTED)
