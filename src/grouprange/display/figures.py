"""Figures that look the same on every machine, and their bytes.

Matplotlib is first imported here, so drawing modules import it only for types or inside functions.
"""

import base64
import io
import os
import sys
import threading
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

WIDE, NARROW = 9.0, 3.9  # inches: a page, and a phone
INK, PALE, GREY, RED, AMBER = "#24527a", "#7fa3c4", "#5b6570", "#b3261e", "#a85f00"
LITERAL: dict[str, Any] = {"parse_math": False, "usetex": False}  # a label such as $x$ stays text

# Text stays text in an SVG and a PDF, and the same chart gives the same bytes.
_SETTINGS = {"svg.fonttype": "none", "svg.hashsalt": "grouprange", "pdf.fonttype": 42}
_UNDATED = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}
_DRAWING = threading.RLock()  # Matplotlib's settings and fonts are shared by all threads


def picture(build: Callable[[], "Figure"], form: str) -> bytes:
    """The figure that `build` makes, as "png", "svg" or "pdf", whatever the user's settings."""
    buffer = io.BytesIO()
    with _own_style(), warnings.catch_warnings():
        if form == "svg":  # the viewer's fonts draw the text
            warnings.filterwarnings("ignore", "Glyph .* missing")
        build().savefig(buffer, format=form, dpi=150, metadata=_UNDATED.get(form))
    return buffer.getvalue()


def picture_url(build: Callable[[], "Figure"]) -> str:
    return "data:image/svg+xml;base64," + base64.b64encode(picture(build, "svg")).decode()


def wide_and_narrow(build: Callable[[float], "Figure"]) -> list[str]:
    """What the `picture` macro takes. `build` is given each width in turn."""
    return [picture_url(lambda: build(WIDE)), picture_url(lambda: build(NARROW))]


def new_figure(width: float, height: float, **options: Any) -> "Figure":
    _load_matplotlib()
    from matplotlib.figure import Figure

    return Figure((width, height), **options)


def tidy(ax: "Axes") -> None:
    ax.spines[["top", "right"]].set_visible(False)
    ax.spines[["left", "bottom"]].set_color(GREY)
    ax.tick_params(labelsize=8, color=GREY)
    ax.ticklabel_format(axis="y", useOffset=False)


@contextmanager
def _own_style() -> Iterator[None]:
    _load_matplotlib()
    import matplotlib

    defaults = matplotlib.rcParamsDefault
    settings: Any = {name: defaults[name] for name in defaults if name != "backend"} | _SETTINGS
    with _DRAWING, matplotlib.rc_context(settings):
        yield


def _load_matplotlib() -> None:
    """The import fails if MPLBACKEND names a missing backend, as Jupyter's does in other venvs."""
    with _DRAWING:
        if "matplotlib" in sys.modules or not (backend := os.environ.get("MPLBACKEND")):
            return
        del os.environ["MPLBACKEND"]
        try:
            import matplotlib
        finally:
            os.environ["MPLBACKEND"] = backend
        with suppress(ValueError):  # a file needs no backend, but the user's own plots may
            matplotlib.rcParams["backend"] = backend
