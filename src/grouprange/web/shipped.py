"""The shipped examples that the page offers."""

from pathlib import Path
from typing import Any, NamedTuple


class Example(NamedTuple):
    title: str
    about: str
    given: dict[str, Any]  # the settings that it opens with


EXAMPLES = {
    "simulated_worksheet.xlsx": Example(
        "A workbook of bores",
        "A chart with capability, and one day that signals. Simulated.",
        {"lsl": "24.95", "usl": "25.05"},
    ),
    "proschan_hours.csv": Example(
        "Hours between failures",
        "Skewed data, where the distribution matters. From Proschan (1963).",
        {},
    ),
    "simulated_stages.csv": Example(
        "Before and after",
        "Has the spread changed? A chart in stages. Simulated.",
        {"stage": "stage"},
    ),
    "simulated_assay.csv": Example(
        "A level that wanders",
        "Batch assays, where the usual limits are too tight. Simulated.",
        {"lsl": "97", "usl": "103"},
    ),
    "simulated_characteristics.csv": Example(
        "Six characteristics",
        "Screened worst first, against the file's own specifications. Simulated.",
        {},
    ),
    "simulated_gauge_study.csv": Example(
        "A gauge study",
        "Repeatability and reproducibility of a diameter's gauge. Simulated.",
        {"lsl": "24.94", "usl": "25.06"},
    ),
}


def path_of(name: str) -> Path:
    """A wheel carries the examples beside this file; a checkout has them at its root."""
    packaged = Path(__file__).with_name("examples")
    return (packaged if packaged.is_dir() else Path(__file__).parents[3] / "examples") / name
