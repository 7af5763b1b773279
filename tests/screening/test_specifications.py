"""The expected limits are those written into each file."""

import io

import numpy as np
import polars as pl
import pytest

import grouprange as gr
from grouprange.reading.specifications.apart import Specs

NONE = (None, None, None)


def rows(pattern, count=12):
    """Simulated lines: {a} lies near 10, {b} near 50 and {c} near 10 again."""
    draws = np.random.default_rng(3).normal((10, 50, 10), 0.1, (count, 3)).round(4)
    return "".join(
        pattern.format(i=i + 1, a=a, b=b, c=c) + "\n" for i, (a, b, c) in enumerate(draws)
    )


def read(text, **options):
    return gr.read(io.BytesIO(text.encode()), **options)


def stated(data):
    context = data._context
    notes = [note.message for note in context.notes if note.code == "unused_specification"]
    return (context.lsl, context.usl, context.target), notes


ONE, TWO = rows("{i},{a}"), rows("{i},{a},{b}")
PLACES = {
    "rows under the header": "part,a\nNominal,10\nUSL,11\nLSL,9\n" + ONE,
    "rows under another column": "lot,part,a\nTarget,10\nUSL,11\nLSL,9\n" + rows("L{i},{i},{a}"),
    "rows at the foot": "part,a\n" + ONE + "\nLSL,9\nUSL,11\nTarget,10\n",
    "details above": "Part no,4711\nLower spec limit (mm):,9\nUSL,11 mm\nTarget,10\n\npart,a\n"
    + ONE,
    "pairs above": "LSL,9,USL,11,Target,10\n\npart,a\n" + ONE,
    "a small table above": "LSL,Target,USL\n9,10,11\n\npart,a\n" + ONE,
    "a comment": "# LSL=9 USL: 11 mm; target 10\npart,a\n" + ONE,
    "equations": "Target = 10\nLSL = 9\nUSL = 11\n\npart,a\n" + ONE,
    "equations among spaces": "Target = 10\nLSL = 9\nUSL = 11\n\nReadings\n"
    + rows("{a}  {c}  {a}1"),
    "tolerances in rows": "part,a\nNominal,10\nUpper tol,1\nLower tol,-1\n" + ONE,
    "tolerances in columns": "a,deviation,nominal,+Tol,-Tol\n"
    + "".join(f"{10 + d},{d},10,1,1\n" for d in (0.25, -0.125, 0.5, 0.0625, -0.25)),
    "columns on every row": "part,a,LSL,USL,target\n" + rows("{i},{a},9,11.0,10"),
    "columns written once": "part,a,LSL,USL,target\n0,10.1,9,11,10\n" + rows("{i},{a},,,"),
    "German": "Teil;a;UTG;OTG;Soll\n" + rows("{i};{a};9.0;11.00;10").replace(".", ","),
    "beside subgroups": "sample,x1,x2,LSL,USL,nominal\n" + rows("{i},{a},{c},9,11,10"),
    "under each of a subgroup": "n,x1,x2\nLSL,9,9\nUSL,11,11\nTarget,10,\n" + rows("{i},{a},{c}"),
}


@pytest.mark.parametrize("place", PLACES)
def test_one_characteristic(place):
    value = "a" if "deviation" in PLACES[place] else None
    assert stated(read(PLACES[place], value=value)) == ((9, 11, 10), [])


SEVERAL = {
    "rows": "part,a,b\nLSL,9,\nUSL,11,51\n" + TWO,
    "rows above": "LSL,9,\nUSL,11,51\n\npart,a,b\n" + TWO,
    "rows named last": "a,b,\n9,,LSL\n11,51,USL\n" + rows("{a},{b},"),
    "rows at the foot": "part,a,b\n" + TWO + "\nLSL,9,-\nUSL,11,51\n",
    "named details": "a LSL,9\na USL,11\nUSL b,51\n\npart,a,b\n" + TWO,
    "named columns": "a,b,a_LSL,USL (a),b USL\n" + rows("{a},{b},9,11,51"),
    "columns after each": "a,LSL,USL,b,LSL,USL\n" + rows("{a},9,11,{b},,51"),
}


@pytest.mark.parametrize("place", SEVERAL)
def test_each_of_several_gets_its_own(place):
    assert stated(read(SEVERAL[place], value="a")) == ((9, 11, None), [])
    assert stated(read(SEVERAL[place], value="b")) == ((None, 51, None), [])


def test_labels_and_stages_get_their_own():
    text = "k,x,LSL,USL\n" + rows("p,{a},9,11") + rows("q,{b},49,51")
    for parts in (read(text, by="k"), read(text, stage="k")._stages):
        assert [stated(parts[k]) for k in "pq"] == [((9, 11, None), []), ((49, 51, None), [])]


