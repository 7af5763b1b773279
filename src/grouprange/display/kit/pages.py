"""HTML pages that need no network and no script. Their templates extend `base.html`."""

from collections.abc import Iterable
from functools import cache
from typing import Any

from jinja2 import ChoiceLoader, Environment, PackageLoader, StrictUndefined

import grouprange
from grouprange.data.dataset import Reading
from grouprange.display.kit import formats
from grouprange.display.kit.reading import reading_lines
from grouprange.results import Note
from grouprange.wording import spoken


def page(template: str, reading: Reading | None, **values: Any) -> str:
    """`base.html` needs a `title`, a `verdict`, and whether that is an `alarm`."""
    return (
        _environment()
        .get_template(template)
        .render(
            source=formats.printable(reading.source) if reading else None,
            reading=[line.strip() for line in reading_lines(reading)] if reading else [],
            **values,
        )
    )


def worded_notes(notes: Iterable[Note]) -> list[tuple[str, str]]:
    """A heading and a message for each note, in the voice of the front end."""
    return [
        (note.code.replace("_", " ").capitalize(), formats.printable(spoken(note.message)))
        for note in notes
    ]


def environment_for(*loaders: PackageLoader) -> Environment:
    """It escapes all that it is given, and has the templates here besides those of `loaders`."""
    environment = Environment(
        loader=ChoiceLoader([*loaders, PackageLoader("grouprange.display", ".")]),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals |= {"version": grouprange.__version__, "worded_notes": worded_notes}
    return environment


@cache
def _environment() -> Environment:
    return environment_for()
