"""A chart's two answers in words: is the process stable, and is it capable?"""

from collections.abc import Callable

from grouprange.capability.verdict import Grade
from grouprange.charts.judging import Judgement
from grouprange.charts.panels import Signal
from grouprange.charts.result import Chart
from grouprange.charts.rules import BEYOND_LIMITS
from grouprange.charts.stability import Stability
from grouprange.charts.view import step_of, workings_of
from grouprange.display.chart import words
from grouprange.display.kit import formats
from grouprange.display.kit.findings import Finding, Tone
from grouprange.display.kit.formats import label, plural, sentences
from grouprange.processes.process import LEVELS

TONES: dict[Grade, Tone] = {"capable": "good", "unproven": "caution", "incapable": "bad"}
GRADES = {"capable": "capable", "unproven": "unproven", "incapable": "not capable"}
_NOT_JUDGED = Finding("plain", "Capability isn't judged.", "There is no specification.")
HEADLINES = {
    "capable": "Capable.",
    "unproven": "Capability is unproven.",
    "incapable": "Not capable.",
}


def findings(chart: Chart) -> list[Finding]:
    return [stability(chart), capability(chart)]


def stable_or_not(chart: Chart) -> str:
    return "stable" if chart.verdict.stable else "not stable"


def in_brief(chart: Chart) -> str:
    """Such as "stable, unproven"."""
    if grade := chart.verdict.grade:
        return f"{stable_or_not(chart)}, {GRADES[grade]}"
    return stable_or_not(chart)


def stability(chart: Chart) -> Finding:
    text = sentences(_movement(chart), _signals(chart), wander_cost(chart))
    if chart.verdict.stable:
        return Finding("good", "Stable.", text)
    return Finding("bad", "Not stable.", text)


def _movement(chart: Chart) -> str:
    if (movement := chart.movement) is None:
        return ""
    if movement.at is not None:
        way = "up" if step_of(movement) > 0 else "down"
        text = f"The level shifted {way} at {words.noun(chart)} {label(movement.at, 25)}"
    elif movement.slope is not None:
        text = "The level rises steadily" if movement.slope > 0 else "The level falls steadily"
    elif movement.pattern == "wander":
        text = "The level wanders"
    else:
        text = "The level differs from subgroup to subgroup"
    return f"{text}." if moves_unallowed(chart) else f"{text}, and the limits allow for that."


def moves_unallowed(chart: Chart) -> bool:
    allowed = workings_of(chart).standard.process.allows
    return chart.movement is not None and chart.movement.pattern not in allowed


def wander_cost(chart: Chart) -> str:
    if not chart.wander:
        return ""
    return "Limits that hold the wander are wider, so a slow drift is seen later."


def _signals(chart: Chart) -> str:
    found, excluded = workings_of(chart).stability, set(chart.exclude)
    kept = plural(sum(name not in excluded for name in chart.labels), words.noun(chart))
    if not (found.beyond or found.runs):
        if chart.signals:
            return f"No signals in {kept}, apart from the excluded."
        return f"No signals in {kept}."
    counts = []
    if found.beyond:
        beyond = f"{plural(found.beyond, 'point')} {'is' if found.beyond == 1 else 'are'} beyond"
        marked = len({signal.position for signal in _beyond(chart)})
        beyond += " the limits"
        if marked > found.beyond:
            beyond += " (an odd point and its moving ranges count once)"
        by_chance = formats.about(found.by_chance)
        counts.append(f"{beyond}, where chance alone gives {by_chance} on average")
    if found.runs:
        breaks = "breaks" if found.runs == 1 else "break"
        counts.append(f"{plural(found.runs, 'point')} {breaks} a run rule")
    first = "" if found.explained and found.beyond > 1 else _first_beyond(chart)
    return sentences(f"In {kept}, {', and '.join(counts)}.", first, _chance(found))


def _chance(found: Stability) -> str:
    """Said where the counts alone would leave the reader in doubt."""
    if found.explained:
        return "Chance can explain that."
    if found.runs or found.beyond > 2 * max(found.by_chance, 1):
        return ""
    return "That is too far out for chance." if found.beyond == 1 else "Chance can't explain that."


