"""Figures that look the same on every machine, and their bytes.

Matplotlib is first imported here, so drawing modules import it only for types or inside functions.
"""

import base64
import io
import logging
import math
import os
import sys
import threading
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from grouprange.display.kit.formats import label, width_of
from grouprange.results import Floats

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

WIDE, NARROW = 9.0, 3.9  # inches: a page, and a phone
INK, PALE, GREY, RED, AMBER = "#24527a", "#7fa3c4", "#5b6570", "#b3261e", "#a85f00"
GREEN, BLACK = "#1d6b3c", "#222222"
TONES = {"good": GREEN, "caution": AMBER, "bad": RED, "plain": INK}
SHADE = "#e6eaee"
BITMAP: dict[str, Any] = {"rasterized": True, "antialiased": False}  # flat colours compress
BACKING: dict[str, Any] = {"color": "white", "pad": 0.5}  # of text that may lie over a line
LITERAL: dict[str, Any] = {"parse_math": False, "usetex": False}  # a label such as $x$ stays text
_NAME = 0.2  # inches, for an axis's name
_CHARACTER, _LINE = 0.073, 0.16  # inches: a digit's width and a line's height, at 8 points

# Text stays text in an SVG and a PDF, and the same chart gives the same bytes.
_SETTINGS = {"svg.fonttype": "none", "svg.hashsalt": "grouprange", "pdf.fonttype": 42}
_UNDATED = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}
_MISSING_GLYPH = "Glyph .* missing|Matplotlib currently does not support"
_OTHER_SCRIPTS = (  # on Windows, macOS and Linux
    *("Microsoft YaHei", "Yu Gothic", "Malgun Gothic", "Leelawadee UI", "Nirmala UI"),
    *("Arial Unicode MS", "Noto Sans CJK JP", "Noto Sans Thai", "Noto Sans Devanagari"),
)
_UNHEARD = logging.NullHandler()
_DRAWING = threading.RLock()  # Matplotlib's settings and fonts are shared by all threads


def picture(build: Callable[[], "Figure"], form: str) -> bytes:
    """The figure that `build` makes, as "png", "svg" or "pdf", whatever the user's settings."""
    if form == "svg":  # the viewer's fonts draw the text
        return _saved(build, form, "ignore")
    try:
        return _saved(build, form, "error")
    except UserWarning:
        return _saved(build, form, "ignore", _with_other_scripts())


def _saved(
    build: Callable[[], "Figure"],
    form: str,
    if_glyph_is_missing: Literal["ignore", "error"],
    settings: dict[str, Any] | None = None,
) -> bytes:
    buffer = io.BytesIO()
    with own_style(settings), warnings.catch_warnings():
        warnings.filterwarnings(if_glyph_is_missing, _MISSING_GLYPH)
        build().savefig(buffer, format=form, dpi=150, metadata=_UNDATED.get(form))
    return buffer.getvalue()


def _with_other_scripts() -> dict[str, Any]:
    """Settings that fall back on this computer's fonts. A letter that none has is a box."""
    from matplotlib.font_manager import get_font_names

    # Matplotlib logs each font that has no bold. With no handler, Python would print that.
    logging.getLogger("matplotlib.font_manager").addHandler(_UNHEARD)
    installed = set(get_font_names())
    families = ["DejaVu Sans", *(name for name in _OTHER_SCRIPTS if name in installed)]
    return {"font.family": families, "pdf.fonttype": 3}  # not all of them are TrueType


def picture_url(build: Callable[[], "Figure"]) -> str:
    return "data:image/svg+xml;base64," + base64.b64encode(picture(build, "svg")).decode()


def new_figure(width: float, height: float, **options: Any) -> "Figure":
    _load_matplotlib()
    from matplotlib.figure import Figure

    return Figure((width, height), **options)


def size_of(ax: "Axes") -> tuple[float, float]:
    """Its width and height, in inches."""
    assert ax.figure is not None
    return ax.bbox.width / ax.figure.dpi, ax.bbox.height / ax.figure.dpi


def fractions(ax: "Axes", points: Floats) -> Floats:
    """Rows of x and y as fractions of the figure's width and height, from its top left."""
    assert ax.figure is not None
    ax.get_xlim()  # settles the automatic limits
    # The axes are linear; a transform would spread a missing y to its x.
    (left, bottom), (right, top) = ax.get_position().get_points()
    across, up = ((points - ax.viewLim.p0) / ax.viewLim.size).T
    return np.column_stack([left + across * (right - left), 1 - bottom - up * (top - bottom)])


def tidy(ax: "Axes") -> None:
    ax.tick_params(labelsize=8, color=GREY)
    ax.spines[["top", "right"]].set_visible(False)
    ax.spines[["left", "bottom"]].set_color(GREY)
    with suppress(AttributeError):  # its ticks have names of their own
        ax.ticklabel_format(axis="y", useOffset=False)
    ax.xaxis.get_offset_text().set(size=8)
    ax.yaxis.get_offset_text().set(size=8, ha="right", x=-0.01)  # such as 1e-6; clear of the title


