"""The names of a chart's options, for `screen` and the commands. `chart` documents them."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, TypedDict

from grouprange.charts.kinds import KindName
from grouprange.estimation.methods import MethodName
from grouprange.theory.families.lookup import DistLike
from grouprange.writing import PathLike

if TYPE_CHECKING:
    from grouprange.charts.result import Chart
    from grouprange.charts.stages import Stages


class SharedOptions(TypedDict, total=False):
    """Those that suit every characteristic of a screening too."""

    value: str | int | None
    group: Any
    size: int | None
    shuffle: int | None
    dist: DistLike | None
    trim: int | None
    method: MethodName | None
    level: float
    kind: KindName | None
    alpha: float | None
    sigmas: float | None
    rules: str | None
    wander: bool
    baseline: int | None
    exclude: Any
    sigma: float | None
    center: float | None
    origin: float | None
    limits: "PathLike | Chart | Stages | None"
    lsl: float | None
    usl: float | None
    target: float | None
    required: float
    change: float | None
    specs: Any
    title: str | None
    details: Mapping[str, object] | None


class ChartOptions(SharedOptions, total=False):
    """All of `chart`'s but `stage` and `stage_at`, which decide what it returns."""

    causes: Mapping[Any, str] | None
