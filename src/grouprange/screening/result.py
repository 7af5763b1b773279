"""A screening, and what can be done with it."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from grouprange.capability.verdict import ChartVerdict
from grouprange.charts.result import Chart
from grouprange.data.dataset import Reading
from grouprange.reported import Reported
from grouprange.results import Note
from grouprange.screening.standing import Standing

if TYPE_CHECKING:
    import polars as pl

_ESTIMATES = ("cp", "cpk", "pp", "ppk", "out_of_specification")  # each has an interval
COLUMNS: dict[str, type] = {
    "characteristic": str,
    **dict.fromkeys(("kind", "dist"), str),
    **dict.fromkeys(("subgroups", "signals", "beyond_limits"), int),
    **dict.fromkeys(("expected_false_alarms", "stability_index", "center"), float),
    **dict.fromkeys(("sigma", "sigma_low", "sigma_high", "lsl", "usl", "target"), float),
    **{name + end: float for name in _ESTIMATES for end in ("", "_low", "_high")},
    **dict.fromkeys(("cpm", "observed_outside"), float),
    **dict.fromkeys(("notes", "refused"), str),
    "stable": bool,
    **dict.fromkeys(("grade", "movement"), str),
    **dict.fromkeys(("sigma_overall", "overall_outside"), float),
    **dict.fromkeys(("overall_outside_low", "overall_outside_high"), float),
}


@dataclass(frozen=True, repr=False, eq=False)
class Screening(Reported):
    """A chart of each characteristic, worst first.

    Attributes
    ----------
    verdict : ChartVerdict
        The worst of the charts': stable only if all are, with the lowest grade.
    results : dict of str to Chart
        By the characteristic's name. Those with a Cpk or Ppk below `required` come first, from
        the lowest up. The rest follow by the share of their subgroups that signal.
    refused : dict of str to str
        The characteristics that can't be charted, each with the cause and a remedy.
    notes : tuple of Note
        On the table as a whole. Each chart has its own as well.
    reading : Reading or None
        How the table was read.

    Examples
    --------
    >>> import grouprange as gr
    >>> data = {"bore": [[5, 7, 6], [6, 4, 5], [7, 5, 6]], "mass": [[3, 3, 3], [3, 3, 3]]}
    >>> screening = gr.screen(data)
    >>> list(screening.results), list(screening.refused)
    (['bore'], ['mass'])
    """

    verdict: ChartVerdict
    results: Mapping[str, Chart]
    refused: Mapping[str, str]
    notes: tuple[Note, ...]
    reading: Reading | None
    _selections: Mapping[str, Mapping[str, Any]]  # the options that single each out of its table
    _inputs: tuple[Path, ...]

    def to_frame(self) -> "pl.DataFrame":
        """The table that `--csv` prints.

        Returns
        -------
        polars.DataFrame
            A row for each characteristic, worst first and the refused last. An interval's ends
            are in the columns that end in `_low` and `_high`.

        Examples
        --------
        >>> import grouprange as gr
        >>> screening = gr.screen({"bore": [[5, 7, 6], [6, 4, 5], [7, 5, 6]]})
        >>> screening.to_frame().select("characteristic", "subgroups", "signals").rows()
        [('bore', 3, 0)]
        """
        import polars as pl

        return pl.DataFrame(self._records(), schema=COLUMNS)

    def _records(self) -> list[dict[str, Any]]:
        rows = [_record(name, chart) for name, chart in self.results.items()]
        rows += [{"characteristic": name, "refused": why} for name, why in self.refused.items()]
        return [{column: row.get(column) for column in COLUMNS} for row in rows]


def _record(name: str, chart: Chart) -> dict[str, Any]:
    standing = Standing.of(chart)
    record = {
        "characteristic": name,
        "kind": chart.kind,
        "dist": chart.dist,
        "subgroups": standing.subgroups,
        "signals": standing.signals,
        "beyond_limits": standing.beyond,
        "expected_false_alarms": standing.by_chance,
        "stability_index": standing.stability_index,
        "center": chart.center,
        "sigma": chart.sigma,
        "sigma_interval": chart.interval,
        "stable": chart.verdict.stable,
        "grade": chart.verdict.grade,
        "movement": chart.movement.pattern if chart.movement else None,
        "sigma_overall": chart.sigma_overall,
        "notes": " ".join(dict.fromkeys(note.code for note in chart.notes)),
        **(vars(chart.capability) if chart.capability else {}),
    }
    for estimate in ("sigma", "overall_outside", *_ESTIMATES):
        ends = record.get(f"{estimate}_interval") or (None, None)
        record[f"{estimate}_low"], record[f"{estimate}_high"] = ends
    return record
