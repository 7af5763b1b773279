"""HTML pages that need no network and no script. Their templates extend `base.html`."""

from functools import cache
from typing import Any

from jinja2 import ChoiceLoader, Environment, PackageLoader, StrictUndefined

import grouprange
from grouprange.data.dataset import Reading
from grouprange.display.kit import formats, reader
from grouprange.wording import spoken


def page(template: str, reading: Reading | None, **values: Any) -> str:
    """`kit/base.html` needs an `identity`, `findings` and the `notes` as `reader.messages`."""
    lines = [formats.printable(spoken(line)) for line in reading.lines] if reading else []
    return _environment().get_template(template).render(reading=lines, **values)


def environment_for(*loaders: PackageLoader) -> Environment:
    """It escapes all that it is given, and has the templates here besides those of `loaders`."""
    environment = Environment(
        loader=ChoiceLoader([*loaders, PackageLoader("grouprange.display", ".")]),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        optimized=False,  # a command renders a template once, so compiling is what takes the time
    )
    environment.globals |= {"version": grouprange.__version__, "gist": reader.gist}
    return environment


@cache
def _environment() -> Environment:
    return environment_for()
