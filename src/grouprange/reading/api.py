"""`read`: a file or a data frame, to data that `estimate` and `chart` take."""

import os
from collections.abc import Sequence
from typing import IO, TYPE_CHECKING, Literal, TypedDict, Unpack, overload

from grouprange.data.dataset import Dataset
from grouprange.reading.options import OPTION_NAMES, Name, Options

if TYPE_CHECKING:
    from narwhals.typing import IntoDataFrame

    from grouprange.reading.formats.sources import Upload

    Source = str | os.PathLike[str] | IO[bytes] | IntoDataFrame | Upload

Unit = Literal["seconds", "minutes", "hours", "days", "weeks"]


class _Keywords(TypedDict, total=False):
    """For type checkers only: what `read` takes besides `by`, which decides what it returns."""

    value: Name | None
    group: Name | Sequence[Name] | None
    size: int | None
    wide: Sequence[Name] | None
    times: Name | None
    unit: Unit | str | None
    range: Name | None
    min: Name | None
    max: Name | None
    mean: Name | None
    count: Name | None
    stage: Name | None
    sheet: Name | None
    cells: str | None
    separator: str | None
    decimal: str | None
    encoding: str | None
    day_first: bool | None
    transpose: bool


@overload
def read(source: "Source", *, by: None = None, **options: Unpack[_Keywords]) -> Dataset: ...
@overload
def read(
    source: "Source", *, by: Name | Sequence[Name], **options: Unpack[_Keywords]
) -> dict[str, Dataset]: ...
def read(
    source: "Source",
    *,
    value: Name | None = None,
    group: Name | Sequence[Name] | None = None,
    size: int | None = None,
    wide: Sequence[Name] | None = None,
    times: Name | None = None,
    unit: Unit | str | None = None,
    range: Name | None = None,
    min: Name | None = None,
    max: Name | None = None,
    mean: Name | None = None,
    count: Name | None = None,
    by: Name | Sequence[Name] | None = None,
    stage: Name | None = None,
    sheet: Name | None = None,
    cells: str | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    day_first: bool | None = None,
    transpose: bool = False,
) -> Dataset | dict[str, Dataset]:
    r"""Read delimited text, a workbook, Parquet or a data frame.

    What the options leave open is inferred if it has one sensible reading. A column is given by
    its name or, failing that, by its position from 1.

    Parameters
    ----------
    source : path, binary file or eager data frame
        The path "-" is standard input. A file's format is told from its bytes.
    value : str or int, optional
        The column of measurements, where a row holds one.
    group : str, int or a sequence of them, optional
        The columns of subgroup labels. `()` says that there are none.
    size : int, optional
        Cut the values into runs of this many; 1 means individuals. With ranges, the size of
        every subgroup.
    wide : sequence of str or int, optional
        The columns of measurements, where a row is a subgroup.
    times : str or int, optional
        A column of event times, whose gaps are the measurements.
    unit : {"seconds", "minutes", "hours", "days", "weeks"}, optional
        The unit of those gaps (days by default), or of durations written like 1:30:00.
    range, min, max : str or int, optional
        The column of ranges, or those of minima and maxima, where the values weren't kept.
    mean, count : str or int, optional
        Beside those, the columns of the subgroups' means and sizes.
    by : str, int or a sequence of them, optional
        A column of machines or characteristics, to be taken apart. Several columns are crossed,
        and their labels joined, as in "M1 / bore".
    stage : str or int, optional
        A column whose label changes where the process did. `chart` gives each stage its limits.
    sheet : str or int, optional
        A workbook's sheet, by name or position.
    cells : str, optional
        The block of a sheet or a text file that is the table, as a spreadsheet shows it: "B4:M8",
        or "B4:M" to run down to the last row. One row or one column is individuals.
    separator : str, optional
        The character between cells, or "tab", "space" or "none".
    decimal : {".", ","}, optional
        The decimal mark.
    encoding : str, optional
        Such as "utf-8" or "cp1252".
    day_first : bool, optional
        Whether 01/02/2026 is 1 February.
    transpose : bool, default False
        Swap rows and columns first, for a table whose subgroups run down its columns.

    Returns
    -------
    Dataset or dict of str to Dataset
        The data, whose `reading` tells how it was read. With `by`, the data of each label, in
        order of appearance.

    Raises
    ------
    InputError
        If a cell is no number, or the source has several sensible readings. Each of the error's
        `choices` holds options to add to the call.

    Examples
    --------
    >>> import io
    >>> import grouprange as gr
    >>> text = b"lot;mass\nA;24,6\nA;25,5\nB;25,1\nB;24,9\n"
    >>> data = gr.read(io.BytesIO(text))
    >>> " ".join(data.reading.flags)
    '--value mass --group lot --separator ; --decimal ,'
    >>> gr.estimate(data).partition
    {2: 2}
    """
    arguments = locals()
    options = Options(**{name: arguments[name] for name in OPTION_NAMES})

    from grouprange.reading.pipeline import read_source  # with Polars

    return read_source(source, options)
