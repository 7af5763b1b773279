"""The options that `estimate` and `chart` share: how to read a file, and the estimator."""

import argparse
from typing import Any

from grouprange.estimation.methods import METHODS
from grouprange.reading.options import OPTION_NAMES, Options


def add_input(parser: argparse.ArgumentParser) -> None:
    _add_layout(parser)
    add_file(parser)
    order = parser.add_argument_group("dates").add_mutually_exclusive_group().add_argument
    for flag, day_first, date in (("--day", True, "1 February"), ("--month", False, "January 2")):
        about = f"01/02/2026 is {date}"
        order(f"{flag}-first", dest="day_first", action="store_const", const=day_first, help=about)


def _add_layout(parser: argparse.ArgumentParser) -> None:
    layout = parser.add_argument_group(
        "layout (inferred if you give none; COL is a name, or a position from 1)"
    )
    add = layout.add_argument
    add("--value", metavar="COL", help="the measurements")
    grouping = layout.add_mutually_exclusive_group().add_argument
    grouping("--group", metavar="COL", action="append", help="the subgroup labels; may be repeated")
    grouping("--no-group", dest="group", action="store_const", const=(), help="no subgroup labels")
    add("--size", metavar="K", type=int, help="cut runs of K (1: individuals); or the ranges' size")
    add("--wide", metavar="COL,COL,...", help="the measurements, where a row is a subgroup")
    add("--times", metavar="COL", help="times of events; the gaps between them are measured")
    add("--unit", metavar="U", help="of those gaps, or of durations: seconds, minutes, ...")
    add("--range", metavar="COL", help="each subgroup's range, where only that was kept")
    add("--min", metavar="COL", help="each subgroup's minimum")
    add("--max", metavar="COL", help="each subgroup's maximum")
    add("--mean", metavar="COL", help="each subgroup's mean, beside its range, for a chart")
    add("--count", metavar="COL", help="each subgroup's size, with --range or --min and --max")
    add("--transpose", action="store_true", help="each subgroup runs down a column")
    add("--shuffle", metavar="SEED", type=int, help="put a sorted sample in random order first")


def add_file(parser: argparse.ArgumentParser) -> None:
    """The file and its format."""
    parser.add_argument(
        "file", metavar="FILE", help="CSV or other text, xlsx, xls, ods or Parquet; - is stdin"
    )
    dialect = parser.add_argument_group("file format (detected if you give none)")
    add = dialect.add_argument
    add("--sheet", metavar="NAME", help="the workbook's sheet")
    add("--cells", metavar="B4:M8", help="the block that is the table, as a spreadsheet shows it")
    add("--separator", metavar="C", help="the character between cells")
    add("--decimal", metavar="C", help='the decimal mark: "." or ","')
    add("--encoding", metavar="E", help="such as utf-8 or cp1252")


def add_by(parser: argparse.ArgumentParser, about: str) -> None:
    about += "; repeat it to cross several columns"
    parser.add_argument("--by", metavar="COL", action="append", help=about)


def read_options(arguments: argparse.Namespace) -> dict[str, Any]:
    """The keyword arguments for `read` that the command has."""
    options = {name: getattr(arguments, name) for name in OPTION_NAMES if name in arguments}
    return options | {"by": Options(by=arguments.by).by}


def add_method(parser: argparse.ArgumentParser, default: str | None) -> None:
    parser.add_argument(
        "--method", default=default, metavar="M", help=f"the estimator: {', '.join(METHODS)}"
    )
