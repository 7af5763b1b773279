"""A chart in sentences and rows of text, which the terminal, the plots and the report share."""

import math
from collections.abc import Callable, Sequence

from grouprange.charts.capability import Capability
from grouprange.charts.panels import Panel, Signal
from grouprange.charts.process import LEVELS
from grouprange.charts.result import Chart
from grouprange.charts.rules import BEYOND_LIMITS, RULES
from grouprange.display import formats

Rows = list[tuple[str, ...]]

_TITLES = {
    "xbar-r": "Mean and range chart",
    "xbar-s": "Mean and standard deviation chart",
    "r": "Range chart",
    "i-mr": "Individuals and moving range chart",
}
_RULE_WORDS = {BEYOND_LIMITS: "beyond the limits"} | {
    name: f"{name.replace('_', ' ').title()}: {rule.words}"
    for rules in RULES.values()
    for name, rule in rules.items()
}


def title(chart: Chart) -> str:
    return _TITLES[chart.kind]


def noun(chart: Chart) -> str:
    return "observation" if chart.kind == "i-mr" else "subgroup"


def panel_name(name: str) -> str:
    return "standard deviation" if name == "sd" else name.replace("_", " ")


def rule_name(rule: str) -> str:
    return _RULE_WORDS[rule]


def label(text: str, width: int = 60) -> str:
    """A user's label, safe to show. A long one loses its middle: labels differ at the ends."""
    text = formats.printable(text).replace("\ufffe", "?").replace("\uffff", "?")  # not XML
    half = (width - 3) // 2
    return text if len(text) <= width else f"{text[:half]}...{text[-half:]}"


def verdict(chart: Chart) -> str:
    total = formats.plural(len(chart.labels), noun(chart))
    notes = "notes" if len(chart.notes) > 1 else "note"
    if not (count := len({signal.position for signal in chart.signals})):
        return f"No signals in {total}" + (f"; read the {notes} below." if chart.notes else ".")
    beyond = sum(len(panel.beyond_limits) for panel in chart.panels.values())
    chance = sum(panel.expected_false_alarms for panel in chart.panels.values())
    runs = sum(len(panel.signals) for panel in chart.panels.values()) - beyond
    patterns = f", and {formats.plural(runs, 'run-rule signal')}" * bool(runs)
    caution = f" Read the {notes} below." * bool(chart.notes)
    return (
        f"Signals in {count:,} of {total}: {formats.plural(beyond, 'point')} beyond the limits,"
        f" where chance alone gives {_count(chance)} on average{patterns}."
        f"{_departure(chart)}{caution}"
    )


def _departure(chart: Chart) -> str:
    """Where the chart first leaves its limits, and which way."""
    first = next((signal for signal in chart.signals if signal.rule == BEYOND_LIMITS), None)
    if first is None:
        return ""
    what = "level" if first.panel in LEVELS else "spread"
    way = "high" if _is_high(chart.panels[first.panel], first) else "low"
    return f" The first beyond is {noun(chart)} {label(first.subgroup, 25)}: its {what} is {way}."


def _is_high(panel: Panel, signal: Signal) -> bool:
    index = signal.position - 1
    return bool(panel.points[index] > panel.limits[int(panel.sizes[index])].upper)


def summary(chart: Chart) -> Rows:
    number = formats.rounded_to(chart.sigma)
    saved = "from the saved limits" if "limits" in chart._given else None
    rows: Rows = [("sigma", f"{number(chart.sigma)} ({chart.method or saved or 'given'})")]
    if chart.interval:
        rows.append((_level(chart), _interval(chart, chart.interval, number)))
    if chart.center is not None:
        given = saved or ("given" if "center" in chart._given else None)
        rows.append(("center", measure(chart.center, chart.sigma) + f" ({given})" * bool(given)))
    origin = "" if chart.origin is None else f", origin {chart.origin:.10g}"
    width = f"{chart.sigmas:g}-sigma" if chart.sigmas else f"probability, alpha = {chart.alpha:g}"
    rows += [("distribution", formats.family(chart.dist, chart.trim) + origin), ("limits", width)]
    if chart.method or chart.baseline or chart.exclude:
        count = formats.plural(chart.baseline or len(chart.labels), noun(chart))
        rows.append(("baseline", f"the first {count}" if chart.baseline else f"all {count}"))
    if chart.exclude:
        rows.append(("excluded", ", ".join(map(label, chart.exclude))))
    if chart.rules:
        name = chart.rules.replace("-", " ").title()
        rows.append(("run rules", f"{name} (they add to the false-alarm rates)"))
    return rows


