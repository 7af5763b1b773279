"""Take docs/images/page.png: the page, showing a shipped example.

Run it from the checkout's root, as `python -m docs.scripts.page_picture`.
"""

import io
from pathlib import Path

from PIL import Image  # which comes with Matplotlib

from benchmarks.serving import chromium, served

TARGET = Path(__file__).parents[1] / "images" / "page.png"


def main() -> None:
    with served() as server, chromium() as browser:
        page = browser.new_page(viewport={"width": 1200, "height": 1540})
        page.goto(server.address)
        page.locator("[data-example]").first.click()
        page.wait_for_selector("#next img")
        page.mouse.move(0, 0)
        page.focus("#picture")
        page.keyboard.press("PageDown")  # to the point that signals
        page.evaluate("document.getElementById('picture').style.outline = 'none'; scrollTo(0, 0)")
        picture = Image.open(io.BytesIO(page.screenshot()))
    picture.quantize(256, dither=Image.Dither.NONE).save(TARGET, optimize=True)


if __name__ == "__main__":
    main()
