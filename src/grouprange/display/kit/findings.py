"""The answers that open every result."""

from collections.abc import Iterable, Sequence
from typing import Literal, NamedTuple

from grouprange.display.kit import formats
from grouprange.results import Note

Tone = Literal["good", "caution", "bad", "plain"]  # the classes of verdict.css


class Finding(NamedTuple):
    tone: Tone
    headline: str  # a few words, with their punctuation
    text: str  # the grounds

    def __str__(self) -> str:
        return formats.sentences(self.headline, self.text)


def in_a_line(findings: Iterable[Finding]) -> str:
    return " ".join(map(str, findings))


def finding_lines(findings: Iterable[Finding], notes: Sequence[Note]) -> list[str]:
    """A terminal's notes come last, so its opening points to them."""
    lines = [line for finding in findings for line in formats.paragraph(str(finding), "  ")]
    if notes:
        noun = "note" if len(formats.told_once(notes)) == 1 else "notes"
        lines.append(f"Read the {noun} below.")
    return lines
