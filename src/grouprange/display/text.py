"""Any result as text for people."""

from importlib import import_module
from types import ModuleType

from grouprange.display.kit.findings import Finding
from grouprange.reported import Reported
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
_VERDICTS = {"charts": "chart.about", "screening": "screening.words", "gauges": "gauge.words"}


def as_text(result: Result) -> str:
    return "\n".join(_module(_MODULES, result).LINES[type(result)](result))


def findings_of(result: Result) -> list[Finding]:
    """The answers that open its text; none for a result that judges nothing."""
    return _module(_VERDICTS, result).findings(result) if isinstance(result, Reported) else []


def _module(by_layer: dict[str, str], result: Result) -> ModuleType:
    layer = type(result).__module__.split(".")[1]
    return import_module(f"grouprange.display.{by_layer[layer]}")
