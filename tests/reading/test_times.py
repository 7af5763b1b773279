"""Event times become intervals."""

import datetime as dt

import polars as pl
import pytest

from grouprange.errors import InputError


def column(*cells):
    return "".join(f'"{cell}"\n' for cell in ("when", *cells))


@pytest.mark.parametrize(
    ("cells", "options", "intervals"),
    [
        (["2026-03-04", "2026-02-27", "2026-03-04", "2026-03-01"], {}, [2, 3, 0]),
        (["13/02/2026", "1/3/2026"], {}, [16]),
        (["02/13/26", "3/1/26"], {}, [16]),
        (["31.12.99", "02.01.00"], {}, [2]),
        (["01/02/2026", "01/03/2026"], {"day_first": True}, [28]),
        (["01/02/2026", "01/03/2026"], {"day_first": False}, [1]),
        (["30 Jan 2026", "February 2, 2026", "03-Feb-26", "2026/02/04"], {}, [3, 1, 1]),
        (["20260130", "20260202"], {}, [3]),
        (["1851-03-15", "1851-08-19"], {}, [157]),
        (
            ["3/13/2026 12:30 AM", "3/13/2026 12:30 PM", "3/13/2026 1:00 PM"],
            {"unit": "hours"},
            [12, 0.5],
        ),
        (
            ["2026-03-29T01:30+01:00", "2026-03-29T03:30+0200", "2026-03-29T02:00Z"],
            {"unit": "minutes"},
            [60, 30],
        ),
        (
            ["2026-03-01 10:00:00.000000001", "2026-03-01 10:00:00.000000004"],
            {"unit": "seconds"},
            [3e-9],
        ),
        (["2026-03-01", "2026-03-15", "2026-03-22"], {"unit": "weeks"}, [2, 1]),
        (["2026-03-01T12:00+05:45", "2026-03-01T12:00-03:30"], {"unit": "minutes"}, [555]),
        (["08:00", "08:45", "10:00"], {"unit": "minutes"}, [45, 75]),
        (["1700000000000000001", "1700000000000000008"], {}, [7]),
        (["1700000000.000000001", "1.7e9", "NA"], {}, [1e-9]),
    ],
)
def test_intervals(load, cells, options, intervals):
    loaded = load(column(*cells), times="when", **options)
    assert loaded.data == pytest.approx(intervals, rel=1e-14, abs=0)


def test_a_log_with_no_measurements_is_read_as_times(load):
    loaded = load("id,failed,part\n1,2026-03-01,pump\n2,2026-03-05,fan\n3,,fan\n4,2026-03-06,fan\n")
    assert loaded.data == [4, 1]
    assert "--times failed --unit days" in loaded.flags
    assert "(nothing in 'failed'): line 4" in loaded.said


def test_a_time_of_day_beside_the_date_is_joined_to_it(load):
    loaded = load("date,time\n13/03/2026,18:00\n14/03/2026,06:00\n14/03/2026,12:00\n", replay=True)
    assert loaded.data == [0.5, 0.25]
    assert "--day-first" in loaded.flags


def test_stored_timestamps_keep_their_nanoseconds_and_zone(load):
    ticks = pl.Series([1_774_745_000_000_000_001, 1_774_747_000_000_000_003])  # over a clock change
    frame = pl.DataFrame({"t": ticks.cast(pl.Datetime("ns", "Europe/Berlin"))})
    assert load(frame, unit="seconds").data == pytest.approx([2000.000000002], rel=1e-15)
    assert load(pl.DataFrame({"t": [dt.date(1851, 3, 15), dt.date(1851, 3, 1)]})).data == [14]


@pytest.mark.parametrize(
    ("cells", "options", "message"),
    [
        (["01/02/2026", "01/03/2026"], {}, "--day-first or --month-first"),
        (["13/02/2026", "14/02/2026", "02/15/2026"], {}, "line 4, column 'when': '02/15/2026'"),
        (["2026-02-27", "2026-02-30"], {}, "line 3.*'2026-02-30'"),
        (["2026-02-27", "2026-02-28", "soon", "2026-03-01"], {}, "line 4.*'soon'"),
        (["2026-03-01 10:00Z", "2026-03-01 11:00"], {}, "time zone"),
        (["23:00", "01:00"], {}, "midnight"),
        (["1.5", "2.5"], {"unit": "days"}, "drop --unit"),
        (["2026-02-27", "2026-02-28"], {"unit": "huors"}, "Did you mean 'hours'"),
    ],
)
def test_refusals(load, cells, options, message):
    with pytest.raises(InputError, match=message):
        load(column(*cells), times="when", **options)


def test_durations_are_measured_in_the_unit_given(load):
    content = "job,took\n1,0:05:30\n2,26:00:00\n3,0:00:45.5\n4,\n5,1:30\n"
    loaded = load(content, unit="seconds", replay=True)
    assert (loaded.data, loaded.context.unit) == ([330, 93_600, 45.5, None, 5400], "seconds")
    with pytest.raises(InputError, match=r"is a duration.*--unit minutes"):
        load(content)
    with pytest.raises(InputError, match=r"line 6.*'soon' is not a duration"):
        load(content.replace("1:30", "soon"), unit="hours")
    waits = [dt.timedelta(hours=hours) for hours in (30, -0.25, 2.5)]
    assert load(pl.DataFrame({"wait": waits}), unit="hours").data == [30, -0.25, 2.5]


def test_times_of_day_that_pass_midnight_are_no_durations(load):
    with pytest.raises(InputError, match="midnight"):
        load(column("21:00", "22:10", "23:40", "00:15", "01:00", "02:30"), unit="hours")


def test_the_unit_of_gaps_is_kept(load):
    assert load(column("2026-03-01", "2026-03-04", "2026-03-09")).context.unit == "days"
