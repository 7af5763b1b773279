"""Writes 25 simulated samples of 5 pump housings, and the manual's picture of their screening."""

from pathlib import Path

import numpy as np

import grouprange as gr

SAMPLES, SIZE = 25, 5
PATH = Path(__file__).parents[2] / "examples" / "simulated_characteristics.csv"

# The name, LSL, target and USL, and the decimal places of the gauge.
CHARACTERISTICS = (
    ("bore", 24.95, 25.0, 25.05, 3),
    ("length", 119.8, 120.0, 120.2, 3),
    ("depth", 7.9, 8.0, 8.1, 3),
    ("mass", 300, 310, 320, 1),
    ("flatness", "", "", 0.08, 4),
    ("hardness", 52, "", "", 1),
)


def simulated() -> str:
    generator, count = np.random.default_rng(13), SAMPLES * SIZE
    sample = np.arange(count) // SIZE + 1
    columns = [
        generator.normal(25.002, 0.008, count),  # stable and capable
        generator.normal(120.07, 0.055, count),  # stable, but off center and too wide
        generator.normal(8.0, 0.014, count) + 0.035 * (sample > 18),  # a tool is changed
        generator.normal(310.5, 1.9, count),
        generator.gamma(2, 0.005, count),  # skewed
        generator.normal(58, 0.9, count),
    ]
    names, *limits, places = zip(*CHARACTERISTICS, strict=True)
    rows = [("sample", *names)]
    rows += [(name, *row) for name, row in zip(("LSL", "Target", "USL"), limits, strict=True)]
    for label, *values in zip(sample, *columns, strict=True):
        rows.append((label, *(f"{x:.{n}f}" for x, n in zip(values, places, strict=True))))
    return "".join(",".join(map(str, row)) + "\n" for row in rows)


if __name__ == "__main__":
    PATH.write_text(simulated(), newline="\n")
    gr.screen(PATH).save(Path(__file__).parents[1] / "images" / "screening.png")
