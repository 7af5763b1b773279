"""Matching names against long lists of words, most of which need never be compiled.

Compiling the vocabulary's patterns would take longer than reading a worksheet does.
"""

import re
from collections.abc import Iterator
from functools import cache

_TOKEN = re.compile(r"\\.|\[.+?\]|\(\?:|[()|?*+.]|[^\\\[()|?*+.]+")


def narrowed(words: str, text: str) -> str | None:
    """The pattern less the alternatives whose letters the text lacks, unless that leaves none.

    A pattern may have classes, plain groups like (?:a|b), and the repeats ?, * and +.
    """
    able = [pattern for letters, pattern in _alternatives(words) if letters in text]
    return f"(?:{'|'.join(able)})" if able else None


@cache
def _alternatives(words: str) -> list[tuple[str, str]]:
    """Each with the longest run of letters that every match of it holds."""
    found = []
    for pieces in _outermost(words):
        if len(pieces) == 1 and pieces[0].startswith("(?:"):
            found += _alternatives(pieces[0][3:-1])
        else:
            found.append((max(_needed(pieces), key=len, default=""), "".join(pieces)))
    return found


def _outermost(pattern: str) -> list[list[str]]:
    """The pieces of each alternative. A whole group is one piece."""
    found: list[list[str]] = [[]]
    depth = 0
    for token in _TOKEN.findall(pattern):
        if depth:
            found[-1][-1] += token
        elif token == "|":
            found.append([])
        else:
            found[-1].append(token)
        depth += (token == "(?:") - (token == ")")
    return found


def _needed(pieces: list[str]) -> Iterator[str]:
    for piece, following in zip(pieces, [*pieces[1:], ""], strict=False):
        if piece.isalnum():
            yield piece[:-1] if following in ("?", "*") else piece
