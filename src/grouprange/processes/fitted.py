"""A process whose shape or origin was fitted. Its limits mix over what the fit leaves possible."""

import math
from dataclasses import asdict, dataclass, replace
from typing import Any

import numpy as np

from grouprange.errors import InputError
from grouprange.estimation.model import Fitted, described
from grouprange.estimation.shapes.fit import AUTO, ShapeFit, fit_shape
from grouprange.estimation.shapes.plausible import Plausible
from grouprange.estimation.shapes.subgroups import FEWEST_VALUES
from grouprange.processes.draws import draws_to, rounded
from grouprange.processes.known import Known
from grouprange.processes.law import Law
from grouprange.processes.mixing import mixed_law, mixed_range
from grouprange.processes.named import Estimates, Named, depth_of, overall_of
from grouprange.processes.origin import Origin, fitted_origin, origin_choice
from grouprange.processes.output import Members, Output
from grouprange.processes.process import LEVELS, Stable
from grouprange.processes.summary import Summary
from grouprange.theory.families.lookup import family_of
from grouprange.theory.family import Family
from grouprange.theory.sums import WeightedSum

_KINDRED = (0.02, 0.25, 0.75, 0.98)  # places among the plausible shapes, by their skewness


@dataclass(frozen=True, eq=False)
class FittedProcess(Stable):
    asked: str | None  # what `dist` asked to have fitted; None if only the origin was
    found: Fitted
    members: Members  # name `plausible.shapes`; empty for the family's own
    plausible: Plausible
    pivot: WeightedSum | None = None  # of sigma, if the shape was named

    @property
    def fitted(self) -> Fitted:
        return self.found

    def new_law(self, panel: str, size: int) -> Law:
        best, plausible = self.best_law(panel, size), self.plausible
        if panel == "range" and self.trim:  # the quick tables know no quasi-ranges
            return best
        if panel not in LEVELS:
            return mixed_range(best, plausible, size, self.sigma)
        (shifts, scales), origin = plausible.placed(), self.shared_origin
        if origin is not None:  # measured from there, since the limit beside it needs its digits
            shifts = np.zeros(len(shifts))
        assert self.center is not None
        anchor = self.center if origin is None else origin
        law = mixed_law(
            best, plausible, lambda s: s.sample_mean(size), (shifts, scales), self.sigma, anchor
        )
        return law.ending_at(origin)

    @property
    def shared_origin(self) -> float | None:
        """That of the plausible processes. They may have one though the normal is named."""
        if self.anchor is not None or self.plausible.origin is None or self.center is None:
            return self.anchor
        origin = self.center + self.sigma * self.plausible.origin
        return 0.0 if abs(origin) < 1e-12 * abs(self.center) else origin

    def output(self) -> Output:
        return replace(
            super().output(),
            plausible=self.plausible,
            members=self.members,
            pivot=self.pivot,
            rivals=self.plausible if self.asked == AUTO else None,
        )

    def overall(self, summary: Summary) -> Output:
        """The shape is fitted again, to all the values as one sample."""
        n, mean, sd, values = summary.n, summary.mean, summary.sd, summary.values
        if self.asked is None or values is None or n < FEWEST_VALUES:
            return overall_of(self.family, self.anchor, summary)
        assert sd is not None
        given = self.anchor if self.origin and self.origin.status == "given" else None
        if given is not None and self.family.side * (mean - given) <= 0:
            given = None
        shape = fit_shape(
            self.asked, [values[None, :]], given, self.found.family, from_zero=summary.from_zero
        )
        origin = None if shape.family.is_normal else shape.origin
        plausible = shape.draws.processes(shape.draws.overall(n), n, depth_of(origin, mean, sd))
        return Output(
            shape.family,
            sd,
            mean,
            origin,
            anchored=origin is not None,
            plausible=plausible,
            members=shape.members,
            rivals=plausible if self.asked == AUTO else None,
        )

    def kindred(self) -> list[Family]:
        if not self.members:
            return []
        skewness = np.array([shape.skewness for shape in self.plausible.shapes])
        which = self.plausible.which
        ranked = [self.members[index] for index in which[np.argsort(skewness[which])]]
        named = [member for member in ranked if "gengamma" not in member[0]]
        chosen = dict.fromkeys(named[int(at * len(named))] for at in _KINDRED if named)
        return [family_of(f"{kind}:{shape}") for kind, shape in chosen]

    def saved(self) -> dict[str, Any]:
        fit = {"asked": self.asked, "fitted": asdict(self.found)}
        return super().saved() | {"fit": fit | draws_to(self.plausible, self.members)}


def with_fitted_shape(
    shape: ShapeFit, sigma: float, found: Estimates, known: Known, summary: Summary, level: float
) -> FittedProcess:
    family, side = shape.family, shape.family.side
    anchor = known.origin if found.fit is None else shape.origin  # a known sigma sets the scale
    center = summary.mean if known.center is None else known.center
    if anchor is not None and found.fit is None and known.center is None:
        center, found = anchor + sigma * shape.draws.best.mean, replace(found, center_n=math.inf)
    if anchor is not None and not family.is_normal and side * (center - anchor) <= 0:
        finding = f"the center is {center:g}, which is past the origin, {anchor:g}; "
        raise InputError(finding, origin_choice(family))
    if anchor is None:
        origin = fitted_origin(family, sigma, center, summary)
    else:
        origin = Origin(anchor, "assumed" if known.origin is None else "given")
    alpha, sigmas = known.width(textbook=False)
    return FittedProcess(
        family=family,
        trim=0,
        sigma=sigma,
        center=center,
        origin=None if family.is_normal else origin,
        alpha=alpha,
        sigmas=sigmas,
        asked=shape.asked,
        found=replace(described(shape, level), origin=anchor is None and origin is not None),
        members=shape.members,
        plausible=rounded(found.plausible(shape.draws, depth_of(anchor, center, sigma))),
    )


def with_fitted_origin(process: Named, known: Known, summary: Summary) -> FittedProcess:
    family, sigma, found = process.family, process.sigma, process.estimates
    assert found is not None
    center = summary.mean
    if known.center is None:
        found = replace(found, center_n=summary.n)
    else:
        center = known.center
    return FittedProcess(
        family=family,
        trim=process.trim,
        sigma=sigma,
        center=center,
        origin=fitted_origin(family, sigma, center, summary),
        alpha=process.alpha,
        sigmas=process.sigmas,
        asked=None,
        found=Fitted(family.name, None, None, None, (), origin=True, n=summary.n),
        members=(),
        plausible=rounded(found.plausible(found.draws(family), None)),
        pivot=found.fit.pivot if found.fit else None,
    )
