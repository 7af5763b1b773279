"""`screen`: a chart of each characteristic in a table."""

import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any, Unpack

from grouprange.capability.verdict import worst_of
from grouprange.charts.api import chart_one
from grouprange.charts.options import SharedOptions
from grouprange.charts.result import Chart
from grouprange.charts.settings import Settings, settings_of
from grouprange.data.dataset import UNUSED, Dataset, Reading
from grouprange.errors import InputError, first_few
from grouprange.reading.api import _Keywords as ReadOptions
from grouprange.reading.characteristics.each import (
    Characteristic,
    Characteristics,
    read_characteristics,
)
from grouprange.reading.options import OPTION_NAMES, Name, Options, option_named
from grouprange.reading.specifications.apart import Specs
from grouprange.results import Note
from grouprange.screening.result import Screening
from grouprange.screening.standing import Standing
from grouprange.wording import Choice
from grouprange.writing import located

if TYPE_CHECKING:
    from grouprange.reading.api import Source

MOST_CHARACTERISTICS = 10_000
_OF_PLAIN_DATA = ("value", "group", "size")  # the options of `read` that `chart` has too


class _Options(ReadOptions, SharedOptions, total=False):
    by: Name | Sequence[Name] | None


def screen(
    data: "Source | Mapping[str, Any]",
    *,
    progress: Callable[[int, int], None] | None = None,
    **options: Unpack[_Options],
) -> Screening:
    """Chart every characteristic in a table, and rank them worst first.

    Parameters
    ----------
    data : path, binary file, data frame or mapping
        A table with a column for each characteristic, or with all of them stacked under a column
        of labels. Or a mapping from each one's name to whatever `chart` takes.
    progress : callable, optional
        Called after each chart, with the number done and the total.
    by : str, int or a sequence of them, optional
        The column that names the characteristics, where it isn't evident. Several are crossed.
    specs : path or data frame, optional
        A table of characteristic, lsl, usl and target, in place of the limits in `data` itself.
    lsl, usl, target : float, optional
        One specification for every characteristic. By default, each has what the file gives.
    required : float, default 1.33
        The least Cpk and Ppk that the verdict calls capable.
    value : str or int, optional
        The column of measurements, where the characteristics are stacked.
    group : str, int or a sequence of them, optional
        The columns of subgroup labels. `()` says that there are none.
    size : int, optional
        Cut each characteristic's values into runs of this many; 1 means individuals.
    shuffle : int, optional
        A seed, to put ungrouped values in a random order first.
    wide : sequence of str or int, optional
        The columns of measurements, where a row is a subgroup.
    times : str or int, optional
        A column of event times, whose gaps are the measurements.
    unit : {"seconds", "minutes", "hours", "days", "weeks"}, optional
        The unit of those gaps, or of durations written like 1:30:00.
    range, min, max, mean, count : str or int, optional
        The columns of the subgroups' summaries, where the values weren't kept.
    sheet : str or int, optional
        A workbook's sheet, by name or position.
    cells : str, optional
        The block that is the table, such as "B4:M8".
    transpose : bool, default False
        Swap rows and columns first, for a table with a characteristic in each row.
    separator, decimal, encoding : str, optional
        How a text file is written, where that isn't evident.
    day_first : bool, optional
        Whether 01/02/2026 is 1 February.
    dist : str or SciPy distribution, optional
        By default, the normal. "auto" fits a shape to each characteristic.
    origin : float, optional
        The least possible value; for a left- family, the greatest.
    kind : {"xbar-r", "xbar-s", "r", "i-mr", "i-mr-r"}, optional
        By default, the chart that suits each characteristic.
    method : str, optional
        The estimator of sigma; by default, the one that uses the plotted spread.
    trim : int, optional
        Drop this many values from each end of a subgroup before taking its range.
    level : float, default 0.95
        The confidence level of every interval.
    alpha, sigmas : float, optional
        The limits' false-alarm rate, or else their distance in standard deviations.
    rules : str, optional
        Run rules: "western-electric", "nelson", or your own, such as "side:7,trend:6".
    wander : bool, default False
        Take each level's routine wander as part of its process.
    baseline : int, optional
        Only this many first subgroups set the limits and the capability. All are judged.
    exclude : label or list of labels, optional
        Subgroups that don't set them.
    sigma, center : float, optional
        Known values, in place of estimates.
    change : float, optional
        Add the run lengths to a signal, once sigma is this many times as large.
    title : str, optional
        The report's. By default, the worksheet's own.
    details : dict, optional
        Lines under that title, such as {"Part": "A-113"}.
    stage, limits
        Refused, since they are for one characteristic; use `chart`.

    Returns
    -------
    Screening
        Each of its charts is what `chart` gives for that characteristic alone.

    Raises
    ------
    InputError
        If the table can't be read, or none of it can be charted. Otherwise a characteristic that
        can't be charted is listed in `refused`.

    Examples
    --------
    >>> import polars as pl
    >>> import grouprange as gr
    >>> parts = pl.DataFrame({"bore": [5.1, 4.9, 5.0, 5.2], "mass": [31, 29, 33, 30]})
    >>> limits = pl.DataFrame({"characteristic": ["bore", "mass"], "usl": [6, 35]})
    >>> screening = gr.screen(parts, specs=limits)
    >>> {name: round(chart.capability.cpk, 2) for name, chart in screening.results.items()}
    {'mass': 0.53, 'bore': 2.14}
    """
    for_reading, for_charts = _sorted_out(options)
    specs, shuffle = (for_charts.pop(name, None) for name in ("specs", "shuffle"))
    settings = settings_of(for_charts)
    listed = None if specs is None else Specs(specs)
    parts, reading = _parts(data, for_reading, listed)
    layout = for_reading if isinstance(data, Mapping) else {}
    rows = {name: listed.find(_names(name, p.data)) for name, p in parts.items()} if listed else {}
    charts: dict[str, Chart] = {}
    errors: dict[str, InputError] = {}
    for done, (name, part) in enumerate(parts.items(), 1):
        try:
            about = replace(settings.about, characteristic=name)
            own = replace(settings, about=about, in_a_screening=part.selection)
            own = _specified(own, listed, rows.get(name))
            charts[name] = chart_one(_usable(part.data), own, shuffle=shuffle, **layout)
        except InputError as error:
            errors[name] = error
        if progress:
            progress(done, len(parts))
    if not charts:
        raise _nothing_charted(errors)
    standings = {name: Standing.of(each) for name, each in charts.items()}
    worst_first = sorted(charts, key=lambda name: standings[name].rank)
    return Screening(
        verdict=worst_of(chart.verdict for chart in charts.values()),
        results={name: charts[name] for name in worst_first},
        refused={name: error.message for name, error in errors.items()},
        notes=tuple(_unmatched(listed, rows, charts)) if listed else (),
        reading=reading,
        _selections={name: part.selection for name, part in parts.items()},
        _inputs=tuple(located(p) for p in (data, specs) if isinstance(p, str | os.PathLike)),
    )


