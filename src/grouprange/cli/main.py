"""The entry point: choose a command, run it, and turn failure into a message and an exit code."""

import argparse
import io
import signal
import sys
from collections.abc import Sequence

import grouprange as gr
from grouprange.cli import chart, constants, estimate, plan
from grouprange.cli.options import Parser
from grouprange.cli.output import tell

_COMMANDS = {"estimate": estimate, "chart": chart, "plan": plan, "constants": constants}
_EXAMPLES = """\
examples:
  grouprange estimate worksheet.xlsx                what is sigma, and how sure is that?
  grouprange estimate hours.csv --dist exponential  the same, for waiting times
  grouprange chart worksheet.xlsx -o report.html    has the spread changed?
  grouprange plan --precision 0.1                   how should I sample?
  grouprange constants 2-10                         d2, d3 and the chart factors

Each command has its own --help."""


def build_parser() -> argparse.ArgumentParser:
    parser = Parser(prog="grouprange", description=gr.__doc__, epilog=_EXAMPLES)
    parser.add_argument("--version", action="version", version=f"grouprange {gr.__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", dest="command")
    for name, module in _COMMANDS.items():
        about = module.__doc__
        command = commands.add_parser(name, help=about, description=about, epilog=module.EXAMPLES)
        module.add_arguments(command)
        command.add_argument("--json", action="store_true", help="print JSON, at full precision")
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a label may not fit a Windows code page
            stream.reconfigure(errors="backslashreplace")
    try:
        parser = build_parser()
        arguments = parser.parse_args(argv)
        if arguments.command is None:
            parser.print_help(sys.stderr)
            return 2
        if getattr(arguments, "file", None) == "-":
            _let_ctrl_c_end_a_read()
        status: int = _COMMANDS[arguments.command].run(arguments)
        return status
    except KeyboardInterrupt:
        return 130
    except (gr.InputError, OSError) as error:
        tell(f"error: {error}")
    except Exception as error:
        tell(f"error: grouprange failed, which is a bug; please report it. {error!r}")
    return 2


def _let_ctrl_c_end_a_read() -> None:
    """Polars installs a handler under which an interrupted read would just start again."""
    import polars  # noqa: F401

    if sys.platform != "win32":
        signal.siginterrupt(signal.SIGINT, True)
