"""What the page shows of each kind of result, in the words and pictures of its report."""

import json
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial, singledispatch
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from grouprange.charts.result import Chart
from grouprange.charts.stages import Stages
from grouprange.charts.view import limits_bytes, workings_of
from grouprange.display import export
from grouprange.display.chart import about, histogram, pictures, places, stage_words, values
from grouprange.display.chart import words as chart_words
from grouprange.display.chart.verdict import index_text
from grouprange.display.gauge import pictures as gauge_pictures
from grouprange.display.gauge import words as gauge_words
from grouprange.display.kit import formats
from grouprange.display.kit.findings import Finding
from grouprange.display.kit.formats import Rows, span
from grouprange.display.kit.identity import Identity
from grouprange.display.screening import overview
from grouprange.display.screening import words as screening_words
from grouprange.display.screening.text import screening_csv
from grouprange.gauges.result import GaugeStudy, Type1Study
from grouprange.results import Interval, Note, Result
from grouprange.screening.result import Screening
from grouprange.screening.view import selections_of
from grouprange.web.markup import button
from grouprange.web.points import points_of
from grouprange.web.remedies import Button, for_one

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# The most that are listed; the downloads hold them all.
_SIGNALS, _CHARACTERISTICS, _STAGES = 20, 100, 4


class Headline(NamedTuple):
    name: str
    value: str
    interval: str


class Listing(NamedTuple):
    heading: str
    rows: Sequence[Sequence[str]]
    left: int | None = None  # how many columns are words, under a header; None for named facts
    remark: str = ""
    half: bool = False  # narrow enough to stand beside another


class Ranking(NamedTuple):
    """A screening's table."""

    header: Sequence[str]
    ranked: Rows
    remark: str


class Picture(NamedTuple):
    heading: str
    figure: Callable[[float], "Figure"]  # given a width
    drawn: Literal["at once", "next", "if opened"] = (
        "at once"  # the answer waits only for the first
    )
    remark: str = ""


class ControlChart(NamedTuple):
    """A picture whose points answer the pointer."""

    placed: Callable[[float], tuple[str, dict[str, Any]]]  # given a width: its URL and its points


class Download(NamedTuple):
    text: str
    content: Callable[[], bytes]


Block = Listing | Ranking | Picture | ControlChart


@dataclass(frozen=True, kw_only=True)
class Answer:
    identity: Identity
    findings: Sequence[Finding]
    advice: str = ""
    headlines: Sequence[Headline] = ()
    blocks: Sequence[Block]  # the notes follow the first
    notes: Sequence[Note]
    downloads: Mapping[str, Download]  # by the end of the file's name

    @property
    def has_chart(self) -> bool:
        return isinstance(self.blocks[0], ControlChart)


@singledispatch
def answer_of(result: Result) -> Answer:
    raise TypeError(f"the page can't show a {type(result).__name__}")


@answer_of.register
def _chart(chart: Chart) -> Answer:
    fit = Picture("Fit of the distribution", partial(pictures.fit_figure, chart), "if opened")
    limits = Download("Limits", partial(limits_bytes, chart))
    return Answer(
        identity=about.identity_of(chart),
        findings=about.findings(chart),
        headlines=list(_headlines(chart)),
        blocks=[ControlChart(partial(_placed, chart)), *_values(chart), *_tables(chart), fit],
        notes=chart.notes,
        downloads=_downloads(chart) | {"limits.json": limits},
    )


@answer_of.register
def _stages(stages: Stages) -> Answer:
    detailed = list(stages.results.items())[-_STAGES:]
    remark = ""
    if len(stages.results) > _STAGES:
        remark = f"The details below are of the last {_STAGES}; the report has them all."
    blocks: list[Block] = [
        ControlChart(partial(_placed, stages)),
        Listing("Stages", stage_words.overview(stages), 2, remark),
    ]
    if stages.changes:
        blocks.append(Listing(stage_words.changes_heading(stages), stage_words.changes(stages), 2))
    if histogram.drawable(stages):
        blocks.append(Picture("Histogram", partial(histogram.histogram_figure, stages), "next"))
    for name, chart in detailed:
        stage = f"Stage {formats.label(name)}: "
        blocks += [t._replace(heading=stage + t.heading.lower()) for t in _tables(chart)]
    limits = Download("Last stage's limits", partial(limits_bytes, stages))
    return Answer(
        identity=about.identity_of(stages),
        findings=about.findings(stages),
        blocks=blocks,
        notes=stage_words.notes(stages),
        downloads=_downloads(stages) | {"limits.json": limits},
    )


@answer_of.register
def _screening(screening: Screening) -> Answer:
    def linked(names: Iterable[str], rows: Rows) -> Rows:
        """Each name leads to its chart or, if it has none, to the stop and its choices."""
        selections = selections_of(screening)
        return [
            (button(Button(text, {"view": "chart", "set": selections[name]})), *cells)
            for name, (text, *cells) in zip(names, rows[:_CHARACTERISTICS], strict=False)
        ]

    header, *rows = screening_words.rows(screening)
    key = f"{screening_words.key(screening)} {_rest(len(rows), _CHARACTERISTICS)}"
    blocks: list[Block] = [Ranking(header, linked(screening.results, rows), key)]
    if refused := screening_words.refusals(screening):
        rest = _rest(len(refused), _CHARACTERISTICS)
        blocks.append(Listing("Not charted", linked(screening.refused, refused), remark=rest))
    figure = partial(overview.overview_figure, screening)
    table = Download("CSV", lambda: screening_csv(screening).encode())
    return Answer(
        identity=screening_words.identity_of(screening),
        findings=screening_words.findings(screening),
        blocks=[*blocks, Picture("Overview", figure, remark=overview.caption(screening))],
        notes=list(_screening_notes(screening)),
        downloads=_downloads(screening) | {"table.csv": table},
    )


