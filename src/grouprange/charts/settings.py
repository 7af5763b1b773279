"""A chart's options, checked before any data is seen."""

import os
from collections.abc import Mapping
from dataclasses import asdict, dataclass, replace
from typing import TYPE_CHECKING, Any

from grouprange.capability.specification import Specification
from grouprange.capability.verdict import REQUIRED
from grouprange.charts import limits_file
from grouprange.charts.kinds import Kind, kind_named
from grouprange.charts.result import Drawn
from grouprange.charts.rules import rules_of
from grouprange.charts.standard import Standard
from grouprange.data.dataset import About, Context
from grouprange.errors import InputError, real_number
from grouprange.estimation.methods import Method, method_named
from grouprange.estimation.rounding import measured
from grouprange.estimation.shapes.fit import asked_to_fit
from grouprange.processes.known import Known
from grouprange.theory.families.lookup import family_of
from grouprange.theory.families.normal import NORMAL
from grouprange.theory.family import Family, checked_trim
from grouprange.theory.inference import checked_level
from grouprange.wording import Choice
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
    wander: bool
    baseline: int | None
    exclude: Any
    causes: Mapping[Any, str]
    known: Known
    specification: Specification
    required: float
    change: float | None
    saved: Standard | None
    specs: "Specs | None"
    about: About  # the caller's title and details
    inputs: tuple[PathLike, ...]  # files that no output may replace
    levels: dict[str, float]  # center and origin as they were given, to the last digit
    stage_at: tuple[str, ...] = ()  # where stages start already, for a remedy that adds one
    in_a_screening: Mapping[str, Any] | None = None  # the options that single this one out

    @property
    def family(self) -> Family:
        """The normal stands in for one that is yet to be fitted."""
        return self.dist if isinstance(self.dist, Family) else NORMAL

    @property
    def given(self) -> tuple[str, ...]:
        """Which of sigma, center, origin and limits the caller gave."""
        known = self.known
        named = {"sigma": known.sigma, "center": known.center, "origin": known.origin}
        names = [name for name, number in named.items() if number is not None]
        return (*names, "limits") if self.saved else tuple(names)

    def known_at(self, offset: int) -> Known:
        """On the scale of long integers that had `offset` taken off."""
        moved = {name: measured(name, number, offset) for name, number in self.levels.items()}
        return replace(self.known, **moved)

    def completed(self, context: Context) -> Context:
        """With the caller's title and details, and a specification from `specs` or the limits."""
        about = context.about.given(self.about.title, dict(self.about.details))
        about = replace(about, characteristic=self.about.characteristic or about.characteristic)
        context = replace(context, about=replace(about, unit=about.unit or context.unit))
        if self.specs is not None:
            context = self.specs.fill(context, self.specs.row_for(context.names))
        if self.saved and not self.specification.has_limits:
            context = self.saved.specified(context, about.characteristic)
        return context


def settings_of(options: Mapping[str, Any]) -> Settings:
    """From the keyword arguments of `chart`. One that is absent or None has its default."""
    given = {name: value for name, value in options.items() if value is not None}
    get = given.get
    known = Known(get("sigma"), get("center"), get("origin"), get("alpha"), get("sigmas"))
    specification = Specification(get("lsl"), get("usl"), get("target"))
    if "method" in given and given.keys() & {"sigma", "limits"}:
        raise InputError("method estimates sigma, and sigma is given or saved; leave method out")
    if not isinstance(wander := get("wander", False), bool):
        raise InputError(f"wander is {wander!r:.60}; give True or False")
    if not isinstance(causes := get("causes", {}), Mapping):
        raise InputError(f"causes is {causes!r:.60}; give a dict, such as {{7: 'Clamp loose'}}")
    saved = _saved(given, known) if "limits" in given else None
    if saved:
        dist: object = saved.process.within.family
        trim, wander = saved.process.within.trim, "wander" in saved.process.allows
    else:
        dist = asked_to_fit(get("dist")) or family_of(get("dist", "normal"))
        trim = checked_trim(get("trim", 0))
    if "rules" in given:
        _check_rules(given["rules"], wander)
    return Settings(
        dist=dist,
        trim=trim,
        method=method_named(given["method"]) if "method" in given else None,
        level=checked_level(get("level", 0.95)),
        kind=kind_named(given["kind"]) if "kind" in given else None,
        rules=get("rules"),
        wander=wander,
        baseline=get("baseline"),
        exclude=get("exclude"),
        causes=causes,
        known=known,
        specification=specification,
        required=real_number("required", get("required", REQUIRED), 0, 10),
        change=real_number("change", given["change"], 1e-6, 1e6) if "change" in given else None,
        saved=saved,
        specs=_opened(given["specs"]) if "specs" in given else None,
        about=About().given(get("title"), get("details")),
        inputs=tuple(x for x in (get("limits"), get("specs")) if isinstance(x, str | os.PathLike)),
        levels={name: given[name] for name in ("center", "origin") if name in given},
    )


def _check_rules(rules: str, wander: bool) -> None:
    rules_of(rules)
    if wander:
        raise InputError(
            "run rules assume independent points, and the limits of ",
            Choice(wander=...),
            " are for points that aren't, so the rules would signal all the time; leave out ",
            Choice("No run rules", rules=None),
        )


def _opened(specs: Any) -> "Specs":
    from grouprange.reading.specifications.apart import Specs

    return Specs(specs)


def _saved(given: Mapping[str, Any], known: Known) -> Standard:
    limits, dist = given["limits"], given.get("dist")
    if "baseline" in given:
        raise InputError("baseline sets new limits, and limits gives saved ones; give one of them")
    if isinstance(limits, Drawn):
        standard = limits._standard
    elif isinstance(limits, str | os.PathLike):
        standard = limits_file.load(limits, dist)
    else:
        raise InputError(f"limits is a {type(limits).__name__}; give a file's path, or a chart")
    fixed = {"trim": given.get("trim"), "wander": given.get("wander") or None, **asdict(known)}
    limits_file.check_agreement(standard, dist, fixed)
    return standard
