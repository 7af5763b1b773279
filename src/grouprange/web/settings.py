"""The page's controls. Each sets the argument, and stands for the flag, of the same name."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from grouprange.reading.options import SECONDS
from grouprange.web import typed
from grouprange.wording import command_line, flags_of

VIEWS = {"chart": "Chart", "screen": "All characteristics", "gauge": "Gauge study"}

_CHART, _CHARTS, _GAUGE, _ALL = ("chart",), ("chart", "screen"), ("gauge",), tuple(VIEWS)


@dataclass(frozen=True)
class Setting:
    """Left blank, it takes the function's default, which `blank` describes."""

    name: str
    label: str
    views: tuple[str, ...]
    control: str  # number, whole, text, flag, menu, column, columns, sheet, labels, pairs or file
    blank: str = ""
    menu: Mapping[Any, str] = field(default_factory=dict)
    other: str = ""  # an example of what can be typed instead of a menu's entries


_DISTRIBUTIONS = {
    "auto": "Find it for me",
    "weibull": "Weibull, shape fitted",
    "gamma": "Gamma, shape fitted",
    "lognormal": "Lognormal, shape fitted",
    "foldnorm": "Folded normal, shape fitted",
    "left-weibull": "Weibull, leaning left",
    "left-gamma": "Gamma, leaning left",
    "left-lognormal": "Lognormal, leaning left",
    "exponential": "Exponential",
    "rayleigh": "Rayleigh",
    "uniform": "Uniform",
}
_RULES = {
    "western-electric": "Western Electric",
    "nelson": "Nelson",
    "side:7,trend:6": "7 on a side, or a trend of 6",
}
_KINDS = {
    "xbar-r": "Mean and range",
    "xbar-s": "Mean and standard deviation",
    "r": "Range",
    "i-mr": "Individuals and moving range",
    "i-mr-r": "Between and within batches",
}
_UNITS = {unit: unit.capitalize() for unit in SECONDS}
_SEPARATORS = {",": "Comma", ";": "Semicolon", "tab": "Tab", "space": "Space", "none": "None"}
_DATE_ORDERS = {True: "Day first", False: "Month first"}

MAIN = (
    Setting("size", "Subgroup size", _CHARTS, "whole", "As read"),
    Setting("baseline", "Baseline: the first", _CHARTS, "whole", "All"),
    Setting("lsl", "Lower spec (LSL)", _ALL, "number"),
    Setting("usl", "Upper spec (USL)", _ALL, "number"),
    Setting("target", "Target", _CHARTS, "number"),
    Setting("required", "Required Cpk", _CHARTS, "number", "1.33"),
    Setting("tolerance", "Tolerance", _GAUGE, "number", "USL − LSL"),
    Setting("reference", "Reference value", _GAUGE, "number", "Type 1 only"),
    Setting("dist", "Distribution", _CHARTS, "menu", "Normal", _DISTRIBUTIONS, "weibull:1.5"),
    Setting("exclude", "Excluded subgroups", _CHARTS, "labels", "Such as 7, 10-14"),
    Setting("stage_at", "Start a stage at", _CHART, "labels", "Such as 31"),
    Setting("rules", "Run rules", _CHARTS, "menu", "None", _RULES, "side:8"),
    Setting("wander", "Allow for wander", _CHARTS, "flag"),
    Setting("limits", "Saved limits", _CHART, "file"),
)
REPORT = (
    Setting("title", "Title", _ALL, "text", "The worksheet's own"),
    Setting("details", "Details", _ALL, "pairs", "Part=A-113"),
    Setting("causes", "Causes", _CHART, "pairs", "7=Clamp loose"),
)
MORE = (
    Setting("stage", "Stages", _CHART, "column", "One stage"),
    Setting("specs", "File of specifications", _CHARTS, "file"),
    Setting("kind", "Kind of chart", _CHARTS, "menu", "What suits the data", _KINDS),
    Setting("sigma", "Known sigma", _CHARTS, "number"),
    Setting("center", "Known center", _CHARTS, "number"),
    Setting("sigmas", "Limits, in sigmas", _CHARTS, "number"),
    Setting("alpha", "False-alarm rate", _CHARTS, "number"),
    Setting("origin", "Origin", _CHARTS, "number"),
    Setting("level", "Confidence level", _ALL, "number", "0.95"),
    Setting("trim", "Trim each end by", _CHARTS, "whole", "0"),
    Setting("shuffle", "Shuffle, with seed", _CHARTS, "whole"),
    Setting("change", "Run lengths, σ times", _CHART, "number"),
    Setting("method", "Estimator", _CHARTS, "text", "What suits the chart"),
)
COLUMNS = (
    Setting("value", "Measurements", _ALL, "column"),
    Setting("part", "Parts", _GAUGE, "column"),
    Setting("operator", "Operators", _GAUGE, "column"),
    Setting("group", "Subgroup labels", _CHARTS, "columns", menu={(): "None"}),
    Setting("wide", "Readings across", _ALL, "columns"),
    Setting("by", "Split by", _ALL, "columns"),
    Setting("only", "Only the label", (*_CHART, *_GAUGE), "text"),
    Setting("times", "Event times", _CHARTS, "column"),
    Setting("unit", "Unit of time", _CHARTS, "menu", "", _UNITS),
    Setting("mean", "Recorded means", _CHARTS, "column"),
    Setting("range", "Recorded ranges", _CHARTS, "column"),
    Setting("min", "Recorded minima", _CHARTS, "column"),
    Setting("max", "Recorded maxima", _CHARTS, "column"),
    Setting("count", "Recorded sizes", _CHARTS, "column"),
    Setting("transpose", "Readings run", _ALL, "menu", "", {True: "Down the columns"}),
    Setting("day_first", "Dates", _CHARTS, "menu", "", _DATE_ORDERS),
)
FORMAT = (
    Setting("sheet", "Sheet", _ALL, "sheet"),
    Setting("cells", "Block of cells", _ALL, "text", "Such as B4:M8"),
    Setting("separator", "Separator", _ALL, "menu", "", _SEPARATORS, "|"),
    Setting("decimal", "Decimal mark", _ALL, "menu", "", {".": "Point", ",": "Comma"}),
    Setting("encoding", "Encoding", _ALL, "text"),
)
READING = (*COLUMNS, *FORMAT)
SETTINGS = {setting.name: setting for setting in (*MAIN, *REPORT, *MORE, *READING)}
FILES = tuple(name for name, setting in SETTINGS.items() if setting.control == "file")
# These hold for a whole file. Each of the others belongs to the characteristic that it was set for.
SHARED = {
    *(setting.name for setting in READING),
    *("size", "stage", "specs", "rules", "required", "level", "details"),
}

