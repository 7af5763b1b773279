"""A gauge study as one HTML page."""

from functools import partial

from grouprange.display.gauge import errors, words
from grouprange.display.gauge.pictures import study_figure
from grouprange.display.kit import reader
from grouprange.display.kit.figures import WIDE, picture_url
from grouprange.display.kit.pages import page
from grouprange.gauges.result import GaugeStudy
from grouprange.gauges.view import repeats_of

_ROW = 1.75  # inches of a row of plots, so that three leave room for the figures


def report_html(study: words.Study) -> str:
    crossed = study if isinstance(study, GaugeStudy) else None
    repeats, _ = repeats_of(study)
    vary = repeats.min() < repeats.max()
    return page(
        "gauge/report.html",
        study.reading,
        identity=words.identity_of(study),
        findings=words.findings(study),
        notes=reader.messages(study.notes),
        advice=words.advice(study),
        design=words.design(study),
        figures=words.figures(study),
        percentages=crossed and words.percentages(crossed),
        anova=crossed and words.anova_table(crossed),
        pooling=crossed and words.pooling(crossed),
        plots=picture_url(partial(study_figure, study, WIDE, _ROW)),
        errors=picture_url(partial(errors.errors_figure, study)) if vary else None,
    )
