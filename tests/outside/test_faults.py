"""SymPy and pdflatex must take the exports and the plots that are hardest for them."""

import builtins
import runpy
import subprocess
from pathlib import Path

import pytest
from common import ROOT, measures, run

FAULTS = ROOT / "tests" / "faults"
NARROW = (FAULTS / "sympy-narrow-law.rgp").read_text()
RACE = """time continuous
clock F ~ uniform(0.999, 1.001)
clock G ~ lognormal(0, 0.001)
clock H ~ det(1.0005)
state S0 up
state S1 up
state S2 down
S0 -> S1 on F restart
S0 -> S2 on G
S0 -> S0 on H restart
S1 -> S0 : 1
S2 -> S0 : 2
"""
LAWS = ["lognormal(9, 0.01)", "weibull(20, 5000)", "invgauss(5000, 1e8)", "lognormal(5, 3)", "weibull(0.3, 1000)"]


@pytest.mark.parametrize(
    "text", [*(NARROW.replace("lognormal(9, 0.01)", law) for law in LAWS), RACE], ids=[*LAWS, "race"]
)
def test_sympy_integrates_narrow_and_wide_laws(text: str, tmp_path: Path) -> None:
    model, script = tmp_path / "model.rgp", tmp_path / "forms.py"
    model.write_text(text)
    run("export", model, "-o", script)
    forms = runpy.run_path(str(script))["measures"]
    for name, ours in measures(model).items():
        assert float(forms[name].evalf()) == pytest.approx(ours["approx"], rel=1e-10), name


def test_no_parameter_breaks_the_script(tmp_path: Path, capsys: pytest.CaptureFixture[str]) -> None:
    names = [name for name in dir(builtins) if name.isalpha()] + ["mp", "Marks", "Quadrature", "Fixed", "Callable"]
    model, script = tmp_path / "model.rgp", tmp_path / "forms.py"
    model.write_text(NARROW + "".join(f"\nparam {name} = 1" for name in names))
    run("export", model, "-o", script)
    runpy.run_path(str(script), run_name="__main__")
    assert "MTSF = 28008.85067" in capsys.readouterr().out


def test_a_parameter_is_not_the_mean_of_a_clock(tmp_path: Path) -> None:
    run("export", FAULTS / "export-names.rgp", "-o", tmp_path / "forms.py")
    symbols = runpy.run_path(str(tmp_path / "forms.py"))["A"].free_symbols
    assert {str(symbol) for symbol in symbols} == {"mean_G", "mean_G_"}


@pytest.mark.parametrize(
    "options",
    [
        "--measure P --vary mu=1000000..1000001",
        "--measure A --log --vary mu=0.001..0.01",
        "--measure A,U --vary lambda=0.10001..0.10009",
        "--measure MTSF --log --vary lambda=1e-140..1",
        "--measure MTSF --vary lambda=1e-140..2e-140",
        "--measure U --vary mu=1e100..1.0000001e100",
        "--measure U --log --vary mu=1..1.2",
        "--measure P --vary lambda=0",
    ],
)
def test_pgfplots_compiles_for_any_range(options: str, tmp_path: Path) -> None:
    run("plot", FAULTS / "plot-axes.rgp", *options.split(), "-o", tmp_path / "plot.tex")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "plot.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False, timeout=120)
    assert done.returncode == 0 and "Warning: Axis range" not in done.stdout, done.stdout[-1500:]
