"""The reports and pictures that a command writes."""

from collections.abc import Sequence

from grouprange.cli.output import progress
from grouprange.display.export import form_of, rendered
from grouprange.results import Result
from grouprange.writing import checked_outputs, write_all


class Outputs:
    """They are checked before any work, so that a refusal is quick."""

    def __init__(self, paths: Sequence[str], *inputs: str | None) -> None:
        self._paths = paths
        self._inputs = ["/dev/stdin" if p == "-" else p for p in inputs if p is not None]
        checked_outputs(paths, self._inputs)
        for path in paths:
            form_of(path)

    def write(self, result: Result) -> None:
        with progress("Drawing"):
            write_all({path: rendered(result, path) for path in self._paths}, self._inputs)
