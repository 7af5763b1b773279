"""A chart in sentences and rows of text, which the terminal, the plots and the report share."""

import math
from collections.abc import Callable, Sequence

from grouprange.capability.result import Capability
from grouprange.charts.panels import Panel, Signal
from grouprange.charts.result import Chart
from grouprange.charts.rules import BEYOND_LIMITS, rule_words, rules_words
from grouprange.charts.view import outputs, sigma_behind, unjudged, workings_of
from grouprange.display.kit import formats
from grouprange.display.kit.fitted_words import between_rows, exactness, fitted_rows, span
from grouprange.processes.process import LEVELS
from grouprange.results import Interval
from grouprange.wording import Choice, Message, spoken

Rows = list[tuple[str, ...]]


def title(chart: Chart) -> str:
    return workings_of(chart).standard.kind.title


def noun(chart: Chart) -> str:
    return "observation" if workings_of(chart).standard.kind.individuals else "subgroup"


def panel_name(name: str) -> str:
    return "standard deviation" if name == "sd" else name.replace("_", " ")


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
    if not is_alarm(chart):
        excluded = set(chart.exclude)
        kept = formats.plural(sum(name not in excluded for name in chart.labels), noun(chart))
        return (
            f"No signals in {kept}, apart from the excluded."
            + f" Read the {notes} below." * bool(chart.notes)
        )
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


def is_alarm(chart: Chart) -> bool:
    """Whether anything signals but an excluded subgroup, or a moving range that spans one."""
    excluded = set(chart.exclude)

    def spanned(signal: Signal) -> tuple[str, ...]:
        before = 2 if signal.panel == "moving_range" else 1
        return chart.labels[signal.position - before : signal.position]

    return any(excluded.isdisjoint(spanned(signal)) for signal in chart.signals)


def _departure(chart: Chart) -> str:
    """Where the chart first leaves its limits, and which way."""
    first = next((signal for signal in chart.signals if signal.rule == BEYOND_LIMITS), None)
    if first is None:
        return ""
    jump = workings_of(chart).standard.kind.between and first.panel == "moving_range"
    what = "level" if first.panel in LEVELS else "change of level" if jump else "spread"
    way = "high" if _is_high(chart.panels[first.panel], first) else "low"
    return f" The first beyond is {noun(chart)} {label(first.subgroup, 25)}: its {what} is {way}."


def _is_high(panel: Panel, signal: Signal) -> bool:
    index = signal.position - 1
    return bool(panel.points[index] > panel.limits[int(panel.sizes[index])].upper)


def summary(chart: Chart) -> Rows:
    number, process = formats.rounded_to(chart.sigma), workings_of(chart).standard
    saved = "from the saved limits" if "limits" in workings_of(chart).given else None
    unit = f" {process.unit}" if process.unit else ""
    rows: Rows = [
        ("sigma", f"{number(chart.sigma)}{label(unit)} ({chart.method or saved or 'given'})")
    ]
    if chart.interval:
        rows.append((level(chart.level), f"{span(chart.interval, number)} ({_exactness(chart)})"))
    between = chart.sigma_between, chart.sigma_between_interval
    rows += between_rows(between, (chart.sigma_combined, chart.sigma_combined_interval), number)
    if chart.center is not None:
        given = saved or ("given" if "center" in workings_of(chart).given else None)
        rows.append(("center", measure(chart.center, chart.sigma) + f" ({given})" * bool(given)))
    rows += [("distribution", _distribution(chart)), *fitted_rows(chart.fitted)]
    if workings_of(chart).contradicted_zero:
        rows.append(
            ("fitted", f"the origin, since 0 can't be it: {workings_of(chart).contradicted_zero}")
        )
    width = f"{chart.sigmas:g}-sigma" if chart.sigmas else f"probability, alpha = {chart.alpha:g}"
    rows.append(("limits", width + ", allowing for the fit" * bool(chart.fitted and chart.alpha)))
    if chart.method or chart.baseline or chart.exclude:
        count = formats.plural(chart.baseline or len(chart.labels), noun(chart))
        used = f"the first {count}" if chart.baseline else f"all {count}"
        rows.append(("baseline", used + " but the excluded" * bool(chart.exclude)))
    if chart.exclude:
        rows.append(("excluded", ", ".join(map(label, chart.exclude))))
    if chart.rules:
        rows.append(
            ("run rules", f"{rules_words(chart.rules)} (they add to the false-alarm rates)")
        )
    return rows


def _distribution(chart: Chart) -> str:
    text = formats.family(chart.dist, chart.trim)
    if workings_of(chart).standard.kind.between:
        return f"{text} within subgroups; means and capability taken as normal"
    if chart.origin is None:
        return text
    if chart.fitted and chart.fitted.origin:
        return f"{text}, origin {formats.rounded_to(chart.sigma, 3)(chart.origin)} (fitted)"
    return f"{text}, origin {chart.origin:.10g}"


