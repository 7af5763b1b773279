"""The options that say what a report is about."""

import argparse
from typing import Any

from grouprange.errors import InputError


def add_identity(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("what the report is about (default: what the file says)")
    group.add_argument("--title", metavar="TEXT", help="the report's title")
    about = 'a line under it, such as "Part=A-113"; may be repeated'
    group.add_argument("--detail", action="append", default=[], metavar="NAME=VALUE", help=about)


def identity(arguments: argparse.Namespace) -> dict[str, Any]:
    return {"title": arguments.title, "details": pairs_of("--detail", arguments.detail) or None}


def pairs_of(flag: str, items: list[str]) -> dict[str, str]:
    """Each item is NAME=TEXT. The texts of a name that is repeated are joined."""
    pairs: dict[str, list[str]] = {}
    for item in items:
        name, _, text = (part.strip() for part in item.partition("="))
        if not name or not text:
            raise InputError(f"{flag} {item!r:.60} needs a name, then =, then the text")
        pairs.setdefault(name, []).append(text)
    return {name: "; ".join(texts) for name, texts in pairs.items()}
