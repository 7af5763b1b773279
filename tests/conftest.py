import os
from pathlib import Path

# The tests' matrices are small, and idle BLAS threads would spin on the other workers' cores.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import numpy as np
import pytest
from hypothesis import settings

from grouprange.cli.main import main

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")


@pytest.fixture
def rng():
    return np.random.default_rng(20261221)


@pytest.fixture
def hours_file():
    """Proschan (1963), Technometrics 5, 375-383."""
    return Path(__file__).parents[1] / "examples" / "proschan_hours.csv"


@pytest.fixture
def hours(hours_file):
    return np.loadtxt(hours_file, skiprows=1)


@pytest.fixture
def command(capsys):
    """Runs the command; returns its exit code, standard output and standard error."""

    def run(*words):
        try:
            status = main([str(word) for word in words])
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    return run
