"""`grouprange estimate`: sigma from a file."""

import argparse

import grouprange as gr
from grouprange.cli.inputs import add_by, add_input, add_method, read_options
from grouprange.cli.options import add_family, add_level, add_origin
from grouprange.cli.output import emit, json_text, progress, show, tell
from grouprange.display.kit.formats import printable
from grouprange.theory.inference import ALTERNATIVES
from grouprange.wording import spoken

EXAMPLES = """\
examples:
  grouprange estimate worksheet.xlsx
  grouprange estimate parts.csv --value diameter --group sample --by machine
  grouprange estimate failures.csv --times date --unit days --dist exponential
  grouprange estimate log.csv --range R --size 5 --sigma0 0.4 --alternative greater"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_input(parser)
    add_family(parser, fitted=True)
    add_origin(parser)
    add_level(parser)
    add_method(parser, "weighted-range")
    add = parser.add_argument
    add("--compare", action="store_true", help="show every method's answer, side by side")
    add("--between", action="store_true", help="add the sigma between subgroups, and both combined")
    add_by(parser, "a separate result for each machine or characteristic")
    add("--sigma0", type=float, metavar="S", help="test whether sigma is S")
    add(
        "--alternative",
        choices=ALTERNATIVES,
        default="two-sided",
        help="less: an upper bound on sigma, and a test that it is below S; greater: the reverse",
    )


def run(arguments: argparse.Namespace) -> int:
    options = read_options(arguments)
    with progress("Reading"):
        data = gr.read(arguments.file, **options)
    if isinstance(data, dict):
        return _run_by(data, options["by"], arguments)
    tell(f"{data.reading}\n")
    show(_estimate(data, arguments), arguments.json)
    return 0


def _run_by(
    datasets: dict[str, gr.Dataset], by: str | tuple[str, ...], arguments: argparse.Namespace
) -> int:
    """A part that is refused doesn't hold back the others, but the exit code tells."""
    results, refused = {}, {}
    name = by if isinstance(by, str) else " / ".join(by)
    for label, data in datasets.items():
        try:
            results[label] = _estimate(data, arguments)
        except gr.InputError as error:
            refused[label] = spoken(error.message)
    tell(f"{next(iter(datasets.values())).reading}\n")
    if not results and len(set(refused.values())) == 1:
        raise gr.InputError(next(iter(refused.values())))
    if arguments.json:
        documents = {label: result.to_dict() for label, result in results.items()}
        emit(json_text({"by": by, "results": documents, "refused": refused}))
    else:
        headed = (f"{printable(f'{name} = {k}')}\n{result}" for k, result in results.items())
        emit("\n\n".join(headed))
    for label, message in refused.items():
        tell(f"error: {name} = {label!r}: {message}")
    return 2 if refused else 0


def _estimate(data: gr.Dataset, arguments: argparse.Namespace) -> gr.Estimate:
    names = (
        "shuffle",
        "dist",
        "trim",
        "method",
        "level",
        "alternative",
        "sigma0",
        "compare",
        "origin",
        "between",
    )
    with progress("Estimating"):
        return gr.estimate(data, **{name: getattr(arguments, name) for name in names})
