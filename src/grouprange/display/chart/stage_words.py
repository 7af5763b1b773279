"""Stages in sentences and rows of text, which the terminal and the report share."""

from grouprange.charts.changes import Change
from grouprange.charts.stages import Stages
from grouprange.charts.view import workings_of
from grouprange.display.chart import words
from grouprange.display.kit import formats
from grouprange.display.kit.fitted_words import exactness, span
from grouprange.estimation.ratio import LEAST_P


def title(stages: Stages) -> str:
    first = next(iter(stages.results.values()))
    return f"{words.title(first)}, in {formats.plural(len(stages.results), 'stage')}"


def verdict(stages: Stages) -> str:
    """The last change, which is the one that people ask about, and the signals."""
    signalling = [
        words.label(label, 25) for label, one in stages.results.items() if words.is_alarm(one)
    ]
    signals = f"Signals in: {', '.join(signalling)}." if signalling else "No signals in any stage."
    if stages.signals and not signalling:
        signals = "No signals, apart from the excluded."
    noted = stages.notes or any(chart.notes for chart in stages.results.values())
    ending = signals + " Read the notes below." * bool(noted)
    if not stages.changes:
        return f"There is only one stage, so nothing to compare. {ending}"
    last = stages.changes[-1]
    before, after = (repr(words.label(label, 25)) for label in (last.before, last.after))
    low, high = last.interval
    finding = (
        "The spread fell"
        if high < 1
        else "The spread rose"
        if low > 1
        else "No change in the spread is shown"
    )
    return (
        f"{finding} from {before} to {after}: sigma is {_times(last.ratio)} times what it was"
        f" ({words.level(stages.level)} {span(last.interval, _times)}, p {_p(last)}). {ending}"
    )


def is_alarm(stages: Stages) -> bool:
    return any(map(words.is_alarm, stages.results.values()))


def changes(stages: Stages) -> words.Rows:
    rows: words.Rows = [("from", "to", "sigma ratio", words.level(stages.level), "p-value")]
    for change in stages.changes:
        labels = words.label(change.before), words.label(change.after)
        p = _p(change).removeprefix("= ")
        rows.append((*labels, _times(change.ratio), span(change.interval, _times), p))
    return rows


def changes_heading(stages: Stages) -> str:
    charts = list(stages.results.values())
    exact = all(change.exact for change in stages.changes)
    basis = exactness(
        exact, workings_of(charts[0]).standard.process.within.family.is_normal, charts[0].fitted
    )
    return f"Changes in sigma ({basis})"


def overview(stages: Stages) -> words.Rows:
    charts = stages.results
    capable = any(chart.capability for chart in charts.values())
    noun = words.noun(next(iter(charts.values())))
    rows: words.Rows = [("stage", f"{noun}s", "center", "sigma", "signals", *["Cpk"] * capable)]
    for label, chart in charts.items():
        cpk = chart.capability and chart.capability.cpk
        center = "" if chart.center is None else words.measure(chart.center, chart.sigma)
        sigma = formats.rounded_to(chart.sigma)(chart.sigma)
        row = (
            words.label(label),
            f"{len(chart.labels):,}",
            center,
            sigma,
            f"{len(chart.signals):,}",
        )
        rows.append((*row, *["" if cpk is None else f"{cpk:.2f}"] * capable))
    return rows


def _times(ratio: float) -> str:
    return formats.rounded_to(ratio, 3)(ratio)


def _p(change: Change) -> str:
    least = LEAST_P if change.exact else 0.001  # an approximate one has no finer meaning
    return f"< {least:g}" if change.p_value <= least else f"= {change.p_value:.2g}"
