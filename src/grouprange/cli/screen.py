"""`grouprange screen`: every characteristic in a file, worst first."""

import argparse

from grouprange.cli.chart import add_chart_options, chart_options
from grouprange.cli.inputs import add_by, add_input, read_options
from grouprange.cli.output import emit, progress, show, tell
from grouprange.cli.saving import Outputs
from grouprange.display.kit import formats
from grouprange.display.screening.text import screening_csv
from grouprange.errors import InputError

EXAMPLES = """\
examples:
  grouprange screen inspection.xlsx -o report.html
  grouprange screen parts.csv --size 5 --specs drawing.csv --csv
  grouprange screen stacked.csv --by feature --rules side:7 --fail-on-signal"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_input(parser)
    add_by(parser, "the column that names the characteristics, where they are stacked")
    add_chart_options(parser)

    add = parser.add_argument_group("output").add_argument
    about = "write a report (.html) or its overview (.png, .svg, .pdf); may be repeated"
    add("-o", "--output", action="append", default=[], metavar="F", help=about)
    add("--csv", action="store_true", help="print the table as CSV, at full precision")
    add("--fail-on-signal", action="store_true", help="exit with 1 if any chart signals")


def run(arguments: argparse.Namespace) -> int:
    if arguments.csv and arguments.json:
        raise InputError("give one of --csv and --json")
    outputs = Outputs(arguments.output, arguments.file, arguments.specs)
    from grouprange.screening.api import screen  # with Polars, which --help does without

    options = read_options(arguments) | chart_options(arguments)
    with progress("Screening") as report:
        screening = screen(arguments.file, progress=report, **options)
    if screening.reading:
        tell(f"{screening.reading}\n")
    outputs.write(screening)
    if arguments.csv:
        emit(screening_csv(screening).removesuffix("\n"))
        for line in formats.notes(screening.notes):
            tell(line)
    else:
        show(screening, arguments.json)
    signals = any(chart.signals for chart in screening.results.values())
    return 1 if arguments.fail_on_signal and signals else 0
