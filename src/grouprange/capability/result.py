"""The indices and the shares outside, within subgroups and overall."""

import math
from dataclasses import dataclass

from grouprange.capability.indices import Indices
from grouprange.capability.specification import Specification
from grouprange.errors import InputError
from grouprange.processes.output import Output
from grouprange.results import Floats, Interval
from grouprange.wording import Choice


@dataclass(frozen=True)
class Capability:
    """How well the process meets its specification. What can't be known is None.

    Attributes
    ----------
    lsl, usl, target : float or None
        The specification.
    cp, cpk : float or None
        From the chart's sigma and center; on a three-way chart, from the combined sigma.
    pp, ppk : float or None
        From all of the baseline's values, whatever their subgroups.
    cpm : float or None
        Like Cp, with the center's distance from the target counted as spread.
    out_of_specification : float or None
        The share of values that is expected outside, if the level stands still.
    overall_outside : float or None
        The share that is expected outside from the process behind Ppk.
    observed_outside : float or None
        The share of the baseline's values that was.
    cp_interval, cpk_interval, pp_interval, ppk_interval : Interval or None
        At the chart's `level`; None where nothing behind the figure was estimated.
    out_of_specification_interval, overall_outside_interval : Interval or None
        The same. The overall figures' intervals allow for the movement that the data shows.

    Examples
    --------
    >>> import numpy as np, grouprange as gr
    >>> masses = np.random.default_rng(1).normal(25, 0.2, (25, 5))  # simulated
    >>> found = gr.chart(masses, lsl=24, usl=26).capability
    >>> found.cpk_interval.low < found.cpk <= found.cp, found.observed_outside
    (True, 0.0)
    """

    lsl: float | None
    usl: float | None
    target: float | None
    cp: float | None
    cp_interval: Interval | None
    cpk: float | None
    cpk_interval: Interval | None
    pp: float | None
    pp_interval: Interval | None
    ppk: float | None
    ppk_interval: Interval | None
    cpm: float | None
    out_of_specification: float | None
    out_of_specification_interval: Interval | None
    overall_outside: float | None
    overall_outside_interval: Interval | None
    observed_outside: float | None


def capability_of(
    spec: Specification, within: Output, whole: Output | None, values: Floats | None, level: float
) -> Capability | None:
    """`whole` is the overall process. None if the file's own limits can't be used on this data."""
    stable = Indices(within.for_indices(), spec.lsl, spec.usl, level)
    if stable.potential is None and stable.actual is None:
        if spec.found:
            return None
        raise InputError(
            "only ranges were kept, so the distance to one specification limit is unknown; give ",
            Choice(center=...),
            ", or both limits",
        )
    tails = Indices(within, spec.lsl, spec.usl, level)  # a known origin sharpens the one beside it
    overall = Indices(whole, spec.lsl, spec.usl, level) if whole else None
    return Capability(
        lsl=spec.lsl,
        usl=spec.usl,
        target=spec.target,
        cp=stable.potential,
        cp_interval=stable.potential_interval(),
        cpk=stable.actual,
        cpk_interval=stable.actual_interval(),
        pp=overall.potential if overall else None,
        pp_interval=overall.potential_interval() if overall else None,
        ppk=overall.actual if overall else None,
        ppk_interval=overall.actual_interval() if overall else None,
        cpm=_cpm(spec, within),
        out_of_specification=tails.outside,
        out_of_specification_interval=tails.outside_interval(),
        overall_outside=overall.outside if overall else None,
        overall_outside_interval=overall.outside_interval() if overall else None,
        observed_outside=None if values is None else spec.outside(values) / len(values),
    )


def _cpm(spec: Specification, output: Output) -> float | None:
    """The target's distance to the nearer limit stands for half the tolerance, as in SAS."""
    if spec.target is None or output.center is None:
        return None
    below = math.inf if spec.lsl is None else spec.target - spec.lsl
    above = math.inf if spec.usl is None else spec.usl - spec.target
    if min(below, above) < 0:  # the file's own target, outside the caller's specification
        return None
    return min(below, above) / (3 * math.hypot(output.sigma, output.center - spec.target))
