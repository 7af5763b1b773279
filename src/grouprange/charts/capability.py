"""Whether the process can meet its specification."""

import math
from dataclasses import dataclass, field, replace

import numpy as np

from grouprange.charts.baseline import Baseline
from grouprange.charts.indices import Indices
from grouprange.charts.overall import overall_process
from grouprange.charts.phase_one import PhaseOne
from grouprange.charts.process import Process
from grouprange.data.dataset import Context
from grouprange.errors import InputError, real_number
from grouprange.estimation.rounding import measured
from grouprange.results import Floats, Interval
from grouprange.theory import inference
from grouprange.theory.families.normal import NORMAL
from grouprange.theory.variable import expit
from grouprange.wording import Choice

_DRAWN_TO, _DRAWN_POINTS = 1e-4, 240  # the tails of a drawn density, and its points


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
        The share of values that is expected outside.
    observed_outside : float or None
        The share of the baseline's values that was.
    cp_interval, cpk_interval, pp_interval, ppk_interval, out_of_specification_interval : Interval
        At the chart's `level`; None where nothing behind the figure was estimated.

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
    observed_outside: float | None
    _found: tuple[str, ...] = field(repr=False, compare=False)  # which limits weren't given
    _source: str = field(repr=False, compare=False)  # and where they were found
    _processes: dict[str, Process] = field(repr=False, compare=False)  # within, overall


@dataclass(frozen=True)
class Specification:
    lsl: float | None
    usl: float | None
    target: float | None
    found: tuple[str, ...] = ()  # those of the three that came with the data
    source: str = ""

    def __post_init__(self) -> None:
        for name, number in self._numbers.items():
            if number is not None:
                real_number(name, number)
        if self.lsl is not None and self.usl is not None and self.lsl >= self.usl:
            raise InputError(
                f"the lower specification limit, {self.lsl:g}, isn't below the upper,"
                f" {self.usl:g}{self._whence}; check ",
                Choice(lsl=...),
                " and ",
                Choice(usl=...),
            )

    def completed(self, context: Context) -> "Specification":
        """On the data's scale, with the file's own limits where none was given."""
        given, own = (
            self._numbers,
            {"lsl": context.lsl, "usl": context.usl, "target": context.target},
        )
        found = tuple(name for name in own if given[name] is None and own[name] is not None)
        chosen = (own[name] if name in found else given[name] for name in own)
        lsl, usl, target = (
            x if x is None else measured("limit", x, context.offset) for x in chosen
        )
        whole = Specification(lsl, usl, target, found, context.specified_in or "")
        if self.target is None or target is None:
            return whole
        if not whole.has_limits:
            finding = "a target is judged against a specification; give "
            raise InputError(finding, Choice(lsl=...), " or ", Choice(usl=...), " too")
        if (lsl is not None and target < lsl) or (usl is not None and target > usl):
            raise InputError(f"the target, {self.target:g}, is outside the specification; check it")
        return whole

    @property
    def has_limits(self) -> bool:
        return self.lsl is not None or self.usl is not None

    @property
    def _numbers(self) -> dict[str, float | None]:
        return {"lsl": self.lsl, "usl": self.usl, "target": self.target}

    @property
    def _whence(self) -> str:
        return f" ({' and '.join(self.found)} from {self.source})" if self.found else ""


def capability_of(
    spec: Specification, phase_one: PhaseOne, baseline: Baseline, origin: float | None, level: float
) -> Capability | None:
    """`origin` is the one that the caller gave."""
    if not spec.has_limits:
        return None
    process = _of_one_value(phase_one.process)
    within = Indices(process, phase_one.plausible(baseline), spec.lsl, spec.usl, level)
    if within.potential is None and within.actual is None:
        if spec.found:
            return None
        raise InputError(
            "only ranges were kept, so the distance to one specification limit is unknown; give ",
            Choice(center=...),
            ", or both limits",
        )
    whole = overall_process(phase_one, baseline, origin, level)
    overall = Indices(*whole, spec.lsl, spec.usl, level) if whole else None
    return Capability(
        lsl=spec.lsl,
        usl=spec.usl,
        target=spec.target,
        cp=within.potential,
        cp_interval=_cp_interval(within, phase_one),
        cpk=within.actual,
        cpk_interval=within.actual_interval(),
        pp=overall.potential if overall else None,
        pp_interval=overall.potential_interval() if overall else None,
        ppk=overall.actual if overall else None,
        ppk_interval=overall.actual_interval() if overall else None,
        cpm=_cpm(spec, process),
        out_of_specification=within.outside,
        out_of_specification_interval=within.outside_interval(),
        observed_outside=_observed_outside(spec, baseline.values),
        _found=spec.found,
        _source=spec.source,
        _processes={"within": process} | ({"overall": overall.process} if overall else {}),
    )


def _of_one_value(process: Process) -> Process:
    if process.batches is None:
        return process
    sigma = process.batches.combined(process.sigma)
    return replace(process, family=NORMAL, sigma=sigma, uncertainty=None, batches=None)


def _cp_interval(within: Indices, phase_one: PhaseOne) -> Interval | None:
    """Exact, where Cp is just a number over sigma."""
    cp, fit = within.potential, phase_one.fit
    if phase_one.components or phase_one.model.shape or (fit and not within.by_sigma):
        return within.potential_interval()
    if cp is None or fit is None:
        return None
    low, high = inference.interval(1.0, fit.pivot, within.level)
    return Interval(cp / high, cp / low)


def _cpm(spec: Specification, process: Process) -> float | None:
    """With one limit, the distance from the target to it stands for half the tolerance."""
    if spec.target is None or process.center is None:
        return None
    rooms = [] if spec.lsl is None else [spec.target - spec.lsl]
    rooms += [] if spec.usl is None else [spec.usl - spec.target]
    return sum(rooms) / (3 * len(rooms) * math.hypot(process.sigma, process.center - spec.target))


def _observed_outside(spec: Specification, values: Floats | None) -> float | None:
    if values is None:
        return None
    below = 0 if spec.lsl is None else np.count_nonzero(values < spec.lsl)
    above = 0 if spec.usl is None else np.count_nonzero(values > spec.usl)
    return int(below + above) / len(values)


def densities(capability: Capability) -> dict[str, tuple[Floats, Floats]]:
    """Points on the "within" and "overall" curves, to draw over a histogram."""
    curves = {}
    for name, process in capability._processes.items():
        if process.center is not None:
            law, family = process.best_law("individual", 1), process.family
            ends = (law.quantile(_DRAWN_TO, upper=side) for side in (False, True))
            edges = np.linspace(*ends, _DRAWN_POINTS + 1)  # type: ignore[call-overload]
            below = expit(family.log_odds(law.zero + (edges - law.anchor) / law.scale))
            curves[name] = (edges[1:] + edges[:-1]) / 2, np.diff(below) / np.diff(edges)
    return curves
