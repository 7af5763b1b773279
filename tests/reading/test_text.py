"""Encodings, separators, numbers, and what surrounds a table."""

import gzip
import io
import sys

import pytest

from grouprange.errors import InputError
from grouprange.reading.api import read

WIDE = "sample,x1,x2,x3\n1,4.5,4.25,5.5\n2,3.5,4.75,4\n3,5.25,4.5,3.75\n"
ROWS = [[4.5, 4.25, 5.5], [3.5, 4.75, 4], [5.25, 4.5, 3.75]]
BODY = WIDE.partition("\n")[2]


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings(load, encoding):
    assert load("Größe\n1.5\n2.5\n".encode(encoding), value="GRÖSSE").data == [1.5, 2.5]


def test_a_code_page_is_declared_as_assumed_and_can_be_named(load):
    content = "масса\n1.5\n2.5\n".encode("cp1251")
    assert "cp1251 (assumed" in load(content, replay=True).said
    assert "assumed" not in load(content, encoding="koi8-r", value="ЛЮЯЯЮ").said


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("gbk", "样本,外径"),
        ("cp932", "ロット,測定値"),
        ("cp949", "번호,측정값"),
        ("cp950", "樣本,測量值"),
        ("cp1251", "Партия,Длина"),
        ("cp1252", "Nº,Größe Ø (µm)"),
        ("cp1252", "Peça,Medição ±°C"),
    ],
)
def test_a_code_page_is_told_by_the_words_among_the_digits(load, encoding, names):
    content = f"{names}\n" + "".join(f"{i // 2},{i % 7}.5\n" for i in range(40))
    group, value = names.split(",")
    assert len(load(content.encode(encoding), group=group, value=value).data) == 20


def test_words_far_down_a_large_file_tell_its_code_page(load, scanned, monkeypatch):
    monkeypatch.setattr("grouprange.reading.formats.text._START", 1000)
    rows = "".join(f"{i},{i % 7}.5,2.25\n" for i in range(1, 401))
    loaded = load(f"sample,x1,x2\n{rows}Итого,1395,900\n".encode("cp1251"))
    assert (len(loaded.data), "cp1251" in loaded.flags) == (400, True)


SAME_TABLE = {
    "tabs": WIDE.replace(",", "\t"),
    "pipes": WIDE.replace(",", "|"),
    "spaces": WIDE.replace(",", "   "),
    "padded": WIDE.replace(",", " , "),
    "decimal commas": WIDE.replace(",", ";").replace(".", ","),
    "spaces and decimal commas": WIDE.replace(",", " ").replace(".", ","),
    "aligned names": "Sample no  Reading 1  Reading 2  Reading 3\n" + BODY.replace(",", "  "),
    "old Mac": WIDE.replace("\n", "\r"),
    "doubled returns": WIDE.replace("\n", "\r\r\n"),
    "declared separator": "sep=;\n" + WIDE.replace(",", ";"),
    "markdown": "|n°|x1|x2|x3|\n|--|--|--|--|\n|" + BODY.replace(",", "|").replace("\n", "|\n|"),
    "title": "Shafts, line 2; week 7\n\n" + WIDE,
    "details": "Part,4711\nDate,2026-03-01\nUSL,6.5\n" + WIDE,
    "details in a table": "Part,LSL,USL\nP7,3.5,6.5\n\n" + WIDE,
    "comments": '# gauge "7\n' + WIDE.replace("\n2,", "\n# 9,9,9,9\n2,"),
    "commented header": "# " + WIDE,
    "number sign": WIDE.replace("sample", "#"),
    "hash labels": "sample,x1,x2,x3\n#" + BODY.replace("\n", "\n#").rstrip("#"),
    "no header": BODY,
    "title and no header": "Shafts\n" + BODY,
    "two-row header": "Sample,Readings,,\n,1,2,3\n" + BODY,
    "units": "sample,x1,x2,x3\n,mm,mm,mm\n" + BODY,
    "title and units": "Shafts,,,\nsample,x1,x2,x3\n-,(mm),(mm),(mm)\n" + BODY,
    "numbered header": "day,1,2,3\n" + BODY,
    "pandas header": ",0,1,2\n" + BODY,
    "R row names": "x1,x2,x3\n" + BODY,
    "empty rows and columns": ",,\n," + WIDE.replace("\n", ",,\n,\n,"),
    "header again": WIDE.replace("\n3,", "\nsample,x1,x2,x3\n3,"),
    "totals": WIDE + "Total,13.25,13.5,13.25\n",
    "subtotal": WIDE.replace("\n3,", "\nSubtotal,8,9,9.5\n3,"),
    "statistics": WIDE + "\nMean,4.4,4.5,4.4\nStd dev,0.9,0.3,0.9\nCpk,1.2\n",
    "signature": WIDE + "\nInspector,Smith\nDate,2026-03-01\n",
    "prose above": "Shaft study\n\nSource: memo 12 (1998).\n"
    "  Bench notes, 87, pp. 1-19.\n\nDesign: 1 factor\n  3 gauges\n\nData:\n\n"
    + WIDE.replace(",", "  "),
    "numbered from 0, with dates last": "0,1,2,3\n"
    + "".join(f"{a},{b},{c},2026-03-0{i}\n" for i, (a, b, c) in enumerate(ROWS, 1)),
    "closing line": WIDE + "End of report\n",
}


