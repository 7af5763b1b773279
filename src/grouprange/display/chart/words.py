"""A chart in sentences and rows of text, which the terminal, the plots and the report share."""

import math
from collections.abc import Callable, Sequence

from grouprange.charts.judging import Judgement
from grouprange.charts.panels import Panel, Signal
from grouprange.charts.result import Chart
from grouprange.charts.rules import BEYOND_LIMITS, rule_words, rules_words
from grouprange.charts.view import outputs, sigma_behind, unjudged, workings_of
from grouprange.display.kit import formats
from grouprange.display.kit.fitted_words import between_rows, exactness, fitted_rows
from grouprange.display.kit.formats import Rows, bracketed, label, span
from grouprange.results import Interval
from grouprange.wording import Choice, Message, spoken

_LEAST_SHARE, _IN_PERCENT = 1e-9, 1e-3  # between them, a share is in parts per million
_COUNTED = {"baseline": "", "excluded": " in the excluded", "later": " after the baseline"}


def title(chart: Chart) -> str:
    return workings_of(chart).standard.kind.title


def noun(chart: Chart) -> str:
    return "observation" if workings_of(chart).standard.kind.individuals else "subgroup"


def panel_name(name: str) -> str:
    return "standard deviation" if name == "sd" else name.replace("_", " ")


def is_high(chart: Chart, signal: Signal) -> bool:
    panel, index = chart.panels[signal.panel], signal.position - 1
    return bool(panel.points[index] > panel.limits[int(panel.sizes[index])].upper)


def remarked(text: str, chart: Chart, index: int, width: int = 60) -> str:
    """With the remark on that point, if it has one."""
    if remark := workings_of(chart).remarks.get(index):
        return f'{text} ("{formats.opening(remark, width)}")'
    return text


def summary(chart: Chart) -> Rows:
    """The process's figures, and how they and the limits were found."""
    workings, number = workings_of(chart), formats.rounded_to(chart.sigma)
    sigma = formats.sentences(number(chart.sigma), label(workings.standard.unit or ""))
    rows: Rows = [("sigma", f"{sigma} ({_source(chart, 'sigma') or chart.method})")]
    if chart.interval:
        ends = f"{span(chart.interval, number)} ({_exactness(chart)})"
        rows.append((formats.interval_name(chart.level), ends))
    between = chart.sigma_between, chart.sigma_between_interval
    rows += between_rows(between, (chart.sigma_combined, chart.sigma_combined_interval), number)
    if chart.sigma_overall and not chart.capability:
        overall = bracketed(chart.sigma_overall, chart.sigma_overall_interval, number)
        rows.append(("sigma overall", overall))
    if chart.center is not None:
        center, source = measure(chart.center, chart.sigma), _source(chart, "center")
        rows.append(("center", f"{center} ({source})" if source else center))
    return rows + _settings(chart)


def method(chart: Chart) -> Rows:
    """How the figures were computed, without them."""
    rows: Rows = [("estimate of sigma", f"{chart.method} (its interval: {_exactness(chart)})")]
    if source := _source(chart, "sigma"):
        rows = [("sigma", source)]
    if "center" in workings_of(chart).given:
        rows.append(("center", "given"))
    rows += [row for row in _settings(chart) if row[0] not in ("how sure", "excluded")]
    return rows + _basis(chart)


def _source(chart: Chart, name: str) -> str:
    """Of sigma or the center, if it wasn't estimated."""
    given = workings_of(chart).given
    if "limits" in given:
        return "from the saved limits"
    return "given" if name in given or (name == "sigma" and not chart.method) else ""


def _settings(chart: Chart) -> Rows:
    rows: Rows = [("distribution", _distribution(chart)), *fitted_rows(chart.fitted)]
    if why := workings_of(chart).contradicted_zero:
        rows.append(("fitted", f"the origin, since 0 can't be it: {why}"))
    width = f"{chart.sigmas:g}-sigma" if chart.sigmas else f"probability, alpha = {chart.alpha:g}"
    if chart.fitted and chart.alpha:
        width += ", allowing for the fit"
    if chart.wander:
        width += ", holding the level's routine wander"
    rows.append(("limits", width))
    if chart.method or chart.baseline or chart.exclude:
        count = formats.plural(chart.baseline or len(chart.labels), noun(chart))
        used = f"the first {count}" if chart.baseline else f"all {count}"
        rows.append(("baseline", f"{used} but the excluded" if chart.exclude else used))
    if chart.exclude:
        places = {name: index for index, name in enumerate(chart.labels)}
        names = (remarked(label(name), chart, places[name]) for name in chart.exclude)
        rows.append(("excluded", ", ".join(names)))
    if chart.rules:
        rules = rules_words(chart.rules)
        rows.append(("run rules", f"{rules} (they add to the false-alarm rates)"))
    return rows


