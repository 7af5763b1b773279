"""The parser, and the options that commands share. argparse, because it starts quickest."""

import argparse
import re
from typing import Any, NoReturn

from grouprange.cli.output import tell
from grouprange.display.kit.formats import printable
from grouprange.errors import did_you_mean

_OF_CHART = ("--exclude", "--baseline", "--lsl", "--usl", "--target", "--stage", "--limits", "-o")


class _Single(argparse.Action):
    """A flag with one value. The last counts, since a script may override its own defaults."""

    def __call__(self, parser: Any, namespace: Any, value: Any, flag: str | None = None) -> None:
        earlier = getattr(namespace, self.dest)
        if self.dest in parser.given and value != earlier:
            tell(f"warning: {flag} takes one value, so {value!r} is used, and {earlier!r} is not")
        parser.given.add(self.dest)
        setattr(namespace, self.dest, value)


class Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        # An abbreviation that works today would break when a flag is added.
        formatter = argparse.RawDescriptionHelpFormatter
        super().__init__(formatter_class=formatter, allow_abbrev=False, **options)
        self._negative_number_matcher = re.compile(r"-\.?\d")  # so that -1e-3 is a value
        self.register("type", float, _number)
        self.register("action", None, _Single)

    def parse_known_args(self, args: Any = None, namespace: Any = None) -> Any:
        self.given: set[str] = set()
        arguments, unknown = super().parse_known_args(args, namespace)
        if unknown:
            hint = did_you_mean(unknown[0].partition("=")[0], self._option_string_actions)
            if unknown[0] in _OF_CHART and self.prog.endswith("estimate"):
                hint = " It is an option of grouprange chart, which gives sigma too."
            self.error(f"{unknown[0]!r} isn't expected here.{hint}")
        return arguments, unknown

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"error: {printable(message)}\nSee {self.prog} --help\n")


def _number(text: str) -> float:
    if re.fullmatch(r"[-+]?[0-9]{16,40}", text):  # more digits than a float holds
        return int(text)
    try:
        return float(text)
    except ValueError:
        raise argparse.ArgumentTypeError(
            f"{text!r} isn't a number; write it with a decimal point and no unit, as in 24.5"
        ) from None


def fraction(text: str) -> float:
    """Such as 0.05, or 5%."""
    return _number(f"{text[:-1]}e-2" if re.fullmatch(r"[0-9]+\.?[0-9]*%", text) else text)


def add_family(parser: argparse.ArgumentParser, *, fitted: bool = False) -> None:
    add = parser.add_argument
    families = (
        "the data's distribution: normal (default), exponential, rayleigh, weibull:1.5,"
        " lognormal:0.5, or any continuous SciPy family, such as gamma:2"
    )
    if fitted:
        families += "; auto finds it for you, and weibull, gamma or lognormal alone fits the shape"
    families += ". Put left- before a family that leans left"
    add("--dist", default="normal", metavar="D", help=families)
    add(
        "--trim",
        type=int,
        default=0,
        metavar="R",
        help="drop each subgroup's R lowest and R highest values, to resist outliers",
    )


def add_origin(parser: argparse._ActionsContainer) -> None:
    about = (
        "the least possible value, or the greatest for a left- family"
        " (default: 0, or fitted if the data contradicts that)"
    )
    parser.add_argument("--origin", type=float, metavar="X", help=about)


def add_level(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--level", type=fraction, default=0.95, metavar="L", help="confidence level (default 0.95)"
    )
