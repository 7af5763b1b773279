"""What must hold for every kind of chart, every sort of distribution and every source of limits.

Each invariant compares two charts, so the expected value is the product's own on related data.
The data is simulated and seeded. INVARIANT_SEEDS=20 runs more of it.
"""

import itertools
import os
import pickle
import zlib
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pytest
from scipy import stats

import grouprange as gr

KINDS = ["xbar-r", "xbar-s", "r", "i-mr", "i-mr-r", "xbar-r+wander", "i-mr+wander"]
DISTS = ["normal", "weibull:1.5", "auto", "left-weibull"]
SOURCES = ["estimated", "given", "saved", "staged"]
LEVELS = ("mean", "individual")
INDICES = ("cp", "cpk", "pp", "ppk")


@dataclass(frozen=True)
class Case:
    kind: str
    dist: str
    source: str
    seed: int
    _saved: dict = field(default_factory=dict)

    def __str__(self):
        return f"{self.kind}-{self.dist}-{self.source}-{self.seed}"

    @property
    def side(self):
        return -1 if self.dist.startswith("left-") else 1

    @property
    def individuals(self):
        return self.kind.partition("+")[0] == "i-mr"

    @cached_property
    def data(self):
        """An earlier sample and a later one, of a process that has its origin at 0."""
        rng = np.random.default_rng(zlib.crc32(str(self).encode()))
        shape = (2, 80, 1) if self.individuals else (2, 20, 4)
        if self.dist == "normal":
            return rng.normal(1, 0.6, shape)
        return self.side * rng.weibull(1.5, shape)

    def options(self, times, plus, wider):
        """For data that is multiplied by `times`, and then has `plus` added."""
        kind, _, wander = self.kind.partition("+")
        lsl, usl = sorted(plus + times * self.side * x for x in (0.02 - wider[0], 3.5 + wider[1]))
        options = {"kind": kind, "wander": bool(wander), "lsl": lsl, "usl": usl}
        options["dist"] = self.dist
        if times < 0 and self.dist not in ("normal", "auto"):
            options["dist"] = self.dist[5:] if self.side < 0 else f"left-{self.dist}"
        has_origin = self.dist != "normal" and not (kind == "i-mr-r" and ":" in self.dist)
        if has_origin and (self.seed % 2 or plus):
            options["origin"] = plus
        if self.source == "given":
            options["sigma"] = 0.6 * abs(times)
        return options

    def chart(self, change=lambda x: x, times=1, plus=0, wider=(0, 0), **more):
        earlier, later = plus + times * self.data[0], plus + times * change(self.data[1])
        options = self.options(times, plus, wider) | more
        if self.source == "saved":
            return gr.chart(later, **options, limits=self.saved(times, plus, options))
        if self.source == "staged":
            stages = gr.chart(np.r_[earlier, later], **options, stage_at=len(earlier) + 1)
            return list(stages.results.values())[-1]
        return gr.chart(later, **options)

    def saved(self, times, plus, options):
        """The earlier sample's limits, which several invariants share."""
        key = times, plus, options.get("origin")
        if key not in self._saved:
            own = options | self.options(times, plus, (0, 0))
            if key[:2] != (1, 0):  # only the plain case's specification is ever read back
                own |= {"lsl": None, "usl": None}
            self._saved[key] = gr.chart(plus + times * self.data[0], **own)
        return self._saved[key]

    @cached_property
    def plain(self):
        return self.chart()


def lines(chart, times=1, plus=0):
    """Every panel's, taken back to the first scale."""
    found = []
    for name, panel in chart.panels.items():
        for at in panel.limits.values():
            own = np.array([at.lower, at.center, at.upper])
            found += sorted((own - plus) / times if name in LEVELS else own / abs(times))
    return found


