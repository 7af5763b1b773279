"""`grouprange constants`: a table of constants."""

import argparse
from itertools import chain

import grouprange as gr
from grouprange.cli.options import add_family
from grouprange.cli.output import emit, json_text, progress, tell
from grouprange.display.theory.text import constants_csv
from grouprange.wording import spoken

EXAMPLES = """\
examples:
  grouprange constants 2-25
  grouprange constants 2,5,26 --dist weibull:1.5 --quantiles 0.00135,0.99865 --csv
  grouprange constants 5 --subgroups 10             d2* for a gauge study"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("sizes", metavar="SIZES", type=_spans, help="subgroup sizes, such as 5, 2-25 or 2,5,26")
    add_family(parser)
    add(
        "--quantiles",
        type=_probabilities,
        default=[],
        metavar="P,P,...",
        help="add the points of range/sigma with these probabilities below them",
    )
    add("--subgroups", type=int, default=1, metavar="M", help="d2* is for the mean of M ranges")
    add("--csv", action="store_true", help="print CSV, at full precision")


def run(arguments: argparse.Namespace) -> int:
    if arguments.csv and arguments.json:
        raise gr.InputError("give one of --csv and --json")
    options = {key: getattr(arguments, key) for key in ("dist", "trim", "subgroups", "quantiles")}
    with progress("Integrating"):  # the medians are computed as they are formatted
        table = gr.constants(chain.from_iterable(arguments.sizes), **options)
        if arguments.json:
            text = json_text(table.to_dict())
        else:
            text = constants_csv(table.rows) if arguments.csv else str(table)
    emit(text)
    for note in (note for row in table for note in row.notes if arguments.csv):
        tell(f"Note ({note.code}): {spoken(note.message)}")
    return 0


def _spans(text: str) -> list[range]:
    spans = []
    for item in text.split(","):
        first, dash, last = (part.strip() for part in item.partition("-"))
        last = last if dash else first
        if not (first.isdecimal() and last.isdecimal() and int(first) <= int(last)):
            raise argparse.ArgumentTypeError(f"{item!r} isn't a size, or a span such as 2-25")
        spans.append(range(int(first), int(last) + 1))
    return spans


def _probabilities(text: str) -> list[float]:
    try:
        return [float(item) for item in text.split(",")]
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} isn't a list such as 0.025,0.975") from None
