"""`grouprange chart`: a control chart, its report and its saved limits."""

import argparse
from dataclasses import replace

import grouprange as gr
from grouprange.charts.points import KINDS
from grouprange.charts.rules import RULES
from grouprange.cli.inputs import add_input, add_method, read_options
from grouprange.cli.options import add_family, add_level, fraction
from grouprange.cli.output import progress, show, tell
from grouprange.display.export import form_of
from grouprange.errors import first_few
from grouprange.writing import checked_output

EXAMPLES = """\
examples:
  grouprange chart worksheet.xlsx --lsl 9.5 --usl 10.5 -o report.html
  grouprange chart failures.csv --times date --unit days --dist exponential
  grouprange chart parts.csv --by machine --only M1
  grouprange chart march.csv --baseline 25 --exclude 7,12 --save-limits line1.json
  grouprange chart today.csv --limits line1.json --rules nelson --fail-on-signal"""

_PASSED_ON = (
    *("shuffle", "dist", "trim", "method", "level", "kind", "alpha", "sigmas", "rules"),
    *("baseline", "exclude", "sigma", "center", "origin", "limits", "lsl", "usl", "change"),
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_input(parser)
    add_family(parser)
    parser.set_defaults(dist=None, trim=None)  # saved limits may supply them
    add_level(parser)
    add_method(parser, None)
    parser.add_argument("--by", metavar="COL", help="the column of machines or characteristics")
    parser.add_argument("--only", metavar="LABEL", help="the one of them to chart")

    add = parser.add_argument_group("chart").add_argument
    add("--kind", metavar="K", help=f"{', '.join(KINDS)} (default: what suits the data)")
    about = "probability limits with this false-alarm rate (default 0.0027, except for the normal)"
    add("--alpha", type=fraction, metavar="A", help=about)
    add("--sigmas", type=float, metavar="K", help="K-sigma limits (default 3, for the normal)")
    add("--rules", metavar="SET", help=f"add run rules: {' or '.join(RULES)}")
    add("--lsl", type=float, metavar="X", help="the lower specification limit, for capability")
    add("--usl", type=float, metavar="X", help="the upper specification limit")
    about = "show, for each subgroup size, how soon sigma times F would signal"
    add("--change", type=float, metavar="F", help=about)

    add = parser.add_argument_group("where the limits come from (default: all data)").add_argument
    add("--baseline", type=int, metavar="COUNT", help="the first COUNT subgroups")
    add("--exclude", action="append", metavar="LABEL,...", help="not these subgroups")
    add("--sigma", type=float, metavar="S", help="a known sigma")
    add("--center", type=float, metavar="X", help="a known mean")
    about = "the least possible value, for a family such as the exponential (default 0)"
    add("--origin", type=float, metavar="X", help=about)
    add("--limits", metavar="F", help="a file written by --save-limits")

    add = parser.add_argument_group("output").add_argument
    about = "write a report (.html) or a picture (.png, .svg, .pdf); may be repeated"
    add("-o", "--output", action="append", default=[], metavar="F", help=about)
    add("--save-limits", metavar="F", help="write the limits as JSON, for new data")
    add("--fail-on-signal", action="store_true", help="exit with 1 if anything signals")


def run(arguments: argparse.Namespace) -> int:
    _check_outputs(arguments)
    with progress("Reading"):
        data = _chosen_data(arguments)
    tell(f"{data.reading}\n")
    with progress("Charting"):
        result = gr.chart(data, **{name: getattr(arguments, name) for name in _PASSED_ON})
        for path in arguments.output:
            result.save(path)
        if arguments.save_limits is not None:
            result.save_limits(arguments.save_limits)
    show(result, arguments.json)
    return 1 if arguments.fail_on_signal and result.signals else 0


def _chosen_data(arguments: argparse.Namespace) -> gr.Dataset:
    by, only = arguments.by, arguments.only
    if by is None:
        if only is not None:
            raise gr.InputError("--only picks a label from a column; name that column with --by")
        whole: gr.Dataset = gr.read(arguments.file, **read_options(arguments))
        return whole
    parts: dict[str, gr.Dataset] = gr.read(arguments.file, by=by, **read_options(arguments))
    if only not in parts:
        choices = first_few(parts)
        raise gr.InputError(f"a chart is of one label in {by!r}; give --only with one of {choices}")
    reading = parts[only].reading
    lines = (*reading.lines, f"Only the rows labelled {only!r} are charted.")
    flags = (*reading.flags, "--only", only)
    return replace(parts[only], reading=replace(reading, lines=lines, flags=flags))


def _check_outputs(arguments: argparse.Namespace) -> None:
    """Before any work, so that a refusal is quick and leaves no file half of a set."""
    taken = ["/dev/stdin" if arguments.file == "-" else arguments.file]
    taken += [] if arguments.limits is None else [arguments.limits]
    for path in (*arguments.output, arguments.save_limits):
        if path is not None:
            taken.append(checked_output(path, taken))
    for path in arguments.output:
        form_of(path)