def _distribution(chart: Chart) -> str:
    text = formats.family(chart.dist, chart.trim)
    if workings_of(chart).standard.kind.between:
        return f"{text} within subgroups; means and capability taken as normal"
    if chart.origin is None:
        return text
    origin = f"{chart.origin:.10g}"
    if chart.fitted and chart.fitted.origin:
        origin = f"{formats.rounded_to(chart.sigma, 3)(chart.origin)} (fitted)"
    if chart.center is not None and chart.origin > chart.center:
        origin += ", the greatest possible value"
    if chart.fitted and chart.fitted.origin and (chart.wander or chart.movement):
        origin += " at the average level"  # it moves with the level, so a limit may lie past it
    return f"{text}, origin {origin}"


def limits(panels: Sequence[Panel]) -> Rows:
    rows: Rows = [("panel", "size", "LCL", "center", "UCL", "false alarms")]
    for panel in panels:
        sigma, too_fine = sigma_behind(panel), unjudged(panel)
        for size, lines in panel.limits.items():
            cells = {
                line: measure(getattr(lines, line), sigma) for line in ("lower", "center", "upper")
            }
            if size in too_fine:
                cells[too_fine[size]] = "none (rounding)"
            alarms = rate(lines.false_alarm_rate)
            rows.append((panel_name(panel.name), f"{size:,}", *cells.values(), alarms))
    return rows


def signals(chart: Chart, found: Sequence[Signal]) -> Rows:
    panels, excluded = chart.panels, set(chart.exclude)
    rows: Rows = [(noun(chart), "panel", "rule", "point")]
    for signal in found:
        index, where = signal.position - 1, label(signal.subgroup)
        if signal.subgroup in excluded:
            where += " (excluded)"
        rule = remarked(broken(chart, signal), chart, index, 40)
        point = measure(float(panels[signal.panel].points[index]), chart.sigma)
        rows.append((where, panel_name(signal.panel), rule, point))
    return rows


def broken(chart: Chart, signal: Signal) -> str:
    if signal.rule != BEYOND_LIMITS:
        return rule_words(signal.rule)
    return "above the upper limit" if is_high(chart, signal) else "below the lower limit"


def within_and_overall(chart: Chart) -> Rows:
    """Under a header, the process as sigma sees it beside all of the baseline's values."""
    workings, number = workings_of(chart), formats.rounded_to(chart.sigma)
    within = "within subgroups"
    if workings.standard.kind.individuals:
        within = "within (short term)"
    sigma, ends = chart.sigma, chart.interval
    if chart.sigma_combined:
        within, sigma, ends = "combined", chart.sigma_combined, chart.sigma_combined_interval
    if "limits" in workings.given:
        within = "the saved process"

    def cell(figure: float | None, ends: Interval | None, form: Callable[[float], str]) -> str:
        return "" if figure is None else bracketed(figure, ends, form)

    def level(x: float | None) -> str:
        return "" if x is None else measure(x, chart.sigma)

    overall = cell(chart.sigma_overall, chart.sigma_overall_interval, number)
    rows: Rows = [
        ("mean", level(chart.center), level(workings.summary.mean if workings.summary else None)),
        ("sigma", cell(sigma, ends, number), overall),
    ]
    if found := chart.capability:
        index = "{:.3f}".format
        for name, *keys in (("Cp, Pp", "cp", "pp"), ("Cpk, Ppk", "cpk", "ppk")):
            cells = (cell(getattr(found, k), getattr(found, f"{k}_interval"), index) for k in keys)
            rows.append((name, *cells))
        rows.append(("Cpm", cell(found.cpm, None, index), ""))
        stable = _expected(found.out_of_specification, found.out_of_specification_interval)
        whole = _expected(found.overall_outside, found.overall_outside_interval)
        rows.append(("expected outside", stable, whole))
    rows = [("", within, "overall"), *(row for row in rows if any(row[1:]))]
    return rows if overall else [(row[0].partition(", ")[0], row[1]) for row in rows]


def figures_in_brief(chart: Chart) -> Rows:
    """The same as named facts, to be run into a line."""
    rows = Rows()
    for name, within, *overall in within_and_overall(chart)[1:]:
        first, _, second = name.partition(", ")
        rows.append((first, within))
        if overall and (second or overall[0] != within):
            rows.append((second or f"{first} overall", overall[0]))
    return [row for row in rows if row[1]] + observed(chart)


