"""The kinds of chart, and which one suits the data."""

from dataclasses import dataclass
from typing import Literal

from grouprange.data.ranges import Ranges
from grouprange.data.samples import Grouped, Series
from grouprange.errors import InputError, one_of
from grouprange.estimation.methods import MethodName
from grouprange.processes.process import LEVELS
from grouprange.wording import Choice, Message

KindName = Literal["xbar-r", "xbar-s", "r", "i-mr", "i-mr-r"]


@dataclass(frozen=True)
class Kind:
    name: KindName
    title: str
    panels: tuple[str, ...]
    method: MethodName  # the default estimator: the one that uses the plotted spread

    @property
    def individuals(self) -> bool:
        return "individual" in self.panels

    @property
    def has_level(self) -> bool:
        return self.panels[0] in LEVELS

    @property
    def between(self) -> bool:
        """Whether the means are judged by their own moving ranges."""
        return {"mean", "moving_range"} <= set(self.panels)

    @property
    def choice(self) -> Choice:
        return Choice(self.title, kind=self.name)


MEAN_AND_RANGE = Kind("xbar-r", "Mean and range chart", ("mean", "range"), "weighted-range")
MEAN_AND_SD = Kind("xbar-s", "Mean and standard deviation chart", ("mean", "sd"), "weighted-sd")
RANGE = Kind("r", "Range chart", ("range",), "weighted-range")
INDIVIDUALS = Kind(
    "i-mr", "Individuals and moving range chart", ("individual", "moving_range"), "moving-range"
)
THREE_WAY = Kind("i-mr-r", "Three-way chart", ("mean", "moving_range", "range"), "weighted-range")
KINDS: dict[str, Kind] = {
    kind.name: kind for kind in (MEAN_AND_RANGE, MEAN_AND_SD, RANGE, INDIVIDUALS, THREE_WAY)
}


def kind_named(name: object) -> Kind:
    return KINDS[one_of("kind", name, KINDS)]


def kind_of(
    asked: Kind | None, saved: Kind | None, sample: Grouped | Series, normal: bool, trim: int
) -> Kind:
    """The kind that was asked for, else the saved one, else the one that suits the data."""
    ungrouped = isinstance(sample, Series) and sample.size is None
    recorded = isinstance(sample, Ranges)
    no_means = isinstance(sample, Ranges) and sample.means is None
    natural = MEAN_AND_RANGE
    if ungrouped:
        natural = INDIVIDUALS
    elif no_means:
        natural = RANGE
    kind = asked or saved or natural
    fault = None
    if kind.individuals and not ungrouped:
        finding = "is for ungrouped values, and this data is in subgroups; use "
        fault = Message(finding, natural.choice, ", or give no groups and no size")
    elif (no_means and kind.has_level) or (recorded and "sd" in kind.panels):
        fault = Message("needs the values, and only ranges were kept; use ", natural.choice)
    elif ungrouped and not kind.individuals and (asked is None or kind.between):
        finding = "needs subgroups, and this data has none; give "
        fault = Message(
            finding, Choice(size=...), " or ", Choice(group=...), ", or use ", natural.choice
        )
    elif "sd" in kind.panels and not normal:
        fault = Message("holds for the normal only; use ", MEAN_AND_RANGE.choice)
    elif trim and "range" not in kind.panels:
        fault = Message(
            "has no subgroup ranges to trim; leave trim out, or use ", MEAN_AND_RANGE.choice
        )
    if fault:
        whose = "the kind" if asked or not saved else "the saved limits' kind"
        raise InputError(f"{whose} {kind.name} ", fault)
    return kind
