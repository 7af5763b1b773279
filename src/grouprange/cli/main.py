"""The entry point: choose a command, run it, and turn failure into a message and an exit code."""

import argparse
import gc
import io
import signal
import sys
from collections.abc import Collection, Sequence
from importlib import import_module

import grouprange as gr
from grouprange.cli.options import Parser
from grouprange.cli.output import flush_remarks, tell
from grouprange.cli.termination import exit_on_termination
from grouprange.wording import as_flags, speaking

COMMANDS = {
    "estimate": "Estimate sigma from a file, with a confidence interval.",
    "chart": "Draw a control chart with a true false-alarm rate, and judge capability.",
    "screen": "Chart every characteristic in a file, and list them worst first.",
    "gauge": "Analyse a gauge study (repeatability and reproducibility), with intervals.",
    "serve": "Open a page in your browser to drop a worksheet on.",
    "plan": "Plan the subgroups that estimate sigma best, or the sample size for a precision.",
    "constants": "Print d2, d3 and the control chart factors, for any distribution.",
}
_EXAMPLES = """\
examples:
  grouprange estimate worksheet.xlsx                what is sigma, and how sure is that?
  grouprange estimate hours.csv --dist exponential  the same, for waiting times
  grouprange chart worksheet.xlsx -o report.html    has the spread changed?
  grouprange plan --precision 0.1                   how should I sample?
  grouprange constants 2-10                         d2, d3 and the chart factors

Each command has its own --help."""


def build_parser(wanted: Collection[str]) -> argparse.ArgumentParser:
    """Only the wanted commands get their options, and so only their modules are loaded."""
    parser = Parser(prog="grouprange", description=gr.__doc__, epilog=_EXAMPLES)
    parser.add_argument("--version", action="version", version=f"grouprange {gr.__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND")
    for name, about in COMMANDS.items():
        command = commands.add_parser(name, help=about, description=about)
        if name in wanted:
            module = import_module(f"grouprange.cli.{name}")
            module.add_arguments(command)
            if getattr(module, "JSON", True):
                command.add_argument("--json", action="store_true", help="JSON, at full precision")
            command.set_defaults(run=module.run)
            command.epilog = module.EXAMPLES
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a label may not fit a Windows code page
            stream.reconfigure(errors="backslashreplace")
    try:
        parser = build_parser(sys.argv if argv is None else argv)
        arguments = parser.parse_args(argv)
        if "run" not in arguments:
            parser.print_help(sys.stderr)
            return 2
        if getattr(arguments, "file", None) == "-":
            _let_ctrl_c_end_a_read()
        if getattr(arguments, "csv", False) and isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace")
        with speaking(as_flags):
            status: int = arguments.run(arguments)
        return status
    except KeyboardInterrupt:
        return 130
    except gr.InputError as error:
        tell(f"error: {error.message.worded(as_flags)}")
    except OSError as error:
        tell(f"error: {error}")
    except MemoryError:
        tell("error: there isn't enough memory for this; close other programs, or use less data")
    except SystemExit:
        raise
    except BaseException as error:  # a Polars panic too: a traceback would exit 1, like a signal
        tell(f"error: grouprange failed, which is a bug; please report it. {error!r}")
    return 2


def program() -> int:
    """`main` as a whole process. Collecting the imports' objects would take a sixth of its time."""
    gc.set_threshold(200_000)
    exit_on_termination()
    try:
        return main()
    finally:
        flush_remarks()
        gc.freeze()


def _let_ctrl_c_end_a_read() -> None:
    """Polars installs a handler under which an interrupted read would just start again."""
    import polars  # noqa: F401

    if sys.platform != "win32":
        signal.siginterrupt(signal.SIGINT, True)
