"""A gauge study in sentences and rows of text, which the terminal, plots and report share."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from grouprange.display.kit import formats
from grouprange.display.kit.findings import Finding, Tone
from grouprange.display.kit.formats import Rows, clear_of
from grouprange.display.kit.identity import Identity, source_rows
from grouprange.gauges.by_anova import POOL_ABOVE, interacts
from grouprange.gauges.result import GaugeStudy, Type1Study
from grouprange.gauges.type1 import CAPABLE_FROM
from grouprange.gauges.variation import SOURCES, Variation
from grouprange.gauges.verdict import ACCEPTABLE_BELOW, UNACCEPTABLE_ABOVE, grade_of
from grouprange.gauges.view import view_of
from grouprange.results import Interval
from grouprange.wording import Choice, Message, spoken

Study = GaugeStudy | Type1Study

SOURCE_NAMES = {source: source for source in SOURCES} | {"grr": "gauge R&R"}
METHOD_NAMES = {"range": "ranges", "anova": "ANOVA"}
_INITIALS = dict(zip(SOURCES, ("EV", "AV", "GRR", "PV", "TV"), strict=True))
_BASIS_NAMES = {"percent_study": "the study's variation", "percent_tolerance": "the tolerance"}
_TONES: dict[str, Tone] = {"acceptable": "good", "marginal": "caution", "unacceptable": "bad"}
_LEAST_P = 0.001
_TOO_COARSE = "the gauge is too coarse to show its own variation."
_BANDS = {
    "acceptable": f"under {ACCEPTABLE_BELOW}%",
    "marginal": f"between {ACCEPTABLE_BELOW}% and {UNACCEPTABLE_ABOVE}%",
    "unacceptable": f"over {UNACCEPTABLE_ABOVE}%",
}


def title(study: Study) -> str:
    return "Gauge R&R study" if isinstance(study, GaugeStudy) else "Type 1 gauge study"


def identity_of(study: Study) -> Identity:
    about = replace(view_of(study).about, characteristic=study.characteristic)
    return Identity(title(study), about, source_rows(study.reading, about.dates or ()))


def findings(study: Study) -> list[Finding]:
    if isinstance(study, GaugeStudy):
        grade, text = study.verdict.grade, _crossed_grounds(study)
    else:
        grade, text = study.grade, _type1_grounds(study)
    if grade not in _TONES:
        return [Finding("plain", "No verdict:", text)]
    return [Finding(_TONES[grade], f"{grade.capitalize()}:", text)]


def advice(study: Study) -> str:
    """What follows the verdict: the other figures that bear on it, and what to do next."""
    if isinstance(study, Type1Study):
        return _bias_advice(study)
    if study.verdict.grade == "unknown":
        return ""
    sentences = (_other_basis(study), _other_method(study), _larger_source(study), _more(study))
    return " ".join(filter(None, sentences))


def summary(study: Study) -> Rows:
    return identity_of(study).in_full + design(study)


def design(study: Study) -> Rows:
    view, rows = view_of(study), Rows()
    if isinstance(study, GaugeStudy):
        counts = {"part": len(study.parts), "operator": len(study.operators), "trial": study.trials}
        design = ", ".join(formats.plural(count, noun) for noun, count in counts.items())
        rows.append(("design", f"{design} ({formats.plural(study.n, 'reading')})"))
    else:
        master = view_of(study)
        rows += [("readings", f"{study.n:,}"), ("reference", f"{master.reference:.10g}")]
        rows.append(("mean", formats.rounded_to(study.sd, 3)(master.mean)))
    if view.offset:
        rows.append(("measured from", str(view.offset)))
    if view.tolerance.width:
        rows.append(("tolerance", _tolerance(study)))
    return rows


def _tolerance(study: Study) -> str:
    tolerance = view_of(study).tolerance
    if tolerance.limit:
        name, limit = tolerance.limit
        level = "mean" if isinstance(study, GaugeStudy) else "reference"
        return (
            f"{tolerance.width:.4g}, twice the distance from the {level} to the"
            f" {name.upper()} of {limit:.10g}"
        )
    if tolerance.from_file:
        limits = " and ".join(map(str.upper, tolerance.from_file))
        return f"{tolerance.width:.10g}, from the file's {limits}"
    return f"{tolerance.width:.10g}"


def figures(study: Study) -> Rows:
    """The main table: each figure with its interval. The first row is the header."""
    heading = formats.interval_name(study.level)
    shown: list[tuple[str, str, Callable[[float], str]]]
    found: Sequence[Variation | Type1Study]
    if isinstance(study, GaugeStudy):
        rows: Rows = [("", "ranges", heading, "ANOVA", heading)]
        found = study.methods["range"], (anova := study.methods["anova"])
        number = formats.rounded_to(anova.grr or anova.total, 3)
        names = SOURCE_NAMES.items()
        shown = [(key, f"{name} ({_INITIALS[key]})", number) for key, name in names] + [
            ("percent_study", "GRR, % of study", "{:.1f}".format),
            ("percent_tolerance", "GRR, % of tolerance", "{:.1f}".format),
            ("ndc", "distinct categories", "{:,.0f}".format),
        ]
    else:
        rows, found = [("", "estimate", heading)], [study]
        number = formats.rounded_to(study.sd, 3)
        shown = [("bias", "bias", number), ("sd", "standard deviation", number)]
        shown += [("cg", "Cg", _index), ("cgk", "Cgk", _index)]
    for key, name, form in shown:
        cells = [cell for each in found for cell in _with_interval(each, key, form)]
        if any(cells):
            rows.append((name, *cells))
    return rows


def percentages(study: GaugeStudy) -> dict[str, Rows]:
    """For each method, a table of each source's share of the study, variance and tolerance."""
    columns = {"percent_study": "% study", "percent_contribution": "% variance"}
    view = view_of(study)
    if view.tolerance.width:
        columns["percent_tolerance"] = "% tolerance"
    tables: dict[str, Rows] = {}
    for row in view.components:
        name = METHOD_NAMES[row["method"]]
        cells = (_INITIALS[row["source"]], *(f"{row[key]:.1f}" for key in columns))
        tables.setdefault(name, [(name, *columns.values())]).append(cells)
    return tables


