"""A chart's capability, with the counts that were observed, its grade, and the notes on it."""

from dataclasses import dataclass, replace

from grouprange.capability.counts import Count
from grouprange.capability.indices import Indices
from grouprange.capability.result import Capability, capability_of
from grouprange.capability.specification import Specification
from grouprange.capability.verdict import Grounds, count_contradicts, grounds_for
from grouprange.charts.notes import Charted
from grouprange.charts.settings import Settings
from grouprange.processes.output import Output
from grouprange.processes.overall import Overall
from grouprange.results import Mask, Note
from grouprange.wording import Message

_HELD_DOWN = 1.1  # the other side's Cpk over the whole's
_MISFITS = ("poor_fit", "wrong_origin", "other_characteristic")  # with these, nothing is proved


@dataclass(frozen=True, eq=False)
class Judgement:
    capability: Capability
    specification: Specification
    within: Output
    grounds: Grounds
    contradicted: bool  # whether the count observed outside is far from the one expected
    counts: dict[str, Count]  # of the values in the "baseline", "excluded", and "later" than it
    notes: list[Note]


def judged(
    charted: Charted,
    spec: Specification,
    overall: Overall | None,
    kept: Mask,
    settings: Settings,
    notes: list[Note],
) -> Judgement | None:
    """`kept` points aren't excluded, and `notes` are the chart's so far."""
    if not spec.has_limits:
        return None
    baseline, summary = charted.baseline, charted.phase_one.summary
    within = charted.phase_one.process.output()
    if charted.saved:
        within = replace(within, plausible=None)
    whole = overall.output if overall else None
    found = capability_of(spec, within, whole, baseline.values, settings.level)
    if found is None:
        return None
    counts = {}
    groups = {"baseline": baseline.used, "excluded": ~kept, "later": kept & ~baseline.used}
    for name, chosen in groups.items():
        if (values := baseline.points.values_of(chosen)) is not None and len(values):
            counts[name] = Count(spec.outside(values), len(values))
    n = summary.n if summary else int(baseline.table().sizes.sum())
    contradicted, codes = count_contradicts(found, n), {note.code for note in notes}
    fits = not contradicted and codes.isdisjoint(_MISFITS)
    observed = [count for name, count in counts.items() if name != "excluded"]
    grounds = grounds_for(
        found, n, observed, settings.required, settings.level, fits=fits, saved=charted.saved
    )
    more = _natural_bound(found, within)
    if contradicted and codes.isdisjoint((*_MISFITS, "moving_level")):
        more.append(_miscounted(found, counts["baseline"], charted))
    return Judgement(found, spec, within, grounds, contradicted, counts, more)


def _miscounted(found: Capability, count: Count, charted: Charted) -> Note:
    assert found.overall_outside is not None
    finding = (
        f"{count.outside:,} of {count.of:,} values are outside the specification, where the"
        f" distribution expects {found.overall_outside * count.of:.2g}. Believe the count before"
        " the indices. "
    )
    if charted.phase_one.model.shape:
        return Note("poor_fit", finding + "Look for special causes, or for mixed sources.")
    return Note(
        "poor_fit", Message(finding, "Look for special causes, or use ", charted.refit, ".")
    )


def _natural_bound(found: Capability, within: Output) -> list[Note]:
    """A limit at the origin, such as 0 for runout, holds Cpk near 1 for any process."""
    side, output = within.family.side, within.for_indices()
    near, far = (found.lsl, found.usl)[::side]
    if near is None or found.cpk is None or within.origin is None:
        return []
    if side * (near - within.origin) > 0:
        return []
    lsl, usl = (None, far) if side > 0 else (far, None)
    alone = None if far is None else Indices(output, lsl, usl, 0).actual
    if alone is not None and alone < found.cpk * _HELD_DOWN:
        return []
    lower, upper = ("lower", "upper")[::side]
    finding = (
        f"No value can pass the {lower} specification limit, yet it holds Cpk at {found.cpk:.2f}."
    )
    if alone is not None:
        finding += f" Against the {upper} limit alone it is {alone:.2f}."
    return [Note("natural_bound", f"{finding} If it is only a natural bound, leave it out.")]