def _screening_notes(screening: Screening) -> Iterator[Note]:
    """A chart's note is told as it reads for the first that has it, and its remedy is for that."""
    yield from screening.notes
    for note in screening_words.notes(screening)[len(screening.notes) :]:
        name = next(
            name
            for name, chart in screening.results.items()
            if any(each.code == note.code for each in formats.told_once(chart.notes))
        )
        yield Note(note.code, for_one(note.message, selections_of(screening)[name]))


@answer_of.register
def _gauge(study: GaugeStudy | Type1Study) -> Answer:
    blocks: list[Block] = [
        Listing("Figures", gauge_words.figures(study), 1),
        Picture("Plots of the study", partial(gauge_pictures.study_figure, study)),
    ]
    if isinstance(study, GaugeStudy):
        shares = gauge_words.percentages(study)
        blocks += [Listing(f"Shares, by {name}", shares[name], 1, half=True) for name in shares]
        rows, remark = gauge_words.anova_table(study), gauge_words.pooling(study)
        blocks.append(Listing("Analysis of variance", rows, 1, remark))
    return Answer(
        identity=gauge_words.identity_of(study),
        findings=gauge_words.findings(study),
        advice=gauge_words.advice(study),
        blocks=[*blocks, Listing("Study", gauge_words.summary(study))],
        notes=study.notes,
        downloads=_downloads(study),
    )


def _placed(result: Chart | Stages, width: float) -> tuple[str, dict[str, Any]]:
    url, panels = places.placed_chart(result, width)
    return url, points_of(result, panels)


def _headlines(chart: Chart) -> Iterator[Headline]:
    def headline(
        name: str, value: float, ends: Interval | None, number: Callable[[float], str]
    ) -> Headline:
        interval = f"{formats.percent(chart.level, 10)}: {span(ends, number)}" if ends else ""
        return Headline(name, number(value), interval)

    sigma = formats.rounded_to(chart.sigma)
    # With saved limits, only Ppk describes this data.
    saved = ", as saved" if "limits" in workings_of(chart).given else ""
    if chart.sigma_combined is None:
        yield headline(f"Sigma{saved}", chart.sigma, chart.interval, sigma)
    else:
        yield headline(f"Sigma within{saved}", chart.sigma, chart.interval, sigma)
        yield headline(f"Sigma combined{saved}", chart.sigma_combined, None, sigma)
    titles = {"cp": f"Cp{saved}", "cpk": f"Cpk{saved}", "ppk": "Ppk"}
    for name, title in titles.items() if chart.capability else ():
        if (index := getattr(chart.capability, name)) is not None:
            ends = getattr(chart.capability, f"{name}_interval")
            yield headline(title, index, ends, index_text(chart.verdict.required))


def _tables(chart: Chart) -> Iterator[Listing]:
    if chart.signals:
        yield _signals(chart)
    if chart.capability:
        yield Listing("Within and overall", chart_words.within_and_overall(chart), 3)
        yield Listing("Capability", chart_words.capability(chart))
    yield Listing("Process", chart_words.summary(chart))
    yield Listing("Limits", chart_words.limits(list(chart.panels.values())), 1)
    if chart.run_lengths:
        yield Listing(
            "Run lengths", chart_words.run_lengths(chart), 0, chart_words.run_length_heading(chart)
        )


def _signals(chart: Chart) -> Listing:
    signals = chart.signals
    header, *rows = chart_words.signals(chart, signals[:_SIGNALS])
    for index, signal in enumerate(signals[:_SIGNALS]):
        about = f"Leave {formats.label(signal.subgroup)} out of the limits and the capability"
        exclude = Button("Exclude", {"add": {"exclude": signal.subgroup}}, about)
        rows[index] += ("" if signal.subgroup in chart.exclude else button(exclude),)
    return Listing("Signals", [(*header, ""), *rows], 3, _rest(len(signals), _SIGNALS))


def _values(chart: Chart) -> Iterator[Picture]:
    if values.has_values(chart):
        yield Picture("Histogram", partial(values.values_figure, chart), "next")


def _rest(count: int, listed: int) -> str:
    return f"And {count - listed:,} more; the downloads list them all." if count > listed else ""


def _downloads(result: Result) -> dict[str, Download]:
    def as_json() -> bytes:
        return f"{json.dumps(result.to_dict(), indent=2, allow_nan=False)}\n".encode()

    return {
        "report.html": Download("Report", partial(export.rendered, result, "report.html")),
        "picture.png": Download("PNG", partial(export.rendered, result, "picture.png")),
        "picture.pdf": Download("PDF", partial(export.rendered, result, "picture.pdf")),
        "result.json": Download("JSON", as_json),
    }