@pytest.mark.parametrize("kind", SAME_TABLE)
def test_the_same_table_written_many_ways(load, kind):
    assert load(SAME_TABLE[kind]).data == ROWS


def test_every_row_left_out_is_reported(load):
    said = load("Shafts\n" + WIDE.replace("\n2,", "\n\n# check\n2,") + "Total,1,2,3\n").said
    for part in (
        "above the table): line 1",
        "(empty): line 4",
        "(comment): line 5",
        "foot): line 8",
    ):
        assert part in said
    assert "Rows used: 3." in said


def test_an_unlabelled_total_is_known_by_its_value(load):
    values = [4.5, 4.25, 5.5, 3.5, 4.75, 4.0]
    loaded = load("mass\n" + "\n".join(map(str, [*values, sum(values)])))
    assert loaded.data == values
    assert "sum or mean of the rows above): line 8" in loaded.said


def test_an_operator_called_max_is_no_summary(load):
    assert load("operator,y\nAnn,1\nAnn,3\nMax,2\nMax,7\n").data == [(2, 2), (2, 5)]


@pytest.mark.parametrize(
    ("cells", "options", "values"),
    [
        (["−1.5", "+2", ".5", "1e-3"], {}, [-1.5, 2, 0.5, 0.001]),
        (["24,5", "25", "23,75"], {}, [24.5, 25, 23.75]),
        (['"1,234.5"', "987.25"], {}, [1234.5, 987.25]),
        (["1.234,5", "987,25"], {}, [1234.5, 987.25]),
        (["1 234,5", "1\xa0300", "1'250"], {}, [1234.5, 1300, 1250]),
        (["1,234,567", "1,300"], {}, [1234567, 1300]),
        (["1.234", "1.300"], {}, [1.234, 1.3]),
        (["1,234", "1,300"], {"decimal": ","}, [1.234, 1.3]),
        (["1,234", "1,300"], {"decimal": "."}, [1234, 1300]),
        (["1", "NA", "n/a", "", "#N/A", "-", "*", "null", "NaN", "2"], {}, [1, *[None] * 8, 2]),
        (["NA", "1", "2", "", ""], {}, [None, 1, 2]),
    ],
)
def test_numbers_down_one_column(load, cells, options, values):
    assert load("\n".join(["mass", *cells]), **options).data == values


def test_semicolons_go_with_decimal_commas(load):
    assert load("lot;y\n1;74,030\n1;74,002\n2;73,995\n2;74,000\n").data == [(2, 0.028), (2, 0.005)]


def test_a_unit_after_a_comma_does_not_make_two_columns(load):
    assert load("Durchmesser, mm\n24,5\n24,7\n24,1\n").data == [24.5, 24.7, 24.1]


def test_bare_whole_numbers_that_fall_into_runs_by_chance(load):
    rows = [[30, 30, 29], [31, 29, 29], [29, 31, 30], [30, 32, 30], [28, 30, 31], [31, 29, 31]]
    assert load("".join(",".join(map(str, row)) + "\n" for row in rows)).data == rows


