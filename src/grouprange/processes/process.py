"""The questions that every kind of process answers. It gives limits for any subgroup size."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

from grouprange.errors import InputError
from grouprange.estimation.between import Batches
from grouprange.estimation.model import Fitted
from grouprange.processes.law import Law, Limits, level_law, spread_law
from grouprange.processes.origin import Origin
from grouprange.processes.output import Output
from grouprange.processes.summary import Summary
from grouprange.theory.family import Family

LEVELS = ("mean", "individual")  # the other panels show spread


class Process(ABC):
    allows: tuple[str, ...] = ()  # the patterns of movement that its limits hold

    @property
    def batches(self) -> Batches | None:
        """How its subgroups' means vary, if it is a three-way chart's."""
        return None

    @property
    @abstractmethod
    def within(self) -> "Stable":
        """The process at any one level."""

    @abstractmethod
    def best_law(self, panel: str, size: int) -> Law:
        """Of a panel's statistic, if the estimates are the true values."""

    def new_law(self, panel: str, size: int) -> Law:
        """Of a new subgroup's statistic. A kind that allows for its own errors mixes over them."""
        return self.best_law(panel, size)

    @abstractmethod
    def output(self) -> Output:
        """One value, for Cp and Cpk."""

    @abstractmethod
    def overall(self, summary: Summary) -> Output:
        """One value, as all of these values show it, for Pp and Ppk. They must vary."""

    @abstractmethod
    def shifted(self, by: float) -> Self:
        """The same process, on a scale whose numbers are this much higher."""

    @abstractmethod
    def saved(self) -> dict[str, Any]:
        """Its keys in a limits file."""

    def for_means(self, inverse_size: float | None) -> "Process":
        """For a three-way chart whose subgroups have this average of 1/n; None for another kind."""
        return self

    def law(self, panel: str, size: int) -> Law:
        if (panel, size) not in self._laws:
            self._laws[panel, size] = self.new_law(panel, size)
        return self._laws[panel, size]

    def limits(self, panel: str, size: int) -> Limits:
        law, within = self.law(panel, size), self.within
        if not (math.ulp(law.mean) < law.sd / 100 and math.isfinite(abs(law.mean) + 100 * law.sd)):
            raise InputError(
                f"the level is {law.mean:.3g} and sigma is {within.sigma:.3g}, and double precision"
                " can't hold limits for that; subtract a common offset, or change the units"
            )
        return self._lines(law, panel)

    def _lines(self, law: Law, panel: str) -> Limits:
        if (sigmas := self.within.sigmas) is not None:
            return law.sigma_limits(sigmas)
        assert self.within.alpha is not None
        return law.probability_limits(self.within.alpha)

    @cached_property
    def _laws(self) -> dict[tuple[str, int], Law]:
        return {}


@dataclass(frozen=True, eq=False)
class Stable(Process, ABC):
    """A process whose level stands still."""

    family: Family
    trim: int
    sigma: float
    center: float | None  # None where only ranges were kept
    origin: Origin | None  # for a family that is bounded
    alpha: float | None  # one of these two sets the limits' width
    sigmas: float | None

    @property
    def within(self) -> Self:
        return self

    @property
    def anchor(self) -> float | None:
        """The origin if it is known, so that it and the center fix the scale of the level."""
        return self.origin.value if self.origin and self.origin.status != "fitted" else None

    @property
    def fitted(self) -> Fitted | None:
        return None

    def kindred(self) -> list[Family]:
        """Other families that the data behind it could as well have come from."""
        return []

    def output(self) -> Output:
        """With the estimates taken as true. Each kind adds what it knows of their errors."""
        anchor = self.anchor
        return Output(self.family, self.sigma, self.center, anchor, anchored=anchor is not None)

    def best_law(self, panel: str, size: int) -> Law:
        if panel in LEVELS:
            assert self.center is not None
            return level_law(self.family, size, self.sigma, self.center, self.anchor)
        trim = 0 if panel == "moving_range" else self.trim
        return spread_law(self.family, size, trim, self.sigma, sd=panel == "sd")

    def shifted(self, by: float) -> Self:
        center = None if self.center is None else self.center + by
        origin = self.origin and replace(self.origin, value=self.origin.value + by)
        return replace(self, center=center, origin=origin)

    def saved(self) -> dict[str, Any]:
        return {
            "trim": self.trim,
            "sigma": self.sigma,
            "center": self.center,
            "origin": self.origin and self.origin.value,
            "origin_status": self.origin and self.origin.status,
            "alpha": self.alpha,
            "sigmas": self.sigmas,
        }
