"""`grouprange chart`: a control chart, its report and its saved limits."""

import argparse
from typing import Any

import grouprange as gr
from grouprange.charts.kinds import KINDS
from grouprange.charts.options import SharedOptions
from grouprange.charts.rules import RULES
from grouprange.cli.identity import add_identity, identity, pairs_of
from grouprange.cli.inputs import add_by, add_input, add_method, read_options
from grouprange.cli.options import add_family, add_level, add_origin, fraction
from grouprange.cli.output import progress, show, tell
from grouprange.cli.saving import Outputs
from grouprange.reading.one_label import one_label
from grouprange.reading.options import OPTION_NAMES

EXAMPLES = """\
examples:
  grouprange chart worksheet.xlsx --lsl 9.5 --usl 10.5 -o report.html
  grouprange chart hours.csv --dist auto --usl 900
  grouprange chart trial.csv --stage-at 31          what changed from point 31 on?
  grouprange chart assay.csv --wander               limits that hold a routine wander
  grouprange chart failures.csv --times date --unit days --dist exponential
  grouprange chart parts.csv --by machine --only M1
  grouprange chart march.csv --baseline 25 --exclude 7,12 --save-limits line1.json
  grouprange chart today.csv --limits line1.json --rules nelson --fail-on-signal"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_input(parser)
    add = parser.add_argument
    add_by(parser, "the column of machines or characteristics")
    add("--only", metavar="LABEL", help="the one of them to chart")
    add("--stage", metavar="COL", help="give each stage its own limits, and compare the stages")
    about = "the same with no column: a stage starts at each of these points"
    add("--stage-at", action="append", metavar="LABEL,...", help=about)
    about = 'a remark beside a point, such as "7=Clamp loose"; may be repeated'
    add("--cause", action="append", default=[], metavar="LABEL=TEXT", help=about)
    add_chart_options(parser)

    add = parser.add_argument_group("saved limits (Phase II), and output").add_argument
    add("--save-limits", metavar="F", help="write the limits as JSON, for new data")
    add("--limits", metavar="F", help="judge the data by a file that --save-limits wrote")
    about = "write a report (.html) or a picture (.png, .svg, .pdf); may be repeated"
    add("-o", "--output", action="append", default=[], metavar="F", help=about)
    add("--fail-on-signal", action="store_true", help="exit with 1 if anything signals")


def add_chart_options(parser: argparse.ArgumentParser) -> None:
    """Those that `screen` has too."""
    add_family(parser, fitted=True)
    parser.set_defaults(dist=None, trim=None)  # saved limits may supply them
    add_level(parser)
    add_method(parser, None)

    add = parser.add_argument_group("chart").add_argument
    add("--kind", metavar="K", help=f"{', '.join(KINDS)} (default: what suits the data)")
    about = "probability limits with this false-alarm rate (default 0.0027, except for the normal)"
    add("--alpha", type=fraction, metavar="A", help=about)
    add("--sigmas", type=float, metavar="K", help="K-sigma limits (default 3, for the normal)")
    about = f"add run rules: {', '.join(RULES)}, or your own, such as side:7,trend:6"
    add("--rules", metavar="SET", help=about)
    add("--wander", action="store_true", help="set the level's limits to hold its routine wander")
    about = "show, for each subgroup size, how soon sigma times F would signal"
    add("--change", type=float, metavar="F", help=about)

    add = parser.add_argument_group(
        "capability (default: the file's own specification)"
    ).add_argument
    add("--lsl", type=float, metavar="X", help="the lower specification limit")
    add("--usl", type=float, metavar="X", help="the upper specification limit")
    add("--target", type=float, metavar="X", help="the target, for Cpm")
    about = "the least Cpk and Ppk that count as capable (default 1.33)"
    add("--required", type=float, metavar="C", help=about)
    add("--specs", metavar="F", help="a table of characteristic, lsl, usl and target")

    group = parser.add_argument_group("what sets the limits (Phase I; default: all the data)")
    add = group.add_argument
    add("--baseline", type=int, metavar="COUNT", help="only the first COUNT subgroups")
    add("--exclude", action="append", metavar="LABEL,...", help="not these subgroups")
    add("--sigma", type=float, metavar="S", help="a known sigma")
    add("--center", type=float, metavar="X", help="a known mean")
    add_origin(group)
    add_identity(parser)


def chart_options(arguments: argparse.Namespace) -> dict[str, Any]:
    """The keyword arguments for `chart` that `add_chart_options` gave."""
    names = SharedOptions.__annotations__.keys() - {*OPTION_NAMES, "limits", "details"}
    return {name: getattr(arguments, name) for name in names} | identity(arguments)


def run(arguments: argparse.Namespace) -> int:
    outputs = Outputs(
        arguments.output,
        arguments.file,
        arguments.specs,
        limits=arguments.limits,
        save_limits=arguments.save_limits,
    )
    options = chart_options(arguments)
    options["causes"] = pairs_of("--cause", arguments.cause)
    with progress("Reading"):
        reading = read_options(arguments)
        data = one_label(gr.read(arguments.file, **reading), reading["by"], arguments.only)
    tell(f"{data.reading}\n")
    with progress("Charting"):
        result = gr.chart(data, limits=arguments.limits, stage_at=arguments.stage_at, **options)
    outputs.write(result)
    show(result, arguments.json)
    return 1 if arguments.fail_on_signal and result.signals else 0
