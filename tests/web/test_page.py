"""The page in Chromium, used as a person would use it."""

import json
import shlex
import shutil
from pathlib import Path

import polars as pl
import pytest
import xlsxwriter
from playwright.sync_api import expect
from polars.testing import assert_frame_equal

from benchmarks.serving import settled
from grouprange.web import shipped, uploads

EXAMPLES = Path(__file__).parents[2] / "examples"
SHIFTS, HOURS, GERMAN, GAUGE, MANY = (
    "simulated_shifts.csv",
    "proschan_hours.csv",
    "simulated_german_export.csv",
    "simulated_gauge_study.csv",
    "simulated_characteristics.csv",
)
CELLS = "lot\tx1\tx2\tx3\nA\t5.1\t7.2\t6.0\nB\t6.3\t4.4\t5.2\nC\t7.0\t5.5\t6.1\nD\t6.6\t5.0\t5.8\n"
# Clock times that recur on another day, about which the reader has to ask.
CLOCK = "Time,Bore\n" + "".join(
    f"{('06:05', '10:00', '14:00')[i // 5 % 3]},{5 + (i * 37 % 23) / 20:.2f}\n" for i in range(30)
)
DROP = """(files) => {
  const dataTransfer = new DataTransfer();
  for (const [name, text] of files) dataTransfer.items.add(new File([text], name));
  document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
}"""

# One follows every chart, and would double the tests' time.
SPARE_HISTOGRAMS = """{
  const send = fetch;
  const isSpared = (body) => !window.histograms && String(body).includes('"want":"Histogram"');
  window.fetch = (to, how) => (isSpared(how.body) ? new Promise(() => {}) : send(to, how));
}"""
BACK = "new Promise(done => { addEventListener('popstate', () => done()); history.back(); })"


class Tab:
    def __init__(self, page, command):
        self.page, self._command = page, command

    def open(self, name, text=None):
        if text is not None:
            Path(name).write_text(text, "utf-8")
        self.page.set_input_files("#file", name)
        settled(self.page)

    def drop(self, *names):
        self.page.evaluate(DROP, [[str(name), Path(name).read_text("utf-8")] for name in names])
        settled(self.page)

    def back(self):
        self.page.evaluate(BACK)
        settled(self.page)

    def click(self, name, role="button", within="body"):
        self.page.locator(within).get_by_role(role, name=name, exact=True).first.click()
        settled(self.page)

    def control(self, label):
        return self.page.get_by_label(label, exact=True)

    def type(self, label, text):
        self.control(label).fill(text)
        self.control(label).press("Enter")
        settled(self.page)

    def pick(self, label, entry):
        self.control(label).select_option(label=entry)
        settled(self.page)

    def attach(self, label, name):
        with self.page.expect_file_chooser() as chooser:
            self.control(label).click()
        chooser.value.set_files(name)
        settled(self.page)

    def download(self, button):
        with self.page.expect_download() as download:
            self.click(button)
        download.value.save_as(download.value.suggested_filename)
        return Path(download.value.suggested_filename)

    def text(self, selector):
        return " ".join(self.page.locator(selector).inner_text().split())

    def error_is_beside(self, label):
        control, error = self.control(label).bounding_box(), self.page.locator("#error")
        gap = error.bounding_box()["y"] - control["y"] - control["height"]
        return 0 <= gap < 50 and self.control(label).get_attribute("aria-describedby") == "error"

    def agrees_with(self, line):
        """The page names this command, and has its JSON and its verdict."""
        assert self.page.locator("#error").all_inner_texts() == []
        words = shlex.split(line)
        assert shlex.split(self.page.text_content("#command")) == ["grouprange", *words]
        printed = self._command(*words, "--json")[1]
        assert json.loads(self.download("JSON").read_text("utf-8")) == near(printed)
        findings = self.page.locator("#verdict p").all_inner_texts()
        assert findings
        assert " ".join(findings) in " ".join(self._command(*words)[1].split())
        return json.loads(printed)


def near(text):
    """JSON to compare with. A constant's last digit depends on the sizes computed along with it."""
    return json.loads(text, parse_float=lambda x: pytest.approx(float(x), rel=1e-11, abs=0))


@pytest.fixture(scope="module")
def page(browser):
    """Shared, as a new one costs more than most tests."""
    permissions = ["clipboard-read", "clipboard-write"]
    context = browser.new_context(permissions=permissions, reduced_motion="reduce")
    context.add_init_script(SPARE_HISTOGRAMS)
    return context.new_page()