_NUMBERS = {"number": (typed.number, float), "whole": (typed.whole, int)}
_FLAG_OF_PAIRS = {"details": "detail", "causes": "cause"}


def well_formed(given: Mapping[str, Any]) -> bool:
    """Whether a request holds only what the controls can set."""
    return all(name in SETTINGS and _fits(SETTINGS[name], given[name]) for name in given)


def _fits(setting: Setting, value: object) -> bool:
    if setting.control == "file":
        return isinstance(value, str)
    if setting.control == "pairs":
        return isinstance(value, dict) and all(isinstance(text, str) for text in value.values())
    if isinstance(value, list):
        takes_many = setting.control in ("columns", "labels")
        return takes_many and all(isinstance(item, str | int) for item in value)
    return isinstance(value, str | int | float)


def for_view(view: str, given: Mapping[str, Any]) -> dict[str, Any]:
    """A tab keeps the settings of its other views too."""
    return {name: value for name, value in given.items() if view in SETTINGS[name].views}


def arguments(given: Mapping[str, Any]) -> dict[str, Any]:
    """The keyword arguments, with typed numbers read as the command reads them."""
    return {name: _argument(SETTINGS[name], value) for name, value in given.items()}


def _argument(setting: Setting, value: Any) -> Any:
    if setting.control not in _NUMBERS:
        return value
    tidy, convert = _NUMBERS[setting.control]
    return convert(tidy(setting.name, value))


def command(view: str, file: str, given: Mapping[str, Any]) -> str:
    """What gives the same result, typed in the file's folder."""
    words = ["grouprange", view, f"./{file}" if file.startswith("-") else file]
    for name in filter(given.__contains__, SETTINGS):
        for value in _flag_values(SETTINGS[name], given[name]):
            words += flags_of({_FLAG_OF_PAIRS.get(name, name): value})
    return command_line(words)


def _flag_values(setting: Setting, value: Any) -> list[Any]:
    """The flag is given once for each."""
    if setting.control in _NUMBERS:
        tidy, _ = _NUMBERS[setting.control]
        return [tidy(setting.name, value)]
    if setting.control == "pairs":
        return [f"{name}={text}" for name, text in value.items()]
    are_labels = setting.control == "labels" and isinstance(value, list)
    if are_labels and any("," in str(label) for label in value):  # they can't share a flag
        return list(value)
    return [value]
