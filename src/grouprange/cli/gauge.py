"""`grouprange gauge`: a gauge study, and its report."""

import argparse

from grouprange.cli.identity import add_identity, identity
from grouprange.cli.inputs import add_file
from grouprange.cli.options import add_level
from grouprange.cli.output import progress, show, tell
from grouprange.cli.saving import Outputs
from grouprange.gauges.api import gauge

EXAMPLES = """\
examples:
  grouprange gauge study.xlsx -o report.html
  grouprange gauge study.csv --lsl 24.9 --usl 25.1
  grouprange gauge runs.csv --part shaft --operator who --value diameter
  grouprange gauge export.csv --by feature --only flatness --usl 0.05
  grouprange gauge master.csv --reference 20 --tolerance 0.05"""

_PASSED_ON = (
    *("part", "operator", "value", "wide", "transpose", "by", "only"),
    *("tolerance", "lsl", "usl", "reference", "level"),
    *("sheet", "cells", "separator", "decimal", "encoding"),
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    about = "columns (inferred if you give none; COL is a name, or a position from 1)"
    add = parser.add_argument_group(about).add_argument
    add("--part", metavar="COL", help="the parts' labels")
    add("--operator", metavar="COL", help="the operators' (appraisers') labels")
    add("--value", metavar="COL", help="the readings, where a row holds one")
    add("--wide", metavar="COL,COL,...", help="the readings, where a row holds several")
    add("--transpose", action="store_true", help="each column of readings is a part")
    add("--by", metavar="COL", help="the characteristics' or gauges' labels")
    add("--only", metavar="LABEL", help="the label in that column to study")
    add_file(parser)
    add_level(parser)

    add = parser.add_argument_group("study").add_argument
    add("--tolerance", type=float, metavar="T", help="the width of the specification")
    add("--lsl", type=float, metavar="X", help="or its lower limit (default: the file's own)")
    add("--usl", type=float, metavar="X", help="its upper limit; either may stand alone")
    about = "the true value of the one part measured: a type 1 study of bias, Cg and Cgk"
    add("--reference", type=float, metavar="X", help=about)
    about = "write a report (.html) or a picture (.png, .svg, .pdf); may be repeated"
    parser.add_argument("-o", "--output", action="append", default=[], metavar="F", help=about)
    add_identity(parser)


def run(arguments: argparse.Namespace) -> int:
    outputs = Outputs(arguments.output, arguments.file)
    options = {name: getattr(arguments, name) for name in _PASSED_ON} | identity(arguments)
    with progress("Analysing"):
        study = gauge(arguments.file, **options)
    tell(f"{study.reading}\n")
    outputs.write(study)
    show(study, arguments.json)
    return 0
