"""`gauge`: a file, a frame or an array of readings, to a gauge study."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any, TypedDict, Unpack, overload

import numpy as np

from grouprange.data.arrays import as_numbers, is_plain
from grouprange.data.crossed import Crossed
from grouprange.data.crossed_checks import check_design
from grouprange.data.dataset import Context
from grouprange.data.samples import EXACT_INTEGERS
from grouprange.errors import InputError, real_number
from grouprange.estimation.rounding import measured
from grouprange.gauges import limits, notes
from grouprange.gauges.by_anova import Design, by_anova
from grouprange.gauges.by_ranges import by_ranges
from grouprange.gauges.result import GaugeStudy, Type1Study
from grouprange.gauges.tolerance import Asked
from grouprange.gauges.type1 import type1
from grouprange.gauges.verdict import judged
from grouprange.reading.options import Name
from grouprange.theory.inference import checked_level
from grouprange.wording import Choice
from grouprange.writing import located

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

    from grouprange.reading.api import Source

_LEAST_LEVEL = 0.5  # below it, a mean square on few degrees of freedom is outside its own interval


class _Options(TypedDict, total=False):
    part: Name | None
    operator: Name | None
    value: Name | None
    wide: Sequence[Name] | None
    transpose: bool
    by: Name | None
    only: str | None
    tolerance: float | None
    lsl: float | None
    usl: float | None
    level: float
    title: str | None
    details: Mapping[str, object] | None
    sheet: Name | None
    cells: str | None
    separator: str | None
    decimal: str | None
    encoding: str | None


@overload
def gauge(
    data: "Source | ArrayLike", *, reference: None = None, **options: Unpack[_Options]
) -> GaugeStudy: ...
@overload
def gauge(
    data: "Source | ArrayLike", *, reference: float, **options: Unpack[_Options]
) -> Type1Study: ...
def gauge(
    data: "Source | ArrayLike",
    *,
    part: Name | None = None,
    operator: Name | None = None,
    value: Name | None = None,
    wide: Sequence[Name] | None = None,
    transpose: bool = False,
    by: Name | None = None,
    only: str | None = None,
    tolerance: float | None = None,
    lsl: float | None = None,
    usl: float | None = None,
    reference: float | None = None,
    level: float = 0.95,
    title: str | None = None,
    details: Mapping[str, object] | None = None,
    sheet: Name | None = None,
    cells: str | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> GaugeStudy | Type1Study:
    """Analyse a gauge study by ranges and by ANOVA, with intervals.

    Parameters
    ----------
    data : path, binary file, data frame or array
        A table with a row for each reading, a column for each trial, operators over trials in two
        header rows, or AIAG's form. Or a part × operator × trial array (part × trial for one
        operator; flat for a type 1 study), with NaN for a missing reading.
    part, operator, value : str or int, optional
        The table's columns, by name or by position from 1, where its design doesn't tell.
    wide : sequence of str or int, optional
        The columns of readings, where a row holds several.
    transpose : bool, default False
        Each column of readings is a part, as on AIAG's form.
    by : str or int, optional
        A column of characteristics or gauges, where the table holds several studies.
    only : str, optional
        The label in that column whose rows are studied.
    tolerance : float, optional
        The width of the specification. With it, the verdict is on `percent_tolerance`.
    lsl, usl : float, optional
        The specification's limits, in place of `tolerance`. By default, the table's own. One
        alone is a one-sided specification.
    reference : float, optional
        The true value of the one part that was measured. It makes this a type 1 study.
    level : float, default 0.95
        The confidence level of every interval.
    title : str, optional
        The report's title.
    details : dict, optional
        Names and texts for the report, such as {"Gauge": "Micrometer 4"}.
    sheet, cells, separator, decimal, encoding : str, optional
        Where the table is, and the file's format, as for `read`. By default they are detected.

    Returns
    -------
    GaugeStudy or Type1Study
        The second if there is a `reference`.

    Raises
    ------
    InputError
        If the table can't be read, or the study is nested, has an empty cell or has no repeats.

    Examples
    --------
    >>> import grouprange as gr
    >>> readings = [
    ...     [[10.1, 10.2], [10.3, 10.2]],  # the first part: two trials by each of two operators
    ...     [[12.4, 12.2], [12.5, 12.6]],
    ...     [[8.9, 9.0], [9.0, 9.2]],
    ... ]
    >>> study = gr.gauge(readings, tolerance=6)
    >>> round(study.methods["range"].grr, 3), round(study.methods["anova"].grr, 3)
    (0.16, 0.146)
    >>> study.verdict.grade
    'marginal'
    """
    asked, one_part = Asked.checked(tolerance, lsl, usl), reference is not None
    level = real_number("level", checked_level(level), _LEAST_LEVEL, 1)
    options: dict[str, Any] = {"part": part, "operator": operator, "value": value, "wide": wide}
    options |= {"transpose": transpose, "by": by, "only": None if only is None else str(only)}
    options |= {"sheet": sheet, "cells": cells}
    options |= {"separator": separator, "decimal": decimal, "encoding": encoding}
    if _is_table(data):
        from grouprange.reading.gauge.options import GaugeOptions
        from grouprange.reading.gauge.study import read_study  # with Polars

        study = read_study(data, GaugeOptions(**options, one_part=one_part))
    else:
        study = _from_array(data, options, one_part)
    check_design(study, one_part)
    about = study.context.about.given(title, details)
    shared = {
        "reading": study.reading,
        "characteristic": about.characteristic,
        "_about": about,
        "_data": study,
        "_inputs": (located(data),) if isinstance(data, str | os.PathLike) else (),
    }
    if reference is None:
        return _crossed(study, asked, level, shared)
    return _type1(study, reference, asked, level, shared)


def _crossed(study: Crossed, asked: Asked, level: float, shared: dict[str, Any]) -> GaugeStudy:
    tolerance = asked.settled(study.context, float(study.means.mean()))
    width = tolerance.width
    ranges, anova = by_ranges(study, width, level), by_anova(study, width, level)
    doubts = notes.crossed_notes(
        study, ranges, anova, limits.range_chart(study, ranges.repeatability)
    )
    return GaugeStudy(
        methods={"range": ranges, "anova": anova},
        verdict=judged(anova, Design.of(study), width, level),
        parts=study.parts,
        operators=study.operators,
        trials=notes.usual_trials(study),
        n=int(study.counts.sum()),
        tolerance=tolerance.between_limits,
        level=level,
        notes=(*study.notes, *tolerance.notes, *doubts),
        _tolerance=tolerance,
        **shared,
    )


def _type1(
    study: Crossed, reference: float, asked: Asked, level: float, shared: dict[str, Any]
) -> Type1Study:
    offset = study.context.offset
    true_value = measured("reference", reference, offset)
    tolerance = asked.settled(study.context, true_value)
    figures = type1(study.present, true_value, tolerance.width, level)
    return Type1Study(
        **vars(replace(figures, mean=offset + figures.mean)),
        reference=offset + true_value,
        tolerance=tolerance.between_limits,
        level=level,
        notes=(*study.notes, *tolerance.notes, *notes.type1_notes(study, figures.sd)),
        _reference=true_value,
        _tolerance=tolerance,
        **shared,
    )


def _is_table(data: object) -> bool:
    if is_plain(data):
        return False
    from grouprange.reading.formats.sources import is_file

    return is_file(data) or hasattr(type(data), "columns")


def _from_array(data: object, table_options: dict[str, Any], one_part: bool) -> Crossed:
    for name, given in table_options.items():
        if given is not None and given is not False:
            raise InputError("an array has no columns or format; drop ", Choice(**{name: None}))
    numbers, offset = as_numbers(data, "the study"), 0
    if numbers.dtype.kind in "iu" and numbers.size:
        least, most = int(numbers.min()), int(numbers.max())
        if max(most, -least) > EXACT_INTEGERS > most - least:
            numbers, offset = numbers - numbers.min(), least
    values = np.array(numbers, dtype=np.float64)
    if not 1 <= values.ndim <= 3:
        raise InputError(
            f"the array has {values.ndim} dimensions; give part × operator × trial, or part × trial"
            " for one operator"
        )
    if values.ndim == 1 or (one_part and values.size in values.shape):
        values = values.reshape(1, 1, -1)
    elif values.ndim == 2:
        values = values[:, None, :]
    return replace(Crossed.numbered(values), context=Context(offset=offset))