@pytest.fixture
def tab(page, server, command, tmp_path, monkeypatch):
    """It may not log an error, break the policy, or load anything from elsewhere."""
    shutil.copytree(EXAMPLES, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    faults, addresses = [], []

    def log(message):
        if message.type == "error" and not message.location["url"].endswith("/jobs"):
            faults.append(message.text)

    listeners = {
        "pageerror": lambda error: faults.append(error),
        "console": log,
        "request": lambda request: addresses.append(request.url),
    }
    for event, listener in listeners.items():
        page.on(event, listener)
    page.set_viewport_size({"width": 1000, "height": 800})
    page.set_default_timeout(20_000)
    page.goto(server.address)
    yield Tab(page, command)
    page.evaluate("sessionStorage.clear()")
    page.unroute_all()
    for event, listener in listeners.items():
        page.remove_listener(event, listener)
    assert faults == []
    assert all(address.startswith((server.address, "blob:", "data:")) for address in addresses)


def test_a_chosen_file_shows_its_rows_and_the_commands_chart(tab):
    with tab.page.expect_file_chooser() as chooser:
        tab.page.get_by_role("button", name="Choose a file").click()
    chooser.value.set_files(GERMAN)
    settled(tab.page)
    chart = tab.agrees_with(f"chart {GERMAN}")
    assert f"Sigma {chart['sigma']:.4f} 95%: {chart['interval'][0]:.4f} to" in tab.text(
        "#headlines"
    )
    assert tab.page.evaluate("document.getElementById('picture').naturalWidth") > 0
    marked = tab.page.locator("th.measured").all_inner_texts()
    assert [text.split()[0] for text in marked] == list("BCDEF")
    assert tab.text("th.labels") == "A labels"
    assert tab.text(".left-out") == "1 Prüfprotokoll Welle 7 left out: above the table"


def test_a_dropped_file_replaces_the_last_and_its_settings(tab):
    tab.open(SHIFTS)
    tab.type("Upper spec (USL)", "27")
    Path("lots.txt").write_text(CELLS)
    tab.drop("lots.txt")
    assert tab.agrees_with("chart lots.txt")["labels"] == ["A", "B", "C", "D"]
    assert tab.control("Upper spec (USL)").input_value() == ""


def test_cells_are_pasted_or_typed(tab):
    tab.page.evaluate("text => navigator.clipboard.writeText(text)", CELLS)
    tab.page.keyboard.press("ControlOrMeta+v")
    settled(tab.page)
    assert tab.download("Download a copy of the file").read_text() == CELLS
    tab.agrees_with("chart pasted.txt")
    tab.click("Another file")
    tab.click("Use these cells")
    assert "no cells" in tab.text("#error")
    tab.control("Or paste cells").fill(CELLS.replace("A", "Z"))
    tab.click("Use these cells")
    tab.download("Download a copy of the file")
    assert tab.agrees_with("chart pasted.txt")["labels"][0] == "Z"


def test_each_example_opens_in_the_view_that_suits_it(tab):
    views = {}
    for name, example in shipped.EXAMPLES.items():
        tab.page.get_by_role("button", name=example.title).click()
        expect(tab.page.locator("#command")).to_contain_text(name, timeout=60_000)
        views[name] = tab.text("#views label:has(:checked)")
        tab.click("Another file")
    assert views["simulated_worksheet.xlsx"] == views[HOURS] == "Chart"
    assert (views[GAUGE], views[MANY]) == ("Gauge study", "All characteristics")


def test_a_question_is_answered_by_a_click_and_the_answer_can_be_taken_back(tab):
    tab.open("clock.csv", CLOCK)
    assert "06:05" in tab.text("#preview")
    assert tab.page.locator("#result").is_hidden()
    tab.click("Each value on its own", within=".question")
    assert tab.agrees_with("chart clock.csv --no-group")["kind"] == "i-mr"
    tab.page.get_by_text("Change how it is read").click()
    tab.click("Remove None")
    tab.click("Subgroups of 5 in a row", within=".question")
    assert len(tab.agrees_with("chart clock.csv --size 5")["labels"]) == 6


def test_a_workbooks_sheets_and_columns_are_offered(tab):
    with xlsxwriter.Workbook("book.xlsx") as book:
        for name, factor in (("March", 1), ("April", 2)):
            sheet = book.add_worksheet(name)
            sheet.write_row(0, 0, ["x1", "x2, left", "x3"])
            for row in range(1, 9):
                sheet.write_row(row, 0, [factor * ((3 * row + i) * 37 % 23.5) for i in range(3)])
    tab.open("book.xlsx")
    tab.page.get_by_text("Change how it is read").click()
    tab.pick("Sheet", "April")
    tab.click("Chart", "radio")
    tab.pick("Readings across", "x1")
    assert tab.error_is_beside("Readings across")
    tab.pick("Readings across", "x2, left")
    chart = tab.agrees_with("chart book.xlsx --wide x1,2 --sheet April")
    assert list(chart["panels"]["range"]["limits"]) == ["2"]


def test_the_controls_give_the_commands_chart_and_report(tab, command):
    tab.open(GERMAN)
    for label, text in (
        ("Lower spec (LSL)", "23"),
        ("Upper spec (USL)", "27.5"),
        ("Target", "25"),
        ("Baseline: the first", "10"),
        ("Excluded subgroups", "2"),
        ("Excluded subgroups", "4"),
        ("Excluded subgroups", "7"),
    ):
        tab.type(label, text)
    tab.click("Remove 4")
    tab.pick("Run rules", "Another…")
    tab.type("Run rules, typed", "side:4")
    line = f"chart {GERMAN} --baseline 10 --lsl 23 --usl 27.5 --target 25 --exclude 2,7"
    capability = tab.agrees_with(line := f"{line} --rules side:4")["capability"]
    for name in ("Cpk", "Ppk"):
        index, (low, high) = capability[name.lower()], capability[f"{name.lower()}_interval"]
        assert f"{name} {index:.2f} 95%: {low:.2f} to {high:.2f}" in tab.text("#headlines")
    command(*line.split(), "-o", "expected.html")
    assert tab.download("Report").read_bytes() == Path("expected.html").read_bytes()
    tab.click("Copy")
    assert tab.page.evaluate("navigator.clipboard.readText()") == f"grouprange {line}"
    tab.click("Clear all settings")
    assert tab.text("#command") == f"grouprange chart {GERMAN}"


def test_a_notes_remedy_and_a_signals_exclusion_are_buttons(tab):
    tab.open(HOURS)
    tab.click("Exclude")
    assert (
        tab.page.locator(".blocks tr:has-text('(excluded)') td:last-child").first.inner_text() == ""
    )
    tab.click("Find the distribution", within="#notes")
    chart = tab.agrees_with(f"chart {HOURS} --dist auto --exclude 7")
    assert chart["fitted"]
    assert tab.text("#set-dist :checked") == "Find it for me"
    tab.page.locator("summary", has_text="Fit of the distribution").click()
    expect(tab.page.get_by_alt_text("Fit of the distribution")).to_be_visible(timeout=60_000)


def test_saved_limits_are_applied_to_a_new_file(tab, command):
    tab.open(GERMAN)
    limits = tab.download("Limits")
    command("chart", GERMAN, "--save-limits", "expected.json")
    assert json.loads(limits.read_text()) == near(Path("expected.json").read_text())
    tab.open(SHIFTS)
    tab.attach("Saved limits", HOURS)
    assert tab.error_is_beside("Saved limits")
    assert f"file '{HOURS}'" in tab.text("#error")
    tab.attach("Saved limits", limits)
    chart = tab.agrees_with(f"chart {SHIFTS} --limits {limits}")
    assert chart["sigma"] == json.loads(limits.read_text())["sigma"]
    assert "Sigma, as saved" in tab.text("#headlines")


def test_stages_equal_the_commands(tab):
    rows = (f"{'old' if i < 20 else 'new'},{(i * 37 % 23) * (1 + i // 20)}\n" for i in range(40))
    tab.open("tools.csv", "tool,width\n" + "".join(rows))
    tab.page.get_by_text("More settings").click()
    tab.pick("Stages", "tool")
    stages = tab.agrees_with("chart tools.csv --stage tool")
    assert list(stages["results"]) == ["old", "new"]
    saved = near(tab.download("Last stage's limits").read_text())
    assert saved["sigma"] == stages["results"]["new"]["sigma"]


def test_a_screening_equals_the_commands_and_leads_to_each_chart(tab, command):
    tab.open(MANY)
    worst = next(iter(results := tab.agrees_with(f"screen {MANY}")["results"]))
    assert tab.page.locator("th.measured").count() == len(results)
    expected = pl.read_csv(command("screen", MANY, "--csv")[1].encode())
    assert_frame_equal(pl.read_csv(tab.download("CSV")), expected, rel_tol=1e-11, abs_tol=0)
    tab.click(worst, within=".blocks")
    chart = tab.agrees_with(f"chart {MANY} --value {shlex.quote(worst)}")
    assert chart["sigma"] == results[worst]["sigma"]
    tab.click("All characteristics", "radio")
    Path("specs.csv").write_text(f"characteristic,usl\n{worst},1000\n")
    tab.page.get_by_text("More settings").click()
    tab.attach("File of specifications", "specs.csv")
    results = tab.agrees_with(f"screen {MANY} --specs specs.csv")["results"]
    assert results[worst]["capability"]["usl"] == 1000


def test_a_stacked_file_is_screened_and_each_label_charted(tab):
    rows = (f"{'ab'[i // 20]},{100 * (i // 20) + i * 37 % 23}\n" for i in range(40))
    tab.open("stacked.csv", "characteristic,value\n" + "".join(rows))
    assert set(tab.agrees_with("screen stacked.csv")["results"]) == {"a", "b"}
    tab.click("Chart", "radio")
    tab.click("Take each characteristic apart", within=".question")
    tab.click("Only the label: b", within=".question")
    assert tab.agrees_with("chart stacked.csv --by characteristic --only b")["center"] > 100


def test_a_gauge_study_equals_the_commands(tab):
    tab.open(GAUGE)
    tab.type("Tolerance", "0.2")
    study = tab.agrees_with(f"gauge {GAUGE} --tolerance 0.2")
    assert f"{study['methods']['anova']['percent_tolerance']:.1f}" in tab.text("#table-1")
    assert tab.text("th.measured") == "E readings"
    assert tab.control("Distribution").is_hidden()
    tab.click("Chart", "radio")  # which has no tolerance
    assert tab.page.locator(".question").is_visible()
    tab.page.locator(".question button", has_text="Subgroups by").first.click()
    expect(tab.page.locator("#command")).to_contain_text(f"chart {GAUGE} --group", timeout=60_000)
    tab.open("master.csv", "x\n" + "".join(f"{10 + (i * 37 % 23) / 500}\n" for i in range(30)))
    tab.click("Gauge study", "radio")
    tab.type("Reference value", "10")
    tab.type("Tolerance", "1")
    assert tab.agrees_with("gauge master.csv --tolerance 1 --reference 10")["bias"] > 0


def test_an_error_stands_beside_its_cause_and_loses_nothing(tab):
    tab.open(SHIFTS)
    tab.type("Upper spec (USL)", "27 mm")
    assert tab.error_is_beside("Upper spec (USL)")
    assert "'27 mm' isn't a number" in tab.text("#error")
    tab.type("Baseline: the first", "99")
    tab.type("Upper spec (USL)", "27")  # the latest change, and blameless
    assert tab.error_is_beside("Baseline: the first")
    assert tab.page.locator("#stale").is_visible()
    tab.page.reload()
    settled(tab.page)
    assert tab.error_is_beside("Baseline: the first")
    tab.type("Baseline: the first", "9")
    tab.agrees_with(f"chart {SHIFTS} --baseline 9 --usl 27")
    assert tab.page.locator("#stale, [aria-invalid]").filter(visible=True).count() == 0
    tab.open("simulated_censored.csv")
    assert "'<0.5'" in tab.text("#data #error")
    assert "<0.5" in tab.text("#preview")


def test_saved_limits_dropped_anywhere_are_applied_and_the_data_stays(tab, command):
    command("chart", GERMAN, "--save-limits", "line.json")
    tab.drop("line.json")
    assert "line.json holds saved limits" in tab.text("#notice")
    tab.drop(SHIFTS)
    assert tab.text("#command") == f"grouprange chart {SHIFTS} --limits line.json"
    tab.click("Remove line.json")
    tab.type("Upper spec (USL)", "27")
    tab.drop("line.json")
    assert tab.text("#command") == f"grouprange chart {SHIFTS} --usl 27 --limits line.json"


def test_a_corrected_file_keeps_its_settings_and_back_returns_to_the_last_file(tab):
    tab.open("lots.txt", CELLS)
    tab.type("Upper spec (USL)", "9")
    tab.open("lots.txt", CELLS.replace("A", "Z").replace("\n", "\tok\n"))
    assert tab.agrees_with("chart lots.txt --usl 9")["labels"][0] == "Z"
    tab.open("other.txt", CELLS)
    tab.back()
    assert tab.text("#command") == "grouprange chart lots.txt --usl 9"
    tab.drop("lots.txt")
    tab.click("Start afresh")
    assert tab.text("#command") == "grouprange chart lots.txt"
    tab.open("lots.txt", Path(MANY).read_text())
    assert tab.text("#command") == "grouprange screen lots.txt"


def test_each_characteristic_keeps_its_own_settings_and_back_returns_to_the_screening(tab):
    rows = (f"{25 + i * 37 % 23 / 100},{900 + i * 29 % 17}\n" for i in range(20))
    tab.open("two.csv", "Bore (mm),mass\n" + "".join(rows))
    tab.type("Baseline: the first", "15")
    tab.click("Bore (mm)", within=".blocks")
    tab.type("Lower spec (LSL)", "24,5-25,5")
    tab.type("Excluded subgroups", "3")
    bore = 'chart two.csv --baseline 15 --lsl 24.5 --usl 25.5 --exclude 3 --value "Bore (mm)"'
    assert tab.text("#command") == f"grouprange {bore}"
    assert tab.download("Limits").name == "two-Bore-mm-limits.json"
    tab.page.get_by_text("Change how it is read").click()
    tab.pick("Measurements", "mass")
    assert tab.text("#command") == "grouprange chart two.csv --baseline 15 --value mass"
    tab.back()
    assert "Bore (mm)" in tab.text("#apart")  # since the table is without its exclusion
    tab.download("Download the specifications that you typed")
    found = tab.agrees_with("screen two.csv --baseline 15 --specs specifications.csv")["results"]
    assert (found["Bore (mm)"]["capability"]["lsl"], found["mass"]["capability"]) == (24.5, None)
    tab.page.reload()
    settled(tab.page)
    tab.click("Bore (mm)", within=".blocks")
    assert tab.text("#command") == f"grouprange {bore}"


def test_a_half_typed_specification_waits_and_a_run_of_labels_is_excluded(tab):
    tab.open(GERMAN)
    tab.type("Target", "25")
    assert tab.error_is_beside("Target")
    assert tab.page.locator(".error, #stale").filter(visible=True).count() == 0
    assert tab.text("#command") == f"grouprange chart {GERMAN}"
    tab.type("Upper spec (USL)", "27,500")
    tab.click("27.5", within=".question")
    tab.type("Excluded subgroups", "2, 4-6")
    tab.agrees_with(f"chart {GERMAN} --usl 27.5 --target 25 --exclude 2,4,5,6")


def test_a_drag_or_the_keyboard_selects_the_block_that_is_read(tab):
    def center(row, column):
        box = tab.page.locator(f"[data-row='{row}'] td").nth(column - 1).bounding_box()
        return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2

    rows = (",".join(f"{5 + (i * 6 + j) * 37 % 23 / 10}" for j in range(6)) for i in range(4))
    tab.open("form.csv", "Form 7\n" + "".join(f",x,{row}\n" for row in rows))
    tab.type("Upper spec (USL)", "9")
    mouse, keyboard = tab.page.mouse, tab.page.keyboard
    mouse.move(*center(5, 7))
    mouse.down()
    mouse.move(*center(2, 3), steps=2)
    mouse.up()
    settled(tab.page)
    tab.click("Each column is a subgroup", within="#pointed")
    assert len(tab.agrees_with("chart form.csv --usl 9 --transpose --cells C2:G5")["labels"]) == 5
    tab.page.get_by_label("The first rows").focus()
    for key in ("Control+ArrowUp", "ArrowDown", "ArrowLeft", "Shift+ArrowLeft", "Shift+ArrowLeft"):
        keyboard.press(key)
    keyboard.press("Control+Shift+ArrowDown")
    keyboard.press("Enter")
    settled(tab.page)
    assert tab.text("#command").endswith("--usl 9 --transpose --cells D2:F5")
    assert tab.page.locator("td.picked").count() == 12


def test_a_point_tells_of_itself_and_is_excluded_with_a_cause_or_starts_a_stage(tab):
    tab.open("simulated_worksheet.xlsx")
    picture, keyboard = tab.page.locator("#picture"), tab.page.keyboard
    picture.focus()
    keyboard.press("PageDown")
    assert tab.text("#point-name") == "Subgroup 14"
    assert "range: above the upper limit" in tab.text("#point")
    *_, row = pl.read_excel("simulated_worksheet.xlsx", has_header=False).head(16).rows()
    assert row[0] == "14"
    assert f"values {', '.join(row[2:7])}" in tab.text("#point")
    assert f"remark {row[-1]}" in tab.text("#point")
    ring = tab.page.locator(".ring").first.bounding_box()
    keyboard.press("Home")
    tab.page.mouse.click(ring["x"] + ring["width"] / 2, ring["y"] + ring["height"] / 2)
    keyboard.type("<b>Clamp")
    tab.click("Exclude", within="#point")
    assert "<b>Clamp" in tab.text("#point")
    for key in ("ArrowRight", "Enter", "Tab", "Tab", "Tab", "Enter"):
        keyboard.press(key)
    settled(tab.page)
    line = "chart simulated_worksheet.xlsx --exclude 14 --stage-at 15 --cause '14=<b>Clamp'"
    assert list(tab.agrees_with(line)["results"]) == ["1 to 14", "15 to 25"]


def test_both_answers_come_first_in_colour_and_the_histogram_and_pictures_follow(tab):
    def tones():
        return [each.get_attribute("class") for each in tab.page.locator("#verdict p").all()]

    tab.open("simulated_assay.csv")
    tab.type("Lower spec (LSL)", "90-110")
    assert tones()[0] == "bad"
    assert tab.page.locator("#notes li", has_text="The level wanders").count() == 1
    tab.click("Allow for the wander", within="#notes")
    assert tab.control("Allow for wander").is_checked()
    assert tones() == ["good", "good"]
    tab.page.evaluate("window.histograms = true")
    tab.type("Required Cpk", "9")
    assert tones() == ["good", "bad"]
    expect(tab.page.get_by_alt_text("Histogram")).to_be_visible(timeout=60_000)
    tab.page.get_by_text("Title, details and causes").click()
    tab.type("Title", "Line 2")
    tab.control("Details").fill("Gauge")
    tab.type("Details, the text", "G-7")
    assert (tab.text("#answer h2"), "Gauge: G-7" in tab.text("#identity")) == (
        "Line 2: assay",
        True,
    )
    flags = '--lsl 90 --usl 110 --required 9 --wander --title "Line 2" --detail Gauge=G-7'
    tab.agrees_with(f"chart simulated_assay.csv {flags}")
    assert tab.download("PNG").read_bytes().startswith(b"\x89PNG")
    assert tab.download("PDF").read_bytes().startswith(b"%PDF")


def test_a_screenings_note_starts_a_stage_on_that_characteristic_alone(tab):
    rows = (f"{25 + i * 37 % 23 / 100 + (i >= 20)},{900 + i * 29 % 17}\n" for i in range(40))
    tab.open("two.csv", "bore,mass\n" + "".join(rows))
    tab.click("Start a stage at 21", within="#notes")
    assert tab.text("#command") == "grouprange chart two.csv --stage-at 21 --value bore"
    tab.click("← All characteristics")
    tab.click("mass", within="#ranking")
    assert tab.text("#command") == "grouprange chart two.csv --value mass"


def test_a_file_past_the_limit_is_refused_unsent_and_the_last_one_stays(tab):
    tab.open(SHIFTS)
    with Path("large.csv").open("wb") as file:
        file.truncate(uploads.MAX_BYTES + 1)
    tab.open("large.csv")
    assert "large.csv is too large" in tab.text("#start #error")
    assert tab.text("#command") == f"grouprange chart {SHIFTS}"


def test_users_text_stays_text(tab):
    odd = "<img src=x onerror=alert(1)>'"
    rows = "".join(
        f"<b>{i}{odd},{i % 3 + 50 * (i == 7)},{i % 4 + 50 * (i == 7)}.5\n" for i in range(12)
    )
    name = "a&amp;b 'c'.csv"
    tab.open(name, f"<i>lot,<u>x 1,<u>x 2\n{rows}")
    tab.click("Exclude")
    tab.type("Lower spec (LSL)", odd)
    assert odd in tab.text("#error")
    assert tab.page.locator("main b, main i, main u, img[src=x]").count() == 0
    tab.type("Lower spec (LSL)", "")
    assert tab.text("#file-name") == name
    assert f"<b>0{odd}" in tab.text("#preview")
    assert f"<b>0{odd}" == tab.text(".chip")
    tab.agrees_with(shlex.join(["chart", name, "--exclude", f"<b>0{odd}"]))


def test_two_tabs_keep_their_own_files_even_after_the_server_drops_them(tab, server, command):
    first, second = tab, Tab(tab.page.context.new_page(), command)
    second.page.goto(server.address)
    first.open(SHIFTS)
    second.open(GERMAN)
    second.type("Upper spec (USL)", "27")
    Path(SHIFTS).rename("away")
    for _ in range(uploads.MAX_FILES):
        server.upload(b"1")
    first.type("Lower spec (LSL)", "23")
    Path("away").rename(SHIFTS)
    first.agrees_with(f"chart {SHIFTS} --lsl 23")
    second.agrees_with(f"chart {GERMAN} --usl 27")
    second.page.close()


def test_it_shows_that_it_is_busy_and_can_be_stopped(tab):
    tab.open(SHIFTS)
    held = []
    tab.page.route("**/jobs", lambda route: held.append(route))
    tab.control("Upper spec (USL)").fill("27")
    tab.control("Upper spec (USL)").press("Enter")
    expect(tab.page.locator("#busy")).to_contain_text(f"Working on {SHIFTS}")
    tab.page.route("**/progress/*", lambda route: route.fulfill(json={"done": 3, "total": 9}))
    expect(tab.page.locator("#busy")).to_contain_text("Charted 3 of 9 characteristics")
    tab.click("Stop")
    assert tab.text("#error") == "Stopped. Try again"
    tab.page.unroute_all()
    tab.click("Try again")
    assert tab.page.locator("#busy").is_hidden()
    assert tab.text("#command") == f"grouprange chart {SHIFTS} --usl 27"


def test_changes_made_while_it_is_busy_are_not_lost(tab):
    tab.open(SHIFTS)
    held = []
    tab.page.route("**/jobs", lambda route: held.append(route), times=1)
    for label, text in (("Lower spec (LSL)", "23"), ("Upper spec (USL)", "27")):
        tab.control(label).fill(text)
        tab.control(label).press("Enter")
    tab.control("Target").fill("25")  # still being typed when the answer comes
    held[0].continue_()
    settled(tab.page)
    assert tab.text("#command") == f"grouprange chart {SHIFTS} --lsl 23 --usl 27"
    assert tab.control("Target").input_value() == "25"


def test_it_works_by_keyboard_alone(tab):
    keyboard = tab.page.keyboard

    def press_on(selector, *keys, back=False):
        for _ in range(40):
            if tab.page.evaluate("wanted => document.activeElement.matches(wanted)", selector):
                break
            keyboard.press("Shift+Tab" if back else "Tab")
        else:
            pytest.fail(f"Tab doesn't reach {selector}")
        for key in keys:
            keyboard.press(key)

    Path("clock.csv").write_text(CLOCK)
    with tab.page.expect_file_chooser() as chooser:
        press_on("#choose", "Enter")
    chooser.value.set_files("clock.csv")
    settled(tab.page)
    assert tab.text(".question :focus") == "Subgroups by Time"
    press_on(".question button:nth-of-type(2)", "Enter")
    settled(tab.page)
    press_on("#set-rules", "ArrowDown", back=True)
    press_on("#set-usl", "7", "Enter", back=True)
    settled(tab.page)
    assert tab.text("#command").endswith("clock.csv --size 5 --usl 7 --rules western-electric")
    with tab.page.expect_download():
        press_on("[data-download='result.json']", "Enter")


def test_nothing_overflows_at_a_phones_width(tab):
    def overflow():
        return tab.page.evaluate("document.documentElement.scrollWidth - innerWidth")

    tab.page.set_viewport_size({"width": 360, "height": 700})
    assert overflow() == 0
    for name in (GERMAN, MANY, GAUGE):
        tab.open(name)
        assert overflow() == 0
        assert 0 < tab.page.evaluate("document.getElementById('picture').naturalWidth") < 400
