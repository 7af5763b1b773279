import json

import pytest

import grouprange as gr


@pytest.fixture
def lots(tmp_path, rng, monkeypatch):
    """Simulated: 20 lots of 4, of which the last has shifted."""
    values = rng.normal(10, 0.1, (20, 4))
    values[-1] += 1
    rows = (f"L{i},{x:.4f}" for i, row in enumerate(values, 1) for x in row)
    monkeypatch.chdir(tmp_path)
    (tmp_path / "lots.csv").write_text("lot,width\n" + "\n".join(rows))
    return tmp_path / "lots.csv"


def test_json_is_the_librarys(command, lots):
    options = {"baseline": 15, "exclude": "L2,L3", "rules": "nelson", "lsl": 9.5, "change": 2}
    flags = (word for name, value in options.items() for word in (f"--{name}", value))
    status, out, _ = command("chart", lots, *flags, "--json")
    assert (status, json.loads(out)) == (0, gr.chart(gr.read(lots), **options).to_dict())


def test_text_is_ascii_and_names_the_signal(command, lots):
    _, out, err = command("chart", lots, "--baseline", 19, "--lsl", 9, "--usl", 11, "--change", 2)
    assert out.isascii()
    assert all(part in out for part in ("L20", "above the upper limit", "Cpk", "run length"))
    assert "'width'" in err


def test_a_scheduled_job_fails_only_on_a_signal(command, lots):
    assert command("chart", lots, "--baseline", 19, "--save-limits", "limits.json")[0] == 0
    for last, status in (("10.1", 0), ("12", 1)):
        (lots.parent / "new.csv").write_text(f"lot,width\nA,10.0\nA,9.9\nA,{last}\n")
        flags = ("--value", "width", "--group", "lot", "--limits", "limits.json")
        assert command("chart", "new.csv", *flags, "--fail-on-signal")[0] == status


def test_times_give_the_time_between_events_chart(command, tmp_path):
    (path := tmp_path / "events.csv").write_text(
        "day\n2026-01-01\n2026-01-11\n2026-01-13\n2026-09-01\n"
    )
    flags = ("--times", "day", "--unit", "days", "--dist", "exponential", "--sigma", 10, "--json")
    panel = json.loads(command("chart", path, *flags)[1])["panels"]["individual"]
    assert (panel["points"], panel["beyond_limits"]) == ([10, 2, 231], ["2026-09-01"])


def test_pictures_are_written(command, lots):
    starts = {"c.png": b"\x89PNG", "c.PDF": b"%PDF", "c.svg": b"<?xml"}
    assert command("chart", lots, *(f"--output={name}" for name in starts))[0] == 0
    assert all((lots.parent / name).read_bytes().startswith(head) for name, head in starts.items())


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--save-limits", "./lots.csv"], "overwrite"),
        (["-o", "link.html"], "overwrite"),
        (["-o", "a.html", "--save-limits", "a.html"], "overwrite"),
        (["--limits", "a.json", "--save-limits", "a.json"], "overwrite"),
        (["-o", "a.png", "-o", "a.docx"], ".html, .png"),
        (["-o", "absent/a.png"], "no folder"),
        (["--save-limits", "."], "ordinary file"),
    ],
)
def test_a_bad_output_is_refused_before_anything_is_written(flags, message, command, lots):
    (lots.parent / "link.html").hardlink_to(lots)
    before = {path: path.read_bytes() for path in lots.parent.iterdir()}
    status, out, err = command("chart", lots, *flags)
    assert (status, out, message in err) == (2, "", True)
    assert {path: path.read_bytes() for path in lots.parent.iterdir()} == before


def test_one_machine_of_a_long_table(command, tmp_path):
    file = tmp_path / "parts.csv"
    rows = (f"{m},{i // 2},{k * (i % 2) + 0.5}" for i in range(8) for m, k in (("A", 1), ("B", 3)))
    file.write_text("\n".join(["machine,lot,y", *rows]))
    status, _, error = command("chart", file, "--by", "machine")
    assert (status, "--only A or --only B" in error) == (2, True)
    _, out, told = command("chart", file, "--by", "machine", "--only", "B", "--json")
    assert json.loads(out)["panels"]["range"]["points"] == [3] * 4
    assert "--only B" in told


def test_estimate_points_to_chart_for_its_options(command, hours_file):
    assert "option of grouprange chart" in command("estimate", hours_file, "--exclude", 3)[2]
    assert command("chart", hours_file, "--exclude", 3)[0] == 0
