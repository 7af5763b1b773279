"""What a chart, or a set of stages, is about."""

from grouprange.charts.result import Chart
from grouprange.charts.stages import Stages
from grouprange.charts.view import about_of, every_stage, workings_of
from grouprange.display.chart import stage_words, verdict, words
from grouprange.display.kit.findings import Finding
from grouprange.display.kit.formats import Rows, label, sentences
from grouprange.display.kit.identity import Identity, period, source_rows


def latest(result: Chart | Stages) -> Chart:
    """The chart, or the last stage that has limits."""
    return result if isinstance(result, Chart) else list(result.results.values())[-1]


def findings(result: Chart | Stages) -> list[Finding]:
    return verdict.findings(result) if isinstance(result, Chart) else stage_words.findings(result)


def identity_of(result: Chart | Stages) -> Identity:
    chart = latest(result)
    dates = [date for stage in every_stage(result).values() for date in about_of(stage).dates or ()]
    rows = source_rows(result.reading, dates)
    if specification := words.specification(chart):
        rows.append(("Specification", specification))
    kind = words.title(result) if isinstance(result, Chart) else stage_words.title(result)
    return Identity(kind, about_of(chart), rows + provenance(chart))


def provenance(chart: Chart) -> Rows:
    """Where saved limits came from, as far as their file tells."""
    workings = workings_of(chart)
    if "limits" not in workings.given:
        return []
    saved = workings.standard.provenance
    parts = {
        "for": label(saved.characteristic or "", 40),
        "from": label(saved.source or "", 40),
        "dated": period([saved.first_date, saved.last_date]),
        "specified as": words.limits_in_brief(saved.lsl, saved.usl),
    }
    told = ", ".join(sentences(word, text) for word, text in parts.items() if text)
    return [("Saved limits", told or "of unknown source")]