def figures(chart):
    """Those that have no unit. A share outside is put on the indices' scale."""
    found = vars(chart.capability)

    def with_ends(names):
        return [x for name in names for x in (found[name], *(found[f"{name}_interval"] or ()))]

    shares = with_ends(["out_of_specification", "overall_outside"])
    return [*with_ends(INDICES), *stats.norm.isf(np.maximum(shares, 1e-7)) / 3]


def assert_same(case, other, times=1, plus=0, plain=None, rel=1e-4):
    plain = plain or case.plain
    assert other.sigma == pytest.approx(abs(times) * plain.sigma, rel=rel)
    assert lines(other, times, plus) == pytest.approx(lines(plain), rel=rel, abs=rel)
    assert figures(other) == pytest.approx(figures(plain), rel=rel, abs=rel)
    assert other.verdict == plain.verdict
    assert [note.code for note in other.notes] == [note.code for note in plain.notes]
    assert getattr(other.movement, "pattern", None) == getattr(plain.movement, "pattern", None)


def a_change_of_unit(case, _):
    assert_same(case, case.chart(times=25.4), times=25.4)


def a_change_of_offset(case, _):
    """An origin moves with the data only if it is given."""
    origin = {"origin": 0} if "origin" in case.options(1, 1, (0, 0)) else {}
    plain = case.plain if case.seed % 2 or not origin else case.chart(**origin)
    assert_same(case, case.chart(plus=1000), plus=1000, plain=plain)


def a_mirror_image(case, _):
    assert_same(case, case.chart(times=-1), times=-1, rel=0.02)


def the_order_within_subgroups(case, _):
    assert_same(case, case.chart(lambda rows: np.sort(rows, axis=1)))


def saving_and_reloading(case, folder):
    case.plain.save_limits(folder / "limits.json")
    for limits in (folder / "limits.json", pickle.loads(pickle.dumps(case.plain))):
        again = gr.chart(case.data[1], limits=limits)
        assert lines(again) == lines(case.plain)
        assert (again.origin, again.wander) == (case.plain.origin, case.plain.wander)
        for name in (*INDICES, "out_of_specification", "overall_outside"):
            own = getattr(case.plain.capability, name)
            assert getattr(again.capability, name) == pytest.approx(own, rel=1e-6), name


def a_wider_specification(case, _):
    plain = case.plain.capability
    wide = case.chart(wider=(0.3, 0) if case.seed % 4 > 1 else (0, 2)).capability
    for name in INDICES:
        assert getattr(wide, name) >= getattr(plain, name) - 1e-12, name
    assert wide.overall_outside <= plain.overall_outside + 1e-12


def added_drift(case, _):
    """Four sigmas of it, towards the one limit."""
    drift = case.side * np.linspace(0, 2.4, len(case.data[1]))[:, None]
    one_sided = {"lsl" if case.side > 0 else "usl": None}
    still, drifting = (case.chart(lambda x, by=by: x + by, **one_sided) for by in (0, drift))
    assert drifting.capability.ppk < still.capability.ppk


INVARIANTS = [
    a_change_of_unit,
    a_change_of_offset,
    a_mirror_image,
    the_order_within_subgroups,
    saving_and_reloading,
    a_wider_specification,
    added_drift,
]
COMBINATIONS = [
    each
    for each in itertools.product(KINDS, DISTS, SOURCES)
    if each[0] != "xbar-s" or each[1] == "normal"
]
CASES = [
    Case(*each, seed + place + place // len(SOURCES))
    for seed in range(int(os.environ.get("INVARIANT_SEEDS", 1)))
    for place, each in enumerate(COMBINATIONS)
]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("limits")


@pytest.mark.parametrize(
    ("case", "invariant"),
    [
        pytest.param(case, invariant, id=f"{case}-{invariant.__name__}")
        for case, invariant in itertools.product(CASES, INVARIANTS)
        if not (case.individuals and invariant is the_order_within_subgroups)  # they have none
    ],
)
def test_invariant(case, invariant, folder):
    invariant(case, folder)
