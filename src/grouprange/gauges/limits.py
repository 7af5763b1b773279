"""The three-sigma limits of a study's range and mean charts, which follow each cell's count."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from grouprange.data.crossed import Crossed
from grouprange.results import Floats
from grouprange.theory.factors import constants


@dataclass(frozen=True, eq=False)
class CellChart:
    """Each array is part × operator."""

    points: Floats
    lower: Floats
    center: Floats
    upper: Floats

    @property
    def beyond(self) -> NDArray[np.bool_]:
        return (self.points > self.upper) | (self.points < self.lower)


def range_chart(study: Crossed, repeatability: float) -> CellChart:
    sizes = np.where(study.counts > 1, study.counts, study.counts.max())  # one reading has no range
    lines = np.empty((3, *sizes.shape))
    for row in constants(np.unique(sizes).tolist()):
        lines[:, sizes == row.size] = [[row.D1], [row.d2], [row.D2]]
    return CellChart(study.ranges, *(lines * repeatability))


def mean_chart(study: Crossed, repeatability: float) -> CellChart:
    center = np.full_like(study.means, study.means.mean())
    margin = 3 * repeatability / np.sqrt(study.counts)
    return CellChart(study.means, center - margin, center, center + margin)
