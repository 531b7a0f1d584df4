"""Goes through dist/regenpoint.html in Chromium, as a new user would. Run web/build first."""

import json
import re
import zipfile
from collections.abc import Iterator
from pathlib import Path

import pytest
from common import MODELS, ROOT, attempt, measures, run, settings
from playwright.sync_api import Browser, Page, expect

PAGE = ROOT / "dist" / "regenpoint.html"
PAPER = ROOT / "papers" / "series-standby-geometric.rgp"
UNIT = """time continuous
param lambda = 0.1, mu = 2
state Working up
state Failed down
Working -> Failed : lambda
Failed -> Working : mu
"""
TABS = ["Values", "Working", "Closed forms", "Plots", "Verify", "Help"]
expect.set_options(timeout=60_000)


@pytest.fixture
def page(browser: Browser) -> Iterator[Page]:
    """Every test also checks that the page makes no request, and writes nothing to the console."""
    with browser.new_context(permissions=["clipboard-read", "clipboard-write"], offline=True) as context:
        context.set_default_timeout(60_000)
        events: list[str] = []
        context.on("console", lambda message: events.append(message.text))
        context.on("weberror", lambda failure: events.append(failure.error.message))
        context.on("request", lambda request: events.append(request.url))
        yield context.new_page()
        assert [event for event in events if not event.startswith((PAGE.as_uri(), "blob:"))] == []


def settle(page: Page) -> None:
    """Waits until no work has been under way for a moment."""
    while True:
        page.wait_for_selector("body[aria-busy=false]")
        page.wait_for_timeout(200)
        if page.get_attribute("body", "aria-busy") == "false":
            return


def visit(page: Page, ending: str = "") -> None:
    page.goto(PAGE.as_uri() + ending)
    page.wait_for_selector(".cm-line + .cm-line")
    settle(page)


def write(page: Page, model: str) -> None:
    page.get_by_role("textbox", name="Model").press("ControlOrMeta+a")
    page.keyboard.insert_text(model)


def tab(page: Page, name: str) -> None:
    page.get_by_role("tab", name=name).click()
    settle(page)


def shows(page: Page, measure: str, decimal: str) -> None:
    expect(page.locator(f"[data-measure={measure}] .decimal")).to_have_text(decimal)


def download(page: Page, label: str) -> Path:
    page.get_by_text("Download", exact=True).click()
    with page.expect_download() as started:
        page.get_by_role("button", name=label, exact=True).click()
    return started.value.path()


def word_text(path: Path) -> str:
    with zipfile.ZipFile(path) as archive:
        return archive.read("word/document.xml").decode()


def clipboard(page: Page) -> str:
    expect(page.get_by_role("button", name="Copied").first).to_be_visible()
    return str(page.evaluate("navigator.clipboard.readText()"))


def drop(page: Page, files: dict[str, bytes]) -> None:
    script = """files => {
        const transfer = new DataTransfer();
        for (const [name, bytes] of files) transfer.items.add(new File([new Uint8Array(bytes)], name));
        return transfer;
    }"""
    transfer = page.evaluate_handle(script, [[name, list(content)] for name, content in files.items()])
    page.dispatch_event(".cm-content", "drop", {"dataTransfer": transfer})


def test_the_page_can_be_sent_by_mail() -> None:
    assert PAGE.stat().st_size < 5_000_000


def test_a_link_to_an_example_shows_its_values_and_diagram(page: Page) -> None:
    visit(page, "#example=series-standby-geometric")
    shows(page, "A", "0.630048")
    expect(page.locator("#diagram svg")).to_be_visible()
    fitted = page.locator("#diagram svg").bounding_box()
    page.get_by_label("Diagram at full size").check()
    full = page.locator("#diagram svg").bounding_box()
    assert fitted and full and full["height"] > fitted["height"]
    assert page.locator(".cm-line span").first.evaluate("word => getComputedStyle(word).fontWeight") == "600"


def test_every_example_has_the_values_of_the_command(page: Page) -> None:
    visit(page)
    for model in MODELS:
        page.get_by_label("Examples").select_option(model.stem)
        settle(page)
        expect(page.locator("[data-measure=A]")).to_be_visible()
        for options in settings(model):
            if page.locator("#case").is_visible():
                page.locator("#case").select_option(options[1] if options else "")
                settle(page)
            rows = page.locator("[data-measure]").evaluate_all("rows => rows.map(row => ({...row.dataset}))")
            expected = measures(model, *options)
            assert [row["measure"] for row in rows] == list(expected), (model, options)
            for row, value in zip(rows, expected.values(), strict=True):
                assert row["exact"] == (value["exact"] or ""), (model, options)
                assert float(row["approx"] or "inf") == pytest.approx(
                    float(str(value["approx"]).replace("None", "inf")), rel=1e-11
                )


