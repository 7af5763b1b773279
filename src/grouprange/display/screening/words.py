"""A screening in sentences and rows of text, which the terminal and the report share."""

from collections.abc import Sequence

from grouprange.charts.result import Chart
from grouprange.charts.view import workings_of
from grouprange.data.dataset import About
from grouprange.display.chart import verdict
from grouprange.display.chart import words as chart_words
from grouprange.display.kit import formats
from grouprange.display.kit.findings import Finding
from grouprange.display.kit.formats import Rows, label, sentences
from grouprange.display.kit.identity import Identity, source_rows
from grouprange.reading.words.phrases import listed
from grouprange.results import Note
from grouprange.screening.result import Screening
from grouprange.screening.standing import Standing
from grouprange.wording import Message, spoken

_CAPABLE = {"capable": "yes", "unproven": "unproven", "incapable": "no"}
_NAMED = 3  # characteristics named in a sentence


def standings(screening: Screening) -> dict[str, Standing]:
    return {name: Standing.of(chart) for name, chart in screening.results.items()}


def title(screening: Screening) -> str:
    count = len(screening.results) + len(screening.refused)
    return f"Screening of {formats.plural(count, 'characteristic')}"


def identity_of(screening: Screening) -> Identity:
    """The title, the details and the dates that all of its characteristics share."""
    first, *others = (workings_of(chart).about for chart in screening.results.values())
    shared = tuple(row for row in first.details if all(row in each.details for each in others))
    dates = first.dates if all(each.dates == first.dates for each in others) else None
    about = About(title=first.title, details=shared)
    return Identity(title(screening), about, source_rows(screening.reading, dates or ()))


def findings(screening: Screening) -> list[Finding]:
    found = [_stability(screening), _capability(screening)]
    if screening.refused:
        found.append(Finding("caution", "Not charted:", f"{_some(list(screening.refused))}."))
    return found


def _stability(screening: Screening) -> Finding:
    charts = screening.results
    every = [workings_of(chart).stability for chart in charts.values()]
    signals = "No chart signals."
    if count := sum(bool(each.beyond or each.runs) for each in every):
        signals = (
            f"Signals in {count:,} of {formats.plural(len(charts), 'chart')}:"
            f" {formats.plural(sum(each.beyond for each in every), 'point')} beyond the limits,"
            f" where chance alone gives {formats.about(sum(each.by_chance for each in every))}."
        )
    cost = verdict.wander_cost(next(iter(charts.values())))
    unstable = [name for name, chart in charts.items() if not chart.verdict.stable]
    if not unstable:
        headline = f"{_of(len(charts), len(charts))} stable."
        return Finding("good", headline, sentences(signals, cost))
    moving = [name for name in unstable if verdict.moves_unallowed(charts[name])]
    text = sentences(f"{_some(unstable)}.", _moves(moving, unstable), signals, cost)
    return Finding("bad", f"{_of(len(unstable), len(charts))} not stable:", text)


def _moves(moving: Sequence[str], unstable: Sequence[str]) -> str:
    if not moving:
        return ""
    if len(moving) == len(unstable) > 1:
        return "The level moves in each of them."
    return f"The level moves in {_some(moving)}."


def _capability(screening: Screening) -> Finding:
    grades = {name: c.verdict.grade for name, c in screening.results.items() if c.verdict.grade}
    if (worst := screening.verdict.grade) is None:
        return Finding("plain", "Capability isn't judged.", "There are no specifications.")
    names = {grade: [name for name in grades if grades[name] == grade] for grade in verdict.TONES}
    count = _of(len(names[worst]), len(grades))
    texts = [] if worst == "capable" else [f"{_some(names[worst])}."]
    if worst == "incapable" and names["unproven"]:
        texts.append(f"Unproven: {_some(names['unproven'])}.")
    if worst != "capable" and names["capable"]:
        texts.append(f"Capable: {_some(names['capable'])}.")
    texts.append(f"Cpk and Ppk must both be shown to reach {screening.verdict.required:g}.")
    if rest := len(screening.results) - len(grades):
        texts.append(f"With no specification: {rest:,}.")
    headline = f"{count} capable." if worst == "capable" else f"{count} {verdict.GRADES[worst]}:"
    return Finding(verdict.TONES[worst], headline, sentences(*texts))


def _of(count: int, total: int) -> str:
    return f"{count:,} of {total:,}"


def _some(names: Sequence[str]) -> str:
    return listed((label(name, 30) for name in names), _NAMED)


def rows(screening: Screening, name_width: int = 60) -> Rows:
    """A header, then a row for each chart. Columns that are empty throughout are left out."""
    return formats.filled(records(screening, name_width))


def records(screening: Screening, name_width: int) -> list[dict[str, str]]:
    return [_record(label(name, name_width), chart) for name, chart in screening.results.items()]


def _record(name: str, chart: Chart) -> dict[str, str]:
    found, standing = chart.capability, Standing.of(chart)
    number, index = formats.rounded_to(chart.sigma, 3), verdict.index_text(chart.verdict.required)
    signals = f"{standing.signals:,}"
    record = {
        "characteristic": name,
        "stable": "yes" if chart.verdict.stable else "no",
        "capable": _CAPABLE[chart.verdict.grade] if chart.verdict.grade else "",
        "distribution": formats.printable(chart.dist) if chart.fitted else "",
        "specification": chart_words.limits_in_brief(found.lsl, found.usl) if found else "",
        "mean": "" if chart.center is None else number(chart.center),
        "sigma": number(chart.sigma),
        "signals": signals if standing.is_explained else f"* {signals}",
        "outside": chart_words.count_outside(chart),
        **dict.fromkeys(("Cp", "Cpk", "Ppk"), ""),
        "notes": ", ".join(dict.fromkeys(note.code for note in formats.told_once(chart.notes))),
    }
    for heading in ("Cp",) if found and found.cpk is None else ("Cpk", "Ppk"):
        if (figure := getattr(found, heading.lower(), None)) is not None:
            ends = getattr(found, f"{heading.lower()}_interval")
            record[heading] = formats.bracketed(figure, ends, index)
    return record


def key(screening: Screening) -> str:
    """What the table's columns mean."""
    charts = list(screening.results.values())
    text = "The signals column counts the subgroups, or single values, that signal"
    if not all(workings_of(chart).stability.explained for chart in charts):
        text += "; * marks more signals than chance explains"
    if any(chart.capability for chart in charts):
        text += ". The outside column counts the values that are outside the specification"
        text += f". In brackets are {formats.interval_name(charts[0].level)}s"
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
        for note in formats.told_once(chart.notes):
            first.setdefault(note.code, note)
            names.setdefault(note.code, {})[name] = None
    found = list(screening.notes)
    for code, note in first.items():
        worst, *others = names[code]
        also = f" (and {len(others):,} more, with figures of their own)" if others else ""
        found.append(Note(code, Message(f"On {label(worst, 30)}{also}: ", note.message)))
    return found