def observed(chart: Chart) -> Rows:
    """The parts outside the specification, and whatever sets them against the figures."""
    if (judgement := workings_of(chart).judgement) is None:
        return []
    counts = []
    for name, count in judgement.counts.items():
        share = f" ({_share(count.outside / count.of)})" if count.outside else ""
        counts.append(f"{count.outside:,} of {count.of:,}{share}{_COUNTED[name]}")
    rows: Rows = [("observed outside", "; ".join(counts))] if counts else []
    if judgement.capability.cpk is None:
        rows.append(("Cpk", spoken(Message("needs the process mean: give ", Choice(center=...)))))
    if text := contradiction(judgement):
        rows.append(("caution", text))
    return rows


def count_outside(chart: Chart) -> str:
    """Of all the values, excluded and later ones too; empty if they can't be counted."""
    judgement = workings_of(chart).judgement
    if judgement is None or not judgement.counts:
        return ""
    return f"{sum(count.outside for count in judgement.counts.values()):,}"


def contradiction(judgement: Judgement) -> str:
    share = judgement.capability.overall_outside
    if not judgement.contradicted or share is None:
        return ""
    count = judgement.counts["baseline"]
    return (
        f"Ppk's model expects {formats.about(share * count.of)} outside, not {count.outside:,}:"
        " believe the count."
    )


def capability(chart: Chart) -> Rows:
    """The named facts that go with `within_and_overall`."""
    if chart.capability is None:
        return []
    rows = [*observed(chart), ("specification", specification(chart)), *_basis(chart)]
    if not chart.verdict.stable:
        rows.append(("caution", "the process isn't stable, so this may not predict output"))
    return rows


def _basis(chart: Chart) -> Rows:
    workings, rows = workings_of(chart), Rows()
    if (found := chart.capability) is None:
        return rows
    if found.cp_interval or found.cpk_interval or found.ppk_interval:
        basis = f"if the data is {formats.printable(chart.dist)}"
        if workings.standard.kind.between:
            basis = "if the data is normal"
        elif chart.fitted:
            basis = "allowing for the fit"
        if workings.overall and workings.overall.moves:
            basis += "; the overall ones allow for the level's movement"
        rows.append(("in brackets", f"{formats.interval_name(chart.level)}s, {basis}"))
    overall = outputs(chart).get("overall")
    if overall and chart.fitted and overall.family.name.partition(":")[0] != chart.fitted.family:
        family = overall.family.name
        rows.append(("Pp and Ppk use", f"{family}, fitted to the values as one sample"))
    if "limits" in workings.given:
        rows.append(("based on", "the saved process; only Pp and Ppk describe this data"))
    elif chart.baseline:
        rows.append(("based on", f"the baseline, not the {noun(chart)}s after it"))
    return rows


def specification(chart: Chart) -> str:
    if (judgement := workings_of(chart).judgement) is None:
        return ""
    spec = judgement.specification
    ends = (("at least", spec.lsl), ("at most", spec.usl), ("target", spec.target))
    given = [f"{name} {x:.10g}" for name, x in ends if x is not None]
    if not spec.found:
        return ", ".join(given)
    which = " and ".join(spec.found) if len(spec.found) < len(given) else ""
    return f"{', '.join(given)} ({formats.sentences(which, 'from', label(spec.source))})"


def limits_in_brief(lsl: float | None, usl: float | None) -> str:
    """A specification, such as "24.95 to 25.05"; empty if there is none."""
    if lsl is None:
        return "" if usl is None else f"at most {usl:.10g}"
    return f"at least {lsl:.10g}" if usl is None else f"{lsl:.10g} to {usl:.10g}"


def _expected(share: float | None, ends: Interval | None) -> str:
    if share is None:
        return ""
    if ends is None or ends.high < _LEAST_SHARE:
        return _share(share)
    if ends.low < _LEAST_SHARE:
        return f"{_share(share)} (up to {_share(ends.high)})"
    if ends.high < _IN_PERCENT:
        return f"{_share(share)} ({span(ends, lambda x: formats.about(x * 1e6))})"
    return bracketed(share, ends, _share)


def _share(share: float) -> str:
    if share >= _IN_PERCENT:
        return formats.percent(share, 3)
    return "under 0.001 ppm" if share < _LEAST_SHARE else f"{formats.about(share * 1e6)} ppm"


def run_length_heading(chart: Chart) -> str:
    spread = "standard deviation" if "sd" in chart.panels else "range"
    heading = (
        f"Average run length to a {spread} beyond its limits, once sigma is"
        f" {chart.change:g} times as large"
    )
    if workings_of(chart).standard.kind.individuals:
        heading += " (size 1: to an individual value)"
    return heading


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
    return f"{formats.percent(chance, 3)} (1 in {formats.about(1 / chance)})"


def _length(x: float) -> str:
    return "over 1e12" if math.isinf(x) else f"{x:,.1f}"


def _exactness(chart: Chart) -> str:
    return exactness(chart.exact, is_normal(chart), chart.fitted)


def is_normal(chart: Chart) -> bool:
    return workings_of(chart).standard.process.within.family.is_normal