def limits(panels: Sequence[Panel]) -> Rows:
    rows: Rows = [("panel", "size", "lower", "center", "upper", "false alarms")]
    for panel in panels:
        sigma = panel._process.sigma
        for size, lines in panel.limits.items():
            numbers = (measure(x, sigma) for x in (lines.lower, lines.center, lines.upper))
            rows.append(
                (panel_name(panel.name), f"{size:,}", *numbers, rate(lines.false_alarm_rate))
            )
    return rows


def signals(chart: Chart, found: Sequence[Signal]) -> Rows:
    panels = chart.panels
    rows: Rows = [(noun(chart), "panel", "rule", "point")]
    for signal in found:
        panel = panels[signal.panel]
        point, rule = float(panel.points[signal.position - 1]), rule_name(signal.rule)
        if signal.rule == BEYOND_LIMITS:
            rule = "above the upper limit" if _is_high(panel, signal) else "below the lower limit"
        where = label(signal.subgroup) + " (excluded)" * (signal.subgroup in chart.exclude)
        rows.append((where, panel_name(signal.panel), rule, measure(point, chart.sigma)))
    return rows


def capability(chart: Chart, found: Capability) -> Rows:
    ends = (("at least", found.lsl), ("at most", found.usl))
    rows: Rows = [("specification", ", ".join(f"{w} {x:.10g}" for w, x in ends if x is not None))]
    for name in ("Cp", "Cpk", "Pp", "Ppk"):
        if (index := getattr(found, name.lower())) is not None:
            rows.append((name, f"{index:.3f}"))
        if name == "Cp" and found.cp_interval:
            rows.append((_level(chart), _interval(chart, found.cp_interval, "{:.3f}".format)))
    if (share := found.out_of_specification) is not None:
        ppm = "under 0.001 ppm" if share < 1e-9 else f"{_count(share * 1e6)} ppm"
        rows.append(("expected outside", formats.percent(share, 3) if share >= 1e-3 else ppm))
    if found.cpk is None:
        rows.append(("Cpk", "needs the process mean: give --center"))
    if "limits" in chart._given:
        rows.append(("based on", "the saved process; only Pp and Ppk describe this data"))
    elif chart.baseline:
        rows.append(("based on", f"the baseline, not the {noun(chart)}s after it"))
    if chart.signals:
        rows.append(("caution", "the chart signals, so this may not predict output"))
    return rows


def run_length_heading(chart: Chart) -> str:
    spread = "standard deviation" if "sd" in chart.panels else "range"
    return (
        f"Average run length to a {spread} beyond its limits, once sigma is"
        f" {chart.change:g} times as large"
        + " (size 1: to an individual value)"
        * (chart.kind == "i-mr")
    )


def run_lengths(chart: Chart) -> Rows:
    lengths = sorted((chart.run_lengths or {}).items())
    return [
        ("size", "subgroups", "values"),
        *((f"{j:,}", _length(length), _length(j * length)) for j, length in lengths),
    ]


def measure(x: float, sigma: float) -> str:
    """To four digits of sigma; a lower limit, or any number, near 0 keeps three of its own."""
    return formats.rounded_to(min(sigma, 10 * abs(x)) if abs(x) > 1e-9 * sigma else sigma)(x)


def rate(chance: float) -> str:
    if chance < 1e-12:
        return "under 1 in 1e12"
    return f"{formats.percent(chance, 3)} (1 in {_count(1 / chance)})"


def _count(x: float) -> str:
    return f"{x:,.0f}" if x >= 10 else f"{x:.2g}"


def _length(x: float) -> str:
    return "over 1e12" if math.isinf(x) else f"{x:,.1f}"


def _level(chart: Chart) -> str:
    return f"{formats.percent(chart.level, 10)} interval"


def _interval(chart: Chart, ends: tuple[float, float], number: Callable[[float], str]) -> str:
    return f"{number(ends[0])} to {number(ends[1])} ({'exact' if chart.exact else 'approximate'})"
