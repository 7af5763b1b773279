"""A control chart, and what can be done with it."""

from dataclasses import dataclass
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING, Any

from grouprange.charts import limits_file
from grouprange.charts.baseline import Mask
from grouprange.charts.capability import Capability
from grouprange.charts.panels import Panel, Signal
from grouprange.charts.process import Process
from grouprange.data.dataset import Reading
from grouprange.results import BySize, Note, Result, jsonable, public_fields
from grouprange.writing import PathLike, checked_output, write_atomically

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, repr=False, eq=False)
class Chart(Result):
    """The process behind the limits, the panels that are judged by them, and capability."""

    kind: str
    dist: str
    trim: int
    sigma: float
    method: str | None  # None, like the two below, where sigma was given or saved
    interval: tuple[float, float] | None
    exact: bool | None  # whether the intervals are exact for the family, or approximate
    level: float
    center: float | None
    origin: float | None
    alpha: float | None
    sigmas: float | None
    rules: str | None
    baseline: int | None
    exclude: tuple[str, ...]
    labels: tuple[str, ...]
    capability: Capability | None
    change: float | None
    run_lengths: BySize[float] | None
    notes: tuple[Note, ...]
    reading: Reading | None
    _panels: tuple[Panel, ...]
    _process: Process
    _used: Mask
    _given: tuple[str, ...]  # which of sigma, center and limits
    _inputs: tuple[Path, ...]

    @property
    def panels(self) -> dict[str, Panel]:
        """Those of mean, range, sd, individual and moving_range that apply."""
        return {panel.name: panel for panel in self._panels}

    @property
    def signals(self) -> tuple[Signal, ...]:
        """Every panel's signals, in the subgroups' order."""
        found = (signal for panel in self._panels for signal in panel.signals)
        return tuple(sorted(found, key=lambda signal: signal.position))

    def to_dict(self) -> dict[str, Any]:
        return public_fields(self) | {"panels": jsonable(self.panels)}

    def plot(self, axes: Any = None) -> "list[Axes]":
        """Draw on Matplotlib axes, one for each panel, or on a new pyplot figure."""
        drawn: list[Axes] = _export().plot(self, axes)
        return drawn

    def save(self, path: PathLike) -> None:
        """Write the report (.html), or a picture (.png, .svg or .pdf)."""
        target = checked_output(path, self._inputs)
        write_atomically(target, _export().rendered(self, path))

    def save_limits(self, path: PathLike) -> None:
        """Write a file that `chart(new_data, limits=path)` takes."""
        content = limits_file.encoded(self.kind, self._process)
        write_atomically(checked_output(path, self._inputs), content)

    def _repr_html_(self) -> str:
        html: str = _export().notebook_html(self)
        return html


def _export() -> ModuleType:
    # Against the flow of data, like Result.__repr__: it lets a chart draw itself.
    from grouprange.display import export

    return export
