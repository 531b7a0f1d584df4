"""Tests of the installed wheel. `python/check` runs them in a fresh environment, away from the checkout."""

import json
import math
import os
import pickle
import signal
import subprocess
import sys
import sysconfig
import threading
import time
from fractions import Fraction
from pathlib import Path

import nbformat
import numpy as np
import pandas as pd
import pytest
import regenpoint
import sympy as sp
from nbclient import NotebookClient
from regenpoint import Model

UNIT = """time continuous
param lambda = 0.1, mu = 2
clock G ~ general
state Working up
state Failed down
Working -> Failed : lambda
Failed -> Working on G
case quick : G ~ exp(mu)
case worn : G ~ weibull(2, 1)
"""
COMMAND = Path(sysconfig.get_path("scripts")) / "regenpoint"
PAPER = Model.example("series-standby-geometric")
QUICK = Model(UNIT).with_case("quick")


def test_values_are_fractions_where_exact_and_marked_where_not():
    assert QUICK.eval("A") == Fraction(20, 21) and type(QUICK.eval("A")) is Fraction
    assert QUICK.eval("MTSF", lambda_=0.3) == Fraction(10, 3)
    assert QUICK.with_values({"λ": "1/7"}, mu=Fraction(1, 7)).values() == {"MTSF": 7, "A": Fraction(1, 2)}
    worn = Model(UNIT).eval("A", case="worn")
    assert isinstance(worn, regenpoint.Approximate) and worn.digits == 12
    assert worn == pytest.approx(1 / (1 + 0.05 * math.sqrt(math.pi)), rel=1e-12)
    assert QUICK.eval("MTSF", lambda_=0) == math.inf
    assert QUICK.eval("MTSF", lambda_="1e-5000") == 10**5000
    assert QUICK.parameters == {"lambda": Fraction(1, 10), "mu": 2}


def test_closed_forms_typeset_themselves_and_convert_to_sympy():
    rate, mu, mean = sp.symbols("lambda mu mean_G")
    form = QUICK.closed_form("A")
    assert form._repr_latex_() == r"$\displaystyle \frac{\mu}{\lambda + \mu}$"
    assert sp.cancel(form.to_sympy() - mu / (rate + mu)) == 0
    assert sp.cancel(sp.sympify(Model(UNIT).closed_form("A")) - 1 / (1 + rate * mean)) == 0
    assert PAPER.closed_form("MTSF").to_sympy().subs(PAPER.parameters) == PAPER.eval("MTSF")


def test_sweeps_take_arrays_and_give_columns_for_pandas():
    frame = pd.DataFrame(QUICK.sweep(lambda_=np.geomspace(1e-6, 1, 50), mu=pd.Series([0, 5]) + 1))
    assert list(frame) == ["lambda", "mu", "MTSF", "A"] and len(frame) == 100
    assert np.allclose(frame["A"], frame["mu"] / (frame["mu"] + frame["lambda"]), rtol=1e-14, atol=0)
    frame = pd.DataFrame(QUICK.transient(np.arange(5), "R"))
    assert np.allclose(frame["R"], np.exp(-0.1 * frame["t"]), rtol=1e-10)


def test_an_invalid_point_is_nan_with_a_warning():
    with pytest.warns(regenpoint.Note, match="negative"):
        table = QUICK.sweep({"lambda": [-1, 2]}, measures="A")
    assert math.isnan(table["A"][0]) and table["A"][1] == 0.5 and table.invalid[0][:2] == (0, "A")


def test_the_other_jobs():
    assert QUICK.solve("A = 0.8", mu=(0.01, 5))["roots"] == [{"value": Fraction(2, 5), "multiplicity": 1}]
    assert QUICK.maximize("A - mu/40", mu=(0.1, 5))["at"] == Fraction(19, 10)
    assert QUICK.minimize("A", mu=(1, 5))["at"] == 1
    assert QUICK.sensitivity("MTSF")["measures"]["MTSF"]["parameters"]["lambda"]["elasticity"] == -1
    assert QUICK.simulate(events=200_000)["measures"]["A"]["estimate"] == pytest.approx(20 / 21, abs=0.002)
    assert QUICK.check()["start"] == "Working" and "ctmc" in QUICK.export("prism")
    assert QUICK.formulas_in_time("R")["measures"]["R"]["exact"] == "exp(-lambda*t)"
    standby, parallel = (Model.example("standby-or-parallel").with_case(case) for case in ["standby", "parallel"])
    assert "second" in str(dict(standby.compare(parallel, "MTSF", over={"c": (0.5, 1)})))
    working = QUICK.derive("A")
    assert working["measures"]["A"]["numerator"] == "mu" and "<mfrac>" in working._repr_html_()
    assert r"\mu_{" in PAPER.with_notation("phi,mu").derive("MTSF").latex()


def test_rules_sizes_and_conditions():
    sites = Model.example("two-sites")
    assert Model(sites.expand()).eval("A") == sites.eval("A")
    assert isinstance(sites.with_arithmetic("float").eval("A"), regenpoint.Approximate)
    race = UNIT.replace("general", "uniform(0, 4)") + "clock H ~ det(mu)\nFailed -> Working on H"
    form = Model(race).closed_form("A")
    assert len(form.conditions) == 1 and str(form).endswith(f" if {form.conditions[0]}")