def _sorted_out(options: Mapping[str, Any]) -> tuple[dict[str, Any], dict[str, Any]]:
    """Those that are given, for `read` and for `chart`."""
    for name in options.keys() - _Options.__annotations__:
        raise TypeError(f"screen() got an unexpected keyword argument {name!r}")
    given = {name: x for name, x in options.items() if x is not None}
    for name in given.keys() & {"stage", "limits"}:
        raise InputError(
            option_named(name), " is for one characteristic; use ", Choice(command="chart")
        )
    return {name: given.pop(name) for name in OPTION_NAMES if name in given}, given


def _parts(
    data: Any, options: dict[str, Any], listed: Specs | None
) -> tuple[Characteristics, Reading | None]:
    if isinstance(data, Mapping):
        parts, reading = {str(name): Characteristic(x, {}) for name, x in data.items()}, None
        for name in options.keys() - _OF_PLAIN_DATA:
            raise InputError(option_named(name), " is for a table, not a mapping; leave it out")
        if not parts or len(parts) < len(data):
            raise InputError("the mapping needs characteristics, whose names differ as text")
    else:
        parts, reading = read_characteristics(
            data, Options(**options), lambda name: bool(listed and listed.find([name]))
        )
    if len(parts) > MOST_CHARACTERISTICS:
        raise InputError(
            f"there are {len(parts):,} characteristics, above the limit of"
            f" {MOST_CHARACTERISTICS:,}; screen some at a time"
        )
    return parts, reading


def _names(name: str, part: Any) -> tuple[str, ...]:
    return (name, *part._context.names) if isinstance(part, Dataset) else (name,)


def _specified(settings: Settings, listed: Specs | None, row: str | None) -> Settings:
    return replace(settings, specs=listed.only(row)) if listed and row is not None else settings


def _usable(part: Any) -> Any:
    if isinstance(part, InputError):
        raise part
    if isinstance(part, Dataset) and part._stages:
        raise InputError("this data was read in stages; chart it alone, or read it without them")
    return part


def _nothing_charted(errors: Mapping[str, InputError]) -> InputError:
    (name, first), *_ = errors.items()
    if len({error.message for error in errors.values()}) == 1:
        return first
    return InputError(f"no characteristic can be charted. Of {name!r}: ", first.message)


def _unmatched(
    listed: Specs, rows: Mapping[str, str | None], charts: Mapping[str, Chart]
) -> Iterator[Note]:
    used = set(rows.values())
    if spare := [name for name in listed.names if name not in used]:
        yield Note(
            UNUSED,
            f"These rows of {listed.source} match no characteristic: {first_few(spare)}. If they"
            " should, spell them as the data does.",
        )
    specified = {name for name, chart in charts.items() if chart.capability}
    if missing := [name for name, row in rows.items() if row is None and name not in specified]:
        yield Note(
            UNUSED,
            f"These characteristics have no row in {listed.source}: {first_few(missing)}. Add one"
            " for each that has a specification.",
        )