def test_typing_redraws_and_an_error_is_marked_at_its_place(page: Page) -> None:
    visit(page)
    write(page, UNIT)
    shows(page, "A", "0.952381")
    expect(page.locator("#diagram")).to_contain_text("Failed")
    page.keyboard.insert_text('state Idle "𝔸" up\nWorking -> Idle : 2*lamda')
    expect(page.locator(".cm-lintRange-error")).to_have_text("lamda")
    expect(page.locator("#problems")).to_contain_text(re.compile("Line 8.*Did you mean lambda"))
    expect(page.locator("#outdated")).to_be_visible()
    page.get_by_role("button", name="Line 8").click()
    page.keyboard.type("lambda")
    expect(page.locator("#diagram")).to_contain_text("Idle")
    expect(page.locator(".cm-lintRange-error")).to_have_count(0)


def test_a_slider_changes_values_and_plots_and_all_survives_a_reload(page: Page) -> None:
    visit(page, "#example=warm-standby")
    write(page, UNIT)
    shows(page, "MTSF", "10")
    page.get_by_role("slider", name="lambda").press("End")
    shows(page, "MTSF", "2.5")
    page.get_by_label("value of mu").fill("2/5")
    page.keyboard.press("Enter")
    shows(page, "A", "0.5")
    page.reload()
    shows(page, "A", "0.5")
    tab(page, "Plots")
    page.locator("#plot-axis").select_option(label="time")
    page.locator("#plot-measure").select_option("A")
    expect(page.locator("#plots svg")).to_contain_text(re.compile(r"0\.5\s+0\.6\s+0\.7"))
    tab(page, "Values")
    page.get_by_role("button", name="Reset").click()
    shows(page, "A", "0.952381")


def test_opening_an_example_does_not_lose_what_was_typed(page: Page) -> None:
    visit(page)
    write(page, UNIT)
    page.get_by_label("Examples").select_option(PAPER.stem)
    page.reload()
    shows(page, "A", "0.630048")
    page.get_by_label("Examples").select_option(label="What you last typed")
    shows(page, "A", "0.952381")


def test_formulas_are_typeset_and_can_be_copied(page: Page) -> None:
    visit(page)
    write(page, UNIT)
    for name in ["Working", "Closed forms"]:
        tab(page, name)
        equations = page.locator("[role=tabpanel]:visible .equation")
        expect(equations.locator("mfrac").first).to_be_visible()
    equations.last.get_by_role("button", name="Copy LaTeX").click()
    assert clipboard(page) == r"A = \frac{\mu}{\lambda + \mu}"
    expect(page.get_by_role("button", name="Copied")).to_have_count(0)
    equations.last.get_by_role("button", name="Copy for Word").click()
    assert re.fullmatch(r'<math xmlns="http://www.w3.org/1998/Math/MathML".*>A<.*<mfrac>.*λ.*</math>', clipboard(page))


def test_downloads_are_what_the_command_writes(page: Page) -> None:
    visit(page, f"#example={PAPER.stem}")
    assert download(page, "Model").read_text() == PAPER.read_text()
    assert download(page, "Diagram as PNG").read_bytes().startswith(b"\x89PNG")
    assert download(page, "Diagram as SVG").read_text().count("<text") == run("diagram", PAPER).count("<text")
    without_pictures = re.compile(r"\\begin{tikzpicture}.*?\\end{tikzpicture}", re.DOTALL)
    reports = [download(page, "Report in LaTeX").read_text(), run("report", PAPER)]
    assert without_pictures.sub("", reports[0]) == without_pictures.sub("", reports[1])


def test_the_report_for_word_has_its_equations(page: Page, tmp_path: Path) -> None:
    visit(page, f"#example={PAPER.stem}")
    run("report", PAPER, "-o", tmp_path / "report.docx")
    ours, commands = (word_text(path) for path in [download(page, "Report for Word"), tmp_path / "report.docx"])
    assert ours.count("<m:oMath>") == commands.count("<m:oMath>") > 50