def test_a_limit_written_once_is_for_all_machines_but_not_all_characteristics():
    body = ",x,USL\np,10,11\n" + rows("p,{a},") + rows("q,{c},")
    assert stated(read("machine" + body, by=1)["q"])[0] == (None, 11, None)
    assert stated(read("stage" + body, stage=1)._stages["q"])[0] == (None, 11, None)
    assert stated(read("feature" + body, by=1)["q"])[0] == NONE


def test_the_cavities_of_a_mould_share_their_limits():
    text = "cavity1,cavity2,USL\n" + rows("{a},{c},11")
    assert stated(read(text, value="cavity2")) == ((None, 11, None), [])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (
            "a,LSL,USL\n" + rows("{a},9,11") + rows("{a},9,12"),
            "USL changes from 11 in line 2 to 12 in line 14",
        ),
        ("a,LSL,USL\n" + rows("{a},9,tbd"), "'tbd', which is no number"),
        ("part,a\nUSL,11\n" + ONE + "USL,12\n" + rows("9{i},{a}"), "to 12 in line 15"),
        ("part,a\nLSL,9\nUSL,9\n" + ONE, "isn't below"),
        ("part,a\nNominal,10\nLSL,-1\nUSL,1\n" + ONE, "target, 10, lies outside"),
        ("part,a\nNominal,10\nTolerance,1\n" + ONE, "several ways"),
        ("part,a\nMin,9\nMax,11\n" + ONE, "with lsl=9.0, usl=11.0"),
        ("Spec: 9 to 11\n\npart,a\n" + ONE, "several ways"),
        ("Tolerance: ±1\n\npart,a\n" + ONE, "several ways"),
        ("a,min_limit,max_limit\n" + rows("{a},9,11"), "with lsl=9.0, usl=11.0"),
        ("a,upper tol,lower tol\n" + rows("{a},1,-1"), "no nominal"),
        ("a,nominal,upper tol,lower tol\n" + rows("{a},10,11,9"), "the limits themselves"),
        ("a,nominal,upper tol,lower tol\n" + rows("{a},10,2,1"), "either side"),
        ("a,nominal,upper tol,lower tol\n" + rows("{a},900,20,-20"), "as deviations"),
        ("a,nominal,upper tol,lower tol\n" + rows("{a},tbd,1,-1"), "no number"),
        ("a,b,nominal,upper tol\n" + rows("{a},{b},10,1"), "which characteristic"),
        ("LSL: 9,5\n\npart,a\n" + ONE, "no number"),
        ("a,b,LSL,USL\n" + rows("{a},{b},9,11"), "which characteristic"),
        ("LSL,9\nUSL,11\n\npart,a,b\n" + TWO, "which characteristic"),
        ("a,c,USL\n" + rows("{a},{c},11"), "which characteristic"),
        ("a,width USL\n" + rows("{a},11"), "which characteristic"),
        ("USL,b,USL,a\n" + rows("51,{b},11,{a}"), "which characteristic"),
    ],
    ids=lambda text: text[:24],
)
def test_doubtful_limits_are_reported_and_not_used(text, cause):
    limits, (note,) = stated(read(text, value="a"))
    assert limits == NONE
    assert cause in note


@pytest.mark.parametrize(
    ("value", "drawn", "limits"),
    [
        (10.1, "10.1,0.2,-0.1", (10, 10.3, 10.1)),  # and not 10.299999999999999
        (10.1, "10,0.3,0.1", (10.1, 10.3, None)),  # a press fit
        (10.1, "10,0.3,0", (10, 10.3, None)),
        (10.1, "10,,-2", (8, None, None)),
        (-10.1, "-10,1,-1", (-11, -9, -10)),
        (0.1, "0,0.3,0", (None, 0.3, None)),  # flatness can't be below 0
        (-0.1, "0,0.3,0", (0, 0.3, None)),
    ],
)
def test_limits_come_from_a_nominal_and_its_tolerances(value, drawn, limits):
    own = "".join(f"p,{value + i * i % 7 / 100},{drawn}\n" for i in range(8))
    text = "k,x,nominal,uppertol,lowertol\n" + own + rows("q,{b},50,1,-1")
    assert stated(read(text, by="k", value="x")["p"]) == (limits, [])


def test_a_row_s_limits_are_for_the_column_that_keeps_close_to_them():
    text = "k,x,heat,LSL,USL\n" + rows("p,{a},2{c},9,11") + rows("q,{b},2{c},49,51")
    assert stated(read(text, by="k", value="x")["q"]) == ((49, 51, None), [])
    assert "which characteristic" in stated(read(text, by="k", value="heat")["q"])[1][0]


def test_a_limit_that_is_not_used_is_noted_beside_one_that_is():
    limits, (note,) = stated(read("a,b,a USL,LSL\n" + rows("{a},{b},11,9"), value="a"))
    assert (limits, note.choices[0].options) == ((None, 11, None), {"lsl": 9})


