"""Data from a file, with an account of how it was read."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from grouprange.data.samples import Grouped, Series
from grouprange.errors import InputError
from grouprange.results import Note, Result

A_FRAME = "a data frame"  # the source of a reading that has no file
MAX_STAGES = 100
UNUSED = "unused_specification"  # the code of a note on limits that were found, and not applied


@dataclass(frozen=True, repr=False)
class Reading(Result):
    """How a file was read.

    Attributes
    ----------
    source : str
        The file's name.
    lines : tuple of str
        What was used and what was left out, in sentences for people.
    flags : tuple of str
        The command's flags that give the same reading, with nothing left to infer.

    Examples
    --------
    >>> import io
    >>> import grouprange as gr
    >>> reading = gr.read(io.BytesIO(b"x1,x2\\n1.5,2.5\\n2.0,1.0\\n")).reading
    >>> reading.lines[-1], reading.flags[:2]
    ('Rows used: 2.', ('--wide', 'x1,x2'))
    """

    source: str
    lines: tuple[str, ...]
    flags: tuple[str, ...]
    _guesses: tuple[str, ...] = ()  # the lines that tell of an inference or a caution


@dataclass(frozen=True)
class About:
    """What the data is, in its owner's words."""

    characteristic: str | None = None  # as the file names it, such as "Bore (mm)"
    unit: str | None = None  # of the measurements, if the file states it
    title: str | None = None  # the worksheet's own
    details: tuple[tuple[str, str], ...] = ()  # such as ("Part", "A-113"), from above the table
    dates: tuple[str, ...] | None = None  # of each subgroup, or each value of an ungrouped sample
    remarks: Mapping[int, str] = field(default_factory=dict)  # by the same places, from 0

    def given(self, title: str | None, details: Mapping[str, object] | None) -> "About":
        """With the caller's title and details, which take the place of the file's."""
        if not isinstance(title, str | None):
            raise InputError(f"title is {title!r:.60}; give text")
        if not isinstance(details, Mapping | None):
            raise InputError(
                f"details is {details!r:.60}; give a dict, such as {{'Part': 'A-113'}}"
            )
        added = {str(name): str(text) for name, text in (details or {}).items()}
        replaced = {name.casefold() for name in added}
        kept = (pair for pair in self.details if pair[0].casefold() not in replaced)
        return replace(self, title=title or self.title, details=(*added.items(), *kept))


@dataclass(frozen=True)
class Context:
    """What a file tells besides its values."""

    notes: tuple[Note, ...] = ()
    unit: str | None = None  # of event times' gaps, or of durations
    offset: int = 0  # taken from long integers, so that they fit double precision
    lsl: float | None = None
    usl: float | None = None
    target: float | None = None
    specified_in: str | None = None  # "the file", or the name of a table of specifications
    names: tuple[str, ...] = ()  # of the characteristic, to look it up in such a table
    about: About = About()


@dataclass(frozen=True, repr=False, eq=False)
class Dataset:
    """What `read` returns. Pass it to `estimate` or `chart`.

    A large file of labelled rows isn't held in memory, so it must stay as it is while in use.

    Attributes
    ----------
    reading : Reading
        How the source was read. A dataset prints as its reading.

    Examples
    --------
    >>> import io
    >>> import grouprange as gr
    >>> data = gr.read(io.BytesIO(b"x1,x2\\n1.5,2.5\\n2.0,1.0\\n"))
    >>> gr.estimate(data).n
    4
    """

    _sample: Grouped | Series
    reading: Reading
    _context: Context = Context()
    _stages: "Mapping[str, Dataset] | None" = None  # in order, if it was read with `stage`

    def __repr__(self) -> str:
        return repr(self.reading)
