"""What the page shows of each kind of result, in the words and pictures of the report."""

import json
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial, singledispatch
from typing import TYPE_CHECKING, Any, NamedTuple

from grouprange.charts.result import Chart
from grouprange.display import chart_words, export, formats, gauge_export, gauge_words, pictures
from grouprange.gauges.result import GaugeStudy, Type1Study
from grouprange.results import Note, Result
from grouprange.web.markup import button
from grouprange.web.remedies import Button

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Drawing = Callable[[float], "Figure"]  # given a width

_LISTED = 20  # rows of a table; the downloads hold them all


class Headline(NamedTuple):
    name: str
    value: str
    interval: str


class Block(NamedTuple):
    heading: str
    rows: Sequence[Sequence[str]]
    left: int | None = None  # how many columns are words, under a header; None for named facts
    remark: str = ""


class Download(NamedTuple):
    text: str
    content: Callable[[], bytes]


@dataclass(frozen=True)
class Answer:
    title: str
    verdict: str
    alarm: bool
    notes: Sequence[Note]
    blocks: Sequence[Block]
    downloads: Mapping[str, Download]  # by the end of the file's name
    headlines: Sequence[Headline] = ()
    picture: Drawing | None = None
    more_pictures: Mapping[str, Drawing] = field(default_factory=dict)  # drawn when opened
    advice: str = ""


@singledispatch
def answer_of(result: Result) -> Answer:
    raise NotImplementedError(type(result))


@answer_of.register
def _gauge(study: GaugeStudy | Type1Study) -> Answer:
    blocks = [
        Block("Figures", gauge_words.figures(study), 1),
        Block("Study", gauge_words.summary(study)),
    ]
    if isinstance(study, GaugeStudy):
        shares = gauge_words.percentages(study)
        blocks += [Block(f"Each source's share: {name}", shares[name], 1) for name in shares]
        table, remark = gauge_words.anova_table(study), gauge_words.pooling(study)
        blocks.append(Block("Analysis of variance", table, 1, remark))
    return Answer(
        gauge_words.title(study),
        gauge_words.verdict(study),
        gauge_words.is_alarm(study),
        study.notes,
        blocks,
        _downloads(study, gauge_export.rendered),
        picture=partial(gauge_export.study_figure, study),
        advice=gauge_words.advice(study),
    )


@answer_of.register
def _chart(chart: Chart) -> Answer:
    blocks = [Block("Process", chart_words.summary(chart))]
    if chart.capability:
        blocks.append(Block("Capability", chart_words.capability(chart, chart.capability)))
    if chart.signals:
        blocks.append(_signals(chart))
    blocks.append(Block("Limits", chart_words.limits(list(chart.panels.values())), 1))
    return Answer(
        chart_words.title(chart),
        chart_words.verdict(chart),
        bool(chart.signals),
        chart.notes,
        blocks,
        _downloads(chart, export.rendered)
        | {"limits.json": Download("Limits", lambda: chart._limits_bytes())},
        _headlines(chart),
        partial(pictures.chart_figure, chart),
        {"Fit of the distribution": partial(pictures.fit_figure, chart)},
    )


def _downloads(result: Result, rendered: Callable[[Any, str], bytes]) -> dict[str, Download]:
    def as_json() -> bytes:
        return f"{json.dumps(result.to_dict(), indent=2, allow_nan=False)}\n".encode()

    return {
        "report.html": Download("Report", partial(rendered, result, "report.html")),
        "result.json": Download("JSON", as_json),
    }


def _headlines(chart: Chart) -> list[Headline]:
    return [
        _headline(
            "Sigma", chart.sigma, chart.interval, chart.level, formats.rounded_to(chart.sigma)
        )
    ]


def _headline(
    name: str,
    value: float,
    ends: tuple[float, float] | None,
    level: float,
    number: Callable[[float], str],
) -> Headline:
    interval = ends and f"{formats.percent(level, 10)}: {number(ends[0])} to {number(ends[1])}"
    return Headline(name, number(value), interval or "")


def _signals(chart: Chart) -> Block:
    signals = chart.signals
    header, *rows = chart_words.signals(chart, signals[:_LISTED])
    for index, signal in enumerate(signals[:_LISTED]):
        about = f"Leave {chart_words.label(signal.subgroup)} out of the limits"
        exclude = Button("Exclude", {"add": {"exclude": signal.subgroup}}, about)
        rows[index] += ("" if signal.subgroup in chart.exclude else button(exclude),)
    return Block("Signals", [(*header, ""), *rows], 3, _rest(len(signals)))


def _rest(count: int) -> str:
    return f"And {count - _LISTED:,} more; the downloads list them all." * (count > _LISTED)