def limits(panels: Sequence[Panel]) -> Rows:
    rows: Rows = [("panel", "size", "LCL", "center", "UCL", "false alarms")]
    for panel in panels:
        sigma = sigma_behind(panel)
        for size, lines in panel.limits.items():
            lower, center, upper = (
                measure(x, sigma) for x in (lines.lower, lines.center, lines.upper)
            )
            lower = "none (rounding)" if size in unjudged(panel) else lower
            alarms = rate(lines.false_alarm_rate)
            rows.append((panel_name(panel.name), f"{size:,}", lower, center, upper, alarms))
    return rows


def signals(chart: Chart, found: Sequence[Signal]) -> Rows:
    panels = chart.panels
    rows: Rows = [(noun(chart), "panel", "rule", "point")]
    for signal in found:
        panel = panels[signal.panel]
        point, rule = float(panel.points[signal.position - 1]), rule_words(signal.rule)
        if signal.rule == BEYOND_LIMITS:
            rule = "above the upper limit" if _is_high(panel, signal) else "below the lower limit"
        where = label(signal.subgroup) + " (excluded)" * (signal.subgroup in chart.exclude)
        rows.append((where, panel_name(signal.panel), rule, measure(point, chart.sigma)))
    return rows


def capability(chart: Chart, found: Capability) -> Rows:
    rows: Rows = [("specification", _specification(chart))]
    for name in ("Cp", "Cpk", "Pp", "Ppk", "Cpm"):
        if (index := getattr(found, name.lower())) is not None:
            ends = getattr(found, f"{name.lower()}_interval", None)
            rows.append((name, f"{index:.3f}" + _bracketed(ends, "{:.3f}".format)))
    if (share := found.out_of_specification) is not None:
        ends = found.out_of_specification_interval
        rows.append(("expected outside", _share(share) + _bracketed(ends, _share)))
    judgement = workings_of(chart).judgement
    assert judgement is not None
    if observed := judgement.counts.get("baseline"):
        count, n = observed.outside, observed.of
        rows.append(
            ("observed outside", f"{count:,} of {n:,}" + f" ({_share(count / n)})" * bool(count))
        )
    if found.cpk is None:
        rows.append(("Cpk", spoken(Message("needs the process mean: give ", Choice(center=...)))))
    if found.cp_interval or found.cpk_interval or found.ppk_interval:
        assumed = (
            "normal" if workings_of(chart).standard.kind.between else formats.printable(chart.dist)
        )
        basis = (
            "allowing for the fit"
            if chart.fitted and not workings_of(chart).standard.kind.between
            else f"if the data is {assumed}"
        )
        rows.append(("in brackets", f"{level(chart.level)}s, {basis}"))
    overall = outputs(chart).get("overall")
    if overall and chart.fitted and overall.family.name.partition(":")[0] != chart.fitted.family:
        rows.append(
            ("Pp and Ppk use", f"{overall.family.name}, fitted to the values as one sample")
        )
    if "limits" in workings_of(chart).given:
        rows.append(("based on", "the saved process; only Pp and Ppk describe this data"))
    elif chart.baseline:
        rows.append(("based on", f"the baseline, not the {noun(chart)}s after it"))
    if is_alarm(chart):
        rows.append(("caution", "the chart signals, so this may not predict output"))
    return rows


def _specification(chart: Chart) -> str:
    judgement = workings_of(chart).judgement
    assert judgement is not None
    found = judgement.specification
    ends = (("at least", found.lsl), ("at most", found.usl), ("target", found.target))
    text = ", ".join(f"{name} {x:.10g}" for name, x in ends if x is not None)
    if not found.found:
        return text
    some = len(found.found) < sum(x is not None for _, x in ends)
    return f"{text} ({(' and '.join(found.found) + ' ') * some}from {label(found.source)})"


def _bracketed(ends: Interval | None, number: Callable[[float], str]) -> str:
    if ends is None or number(ends.low) == number(ends.high):
        return ""
    return f" ({span(ends, number)})"


def _share(share: float) -> str:
    if share >= 1e-3:
        return formats.percent(share, 3)
    return "under 0.001 ppm" if share < 1e-9 else f"{_count(share * 1e6)} ppm"


def run_length_heading(chart: Chart) -> str:
    spread = "standard deviation" if "sd" in chart.panels else "range"
    return (
        f"Average run length to a {spread} beyond its limits, once sigma is"
        f" {chart.change:g} times as large"
        + " (size 1: to an individual value)"
        * workings_of(chart).standard.kind.individuals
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


def level(chance: float) -> str:
    return f"{formats.percent(chance, 10)} interval"


def _exactness(chart: Chart) -> str:
    return exactness(
        chart.exact, workings_of(chart).standard.process.within.family.is_normal, chart.fitted
    )
