import numpy as np
import pytest

import grouprange as gr


@pytest.fixture(scope="session")
def odd_labels():
    return ["<script>document.title='run'</script>", "$x$", r"$\bad{$", "a&b\x1b[2J", "検査\uffff"]


@pytest.fixture(scope="session")
def odd_chart(odd_labels):
    """Simulated subgroups, each of which signals."""
    values = np.random.default_rng(1).normal(10, 1, 15)
    group = np.repeat(odd_labels, 3)
    return gr.chart(values, group=group, center=0, lsl=-5, usl=5, change=2, exclude=["$x$"])
