"""The page's templates. They escape all that they are given, and may use the report's macros."""

from functools import cache
from typing import Any

from jinja2 import Environment, PackageLoader

from grouprange.display.kit.formats import printable, told_once
from grouprange.display.kit.pages import environment_for
from grouprange.web.remedies import Button, pieces


def render(template: str, **values: Any) -> str:
    return _environment().get_template(template).render(**values)


def button(it: Button) -> str:
    """Markup, which a table's cell can hold."""
    macros: Any = _environment().get_template("pieces.html").module
    markup: str = macros.button(it)
    return markup


@cache
def _environment() -> Environment:
    environment = environment_for(PackageLoader("grouprange.web"))
    environment.filters |= {"pieces": pieces, "printable": printable, "told_once": told_once}
    return environment
