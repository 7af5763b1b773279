"""How rows and columns make subgroups. A layout is one file, and one entry in `LAYOUTS`."""

from grouprange.reading.infer.questions import which_column
from grouprange.reading.infer.survey import Survey
from grouprange.reading.layouts.base import Layout
from grouprange.reading.layouts.event_times import EventTimes
from grouprange.reading.layouts.long import Long
from grouprange.reading.layouts.ranges import RecordedRanges
from grouprange.reading.layouts.ungrouped import Ungrouped
from grouprange.reading.layouts.wide import Wide

LAYOUTS: tuple[type[Layout], ...] = (RecordedRanges, Wide, Long, Ungrouped, EventTimes)


def find_layout(survey: Survey) -> Layout:
    """The first layout that the options name, or that the table shows."""
    for kind in LAYOUTS:
        if layout := kind.detect(survey):
            return layout
    raise which_column(survey, survey.measures)
