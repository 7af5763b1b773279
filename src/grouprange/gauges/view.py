"""What a study's display needs beyond its public attributes, as plain records."""

from dataclasses import dataclass
from statistics import NormalDist
from typing import Any, overload

import numpy as np

from grouprange.data.crossed import Crossed
from grouprange.data.dataset import About
from grouprange.gauges.limits import CellChart, mean_chart, range_chart
from grouprange.gauges.result import GaugeStudy, Type1Study
from grouprange.gauges.tolerance import Tolerance
from grouprange.results import Floats


@dataclass(frozen=True, eq=False)
class View:
    about: About
    tolerance: Tolerance
    offset: int  # taken from long integers; every level in a view is measured from it


@dataclass(frozen=True, eq=False)
class CrossedView(View):
    readings: Crossed
    range_chart: CellChart
    mean_chart: CellChart
    components: list[dict[str, Any]]  # the rows of `GaugeStudy.to_frame`


@dataclass(frozen=True, eq=False)
class Type1View(View):
    readings: Floats  # in the order of the file
    reference: float
    mean: float


@overload
def view_of(study: GaugeStudy) -> CrossedView: ...
@overload
def view_of(study: Type1Study) -> Type1View: ...
def view_of(study: GaugeStudy | Type1Study) -> CrossedView | Type1View:
    data = study._data
    shared = (study._about, study._tolerance, data.context.offset)
    if isinstance(study, Type1Study):
        return Type1View(*shared, data.present, study._reference, study._reference + study.bias)
    repeatability = study.methods["range"].repeatability
    charts = range_chart(data, repeatability), mean_chart(data, repeatability)
    return CrossedView(*shared, data, *charts, study._components())


def repeats_of(study: GaugeStudy | Type1Study) -> tuple[Floats, NormalDist]:
    """One part's readings, or each less its cell's mean; and the normal that fits them."""
    data = study._data
    if isinstance(study, Type1Study):
        values = data.present
    else:
        errors = (data.values - data.means[..., None])[data.counts > 1]
        values = errors[~np.isnan(errors)]
    return values, NormalDist(values.mean(), values.std(ddof=1))