def set_heading(ax: "Axes", title: str, remark: str = "") -> None:
    # Given its height, a title doesn't measure every tick to find one.
    ax.set_title(title, loc="left", y=1, size=10, weight="bold", **LITERAL)
    ax.set_title(remark, loc="right", y=1, size=8, color=GREY, **LITERAL)


def name_axis(ax: "Axes", axis: Literal["x", "y"], name: str) -> None:
    """As much of the name as fits along it."""
    width, height = size_of(ax)
    if axis == "x":
        ax.set_xlabel(label(name, int(width / _CHARACTER)), size=8, **LITERAL)
    else:
        ax.set_ylabel(label(name, int((height + _NAME) / _CHARACTER)), size=8, **LITERAL)


def add_legend(figure: "Figure") -> None:
    """One for all the axes, below them."""
    entries: dict[str, Any] = {}
    for ax in figure.axes:
        handles, names = ax.get_legend_handles_labels()
        entries |= dict(zip(names, handles, strict=True))
    figure.legend(
        list(entries.values()),
        list(entries),
        loc="outside lower center",
        ncols=_legend_columns(figure),
        frameon=False,
        fontsize=8,
    )


def _legend_columns(figure: "Figure") -> int:
    names = [name for ax in figure.axes for name in ax.get_legend_handles_labels()[1]]
    longest = max(map(width_of, names), default=0)
    return max(2, int(figure.get_figwidth() / (0.5 + 0.8 * _CHARACTER * longest)))


def arrange(figure: "Figure", above: float = 0.0, below: float = 0.0) -> None:
    """Fit a grid of axes and their legend between so many inches kept clear above and below.

    It counts characters. Matplotlib's layout engines measure them, which doubles a report's time.
    """
    height = figure.get_figheight()
    for legend in figure.legends:
        legend.set_bbox_to_anchor((0, below / height, 1, 1))
        below += 0.12 + _LINE * math.ceil(len(legend.texts) / _legend_columns(figure))
    for _ in range(2):  # the first pass settles the axes' size, and with it their ticks
        _fit_grid(figure, above, below)


def _fit_grid(figure: "Figure", above: float, below: float) -> None:
    width, height = figure.get_size_inches()
    grid = figure.axes[0].get_gridspec()
    assert grid is not None
    rows, columns = grid.get_geometry()
    lefts, rights, bottoms = zip(*map(_margins, figure.axes), strict=True)
    left, right, top = max(lefts), max(rights), 0.3
    across, down = left + right, top + max(bottoms[:-columns], default=0)
    inner_width = width / columns - across
    inner_height = (height - above - below - top - bottoms[-1] - (rows - 1) * down) / rows
    figure.subplots_adjust(
        left=left / width,
        right=1 - right / width,
        top=1 - (above + top) / height,
        bottom=(below + bottoms[-1]) / height,
        wspace=across / inner_width,
        hspace=down / inner_height,
    )
    # Given their places, the axes' names don't measure every tick to find them.
    for index, ax in enumerate(figure.axes):
        column = max(lefts[index % columns :: columns])
        ax.yaxis.set_label_coords(-(column - _NAME - 0.03) / inner_width, 0.5)
        ax.xaxis.set_label_coords(0.5, -(bottoms[index] - _NAME + 0.02) / inner_height)


def _margins(ax: "Axes") -> tuple[float, float, float]:
    """The inches that its text needs to the left, to the right, and below."""
    ys, xs = (
        axis.get_major_formatter().format_ticks(list(axis.get_majorticklocs()))
        for axis in (ax.yaxis, ax.xaxis)
    )
    lines = [text.split("\n") for text in xs]
    overhang = (
        _CHARACTER * max(width_of(line) for text in lines for line in text) / 2 if lines else 0.0
    )
    beside = [
        text.get_text() for text in ax.texts if text.get_transform() is ax.get_yaxis_transform()
    ]
    ys.append(ax.yaxis.get_major_formatter().get_offset())
    left = 0.15 + _CHARACTER * max(map(len, ys))
    right = 0.1 + _CHARACTER * max(map(len, beside), default=0)
    bottom = 0.12 + _LINE * max(map(len, lines)) if lines else 0.0
    if ax.get_ylabel():
        left += _NAME
    if ax.get_xlabel():
        bottom += _NAME
    return max(left, overhang), max(right, overhang), bottom


@contextmanager
def own_style(more: dict[str, Any] | None = None) -> Iterator[None]:
    _load_matplotlib()
    import matplotlib

    defaults = matplotlib.rcParamsDefault
    settings: Any = {name: defaults[name] for name in defaults if name != "backend"} | _SETTINGS
    with _DRAWING, matplotlib.rc_context(settings | (more or {})):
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
