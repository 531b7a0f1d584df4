"""Reports and diagrams must pass through TeX, Chromium and Graphviz without a complaint."""

import itertools
import re
import subprocess
from pathlib import Path

import pytest
from common import AWKWARD, MODELS, run
from playwright.sync_api import Browser

EVERY_MODEL = pytest.mark.parametrize("model", MODELS + AWKWARD, ids=lambda model: model.stem)
PAPERS = [model for model in MODELS if model.parent.name == "papers"]
PHONE = 360


def compile_cleanly(source: Path, engine: str = "pdflatex") -> str:
    command = [engine, "-interaction=batchmode", "-halt-on-error", "-no-shell-escape", source.name]
    status = subprocess.run(command, cwd=source.parent, capture_output=True, check=False).returncode
    log = source.with_suffix(".log").read_text(errors="replace")
    assert re.findall(r"^(?:!|Overfull|Missing character|.*Float too large).*", log, re.MULTILINE) == []
    assert status == 0
    return log


@EVERY_MODEL
def test_the_report_compiles_with_no_overfull_line(model: Path, tmp_path: Path) -> None:
    run("report", model, "-o", tmp_path / "paper.tex")
    assert "undefined" not in compile_cleanly(tmp_path / "paper.tex")


@pytest.mark.parametrize("engine", ["xelatex", "lualatex"])
@pytest.mark.parametrize("model", PAPERS[:1] + AWKWARD, ids=lambda model: model.stem)
def test_the_report_compiles_with_the_unicode_engines(model: Path, engine: str, tmp_path: Path) -> None:
    run("report", model, "--notation", "phi,mu,dot", "-o", tmp_path / "paper.tex")
    compile_cleanly(tmp_path / "paper.tex", engine)


@pytest.mark.parametrize("model", PAPERS, ids=lambda model: model.stem)
def test_a_brief_report_has_at_most_six_pages(model: Path, tmp_path: Path) -> None:
    run("report", model, "--brief", "-o", tmp_path / "paper.tex")
    assert re.search(r"paper.pdf \([1-6] pages", compile_cleanly(tmp_path / "paper.tex"))


@pytest.mark.parametrize(
    ("kind", "columns"),
    [("{article}", "1"), ("[journal]{IEEEtran}", "2"), ("[3p,twocolumn]{elsarticle}", "2"), ("[5p]{elsarticle}", "2")],
)
@pytest.mark.parametrize("model", PAPERS + AWKWARD, ids=lambda model: model.stem)
def test_a_fragment_fits_its_class(model: Path, kind: str, columns: str, tmp_path: Path) -> None:
    run("report", model, "--fragment", "--columns", columns, "--notation", "phi,mu,dot", "-o", tmp_path / "part.tex")
    needs = re.findall(r"^%   (\\use.*)", (tmp_path / "part.tex").read_text(), re.MULTILINE)
    paper = [f"\\documentclass{kind}", *needs, "\\begin{document}", "\\input{part}", "\\end{document}"]
    (tmp_path / "paper.tex").write_text("\n".join(paper))
    compile_cleanly(tmp_path / "paper.tex")
    assert "undefined" not in compile_cleanly(tmp_path / "paper.tex")


@pytest.mark.parametrize("model", PAPERS[:1] + AWKWARD, ids=lambda model: model.stem)
def test_a_diagram_passes_through_tikz_and_graphviz(model: Path, tmp_path: Path) -> None:
    run("diagram", model, "-o", tmp_path / "diagram.tex")
    compile_cleanly(tmp_path / "diagram.tex")
    dot = run("diagram", model, "--format", "dot")
    drawn = subprocess.run(["dot", "-Tsvg"], input=dot, capture_output=True, text=True, check=True)
    assert drawn.stderr == ""
    assert model not in AWKWARD or "\\N 100%" in drawn.stdout


@EVERY_MODEL
def test_the_page_opens_on_a_phone_without_errors_or_network(model: Path, browser: Browser, tmp_path: Path) -> None:
    path = tmp_path / "paper.html"
    run("report", model, "-o", path)
    permissions = ["clipboard-read", "clipboard-write"]
    with browser.new_context(viewport={"width": PHONE, "height": 740}, permissions=permissions) as context:
        page = context.new_page()
        events: list[str] = []
        page.on("console", lambda message: events.append(message.text))
        page.on("pageerror", lambda error: events.append(error.message))
        page.on("dialog", lambda dialog: events.append(dialog.message))
        page.on("request", lambda request: events.append(request.url))
        page.goto(path.as_uri())
        assert page.evaluate("document.documentElement.scrollWidth") <= PHONE
        assert page.locator("script").count() == 1
        assert (page.locator("h2").first.inner_text() == "Verdicts") == ("\nclaim " in model.read_text())
        assert model not in PAPERS or page.locator(".marked").count() > 0 or "differs" not in path.read_text()

        texts = page.locator("svg.diagram text").all()
        boxes = [box for text in texts if (box := text.bounding_box())]
        for first, second in itertools.combinations(boxes, 2):
            across = min(box["x"] + box["width"] for box in (first, second)) - max(first["x"], second["x"])
            # A box is taller than its letters, so lines may share a part of it.
            down = abs(first["y"] + first["height"] / 2 - second["y"] - second["height"] / 2)
            assert across <= 0 or down > min(first["height"], second["height"]) / 2

        equation = page.locator(".equation").first
        if equation.count():
            equation.hover()
            equation.get_by_text("Copy LaTeX").click()
            assert page.evaluate("navigator.clipboard.readText()") == equation.get_attribute("data-latex")
        assert events == [path.as_uri()]
