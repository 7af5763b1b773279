import numpy as np
import pytest


@pytest.fixture
def simulate(rng):
    """A part × operator × trial array, with these standard deviations and a repeatability of 1."""

    def draw(shape=(10, 3, 3), part=6.0, operator=1.0, interaction=0.0):
        p, o, _ = shape
        effects = ((part, (p, 1, 1)), (operator, (1, o, 1)), (interaction, (p, o, 1)), (1, shape))
        return 100 + sum(rng.normal(0, sd, size) for sd, size in effects)

    return draw


@pytest.fixture
def built():
    """An array from effects that are given, not drawn, so that its figures can be had by hand."""

    def build(parts, operators, trials, interaction=0.0):
        cells = np.add.outer(parts, operators) + interaction
        return np.add.outer(cells, trials).astype(float)

    return build
