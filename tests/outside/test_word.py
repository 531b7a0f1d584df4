"""Word files must come back whole through pandoc, and become pages in LibreOffice. Word itself is not run."""

import re
import subprocess
import zipfile
from pathlib import Path

import pytest
from common import AWKWARD, MODELS, attempt, run

PAPERS = [model for model in MODELS if model.parent.name == "papers"]
LABEL = r"<b>&\x$%_"


def output(*command: str | Path) -> str:
    result = subprocess.run(command, capture_output=True, text=True, check=True)
    assert command[0] != "pandoc" or result.stderr == ""
    return result.stdout


def pages(document: Path) -> list[str]:
    profile = f"-env:UserInstallation={(document.parent / 'profile').as_uri()}"
    output("soffice", profile, "--headless", "--convert-to", "pdf", "--outdir", document.parent, document)
    return output("pdftotext", document.with_suffix(".pdf"), "-").split("\f")[:-1]


@pytest.mark.parametrize("model", MODELS + AWKWARD, ids=lambda model: model.stem)
def test_pandoc_finds_every_fraction_figure_and_table(model: Path, tmp_path: Path) -> None:
    run("report", model, "--notation", "phi,mu,dot", "-o", tmp_path / "paper.docx")
    xml = zipfile.ZipFile(tmp_path / "paper.docx").read("word/document.xml").decode()
    tree = output("pandoc", tmp_path / "paper.docx", "--to", "json")
    assert tree.count(r"\\frac") == xml.count("<m:f>")
    assert tree.count('"t":"Image"') == run("report", model).count(r"\begin{figure}") > 0
    assert tree.count('"t":"Table"') == xml.count("<w:tbl>") > 0
    assert tree.count('"t":"Header"') > 2


@pytest.mark.parametrize("model", PAPERS, ids=lambda model: model.stem)
def test_a_brief_report_is_at_most_six_pages_without_a_broken_formula(model: Path, tmp_path: Path) -> None:
    run("report", model, "--brief", "--notation", "phi,mu,dot", "-o", tmp_path / "paper.docx")
    printed = pages(tmp_path / "paper.docx")
    assert len(printed) <= 6
    # LibreOffice shows these for an operand that is missing.
    assert not re.search("[¿❑]", "".join(printed))


@pytest.mark.parametrize("command", ["report", "derive", "verify"])
def test_each_command_writes_formulas_that_libreoffice_sets(command: str, tmp_path: Path) -> None:
    assert attempt(command, PAPERS[0], "-o", tmp_path / "paper.docx").returncode <= 1
    assert not re.search("[¿❑]", "".join(pages(tmp_path / "paper.docx")))


@pytest.mark.parametrize("extension", ["docx", "html", "tex", "txt"])
def test_a_label_stays_text(extension: str, tmp_path: Path) -> None:
    lines = [f'title "{LABEL}"', "time continuous", f'param a = 1 "{LABEL}"', f'state S0 "{LABEL}" up', "state S1 down"]
    lines += ["S0 -> S1 : a", "S1 -> S0 : a", f'measure B = fraction(down) "{LABEL}"', f'claim "{LABEL}" : A = 1/2']
    (tmp_path / "model.rgp").write_text("\n".join(lines))
    paper = tmp_path / f"paper.{extension}"
    run("report", tmp_path / "model.rgp", "-o", paper)
    if extension == "tex":
        output("pdflatex", "-halt-on-error", f"-output-directory={tmp_path}", paper)
        text = output("pdftotext", paper.with_suffix(".pdf"), "-")
    elif extension == "txt":
        text = paper.read_text()
    else:
        text = output("pandoc", "--quiet", "--standalone", paper, "--to", "plain", "--wrap", "none")
    assert text.replace(" ", "").count(LABEL) >= 6
