"""What the stops about a table's layout share."""

from typing import Self

from grouprange.errors import InputError
from grouprange.reading.options import Options
from grouprange.reading.words.phrases import SCREEN
from grouprange.wording import Message


class Unclear(InputError):
    """The layout has no one sensible reading. `pointing` adds the offer of a block of cells."""

    of_named_columns = False  # then a block of bare numbers would only hide what they are


class Unforeseen(Unclear):
    """A line far down belies the sample. With that line in the sample, the layout may be clear."""

    line: int


class Screening(Options):
    """The options of `screen`, which is never advised to use `screen`."""

    @classmethod
    def of(cls, options: Options) -> Self:
        return cls(**vars(options))


def or_screen(options: Options, lead: str = ". To chart each on its own, use ") -> Message:
    return Message() if isinstance(options, Screening) else Message(lead, SCREEN)
