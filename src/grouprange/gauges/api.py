"""`gauge`: a file, a frame or an array of readings, to a gauge study."""

import os
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypedDict, Unpack, overload

import numpy as np

from grouprange.data.arrays import as_numbers, is_plain
from grouprange.data.crossed import Crossed
from grouprange.errors import InputError, real_number
from grouprange.gauges import design, limits, notes
from grouprange.gauges.by_anova import Design, by_anova
from grouprange.gauges.by_ranges import by_ranges
from grouprange.gauges.result import GaugeStudy, Type1Study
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
    tolerance: float | None
    lsl: float | None
    usl: float | None
    level: float
    sheet: Name | None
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
    tolerance: float | None = None,
    lsl: float | None = None,
    usl: float | None = None,
    reference: float | None = None,
    level: float = 0.95,
    sheet: Name | None = None,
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
        The table's columns, by name or by position from 1, where its headings don't tell.
    tolerance : float, optional
        The width of the specification. With it, the verdict is on `percent_tolerance`.
    lsl, usl : float, optional
        The specification's two limits, in place of `tolerance`. By default, the table's own.
    reference : float, optional
        The true value of the one part that was measured. It makes this a type 1 study.
    level : float, default 0.95
        The confidence level of every interval.
    sheet, separator, decimal, encoding : str, optional
        The file's format, as for `read`. By default it is detected.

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
    tolerance = _tolerance(tolerance, lsl, usl)
    level = real_number("level", checked_level(level), _LEAST_LEVEL, 1)
    reference = None if reference is None else real_number("reference", reference)
    options: dict[str, Any] = {"part": part, "operator": operator, "value": value}
    options |= {"sheet": sheet, "separator": separator, "decimal": decimal, "encoding": encoding}
    if _is_table(data):
        from grouprange.reading.gauge_study import read_study  # with Polars
        from grouprange.reading.layouts.gauge import GaugeOptions

        options |= {"one_part": reference is not None, "wants_tolerance": tolerance is None}
        study = read_study(data, GaugeOptions(**options))
        tolerance = tolerance or study.tolerance
    else:
        study = _from_array(data, options, one_part=reference is not None)
    inputs = (located(data),) if isinstance(data, str | os.PathLike) else ()
    design.check_values(study.values)
    if reference is None:
        return _crossed(study, tolerance, level, inputs)
    return _type1(study, reference, tolerance, level, inputs)


def _crossed(
    study: Crossed, tolerance: float | None, level: float, inputs: tuple[Path, ...]
) -> GaugeStudy:
    design.check_crossed(study)
    ranges, anova = by_ranges(study, tolerance, level), by_anova(study, tolerance, level)
    range_chart = limits.range_chart(study, ranges.repeatability)
    return GaugeStudy(
        methods={"range": ranges, "anova": anova},
        verdict=judged(anova, Design.of(study), tolerance, level),
        parts=study.parts,
        operators=study.operators,
        trials=notes.usual_trials(study),
        n=int(study.counts.sum()),
        tolerance=tolerance,
        level=level,
        notes=(*study.notes, *notes.crossed_notes(study, ranges, anova, range_chart)),
        reading=study.reading,
        _data=study,
        _range_chart=range_chart,
        _mean_chart=limits.mean_chart(study, ranges.repeatability),
        _inputs=inputs,
        _tolerance_from_file=study.tolerance is not None,
    )


def _type1(
    study: Crossed,
    reference: float,
    tolerance: float | None,
    level: float,
    inputs: tuple[Path, ...],
) -> Type1Study:
    design.check_one_part(study)
    values = study.values[~np.isnan(study.values)]
    figures = type1(values, reference, tolerance, level)
    return Type1Study(
        **vars(figures),
        reference=reference,
        tolerance=tolerance,
        level=level,
        notes=(*study.notes, *notes.type1_notes(study, values, figures.sd)),
        reading=study.reading,
        _values=values,
        _inputs=inputs,
        _tolerance_from_file=study.tolerance is not None,
    )


def _is_table(data: object) -> bool:
    if is_plain(data):
        return False
    from grouprange.reading.formats.sources import is_file

    return is_file(data) or hasattr(type(data), "columns")


def _from_array(data: object, table_options: dict[str, Any], one_part: bool) -> Crossed:
    for name, given in table_options.items():
        if given is not None:
            raise InputError("an array has no columns or format; drop ", Choice(**{name: None}))
    values = np.array(as_numbers(data, "the study"), dtype=np.float64)
    if not 1 <= values.ndim <= 3:
        raise InputError(
            f"the array has {values.ndim} dimensions; give part × operator × trial, or part × trial"
            " for one operator"
        )
    if values.ndim == 1 or (one_part and values.size in values.shape):
        return Crossed.numbered(values.reshape(1, 1, -1))
    return Crossed.numbered(values[:, None, :] if values.ndim == 2 else values)


def _tolerance(tolerance: float | None, lsl: float | None, usl: float | None) -> float | None:
    if lsl is None and usl is None:
        return None if tolerance is None else real_number("tolerance", tolerance, above=0)
    width, lower, upper = Choice(tolerance=...), Choice(lsl=...), Choice(usl=...)
    if tolerance is not None:
        raise InputError("give ", width, ", or ", lower, " and ", upper, ", but not both")
    if lsl is None or usl is None:
        raise InputError(
            *("a tolerance has two limits; give both ", lower, " and ", upper),
            ". For a one-sided specification give neither, and go by the study's variation",
        )
    if real_number("lsl", lsl) >= real_number("usl", usl):
        raise InputError(f"the lower limit {lsl:g} isn't below the upper one, {usl:g}; swap them")
    return real_number("tolerance", usl - lsl)
