"""Capability indices. The family's 0.135%, 50% and 99.865% points stand for μ − 3σ, μ, μ + 3σ."""

from dataclasses import dataclass, replace

import numpy as np

from grouprange.charts.baseline import Overall
from grouprange.charts.law import normal_tail
from grouprange.charts.process import Process
from grouprange.errors import InputError, real_number
from grouprange.theory.variable import logit


@dataclass(frozen=True)
class Capability:
    """Cp and Cpk use the chart's sigma and center; Pp and Ppk the values' overall ones.

    What the specification or the data can't give is None.
    """

    lsl: float | None
    usl: float | None
    cp: float | None
    cp_interval: tuple[float, float] | None
    cpk: float | None
    pp: float | None
    ppk: float | None
    out_of_specification: float | None  # the expected share


@dataclass(frozen=True)
class Specification:
    lsl: float | None
    usl: float | None

    def __post_init__(self) -> None:
        for name, number in vars(self).items():
            if number is not None:
                object.__setattr__(self, name, real_number(name, number))
        if self.lsl is not None and self.usl is not None and self.lsl >= self.usl:
            raise InputError(f"lsl is {self.lsl:g} and usl is {self.usl:g}; lsl must be the lower")

    def capability(
        self, process: Process, interval: tuple[float, float] | None, overall: Overall | None
    ) -> Capability | None:
        if self.lsl is None and self.usl is None:
            return None
        cp, cpk = self._indices(process)
        if cp is None and cpk is None:
            raise InputError(
                "only ranges were kept, so the distance to one specification limit is unknown;"
                " give center, or both lsl and usl"
            )
        cp_interval = pp = ppk = share = None
        if cp is not None and interval is not None:
            cp_interval = (cp * process.sigma / interval[1], cp * process.sigma / interval[0])
        if overall is not None and overall.sd:
            origin = process.origin
            origin = origin if origin is not None and overall.mean > origin else None
            whole = replace(process, sigma=overall.sd, center=overall.mean, origin=origin)
            pp, ppk = self._indices(whole)
        if process.center is not None:
            law = process.law("individual", 1)
            share = 0.0 if self.lsl is None else law.below(self.lsl)
            share += 0.0 if self.usl is None else law.above(self.usl)
        return Capability(self.lsl, self.usl, cp, cp_interval, cpk, pp, ppk, share)

    def _indices(self, process: Process) -> tuple[float | None, float | None]:
        """The tolerance over the natural width, and the same for the worse side."""
        family = process.family
        points = family.quantile(logit(np.array(normal_tail(3))) * np.array([1, 0, -1]))
        below, above = (np.diff(points) * process.sigma / family.sd).tolist()
        both = None
        if self.lsl is not None and self.usl is not None:
            both = (self.usl - self.lsl) / (below + above)
        if process.center is None:
            return both, None
        median = process.law("individual", 1).quantile(0.5)
        sides = [] if self.lsl is None else [(median - self.lsl) / below]
        sides += [] if self.usl is None else [(self.usl - median) / above]
        return both, min(sides)
