"""What lies behind a chart's public figures, for its display and for saving its limits."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

from grouprange.charts.stability import Stability
from grouprange.charts.standard import Standard
from grouprange.data.dataset import About
from grouprange.estimation.between import Components
from grouprange.processes.overall import Overall
from grouprange.processes.summary import Summary
from grouprange.results import Floats, Ints, Mask
from grouprange.theory.sums import WeightedSum

if TYPE_CHECKING:
    from grouprange.charts.judging import Judgement


@dataclass(frozen=True, eq=False)
class Workings:
    standard: Standard  # the kind, the process, and where the limits came from
    about: About  # with its dates and remarks by point
    given: tuple[str, ...]  # which of sigma, center, origin and limits
    used: Mask  # the points that set the limits, and that capability describes
    sizes: Ints  # of every point
    values: Floats | None  # of every point, in order; None if they weren't kept, or are very many
    summary: Summary | None  # of the used points' values; None where only ranges were kept
    overall: Overall | None  # None too where the values weren't kept, or don't vary
    stability: Stability
    judgement: "Judgement | None"  # None with no specification
    pivot: WeightedSum | None  # of sigma
    components: Components | None  # of a three-way chart's sigmas
    contradicted_zero: str | None  # why an origin of 0 was given up
    remarks: Mapping[int, str]  # the file's and the given causes, by point, from 0
