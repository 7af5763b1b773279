"""`grouprange plan`: how to sample."""

import argparse
from collections import Counter

import grouprange as gr
from grouprange.cli.options import add_family, add_level, fraction
from grouprange.cli.output import progress, show

EXAMPLES = """\
examples:
  grouprange plan 22 --dist exponential --explain
  grouprange plan 100 --size 5                      what do fives cost?
  grouprange plan --partition 4x5,2                 or four fives and a pair?
  grouprange plan --precision 0.1 --max-size 6      how many, to know sigma within 10%?"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("n", metavar="N", type=int, nargs="?", help="the number of observations")
    add_family(parser)
    add("--min-size", type=int, metavar="A", help="the smallest subgroup allowed")
    add("--max-size", type=int, metavar="B", help="the largest subgroup allowed")
    add("--size", type=int, metavar="K", help="judge runs of K against the optimum")
    add("--partition", type=_parts, metavar="P", help="judge these subgroups: 4x5,2 or 5,5,5,5,2")
    add(
        "--precision",
        type=fraction,
        metavar="F",
        help="find the least N that knows sigma to within this fraction, such as 0.1 or 10%%",
    )
    add_level(parser)
    add("--explain", action="store_true", help="show the working")


def run(arguments: argparse.Namespace) -> int:
    options = {k: v for k, v in vars(arguments).items() if k not in {"run", "json"}}
    with progress("Planning"):
        result = gr.plan(**options)
    show(result, arguments.json)
    return 0


def _parts(text: str) -> Counter[int]:
    parts: Counter[int] = Counter()
    for item in text.lower().split(","):
        count, _, size = item.strip().rpartition("x")
        if not f"{count}{size}".isdecimal() or not size:
            raise argparse.ArgumentTypeError(f"{item!r} isn't a size, or a count x a size: 4x5,2")
        parts[int(size)] += int(count or 1)
    return parts
