"""A picture travels alone, so it carries its identity, the verdict, the figures and the notes."""

from __future__ import annotations

import textwrap
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

from grouprange.display.kit import formats, reader
from grouprange.display.kit.figures import BLACK, GREY, LITERAL, TONES, arrange
from grouprange.display.kit.findings import Finding
from grouprange.display.kit.identity import Identity
from grouprange.results import Note

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_CHARACTERS = 1150  # in a line, times their size in points
_LEADING = 1.3 / 72  # inches of a line, for each point of its size
_GAP = 0.05  # inches between paragraphs


def run_in(facts: Iterable[Sequence[str]]) -> str:
    return "; ".join(f"{name}: {formats.label(text, 200)}" for name, text in facts if text)


def add_caption(
    figure: Figure,
    identity: Identity,
    findings: Iterable[Finding],
    paragraphs: Iterable[str],
    notes: Iterable[Note],
) -> None:
    quiet = {"size": 8, "color": GREY}
    head: list[tuple[str, dict[str, Any]]] = [(identity.heading, {"size": 13, "color": BLACK})]
    kind = "" if identity.kind == identity.heading else f"{identity.kind}."
    head.append((formats.sentences(kind, run_in(identity.details)), quiet))
    head += [(str(finding), {"size": 9, "color": TONES[finding.tone]}) for finding in findings]
    texts = [*paragraphs, *(f"Note: {message}" for message in reader.messages(notes))]
    head, foot = _wrapped(head), _wrapped([(text, quiet) for text in texts])
    above, below = (_GAP + sum(_height(*each) for each in part) for part in (head, foot))
    figure.set_figheight(height := figure.get_figheight() + above + below)
    for part, top in ((head, height - 2 * _GAP), (foot, below)):
        for text, style in part:
            figure.text(0.012, top / height, text, va="top", linespacing=1.3, **style, **LITERAL)
            top -= _height(text, style)
    arrange(figure, above, below)


def _wrapped(paragraphs: list[tuple[str, dict[str, Any]]]) -> list[tuple[str, dict[str, Any]]]:
    wrapped = []
    for text, style in paragraphs:
        if text:
            characters = _CHARACTERS // style["size"] * len(text) // formats.width_of(text)
            wrapped.append((textwrap.fill(text, characters), style))
    return wrapped


def _height(text: str, style: dict[str, Any]) -> float:
    return float(_GAP + _LEADING * style["size"] * (1 + text.count("\n")))
