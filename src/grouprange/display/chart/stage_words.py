"""Stages in sentences and rows of text, which the terminal and the report share."""

from grouprange.charts.changes import Change
from grouprange.charts.result import Chart
from grouprange.charts.stages import Stages
from grouprange.charts.view import every_stage
from grouprange.display.chart import verdict, words
from grouprange.display.kit import formats
from grouprange.display.kit.findings import Finding, Tone
from grouprange.display.kit.fitted_words import exactness
from grouprange.display.kit.formats import Rows, bracketed, label, sentences, span
from grouprange.estimation.ratio import LEAST_P
from grouprange.reading.words.phrases import listed
from grouprange.results import Interval, Note
from grouprange.wording import Message

_NAMED = 3  # stages named in a sentence


def title(stages: Stages) -> str:
    first = next(iter(stages.results.values()))
    return f"{words.title(first)}, in {formats.plural(len(every_stage(stages)), 'stage')}"


def findings(stages: Stages) -> list[Finding]:
    """The last change, which is the one that people ask about, and the last stage's answers."""
    *earlier, (name, last) = stages.results.items()
    stability, capability = verdict.findings(last)
    unstable = [name for name, chart in earlier if not chart.verdict.stable]
    stability = _of_stage(stability, name, "Not stable", unstable)
    if stages.verdict.grade != last.verdict.grade:
        text = f"It was shown in {_quoted(name)}, but the last stage is too new to judge."
        capability = Finding("caution", verdict.HEADLINES["unproven"], text)
    elif last.capability:
        failed = [name for name, chart in earlier if chart.verdict.grade == "incapable"]
        capability = _of_stage(capability, name, "Not capable", failed)
    return [_last_change(stages), stability, capability]


def _of_stage(finding: Finding, name: str, fault: str, earlier: list[str]) -> Finding:
    """It names its stage, and the earlier ones that had the fault."""
    text = finding.text
    if earlier:
        text += f" {fault} earlier: {listed(map(_quoted, earlier), _NAMED)}."
    return Finding(finding.tone, f"{finding.headline.removesuffix('.')} in {_quoted(name)}.", text)


def _quoted(name: str) -> str:
    return f"'{label(name, 25)}'"


def _last_change(stages: Stages) -> Finding:
    if not stages.changes:
        return Finding("plain", "Nothing to compare.", "Only one stage has limits.")
    change = stages.changes[-1]
    old = stages.results[change.before]
    level, spread = _way(change.shift_interval, 0), _way(change.interval, 1)
    combined = _way(change.combined_interval, 1)
    ways = {"the level": level, "the spread": spread}
    if change.combined_ratio:
        ways = {"the level": level, "the combined spread": combined}
        if spread != combined:
            ways["the spread within subgroups"] = spread
    stretch = f"from {_quoted(change.before)} to {_quoted(change.after)}"
    if moved := [f"{what} {way}" for what, way in ways.items() if way]:
        headline = f"{formats.joined(moved).capitalize()} {stretch}."
    else:
        what = "the level or the spread" if change.shift_interval else "the spread"
        headline = f"No change in {what} is shown {stretch}."
    tone: Tone = "plain"
    if level or "rose" in (spread, combined):
        tone = "caution"
    elif moved:
        tone = "good"
    figures = [
        _shift(change, old),
        f"Sigma is {_times(change.ratio)} times what it was ({formats.interval_name(stages.level)}"
        f" {span(change.interval, _times)}, p {_p(change)}).",
    ]
    if change.combined_ratio:
        times = bracketed(change.combined_ratio, change.combined_interval, _times)
        figures.append(f"The combined sigma is {times} times what it was.")
    return Finding(tone, headline, sentences(*figures))


def _way(ends: Interval | None, unchanged: float) -> str:
    if ends is None or ends.low <= unchanged <= ends.high:
        return ""
    return "rose" if ends.low > unchanged else "fell"


def _shift(change: Change, old: Chart) -> str:
    if change.shift is None:
        return ""
    if not _way(change.shift_interval, 0):
        return f"The means differ by {_moved(change, old)}."
    sigmas = abs(change.shift) / (old.sigma_combined or old.sigma)
    unit = "combined sigma" if old.sigma_combined else "sigma"
    return f"The mean moved by {_moved(change, old)}, which is {sigmas:.1f} {unit}."


def _moved(change: Change, old: Chart) -> str:
    if change.shift is None:
        return ""
    return bracketed(change.shift, change.shift_interval, formats.rounded_to(old.sigma, 3))


def changes(stages: Stages) -> Rows:
    table = []
    for change in stages.changes:
        row = {
            "from": label(change.before),
            "to": label(change.after),
            "shift": _moved(change, stages.results[change.before]),
            "sigma ratio": bracketed(change.ratio, change.interval, _times),
            "p-value": _p(change).removeprefix("= "),
            "combined ratio": "",
        }
        if ratio := change.combined_ratio:
            row["combined ratio"] = bracketed(ratio, change.combined_interval, _times)
        table.append(row)
    return formats.filled(table)


def changes_heading(stages: Stages) -> str:
    first = next(iter(stages.results.values()))
    exact = all(change.exact for change in stages.changes)
    basis = exactness(exact, words.is_normal(first), first.fitted)
    return f"Changes, with {formats.interval_name(stages.level)}s (sigma's: {basis})"


def overview(stages: Stages, width: int = 60) -> Rows:
    """Under a header, with two columns of words."""
    count = f"{words.noun(next(iter(stages.results.values())))}s"
    table = []
    for name, stage in every_stage(stages).items():
        row = {"stage": label(name, width), "verdict": "too new", count: f"{len(stage.labels):,}"}
        table.append(row | _figures(stage) if isinstance(stage, Chart) else row)
    return formats.filled(table)


def _figures(chart: Chart) -> dict[str, str]:
    found, index = chart.capability, verdict.index_text(chart.verdict.required)
    return {
        "verdict": verdict.in_brief(chart),
        "center": "" if chart.center is None else words.measure(chart.center, chart.sigma),
        "sigma": formats.rounded_to(chart.sigma)(chart.sigma),
        "signals": f"{len(chart.signals):,}",
        "outside": words.count_outside(chart),
        "Cpk": index(found.cpk) if found and found.cpk is not None else "",
        "Ppk": index(found.ppk) if found and found.ppk is not None else "",
    }


def notes(stages: Stages) -> list[Note]:
    """Those on the whole, and then each stage's under its name, the last stage's first."""
    found = list(stages.notes)
    for name, chart in reversed(list(stages.results.items())):
        found += [Note(n.code, Message(f"In {_quoted(name)}: ", n.message)) for n in chart.notes]
    return found


def _times(ratio: float) -> str:
    return formats.rounded_to(ratio, 3)(ratio)


def _p(change: Change) -> str:
    least = LEAST_P if change.exact else 0.001  # an approximate one has no finer meaning
    return f"< {least:g}" if change.p_value <= least else f"= {change.p_value:.2g}"
