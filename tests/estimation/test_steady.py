"""What mustn't move a fit: a mirror, an order, rounding's dust, or one value more or less."""

import numpy as np
import pytest
from scipy import stats

import grouprange as gr
from grouprange.estimation.shapes import lmoments
from grouprange.estimation.shapes.fit import fit_shape
from grouprange.estimation.shapes.plausible import interval_of
from grouprange.results import BySize
from grouprange.theory.curves import GRID


def turned(name):
    if name.partition(":")[0] in ("auto", "normal", "t"):
        return name
    return name.removeprefix("left-") if name.startswith("left-") else f"left-{name}"


@pytest.mark.parametrize("design", [120, (25, 5), (60, 2)])
@pytest.mark.parametrize(
    ("dist", "law", "origin"),
    [
        ("auto", stats.gamma(2), None),
        ("auto", stats.gamma(2, 70), None),
        ("auto", stats.gamma(2, 70), 70),
        ("auto", stats.norm(4), None),
        ("auto", stats.t(3, -1), None),
        ("foldnorm", stats.foldnorm(1), None),
        ("lognormal", stats.lognorm(0.5, -9), None),
    ],
)
def test_mirroring_the_data_mirrors_the_fit(dist, law, origin, design, rng):
    data = law.rvs(design, random_state=rng)
    right = gr.estimate(data, dist=dist, origin=origin)
    left = gr.estimate(-data, dist=turned(dist), origin=origin and -origin)
    assert (left.dist, left.fitted.origin) == (turned(right.dist), right.fitted.origin)
    assert set(left.fitted.others) == set(map(turned, right.fitted.others))
    assert (left.sigma, *left.interval) == pytest.approx((right.sigma, *right.interval), rel=1e-6)
    low, high = right.fitted.skewness_interval
    assert left.fitted.skewness_interval == pytest.approx((-high, -low), abs=1e-6)


def test_a_greatest_value_that_is_wrong_is_noted_or_refused(rng):
    purity = 100 - rng.exponential(size=(40, 5))
    assert gr.estimate(purity, dist="auto", origin=100).dist.startswith("left-")
    assert "lies above it" in gr.estimate(purity, dist="auto", origin=99.8).notes[-1].message
    with pytest.raises(gr.InputError, match="no value lies below the origin, 0; give a higher"):
        gr.estimate(purity, dist="left-weibull", origin=0)
    with pytest.raises(gr.InputError, match="both sides"):
        gr.estimate(purity, dist="left-auto")


@pytest.mark.parametrize("dist", ["weibull", "auto"])
@pytest.mark.parametrize("dust", [5e-17, -5e-17, 4e-15])
def test_a_zero_stored_as_dust_is_zero(dist, dust, rng):
    data = rng.weibull(1.3, (25, 5)).round(1) / 200
    assert (data == 0).any()
    clean, dusty = (gr.estimate(x, dist=dist) for x in (data, np.where(data, data, dust)))
    assert (dusty.fitted, dusty.notes) == (clean.fitted, clean.notes)


def test_values_that_are_truly_tiny_are_not_dust(rng):
    fitted = gr.estimate(rng.gamma(0.1, size=(200, 5)), dist="gamma").fitted
    assert fitted.shape == pytest.approx(0.1, rel=0.1)


@pytest.mark.parametrize(("unit", "offset"), [(25.4, 0), (1, 0.3), (1e-3, -40.1), (-1.8, 32)])
def test_a_change_of_unit_or_offset_changes_nothing(unit, offset, rng):
    data = rng.lognormal(-1, 1.1, (30, 5)).round(1)
    data[4, 1] = 40  # wild, but for the logs
    plain = gr.estimate(data, dist="auto", origin=0)
    moved = gr.estimate((data + offset / unit) * unit, dist="auto", origin=offset)
    assert (moved.fitted.n, moved.fitted.shape) == (plain.fitted.n, plain.fitted.shape)
    assert moved.interval == pytest.approx(np.multiply(plain.interval, abs(unit)))


def test_the_offset_of_long_integers_is_no_origin(rng, tmp_path):
    counts = np.rint(rng.exponential(1000, 125)).astype(np.int64)
    (path := tmp_path / "counts.csv").write_text("\n".join(["count", *map(str, counts + 2**60)]))
    far, near = (gr.estimate(data, dist="auto") for data in (gr.read(path), counts + 10**6))
    assert (far.dist, far.fitted.origin) == (near.dist, True)


@pytest.mark.parametrize("design", [(1, 10_000), (3, 3000), (40, 2), (30, 5)])
def test_the_order_within_subgroups_never_matters(design, rng):
    data = rng.gamma(3, size=design)
    in_fives = np.sort(data.reshape(len(data), -1, np.gcd(design[1], 10))).reshape(design)
    first, *others = (fit_shape("auto", [x], None) for x in (data, in_fives, data[:, ::-1]))
    assert all((each.name, each.members) == (first.name, first.members) for each in others)


@pytest.mark.parametrize("first", [900.0, -900.0])
def test_a_wild_first_value_leaves_the_shape_alone(first, rng):
    values = rng.gamma(2, size=150)
    clean, wild = (gr.estimate(x, dist="gamma").fitted for x in (values, np.r_[first, values]))
    assert (wild.shape, wild.origin) == (pytest.approx(clean.shape, rel=0.03), False)


@pytest.mark.parametrize("design", [150, (75, 2)])
def test_dropping_the_first_point_hardly_moves_the_shape(design, rng):
    data = 500 + rng.gamma(3, size=design)
    ends = [gr.estimate(data[start:], dist="gamma").fitted.skewness_interval for start in range(4)]
    assert np.abs(np.diff(ends, axis=0)).max() < 0.25


@pytest.mark.parametrize("design", [{1: 30}, {2: 15}, {5: 3, 3: 2, 2: 1}, {4: 1, 2: 12}])
def test_a_twins_weights_give_the_l_moments_of_its_values(design, rng):
    # The twins count ranks and `observed` sorts; on a straight table they must agree.
    places = rng.uniform(20, 140, (sum(k * n for k, n in design.items()), lmoments._BATCH))
    mean, spread, *shape = lmoments._weights(BySize(design), places)[:, 0] @ np.arange(len(GRID))
    parts = np.split(places[:, 0], np.cumsum([k * n for k, n in design.items()])[:-1])
    blocks = [
        lmoments.runs_of(part, 8, 1) if size == 1 else part.reshape(-1, size)
        for part, size in zip(parts, design, strict=True)
    ]
    found = lmoments.observed(blocks)
    assert mean == pytest.approx(places[:, 0].mean())
    ratios = np.divide(shape[1:], shape[0])
    assert (spread, *ratios) == pytest.approx((found.spread, found.skewness, found.kurtosis))


@pytest.mark.parametrize("law", [stats.norm(), stats.lognorm(0.3)])
@pytest.mark.parametrize("level", [0.95, 0.9995, 0.9999, 1 - 1e-9])
def test_an_interval_goes_on_widening_past_the_last_draw(law, level):
    draws = law.ppf((np.arange(2000) + 0.5) / 2000)
    assert interval_of(draws, level, law.median()) == pytest.approx(law.interval(level), rel=1e-3)
