"""Writes examples/simulated_gauge_study.csv, and its picture in docs/gauge.md."""

from itertools import product
from pathlib import Path

import numpy as np

import grouprange as gr

ROOT = Path(__file__).parents[2]
PARTS, OPERATORS, TRIALS = 10, "ABC", 3
MEAN, PART, OPERATOR, REPEATABILITY = 25.0, 0.008, 0.003, 0.003  # mm; there is no interaction


def study_text() -> str:
    """Each operator measures all the parts in a random order, and then the next trial begins."""
    rng = np.random.default_rng(3)
    parts, operators = rng.normal(MEAN, PART, PARTS), rng.normal(0, OPERATOR, len(OPERATORS))
    lines = ["run,part,operator,trial,diameter"]
    for trial, (operator, bias) in product(range(TRIALS), zip(OPERATORS, operators, strict=True)):
        for part in rng.permutation(PARTS):
            diameter = rng.normal(parts[part] + bias, REPEATABILITY)
            lines.append(f"{len(lines)},{part + 1},{operator},{trial + 1},{diameter:.3f}")
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    (path := ROOT / "examples" / "simulated_gauge_study.csv").write_text(study_text(), "utf-8")
    gr.gauge(path, lsl=24.94, usl=25.06).save(ROOT / "docs" / "images" / "gauge_study.png")
