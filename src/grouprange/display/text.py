"""Any result as text for people."""

from importlib import import_module

from grouprange.results import Result


def as_text(result: Result) -> str:
    """Each layer's results have a module here, so that printing a plan doesn't load the charts."""
    layer = type(result).__module__.split(".")[1]
    lines = import_module(f"grouprange.display.{layer}_text").LINES[type(result)]
    return "\n".join(lines(result))