def test_ragged_rows(load):
    assert load("1.5,2.5\n2,3,1.25\n4.5\n").data == [
        [1.5, 2.5, None],
        [2, 3, 1.25],
        [4.5, None, None],
    ]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("lead\n1.4\n<0.5\n1.9\n", "line 3, column 'lead': '<0.5'"),
        ("lead\n<0.5\n1.4\n1.9\n", "line 2, column 'lead': '<0.5'"),
        ("lead\n1.4\n1.9\nbroken\n", "line 4, column 'lead': 'broken'"),
        ("<0.5\n1.4\n1.9\n", "line 1, column 1: '<0.5'"),
        ("1.4\nbroken\n1.9\n2.2\n", "line 2, column 1: 'broken'"),
        ("lot,y\nA,lost\nA,1.4\nB,2\nB,3\n", "line 2, column 'y': 'lost'"),
        ("lot,y\nA,1.4\nB,lost\nB,2\nC,3\nC,4\n", "line 3, column 'y': 'lost'"),
        ("lot,y\nA,1.4\nA,2\nB,3\nC,lost\n", "line 5, column 'y': 'lost'"),
        ("y\n1.4 mm\n1.5 mm\n", "line 2, column 'y': '1.4 mm'"),
        ("y\n1.4\ninf\n", "line 3, column 'y': 'inf'"),
        ("y\n1.4\n#DIV/0!\n1.5\n", "line 3, column 'y': '#DIV/0!'"),
        ("x1,x2,x3\n1.5,2,ND\n2,3,ND\n1,3,ND\n", "line 2, column 'x3': 'ND'"),
        ('note,y\n"two\nlines",1.5\n,2\n,?!\n', "line 5, column 'y': '\\?!'"),
        ("y\n24.5\n24.7\n24,647\n24.1\n", "line 4.*'24,647'.*--decimal"),
        ("y\n1,234\n1,300\n", "'1,234'.*--decimal"),
        ("id;y\n1;1.234\n2;987\n", "'1.234'.*--decimal"),
        ("24,5\n25,1\n", "one number or two.*--separator"),
        ("lot,y\n1,24.5\n1,24,7\n2,24.1\n2,24.3\n", "line 3 has more cells"),
        ("lot x1 x2 mean\n1 2.5 3.5 3\n2 4.5 4.5\n3 2 3 2.5\n", "line 3 has too few cells"),
        ('y,note\n1.5,"5 inch\n2.5,\n3.5,\n', "line 2 opens a quotation mark"),
        ("", "empty"),
        ("K0100 1\r\nK1001/1 P7\r\n25.1\x140\x14\r\n", "Q-DAS"),
        ("sample,y\n", "no rows of numbers"),
        ('{"y": [1, 2]}', "JSON"),
        (",".join(["1.5"] * 2001), "limit of 2,000"),
        (gzip.compress(WIDE.encode(), mtime=0), "not text"),
        (b"PAR1 and no more", "can't read"),
        (b"PK\x03\x04 and no more", "damaged"),
    ],
    ids=lambda value: ascii(value)[:30],
)
def test_refusals_name_the_cause(load, content, message):
    with pytest.raises(InputError, match=message):
        load(content)


def test_paths_are_local_and_never_patterns(tmp_path):
    path = tmp_path / "[a]*.csv"
    path.write_text(WIDE)
    assert read(path)._sample.values.tolist() == ROWS
    assert read(str(path)).reading.source == str(path)
    for absent in (tmp_path / "*.csv", tmp_path, f"file://{path}", "a\0b"):
        with pytest.raises(InputError, match="path"):
            read(absent)


def test_standard_input(monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(WIDE.encode())))
    dataset = read("-")
    assert (dataset.reading.source, dataset._sample.values.tolist()) == ("standard input", ROWS)


def test_a_text_stream_is_refused():
    with pytest.raises(InputError, match="'rb'"):
        read(io.StringIO(WIDE))


def test_labels_with_spaces_beside_whole_numbers(load):
    rows = "".join(f"lot {5000 + i // 2},{x}\n" for i, x in enumerate([0, 1, 9, 4, 3, 7]))
    assert load(f"lot,x\n{rows}", replay=True).data == [(2, 1), (2, 5), (2, 4)]
