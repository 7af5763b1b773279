"""Writes the simulated examples of the tutorial, stages, fits and capability."""

from collections.abc import Iterable, Mapping
from datetime import date, datetime
from pathlib import Path

import numpy as np
import xlsxwriter

from grouprange.results import Floats

EXAMPLES = Path(__file__).parents[2] / "examples"
SAMPLES, SIZE = 25, 5
BORE, SIGMA = 25.003, 0.010  # mm


def write_csv(name: str, header: str, rows: Iterable[str]) -> None:
    (EXAMPLES / name).write_text("\n".join([header, *rows]) + "\n", "utf-8", newline="\n")


def write_worksheet(name: str, bores: Floats, start: date, remarks: Mapping[int, str]) -> None:
    """A title, and then a row for each working day, with formulas for its mean and range."""
    with xlsxwriter.Workbook(EXAMPLES / name) as book:
        book.set_properties({"created": datetime(2026, 1, 1)})  # so that a rerun gives these bytes
        bold, day = book.add_format({"bold": True}), book.add_format({"num_format": "yyyy-mm-dd"})
        sheet = book.add_worksheet("Bore")
        sheet.set_column("B:B", 11)
        sheet.set_column("C:I", 9, book.add_format({"num_format": "0.000"}))
        sheet.write("A1", "Pump housing, bore diameter in mm (simulated)", bold)
        pieces = [f"x{piece + 1}" for piece in range(SIZE)]
        sheet.write_row("A3", ["Sample", "Date", *pieces, "Mean", "Range", "Remark"], bold)
        for sample, values in enumerate(bores.round(3), 1):
            row = sample + 3
            cells = f"C{row}:G{row}"
            sheet.write(f"A{row}", sample)
            sheet.write(f"B{row}", np.busday_offset(start, sample - 1).item(), day)
            sheet.write_row(f"C{row}", values)
            sheet.write_formula(f"H{row}", f"=AVERAGE({cells})", None, values.mean())
            sheet.write_formula(f"I{row}", f"=MAX({cells})-MIN({cells})", None, np.ptp(values))
            sheet.write(f"J{row}", remarks.get(sample))


def worksheets() -> None:
    """A loose clamp scatters one sample. In the next month the tool wears."""
    generator = np.random.default_rng(7)
    errors = generator.normal(0, SIGMA, (SAMPLES, SIZE))
    errors[13] *= 3.5
    write_worksheet(
        "simulated_worksheet.xlsx", BORE + errors, date(2026, 2, 23), {14: "Clamp loose"}
    )
    wear = 0.003 * np.maximum(np.arange(20) - 12, 0)
    later = generator.normal(BORE - wear[:, np.newaxis], SIGMA, (len(wear), SIZE))
    write_worksheet("simulated_worksheet_april.xlsx", later, date(2026, 4, 1), {})


def stages() -> None:
    """A new nozzle takes the sigma of a fill from 2 ml to 1.1."""
    generator = np.random.default_rng(2)
    plan = [("before", 2.0)] * 20 + [("after", 1.1)] * 20
    rows = (
        f"{sample},{stage},{fill:.1f}"
        for sample, (stage, sigma) in enumerate(plan, 1)
        for fill in generator.normal(500, sigma, SIZE)
    )
    write_csv("simulated_stages.csv", "sample,stage,fill", rows)


def batches() -> None:
    """An oxide's thickness varies by 6 nm between wafers, and by 2 nm between a wafer's sites."""
    generator = np.random.default_rng(7)
    rows = (
        f"{wafer},{thickness:.1f}"
        for wafer, level in enumerate(generator.normal(400, 6, SAMPLES), 1)
        for thickness in generator.normal(level, 2, SIZE)
    )
    write_csv("simulated_batches.csv", "wafer,thickness", rows)


def paper_chart() -> None:
    """Only the mean and range of each sample were kept. Sigma is 0.2."""
    samples = np.random.default_rng(4).normal(25.1, 0.2, (SAMPLES, SIZE)).round(2)
    rows = (f"{sample.mean():.3f},{np.ptp(sample):.2f}" for sample in samples)
    write_csv("simulated_paper_chart.csv", "xbar,R", rows)


def runout() -> None:
    """Never negative, and skewed to the right: a gamma of shape 2, with a mean of 0.01 mm."""
    samples = np.random.default_rng(5).gamma(2, 0.005, (SAMPLES, SIZE))
    rows = (f"{sample},{x:.4f}" for sample, values in enumerate(samples, 1) for x in values)
    write_csv("simulated_runout.csv", "sample,runout", rows)


def assay() -> None:
    """A batch's assay in percent, whose level wanders with its raw materials: w = 0.8, φ = 0.8."""
    generator = np.random.default_rng(9)
    level = [generator.normal()]
    for fresh in generator.normal(0, 0.6, 119):
        level.append(0.8 * level[-1] + fresh)
    values = generator.normal(99.5 + 0.8**0.5 * 0.6 * np.array(level), 0.2**0.5 * 0.6)
    rows = (f"{batch},{x:.2f}" for batch, x in enumerate(values, 1))
    write_csv("simulated_assay.csv", "batch,assay", rows)


if __name__ == "__main__":
    for write in (worksheets, stages, batches, paper_chart, runout, assay):
        write()