def test_a_dropped_manuscript_gets_its_verdicts(page: Page, tmp_path: Path) -> None:
    visit(page, f"#example={PAPER.stem}")
    main = r"""\documentclass{article}\begin{document} A <img id=planted src=x> study.
        \begin{equation} p_{01} = \frac{ad}{1 - cd} \end{equation} \input{parts/more} \end{document}"""
    more = r"\begin{equation} p_{02} = \frac{bd}{1 - cd} \end{equation}"
    drop(page, {"more.tex": more.encode(), "main.tex": main.encode()})
    expect(page.locator(".summary .verdict")).to_have_text(["1 holds", "1 differs"])
    expect(page.locator("#verify .judged")).to_have_text([re.compile("holds"), re.compile("differs")])
    expect(page.locator("#verify .judged").last.locator("mfrac")).to_be_visible()
    expect(page.locator("#planted")).to_have_count(0)
    with page.expect_download() as started:
        page.get_by_role("button", name="Save the verdicts for Word").click()
    assert "differs" in word_text(started.value.path())
    assert "planted" not in page.evaluate("JSON.stringify({...localStorage})")

    run("derive", PAPER, "--measure", "MTSF", "-o", tmp_path / "paper.docx")
    with page.expect_file_chooser() as asked:
        page.get_by_role("button", name="Choose a manuscript").click()
    asked.value.set_files(tmp_path / "paper.docx")
    printed = json.loads(attempt("verify", PAPER, "--paper", tmp_path / "paper.docx", "--format", "json").stdout)
    counts = [f"{count} {verdict}" for verdict, count in printed["summary"].items() if count]
    expect(page.locator(".summary .verdict")).to_have_text(counts)

    drop(page, {"paper.pdf": b"%PDF-1.7"})
    expect(page.locator("#verify .refusal")).to_contain_text("PDF")


def test_a_link_holds_the_model_and_a_damaged_one_says_so(page: Page) -> None:
    visit(page)
    write(page, 'title "λ & μ"\n' + UNIT)
    page.get_by_role("button", name="Copy link").click()
    link = clipboard(page)
    page.get_by_label("Examples").select_option(PAPER.stem)
    other = page.context.new_page()
    other.goto(link)
    shows(other, "A", "0.952381")
    assert other.title() == "λ & μ · regenpoint"
    other.goto(link[:-9])
    expect(other.get_by_role("alert")).to_contain_text("This link is damaged")


def test_a_dropped_model_is_opened_in_any_encoding(page: Page) -> None:
    visit(page)
    drop(page, {"unit.rgp": UNIT.replace("\n", "\r\n").encode("utf-16")})
    shows(page, "A", "0.952381")


def test_markup_in_a_model_stays_text(page: Page) -> None:
    markup = "</script></title></svg><img id=planted src=x>"
    visit(page, f"#example={markup}")
    expect(page.get_by_role("alert")).to_contain_text(markup)
    model = UNIT.replace("Working up", f'Working "{markup}" up').replace("mu = 2", f'mu = 2 "{markup}"')
    write(page, f'title "{markup}"\nsource "{markup}"\n{model}claim "{markup}" : MTSF = 2/lambda')
    for name in TABS:
        tab(page, name)
    expect(page.locator("#verify")).to_contain_text(markup)
    write(page, markup)
    expect(page.locator("#problems .error")).not_to_have_count(0)
    expect(page.locator("#planted, img:not(.cm-widgetBuffer)")).to_have_count(0)


def test_long_work_leaves_the_page_alive_and_can_be_stopped(page: Page) -> None:
    visit(page)
    # This race has no closed form, so each of the million points takes a quadrature.
    write(page, UNIT + "clock Wear ~ lognormal(mu, 1)\nWorking -> Failed on Wear\n")
    tab(page, "Plots")
    page.locator("#plot-curves").fill("mu=1..2:24")
    page.locator("#plot-to").fill("0.4:50000")
    page.keyboard.press("Enter")
    page.get_by_role("button", name="Stop").click()
    expect(page.locator("#plots")).to_contain_text("Stopped")
    tab(page, "Values")
    expect(page.locator("[data-measure=MTSF] .decimal")).to_contain_text("5.3908")


def test_it_works_by_keyboard(page: Page) -> None:
    visit(page)
    page.get_by_role("textbox", name="Model").focus()
    page.keyboard.press("Tab")
    expect(page.get_by_role("tab", name="Values")).to_be_focused()
    page.keyboard.press("ArrowRight")
    expect(page.locator("#working .equation").first).to_be_visible()
    page.get_by_text("Download", exact=True).press("Enter")
    page.keyboard.press("Tab")
    with page.expect_download() as started:
        page.keyboard.press("Enter")
    assert started.value.suggested_filename == "priority-repair-report.docx"


def test_nothing_is_wider_than_a_phone(page: Page) -> None:
    page.set_viewport_size({"width": 360, "height": 740})
    visit(page, f"#example={PAPER.stem}")
    page.get_by_text("Download", exact=True).click()
    box = page.locator("#downloads > div").bounding_box()
    assert box and 0 <= box["x"] <= 360 - box["width"]
    page.keyboard.press("Escape")
    for name in TABS:
        tab(page, name)
        assert page.evaluate("[document.documentElement, panels].map(box => box.scrollWidth)") == [360, 360], name
