"""A gauge study as one HTML page."""

from functools import partial

from grouprange.display.gauge import words
from grouprange.display.gauge.pictures import study_figure
from grouprange.display.kit import figures
from grouprange.display.kit.pages import page
from grouprange.gauges.result import GaugeStudy


def report_html(study: words.Study) -> str:
    crossed = study if isinstance(study, GaugeStudy) else None
    return page(
        "gauge/report.html",
        study.reading,
        title=words.title(study),
        verdict=words.verdict(study),
        alarm=words.is_alarm(study),
        advice=words.advice(study),
        summary=words.summary(study),
        figures=words.figures(study),
        percentages=crossed and words.percentages(crossed),
        anova=crossed and words.anova_table(crossed),
        pooling=crossed and words.pooling(crossed),
        plots=figures.wide_and_narrow(partial(study_figure, study)),
        notes=study.notes,
    )
