import json
from fractions import Fraction

import pytest

from proofs.__main__ import CERTIFICATE
from proofs.intervals import Interval


@pytest.fixture(params=["exponential", "normal", "rayleigh"])
def family(request):
    return request.param


@pytest.fixture
def entry(family):
    return json.loads(CERTIFICATE.read_bytes())[family]


@pytest.fixture
def enclosures(entry):
    return {int(j): Interval(*map(Fraction, ends)) for j, ends in entry["enclosures"].items()}