def anova_table(study: GaugeStudy) -> Rows:
    rows: Rows = [("source", "df", "sum of squares", "mean square", "F", "p")]
    for name, row in study.methods["anova"].table.items():
        squares = (f"{number:.5g}" for number in (row.sum_of_squares, row.mean_square))
        test = ("", "") if row.p_value is None else (f"{row.f:.4g}", _p(row.p_value))
        rows.append((name, f"{row.df:,}", *squares, *test))
    return rows


def pooling(study: GaugeStudy) -> str:
    """What became of the interaction; empty if it can't be tested."""
    if (p := study.methods["anova"].interaction_p) is None:
        return ""
    if interacts(p):
        return f"The interaction (p {p_is(p)}) counts as part of reproducibility."
    return f"The interaction (p {p_is(p)}, above {POOL_ABOVE}) is pooled with repeatability."


def _crossed_grounds(study: GaugeStudy) -> str:
    judged, anova = study.verdict, study.methods["anova"]
    interval = anova.intervals[judged.basis]
    if judged.grade == "unknown" or interval is None:
        return _TOO_COARSE
    share = f"{_percent(getattr(anova, judged.basis))} of {_BASIS_NAMES[judged.basis]}"
    finding = (
        f"by ANOVA, measuring takes {share}, which is"
        f" {_BANDS[judged.grade]}. The {formats.percent(study.level, 10)} interval,"
        f" {_percent(interval.low)} to {_percent(interval.high)},"
    )
    if not judged.spans:
        return f"{finding} lies wholly {_BANDS[judged.grade]} too."
    lines = " and ".join(f"{line}%" for line in judged.spans)
    lines += " lines" if len(judged.spans) > 1 else " line"
    others = " or ".join(g for g in _grades_within(interval) if g != judged.grade)
    return f"{finding} spans AIAG's {lines}, so the gauge may really be {others}."