def test_unmatched_limits_are_offered():
    (note,) = stated(read("a,b,LSL,USL\n" + rows("{a},{b},9,11"), value="a"))[1]
    assert [choice.options for choice in note.choices] == [{"lsl": 9, "usl": 11}]


def test_a_changing_target_leaves_the_limits():
    limits, (note,) = stated(read("a,USL,target\n" + rows("{a},11,10") + rows("{a},11,10.1")))
    assert limits == (None, 11, None)
    assert "target changes" in note


def test_a_target_may_lie_on_a_limit():
    assert stated(read("a,LSL,target\n" + rows("{a},0,0"))) == ((0, None, 0), [])


def test_control_limits_are_no_specification():
    assert stated(read("a,LCL,UCL\n" + rows("{a},9,11"))) == (NONE, [])


def test_a_change_deep_in_a_large_file_is_found(tmp_path, rng):
    index = np.arange(90_000)
    usl = np.where(index == 70_000, 12, 11)
    frame = pl.DataFrame({"sample": index // 5, "x": rng.normal(10, 0.1, 90_000), "USL": usl})
    frame.write_csv(tmp_path / "large.csv")
    assert "to 12 in line 70002" in stated(gr.read(tmp_path / "large.csv"))[1][0]


def test_a_row_of_limits_deep_in_a_long_file_is_found():
    text = "part,a\nUSL,11\n" + rows("{i},{a}", 6000) + "USL,12\n" + ONE * 30
    assert "to 12 in line 6003" in stated(read(text, value="a", group=()))[1][0]


def test_limits_are_written_as_the_values_are():
    values = "".join(f"{i};{980 + i * i % 17},5\n" for i in range(1, 12))
    assert stated(read("part;a\nUSL;1.200\n" + values))[0] == (None, 1200, None)
    long = "".join(f"{i},{2**60 + i * i % 17}\n" for i in range(1, 12))
    assert stated(read(f"part,a\nUSL,{2**60 + 21}\n" + long))[0][1] == 2**60 + 21


@pytest.mark.parametrize(
    "source",
    [
        "characteristic,lsl,usl,target\nBore,9.5,11,\nTotal,1,2,\n",
        "Drawing 12\n\nno;Feature;Min;Max\n1;bore (mm);9,5;11\n",
        ",mass,bore\nTarget,1.5,\nLSL,1,9.5\nUSL,2,11\n",
        "Item,Number\nLSL,9.5\nUSL,11\n",
        "LSL;9,5\nUSL;11\n",
        "Drawing\nLSL = 9.5\nUSL = 11\n",
        "feature,nominal,upper tol,lower tol\nbore,9.5,1.5,0\n",
        pl.DataFrame({"name": ["bore"], "usl": [11], "lsl": [9.5]}),
    ],
    ids=["plain", "titled", "across", "pairs", "bare", "equations", "tolerances", "frame"],
)
def test_a_table_of_specifications_replaces_the_files_own(source):
    specs = io.BytesIO(source.encode()) if isinstance(source, str) else source
    data = read("part,bore\nTarget,10\nUSL,8\n" + ONE)
    chart = gr.chart(data, specs=specs)
    found = chart.capability
    assert (found.lsl, found.usl, found.target) == (9.5, 11, None)
    assert "unused_specification" not in {note.code for note in chart.notes}


def test_a_two_column_table_for_another_characteristic_is_not_used():
    with pytest.raises(gr.InputError, match="no row for 'bore'"):
        Specs(io.BytesIO(b"limit,mass\nLSL,1\nUSL,2\n")).row_for(["bore"])


def test_names_that_only_look_alike_are_not_matched():
    specs = Specs(io.BytesIO(b"name,usl\ngap (left),1\nbore (mm),2\nD,3\nd,4\n"))
    assert [specs.find([name]) for name in ("gap", "gap (right)", "bore (in)")] == [None] * 3
    assert [specs.find([name]) for name in ("D", "d", "d (mm)")] == ["D", "d", None]
    with pytest.raises(gr.InputError, match=r"no row for 'gap left'\. Did you mean"):
        specs.row_for(["gap left"])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("name,low end\nbore,1\n", "no column is called lsl"),
        ("lsl,usl\n1,2\n", "no column names"),
        ("name,lsl\n,1\n", "no rows"),
        ("name,lsl,usl\nbore,9,5,10,5\n", "more cells"),
        ('name,usl\nbore,"1,200"\n', "thousands"),
    ],
)
def test_a_bad_table_of_specifications_is_refused(text, cause):
    with pytest.raises(gr.InputError, match=f"in the specifications.*{cause}"):
        Specs(io.BytesIO(text.encode()))
