"""A chart's options, checked before any data is seen."""

import os
from dataclasses import asdict, dataclass, replace
from typing import TYPE_CHECKING, Any

from grouprange.charts import limits_file
from grouprange.charts.capability import Specification
from grouprange.charts.kinds import Kind, kind_named
from grouprange.charts.known import Known
from grouprange.charts.process import Process
from grouprange.charts.result import Chart
from grouprange.charts.rules import rules_of
from grouprange.data.dataset import Context
from grouprange.errors import InputError, real_number
from grouprange.estimation.methods import Method, method_named
from grouprange.estimation.rounding import measured
from grouprange.estimation.shapes.fit import asked_to_fit
from grouprange.theory.families.lookup import family_of
from grouprange.theory.families.normal import NORMAL
from grouprange.theory.family import Family, checked_trim
from grouprange.theory.inference import checked_level
from grouprange.writing import PathLike

if TYPE_CHECKING:
    from grouprange.reading.specifications.apart import Specs


@dataclass(frozen=True)
class Settings:
    dist: object  # a family, or the name of what is to be fitted
    trim: int
    method: Method | None
    level: float
    kind: Kind | None
    rules: str | None
    baseline: int | None
    exclude: Any
    known: Known
    specification: Specification
    change: float | None
    saved: tuple[Kind, Process] | None
    specs: "Specs | None"
    inputs: tuple[PathLike, ...]  # files that no output may replace
    levels: dict[str, float]  # center and origin as they were given, to the last digit

    @property
    def family(self) -> Family:
        """The normal stands in for one that is yet to be fitted."""
        return self.dist if isinstance(self.dist, Family) else NORMAL

    def known_at(self, offset: int) -> Known:
        """On the scale of long integers that had `offset` taken off."""
        moved = {name: measured(name, number, offset) for name, number in self.levels.items()}
        return replace(self.known, **moved)

    def specified(self, context: Context, value: object) -> Context:
        """With this characteristic's row of `specs`."""
        if self.specs is None:
            return context
        names = context.names or ((value,) if isinstance(value, str) else ())
        return self.specs.fill(context, self.specs.row_for(names))


def settings_of(
    *,
    dist: object = None,
    trim: int | None = None,
    method: str | None = None,
    level: float = 0.95,
    kind: str | None = None,
    alpha: float | None = None,
    sigmas: float | None = None,
    rules: str | None = None,
    baseline: int | None = None,
    exclude: Any = None,
    sigma: float | None = None,
    center: float | None = None,
    origin: float | None = None,
    limits: object = None,
    lsl: float | None = None,
    usl: float | None = None,
    target: float | None = None,
    change: float | None = None,
    specs: Any = None,
) -> Settings:
    known, specification = (
        Known(sigma, center, origin, alpha, sigmas),
        Specification(lsl, usl, target),
    )
    if rules is not None:
        rules_of(rules)
    if method is not None and (sigma is not None or limits is not None):
        raise InputError("method estimates sigma, and sigma is given or saved; leave method out")
    saved = None if limits is None else _saved(limits, dist, trim, baseline, known)
    named = "normal" if dist is None else dist
    return Settings(
        dist=saved[1].family if saved else asked_to_fit(named) or family_of(named),
        trim=saved[1].trim if saved else checked_trim(0 if trim is None else trim),
        method=None if method is None else method_named(method),
        level=checked_level(level),
        kind=None if kind is None else kind_named(kind),
        rules=rules,
        baseline=baseline,
        exclude=exclude,
        known=known,
        specification=specification,
        change=None if change is None else real_number("change", change, 1e-6, 1e6),
        saved=saved,
        inputs=tuple(path for path in (limits, specs) if isinstance(path, str | os.PathLike)),
        specs=None if specs is None else _opened(specs),
        levels={k: x for k, x in {"center": center, "origin": origin}.items() if x is not None},
    )


def _opened(specs: Any) -> "Specs":
    from grouprange.reading.specifications.apart import Specs

    return Specs(specs)


def _saved(
    limits: object, dist: object, trim: int | None, baseline: int | None, known: Known
) -> tuple[Kind, Process]:
    if baseline is not None:
        raise InputError("baseline sets new limits, and limits gives saved ones; give one of them")
    limits = getattr(limits, "_last", limits)  # of stages, the last one goes on
    if isinstance(limits, Chart):
        kind, process = limits._kind, limits._process
    elif isinstance(limits, str | os.PathLike):
        kind, process = limits_file.load(limits, dist)
    else:
        raise InputError(f"limits is a {type(limits).__name__}; give a file's path, or a chart")
    limits_file.check_agreement(process, dist, {"trim": trim, **asdict(known)})
    return kind, process