def _grades_within(interval: Interval) -> list[str]:
    grades = list(_BANDS)
    return grades[grades.index(grade_of(interval.low)) : grades.index(grade_of(interval.high)) + 1]


def _other_basis(study: GaugeStudy) -> str:
    share = study.methods["anova"].percent_study
    if (grade := grade_of(share)) == study.verdict.grade:
        return ""
    return (
        f"Against the study's variation, which matters for process control, it is {grade}"
        f" ({_percent(share)})."
    )


def _other_method(study: GaugeStudy) -> str:
    percent = getattr(study.methods["range"], study.verdict.basis)
    if (grade := grade_of(percent)) == study.verdict.grade:
        return ""
    return f"Ranges alone would call it {grade} ({_percent(percent)}); ANOVA uses more of the data."


def _larger_source(study: GaugeStudy) -> str:
    anova = study.methods["anova"]
    if study.verdict.grade == "acceptable" or anova.reproducibility is None:
        return ""
    if len(study.operators) > len(study.parts) and (anova.operator or 0) > anova.part:
        return (
            "The operators outnumber the parts, and differ more than they do: check that the two"
            " aren't swapped."
        )
    if anova.reproducibility > anova.repeatability:
        return "Reproducibility is the larger source: look at how the operators' methods differ."
    return "Repeatability is the larger source: look at the gauge, and how it holds the part."


def _more(study: GaugeStudy) -> str:
    more, expected = study.verdict.more, study.verdict.expected_interval
    if not study.verdict.spans or more is None or expected is None:
        return ""
    count = study.trials if more == "trials" else len(getattr(study, more))
    return (
        f"More {more} would narrow the interval most: with {2 * count:,} in place of {count:,},"
        f" expect about {expected.low:.0f}% to {expected.high:.0f}%."
    )


def _type1_grounds(study: Type1Study) -> str:
    if not study.sd:
        return _TOO_COARSE
    if study.cg is None or study.cgk is None or (interval := study.intervals["cgk"]) is None:
        return spoken(Message("Cg and Cgk need ", Choice(tolerance=...), "."))
    side = "both reach" if study.grade == "acceptable" else "both should reach"
    finding = (
        f"Cg is {_index(study.cg)} and Cgk is {_index(study.cgk)}, and"
        f" {side} {CAPABLE_FROM}. Cgk's {formats.percent(study.level, 10)} interval,"
        f" {_index(interval.low)} to {_index(interval.high)},"
    )
    if interval.low < CAPABLE_FROM < interval.high:
        return f"{finding} spans that line, so it would take more readings to be sure."
    return f"{finding} lies wholly {'above' if interval.low >= CAPABLE_FROM else 'below'} it."


def _bias_advice(study: Type1Study) -> str:
    if study.bias_p is None:
        return ""
    if study.bias_p >= 1 - study.level:
        return f"The bias is no more than chance would give (p {p_is(study.bias_p)})."
    size = formats.rounded_to(study.sd, 3)(abs(study.bias))
    return (
        f"The gauge reads {'high' if study.bias > 0 else 'low'} by {size}, which is more than"
        f" chance would give (p {p_is(study.bias_p)}). Calibrating it would remove that."
    )


def _with_interval(
    found: Variation | Type1Study, key: str, form: Callable[[float], str]
) -> tuple[str, str]:
    figure, interval = getattr(found, key), found.intervals[key]
    return "" if figure is None else form(figure), " to ".join(map(form, interval or ()))


def _percent(figure: float) -> str:
    return clear_of(figure, 1, ACCEPTABLE_BELOW, UNACCEPTABLE_ABOVE) + "%"


def _index(figure: float) -> str:
    return clear_of(figure, 2, CAPABLE_FROM)


def _p(p: float) -> str:
    return f"< {_LEAST_P}" if p < _LEAST_P else f"{p:.3f}"


def p_is(p: float) -> str:
    return _p(p) if p < _LEAST_P else f"= {_p(p)}"
