"""Any result as text for people."""

from importlib import import_module

from grouprange.results import Result

# By the layer that a result comes from, so that printing a plan doesn't load the charts.
_MODULES = {
    "data": "kit.reading",
    "theory": "theory.text",
    "estimation": "theory.estimate_text",
    "charts": "chart.text",
    "screening": "screening.text",
    "gauges": "gauge.text",
}


def as_text(result: Result) -> str:
    layer = type(result).__module__.split(".")[1]
    lines = import_module(f"grouprange.display.{_MODULES[layer]}").LINES[type(result)]
    return "\n".join(lines(result))
