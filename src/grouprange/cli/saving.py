"""The reports, pictures and limits that a command writes."""

from collections.abc import Sequence

from grouprange.charts.limits_file import check_replaceable
from grouprange.charts.result import Drawn
from grouprange.charts.view import limits_bytes
from grouprange.cli.output import progress
from grouprange.display.export import form_of, rendered
from grouprange.results import Result
from grouprange.writing import checked_outputs, write_all


class Outputs:
    """They are checked before any work, so that a refusal is quick."""

    def __init__(
        self,
        paths: Sequence[str],
        *tables: str | None,
        limits: str | None = None,
        save_limits: str | None = None,
    ) -> None:
        inputs = [*("/dev/stdin" if path == "-" else path for path in tables), limits]
        self._inputs = [path for path in inputs if path is not None]
        self._paths, self._saved = paths, [] if save_limits is None else [save_limits]
        checked_outputs([*paths, *self._saved], self._inputs)
        for path in self._saved:
            check_replaceable(path)
        for path in paths:
            form_of(path)

    def write(self, result: Result) -> None:
        with progress("Drawing"):
            contents = {path: rendered(result, path) for path in self._paths}
            for path in self._saved:
                assert isinstance(result, Drawn)
                contents[path] = limits_bytes(result)
            write_all(contents, self._inputs)
