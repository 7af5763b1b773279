"""`grouprange serve`: a page in the browser, for this computer's user alone."""

import argparse
import sys
import threading
import webbrowser
from importlib.util import find_spec

from grouprange.cli.output import emit, tell
from grouprange.errors import InputError, whole_number
from grouprange.wording import command_line

JSON = False
EXAMPLES = """\
examples:
  grouprange serve
  grouprange serve --port 8750 --no-browser"""

_EXTRA = ("starlette>=0.47", "uvicorn>=0.34")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--port", type=int, default=0, metavar="N", help="the port (default: any free one)")
    add("--no-browser", action="store_true", help="print the address, and don't open it")


def run(arguments: argparse.Namespace) -> int:
    port = whole_number("--port", arguments.port, 0, 65535)
    if not (find_spec("starlette") and find_spec("uvicorn")):
        raise InputError(
            "the page needs Starlette and Uvicorn, which are grouprange's extra 'web'."
            f" Install them with:\n  {_install_command()}"
        )
    from grouprange.web.server import serve

    def announce(address: str) -> None:
        tell("The page is at this address, for you alone. Ctrl-C stops it.")
        emit(address)
        if not arguments.no_browser:  # in a thread, as some browsers return only when closed
            threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()

    serve(port, announce)
    return 0


def _install_command() -> str:
    """It names the extra's packages, and so works wherever grouprange itself came from."""
    if find_spec("pip"):
        return command_line([sys.executable, "-m", "pip", "install", *_EXTRA])
    return command_line(["uv", "pip", "install", "--python", sys.executable, *_EXTRA])
