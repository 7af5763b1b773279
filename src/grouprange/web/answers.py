"""What the page shows of each kind of result, in the words and pictures of its report."""

import json
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial, singledispatch
from typing import TYPE_CHECKING, Any, NamedTuple

from grouprange.charts.result import Chart
from grouprange.charts.stages import Stages
from grouprange.charts.view import limits_bytes, workings_of
from grouprange.display import export
from grouprange.display.chart import about, histogram, pictures, places, stage_words
from grouprange.display.chart import words as chart_words
from grouprange.display.gauge import pictures as gauge_pictures
from grouprange.display.gauge import words as gauge_words
from grouprange.display.kit import formats
from grouprange.display.kit.findings import Finding, in_a_line
from grouprange.display.kit.formats import span
from grouprange.display.screening import overview
from grouprange.display.screening import words as screening_words
from grouprange.display.screening.text import screening_csv
from grouprange.gauges.result import GaugeStudy, Type1Study
from grouprange.results import Interval, Note, Result
from grouprange.screening.result import Screening
from grouprange.screening.view import selections_of
from grouprange.web.markup import button
from grouprange.web.points import points_of
from grouprange.web.remedies import Button
from grouprange.wording import Message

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


class Picture(NamedTuple):
    heading: str
    figure: Callable[[float], "Figure"]  # given a width
    remark: str = ""
    folded: bool = False  # and so drawn only when it is opened


class ControlChart(NamedTuple):
    """A picture whose points answer the pointer."""

    placed: Callable[[float], tuple[str, dict[str, Any]]]  # given a width: its URL and its points


class Download(NamedTuple):
    text: str
    content: Callable[[], bytes]


Block = Listing | Picture | ControlChart


@dataclass(frozen=True, kw_only=True)
class Answer:
    title: str
    characteristic: str | None = None  # which the downloads are named for
    findings: Sequence[Finding]
    advice: str = ""
    headlines: Sequence[Headline] = ()
    blocks: Sequence[Block]  # the notes follow the first
    notes: Sequence[Note]
    downloads: Mapping[str, Download]  # by the end of the file's name

    @property
    def verdict(self) -> str:
        return in_a_line(self.findings)

    @property
    def alarm(self) -> bool:
        return any(finding.tone == "bad" for finding in self.findings)

    @property
    def has_chart(self) -> bool:
        return isinstance(self.blocks[0], ControlChart)


@singledispatch
def answer_of(result: Result) -> Answer:
    raise TypeError(f"the page can't show a {type(result).__name__}")


@answer_of.register
def _chart(chart: Chart) -> Answer:
    return Answer(
        title=chart_words.title(chart),
        characteristic=chart.characteristic,
        findings=about.findings(chart),
        headlines=list(_headlines(chart)),
        blocks=[
            ControlChart(partial(_placed, chart)),
            *_histogram(chart),
            *_tables(chart),
            Picture("Fit of the distribution", partial(pictures.fit_figure, chart), folded=True),
        ],
        notes=chart.notes,
        downloads=_downloads(chart)
        | {"limits.json": Download("Limits", partial(limits_bytes, chart))},
    )


@answer_of.register
def _stages(stages: Stages) -> Answer:
    earlier = f"The notes and details are of the last {_STAGES}; the report has them all."
    blocks: list[Block] = [
        ControlChart(partial(_placed, stages)),
        *_histogram(stages),
        Listing(
            "Stages", stage_words.overview(stages), 2, earlier * (len(stages.results) > _STAGES)
        ),
    ]
    if stages.changes:
        blocks.append(Listing(stage_words.changes_heading(stages), stage_words.changes(stages), 2))
    notes = list(stages.notes)
    for name, chart in list(stages.results.items())[-_STAGES:]:
        stage = f"Stage {formats.label(name)}: "
        notes += [Note(note.code, Message(stage, note.message)) for note in chart.notes]
        blocks += [t._replace(heading=stage + t.heading.lower()) for t in _tables(chart)]
    limits = Download("Last stage's limits", partial(limits_bytes, stages))
    return Answer(
        title=stage_words.title(stages),
        characteristic=stages.characteristic,
        findings=about.findings(stages),
        blocks=blocks,
        notes=notes,
        downloads=_downloads(stages) | {"limits.json": limits},
    )


@answer_of.register
def _screening(screening: Screening) -> Answer:
    header, *rows = screening_words.rows(screening)
    linked = [header]
    for name, (text, *cells) in zip(screening.results, rows[:_CHARACTERISTICS], strict=False):
        action = {"view": "chart", "set": selections_of(screening)[name]}
        linked.append((button(Button(text, action, "Show its chart")), *cells))
    key = f"{screening_words.key(screening)} {_rest(len(rows), _CHARACTERISTICS)}"
    blocks: list[Block] = [Listing("Worst first", linked, 1, key)]
    if refused := screening_words.refusals(screening):
        rest = _rest(len(refused), _CHARACTERISTICS)
        blocks.append(Listing("Not charted", refused[:_CHARACTERISTICS], remark=rest))
    figure = partial(overview.overview_figure, screening)
    table = Download("CSV", lambda: screening_csv(screening).encode())
    return Answer(
        title=screening_words.title(screening),
        findings=screening_words.findings(screening),
        blocks=[*blocks, Picture("Overview", figure, overview.caption(screening))],
        notes=screening_words.notes(screening),
        downloads=_downloads(screening) | {"table.csv": table},
    )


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
        title=gauge_words.title(study),
        characteristic=study.characteristic,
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
    saved = ", as saved" * (
        "limits" in workings_of(chart).given
    )  # only Ppk then describes this data
    if chart.sigma_combined is None:
        yield headline(f"Sigma{saved}", chart.sigma, chart.interval, sigma)
    else:
        yield headline(f"Sigma within{saved}", chart.sigma, chart.interval, sigma)
        yield headline(f"Sigma combined{saved}", chart.sigma_combined, None, sigma)
    titles = {"cp": f"Cp{saved}", "cpk": f"Cpk{saved}", "ppk": "Ppk"}
    for name, title in titles.items() if chart.capability else ():
        if (index := getattr(chart.capability, name)) is not None:
            ends = getattr(chart.capability, f"{name}_interval")
            yield headline(title, index, ends, "{:.2f}".format)


def _tables(chart: Chart) -> Iterator[Listing]:
    yield Listing("Process", chart_words.summary(chart))
    if chart.capability:
        yield Listing("Within and overall", chart_words.within_and_overall(chart), 3)
        yield Listing("Capability", chart_words.capability(chart))
    if chart.signals:
        yield _signals(chart)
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


def _histogram(result: Chart | Stages) -> Iterator[Picture]:
    if histogram.drawable(result):
        yield Picture("Histogram", partial(histogram.histogram_figure, result))


def _rest(count: int, listed: int) -> str:
    return f"And {count - listed:,} more; the downloads list them all." * (count > listed)


def _downloads(result: Result) -> dict[str, Download]:
    def as_json() -> bytes:
        return f"{json.dumps(result.to_dict(), indent=2, allow_nan=False)}\n".encode()

    return {
        "report.html": Download("Report", partial(export.rendered, result, "report.html")),
        "picture.png": Download("PNG", partial(export.rendered, result, "picture.png")),
        "picture.pdf": Download("PDF", partial(export.rendered, result, "picture.pdf")),
        "result.json": Download("JSON", as_json),
    }