def _beyond(chart: Chart) -> list[Signal]:
    """But for those of an excluded point, or of a moving range that spans one."""
    excluded = set(chart.exclude)

    def spanned(signal: Signal) -> tuple[str, ...]:
        points = 2 if signal.panel == "moving_range" else 1
        return chart.labels[signal.position - points : signal.position]

    found = (signal for signal in chart.signals if signal.rule == BEYOND_LIMITS)
    return [signal for signal in found if excluded.isdisjoint(spanned(signal))]


def _first_beyond(chart: Chart) -> str:
    """Where the chart first leaves its limits, which way, and the remark there."""
    count = workings_of(chart).stability.beyond
    signal = next(iter(_beyond(chart)), None)
    if signal is None:
        return ""
    what = "level" if signal.panel in LEVELS else "spread"
    if signal.panel == "moving_range":
        what = "moving range"
    way = "high" if words.is_high(chart, signal) else "low"
    opening = "It is" if count == 1 else "The first beyond is"
    text = f"{opening} {words.noun(chart)} {label(signal.subgroup, 25)}: its {what} is {way}"
    return words.remarked(text, chart, signal.position - 1, 40) + "."


def capability(chart: Chart) -> Finding:
    judgement, grade = workings_of(chart).judgement, chart.verdict.grade
    if judgement is None or grade is None:
        return _NOT_JUDGED
    text = sentences(_grounds(chart, judgement), _outside(judgement))
    if grade == "capable" and not chart.verdict.stable:
        text += " Until the process is stable, that may not last."
    return Finding(TONES[grade], HEADLINES[grade], text)


def index_text(required: float) -> Callable[[float], str]:
    return lambda index: formats.clear_of(index, 2, required)


def _grounds(chart: Chart, judgement: Judgement) -> str:
    grounds, required = judgement.grounds, chart.verdict.required
    number, line = index_text(required), f"the required {required:g}"

    def stated(name: str) -> str:
        index = getattr(judgement.capability, name.lower())
        ends = getattr(judgement.capability, f"{name.lower()}_interval")
        if "limits" in workings_of(chart).given and name != "Ppk":
            name = f"The saved process's {name}"
        return f"{name} is {formats.bracketed(index, ends, number)}"

    deciding, interval = stated(grounds.index), formats.interval_name(chart.level)
    if grounds.reason == "below":
        if getattr(judgement.capability, f"{grounds.index.lower()}_interval") is None:
            return f"{deciding}, which is below {line}."
        return f"{deciding}: its {interval} lies below {line}."
    if grounds.reason == "observed":
        return f"{deciding}, but the parts found outside rule out {line}."
    if grounds.reason == "no_values":
        needed = "values that vary" if chart.sigma_overall == 0 else "the single values"
        return f"{deciding}, but Ppk must reach {line} too, and it needs {needed}."
    if grounds.reason == "saved":
        return f"{deciding}, below {line}, though {stated('Ppk')}. Set new limits to judge it."
    if grounds.reason == "spans":
        ending = "It is so near that more values are unlikely to settle it."
        if grounds.more:
            ending = f"About {grounds.more:,} more values would settle it."
        return f"{deciding}: its {interval} spans {line}. {ending}"
    both = f"{stated('Cpk')} and {stated('Ppk')}"
    if grounds.reason == "poor_fit":
        return f"{both}, above {line}, but they rest on a model that doesn't fit this data."
    return f"{both}, wholly above {line}."


def _outside(judgement: Judgement) -> str:
    """The parts that were outside the specification, wherever they are."""
    places = {"baseline": "values", "excluded": "excluded values", "later": "later values"}
    counts = [
        f"{count.outside:,} of {count.of:,} {places[name]}"
        for name, count in judgement.counts.items()
        if count.outside
    ]
    found = f"Outside the specification: {formats.joined(counts)}." if counts else ""
    return sentences(found, words.contradiction(judgement))