def test_files_are_read_and_written(tmp_path):
    (tmp_path / "unit.rgp").write_bytes(UNIT.encode("utf-16"))
    assert Model.from_file(tmp_path / "unit.rgp").cases == ["quick", "worn"]
    (tmp_path / "unit.drn").write_text(QUICK.export("drn", values=True))
    assert Model.from_drn(tmp_path / "unit.drn").eval("A") == Fraction(20, 21)
    assert "<svg" in QUICK.diagram()._repr_svg_()
    QUICK.plot("A", mu="1..2", lambda_=[0.1, 0.2]).save(tmp_path / "plot.png")
    assert (tmp_path / "plot.png").read_bytes().startswith(b"\x89PNG")
    QUICK.report().save(tmp_path / "report.tex")
    assert r"\begin{tikzpicture}" in (tmp_path / "report.tex").read_text()
    with pytest.raises(regenpoint.Error, match=r"\.tex"):
        QUICK.report().save(tmp_path / "report.pdf")
    assert not (tmp_path / "report.pdf").exists()


def test_claims_get_verdicts():
    result = Model(UNIT + 'claim "right" : MTSF = 1/lambda\nclaim "wrong" : MTSF = 1/mu').verify()
    assert [(claim["label"], claim["verdict"]) for claim in result["claims"]] == [
        ("right", "holds"),
        ("wrong", "differs"),
    ]
    assert result["claims"][1]["witness"]["left"] == 10


def test_a_manuscript_gets_verdicts(tmp_path):
    (tmp_path / "main.tex").write_text(r"\begin{document} \[ p_{01} = \frac{ad}{1 - cd} \] \input{more} \end{document}")
    (tmp_path / "more.tex").write_text(r"\[ p_{02} = \frac{bd}{1 - cd} \]")
    assert [claim["verdict"] for claim in PAPER.verify(tmp_path / "main.tex")["claims"]] == ["holds", "differs"]
    summary = PAPER.verify(PAPER.derive("MTSF").docx())["summary"]
    assert summary["holds"] > 20 and summary["differs"] == 0
    with pytest.raises(regenpoint.Error, match="PDF"):
        PAPER.verify(b"%PDF-1.7")


def test_errors_have_their_kind_place_and_hint():
    with pytest.raises(regenpoint.Error) as caught:
        Model(UNIT.replace(": lambda", ": lamda"))
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.kind, error.line, error.column) == ("input", 6, 21) and "lambda" in error.hint
    assert str(error).startswith("<model>:6:21: ")
    for call in [lambda: QUICK.eval("B"), lambda: QUICK.eval("A", mu=math.nan), QUICK.sweep, lambda: Model("a.rgp")]:
        with pytest.raises(regenpoint.Error) as caught:
            call()
        assert caught.value.kind == "argument" and caught.value.hint
    with pytest.raises(regenpoint.Error, match="limit of 3 points"):
        Model(UNIT, max_points=3).with_case("quick").sweep(mu=range(1, 9))
    with pytest.warns(regenpoint.Note, match="never used"):
        Model(UNIT + "param spare = 1")


@pytest.mark.skipif(os.name != "posix", reason="it sends a POSIX signal")
def test_a_long_call_lets_other_threads_run_and_stops_on_ctrl_c():
    # A process that was started in the background inherits an ignored Ctrl-C.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    # The timer can only fire if the call has released the interpreter. Left alone, the call would take hours.
    threading.Timer(0.5, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        PAPER.simulate(events=10**12)
    for _ in range(100):
        used = time.process_time()
        time.sleep(0.2)
        if time.process_time() - used < 0.005:
            break
    else:
        pytest.fail("the work goes on in the background")
    assert float(PAPER.eval("A")) == pytest.approx(0.630048, abs=1e-6)


def test_the_command_is_installed():
    def run(*args, text=""):
        return subprocess.run([COMMAND, *args], input=text, capture_output=True, text=True, check=False)

    printed = json.loads(run("eval", "-", "--case", "quick", "--format", "json", text=UNIT).stdout)
    assert printed["measures"]["A"]["exact"] == "20/21"
    assert run("--version").stdout.split() == ["regenpoint", regenpoint.__version__]
    assert [run("verify", "-", text=PAPER.text).returncode, run("nonsense").returncode] == [1, 2]


def test_the_stubs_are_shipped_and_true(tmp_path):
    (tmp_path / "use.py").write_text('import regenpoint\nreveal_type(regenpoint.Model("").closed_form("A").latex)')
    checks = [(["mypy.stubtest", "regenpoint._engine"], "Success"), (["mypy", "--strict", "use.py"], 'str"')]
    for check, expected in checks:
        done = subprocess.run([sys.executable, "-m", *check], cwd=tmp_path, capture_output=True, text=True, check=False)
        assert done.returncode == 0 and expected in done.stdout, done.stdout


def test_the_example_notebook_runs_and_shows_formulas_and_pictures(tmp_path):
    notebook = nbformat.read(Path(__file__).parent.parent / "example.ipynb", as_version=4)
    NotebookClient(notebook, timeout=300, resources={"metadata": {"path": tmp_path}}).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert {"text/latex", "image/svg+xml", "text/html"} <= {
        kind for output in outputs for kind in output.get("data", {})
    }
