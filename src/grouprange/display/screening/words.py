"""A screening in sentences and rows of text, which the terminal and the report share."""

import math
from collections.abc import Sequence

from grouprange.capability.verdict import REQUIRED as CAPABLE
from grouprange.charts.result import Chart
from grouprange.charts.view import workings_of
from grouprange.display.chart.words import Rows, label
from grouprange.display.kit import formats
from grouprange.reading.phrases import listed
from grouprange.results import Note
from grouprange.screening.result import Screening
from grouprange.screening.standing import Standing
from grouprange.wording import Message, spoken

_NAMED = 3  # characteristics named in a sentence


def standings(screening: Screening) -> dict[str, Standing]:
    return {name: Standing.of(chart) for name, chart in screening.results.items()}


def title(screening: Screening) -> str:
    count = len(screening.results) + len(screening.refused)
    return f"Screening of {formats.plural(count, 'characteristic')}"


def is_alarm(screening: Screening) -> bool:
    return any(each.is_incapable or each.signals for each in standings(screening).values())


def verdict(screening: Screening) -> str:
    sentences = [_capability(screening), _stability(screening)]
    if screening.refused:
        sentences.append(f"Not charted: {_some(list(screening.refused))}.")
    return " ".join(sentences)


def _capability(screening: Screening) -> str:
    judged = {name: s for name, s in standings(screening).items() if s.least_index is not None}
    if not judged:
        return "Without specifications, capability isn't judged."
    low = [name for name, standing in judged.items() if standing.is_incapable]
    among = f"{len(judged):,}" + " with a specification" * (len(judged) < len(screening.results))
    if not low:
        return f"Capability is estimated at {CAPABLE} or more in {len(judged):,} of {among}."
    return f"Capability is below {CAPABLE} in {len(low):,} of {among}: {_some(low)}."


def _stability(screening: Screening) -> str:
    every = standings(screening)
    if not (count := sum(bool(each.signals) for each in every.values())):
        return "No chart signals."
    unstable = [name for name, standing in every.items() if standing.is_unstable]
    panels = [panel for chart in screening.results.values() for panel in chart.panels.values()]
    beyond = formats.plural(sum(len(panel.beyond_limits) for panel in panels), "point")
    by_chance = sum(standing.by_chance for standing in every.values())
    found = (
        f"Signals in {count:,} of {formats.plural(len(every), 'chart')}: {beyond} beyond the"
        f" limits, where chance alone gives {by_chance:,.{0 if by_chance >= 10 else 1}f}."
    )
    return found + (f" More than chance explains: {_some(unstable)}." if unstable else "")


def _some(names: Sequence[str]) -> str:
    return listed((label(name, 30) for name in names), _NAMED)


def rows(screening: Screening, name_width: int = 60) -> Rows:
    """A header, then a row for each chart. Columns that are empty throughout are left out."""
    table = [
        _row(label(name, name_width), chart, Standing.of(chart))
        for name, chart in screening.results.items()
    ]
    kept = [heading for heading in table[0] if any(row[heading] for row in table)]
    return [tuple(kept), *(tuple(row[heading] for heading in kept) for row in table)]


def _row(name: str, chart: Chart, standing: Standing) -> dict[str, str]:
    found = chart.capability
    return {
        "characteristic": name,
        "distribution": formats.printable(chart.dist) if chart.fitted else "",
        "sigma": formats.rounded_to(chart.sigma, 3)(chart.sigma),
        "signals": "* " * standing.is_unstable + f"{standing.signals:,}",
        "Cp": _index(found.cp, found.cp_interval) if found and found.cpk is None else "",
        "Cpk": _index(found.cpk, found.cpk_interval) if found else "",
        "Ppk": _index(found.ppk, found.ppk_interval) if found else "",
        "notes": ", ".join(dict.fromkeys(note.code for note in chart.notes)),
    }


def _index(index: float | None, interval: tuple[float, float] | None) -> str:
    if index is None:
        return ""
    rounds_up = index < CAPABLE <= round(index, 2)  # and so would seem to pass
    shown = math.floor(100 * index) / 100 if rounds_up else index
    return f"{shown:.2f}" + (" ({:.2f} to {:.2f})".format(*interval) if interval else "")


def key(screening: Screening) -> str:
    """What the table's columns mean."""
    charts = list(screening.results.values())
    text = "Signals counts the subgroups, or single values, that signal"
    if any(standing.is_unstable for standing in standings(screening).values()):
        text += "; * marks more beyond the limits than chance explains"
    if any(chart.capability for chart in charts):
        text += f". In brackets are {formats.percent(charts[0].level, 10)} intervals"
    dist = "each one's fitted distribution" if charts[0].fitted else f"{charts[0].dist} data"
    if workings_of(charts[0]).standard.kind.between:
        dist += " within subgroups; means and capability are taken as normal"
    return f"{text}. The figures assume {formats.printable(dist)}."


def refusals(screening: Screening) -> Rows:
    return [
        (label(name), formats.printable(spoken(why))) for name, why in screening.refused.items()
    ]


def notes(screening: Screening) -> list[Note]:
    """The table's own; then one of each kind from the charts, as it reads for the worst of them."""
    first: dict[str, Note] = {}
    names: dict[str, dict[str, None]] = {}
    for name, chart in screening.results.items():
        for note in chart.notes:
            first.setdefault(note.code, note)
            names.setdefault(note.code, {})[name] = None
    found = list(screening.notes)
    for code, note in first.items():
        worst, *others = names[code]
        also = f" (and {len(others):,} more, with figures of their own)" * bool(others)
        found.append(Note(code, Message(f"On {label(worst, 30)}{also}: ", note.message)))
    return found
