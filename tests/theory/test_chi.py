"""Single quantiles are found without SciPy, which is the independent reference here."""

import subprocess
import sys

import numpy as np
import pytest
from scipy import special, stats

from grouprange.theory.chi import Chi


@pytest.mark.parametrize("df", [0.99, 1, 1.3, 2, 7.5, 79, 81, 124, 999, 4000, 4001])
def test_a_single_quantile_is_scipys_on_both_sides_of_each_seam(df):
    for t in (0, 1e-9, 0.1, 0.7, 2, 3.66, 6.6, 15, 27.6, 27.7):
        tail = special.expit(-t)
        low, high = (Chi(df, squared=True).quantile(np.array([x]))[0] for x in (-t, t))
        assert df * low == pytest.approx(stats.chi2.ppf(tail, df), rel=1e-11, abs=0)
        assert df * high == pytest.approx(stats.chi2.isf(tail, df), rel=1e-11, abs=0)


def test_an_ordinary_chart_with_a_specification_needs_no_scipy():
    program = (
        "import sys, numpy, grouprange as gr;"
        "str(gr.chart(numpy.random.default_rng(1).normal(size=(25, 5)), lsl=-5, usl=5));"
        "print('scipy' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True).strip() == "False"
