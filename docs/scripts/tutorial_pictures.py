"""Draws the pictures of docs/tutorial.md. Run it as `python -m docs.scripts.tutorial_pictures`."""

import os
from pathlib import Path
from tempfile import TemporaryDirectory

from playwright.sync_api import FloatRect

import grouprange as gr
from benchmarks.serving import chromium

ROOT = Path(__file__).parents[2]
IMAGES = ROOT / "docs" / "images"


def main(scratch: Path) -> None:
    os.chdir(ROOT)  # so that the report names its file as the tutorial does
    march = gr.read("examples/simulated_worksheet.xlsx")
    gr.chart(march).save(IMAGES / "tutorial_chart.png")

    settled = gr.chart(march, exclude=[14], lsl=24.95, usl=25.05, details={"Part": "PH-25"})
    settled.save_limits(scratch / "bore.json")
    april = gr.read("examples/simulated_worksheet_april.xlsx")
    gr.chart(april, limits=scratch / "bore.json").save(IMAGES / "tutorial_april.png")

    settled.save(scratch / "report.html")
    with chromium() as browser:
        page = browser.new_page(viewport={"width": 1000, "height": 800})
        page.set_content((scratch / "report.html").read_text("utf-8"))
        sheet = page.locator("#sheet").bounding_box()
        assert sheet is not None
        first_page: FloatRect = {"x": 0, "y": 0, "width": 1000, "height": sheet["height"] + 48}
        page.screenshot(path=IMAGES / "tutorial_report.png", clip=first_page, full_page=True)


if __name__ == "__main__":
    with TemporaryDirectory() as folder:
        main(Path(folder))
