"""What a result is about: the heading of its report and of its picture."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import PurePath

from grouprange.data.dataset import A_FRAME, About, Reading
from grouprange.display.kit.formats import Rows, label, opening, width_of

_ROOM = 300  # columns of the user's details in a heading: two or three lines
_LONGEST = 2000  # of a text that is given in full
_UNIT = r" ?[(\[][^()[\]]*[)\]]$"


@dataclass(frozen=True)
class Identity:
    kind: str  # such as "Mean and range chart"
    about: About
    source: Rows  # the file, the dates and the like

    @property
    def heading(self) -> str:
        title = opening(self.about.title or "", 90)
        if self._title_names_it:
            return title
        return ": ".join(filter(None, [title, label(measured(self.about), 60)])) or self.kind

    @property
    def _title_names_it(self) -> bool:
        """As "Bore diameter in mm" names the characteristic "Bore (mm)"."""
        name = re.sub(_UNIT, "", self.about.characteristic or "")
        pattern = rf"(?<!\w){re.escape(name)}(?!\w)"
        return bool(name and re.search(pattern, self.about.title or "", re.IGNORECASE))

    @property
    def details(self) -> Rows:
        """As many as a heading has room for."""
        rows, room = Rows(), _ROOM
        given = list(self.about.details)
        if self._title_names_it and measured(self.about).casefold() != self.heading.casefold():
            given.insert(0, ("Characteristic", measured(self.about)))
        for name, text in given:
            row = label(name, 24), opening(text, 60)
            room -= width_of(":   ".join(row))
            if room < 0:
                break
            rows.append(row)
        return rows + self.source

    @property
    def in_full(self) -> Rows:
        rows = [("characteristic", measured(self.about)), ("title", self.about.title)]
        rows += self.about.details
        return [(label(name), opening(text, _LONGEST)) for name, text in rows if text]

    @property
    def is_cut(self) -> bool:
        """Whether the heading and the details leave something out."""
        shown = " ".join([self.heading, *(text for _, text in self.details)]).casefold()
        return any(text.casefold() not in shown for _, text in self.in_full)


def measured(about: About) -> str:
    """The characteristic with its unit, such as "Bore (mm)"; empty if neither is known."""
    name, unit = about.characteristic or "", about.unit
    if not unit or f"({unit})" in name or f"[{unit}]" in name or name.endswith(f" {unit}"):
        return name
    return f"{name or 'Value'} ({unit})"


def source_rows(reading: Reading | None, dates: Sequence[str | None] = ()) -> Rows:
    rows: Rows = []
    if reading and reading.source != A_FRAME:
        rows.append(("Data", label(PurePath(reading.source).name)))
    if text := period(dates):
        rows.append(("Dates", text))
    return rows


def period(dates: Sequence[str | None]) -> str:
    """From the first that is known to the last."""
    known = list(filter(None, dates))
    ends = (label(date.removesuffix(" 00:00:00"), 30) for date in known[:1] + known[-1:])
    return " to ".join(dict.fromkeys(ends))
