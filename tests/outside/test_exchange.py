"""Storm and SymPy must give our own values back from the exports."""

import re
import runpy
from fractions import Fraction
from pathlib import Path
from typing import Any

import pytest
import stormpy
import sympy
from common import AWKWARD, MODELS, attempt, measures, run, settings

SETTINGS = [(model, options) for model in MODELS + AWKWARD for options in settings(model)]
CHAINS = [
    (model, options) for model, options in SETTINGS if attempt("export", model, *options, "--to", "drn").returncode == 0
]


def title(value: object) -> str:
    return value.stem if isinstance(value, Path) else str(value[-1:] if isinstance(value, list) else value)


def build(path: Path, value_type: Any) -> Any:
    if path.suffix == ".drn":
        return stormpy.build_model_from_drn[value_type](path)
    return stormpy.build_model[value_type](stormpy.parse_prism_program(path, prism_compatibility=True))


def check(chain: Any, query: str, point: dict[str, Fraction]) -> Fraction:
    formula = stormpy.parse_properties(query)[0]
    result = stormpy.model_checking(chain, formula, only_initial_states=True, environment=stormpy.environments.exact())
    text = str(result[chain.initial_states[0]]).split(" [")[0].replace("^", "**")
    names = {name: sympy.Rational(str(value)) for name, value in point.items()}
    return Fraction(str(sympy.sympify(re.sub(r"[A-Za-z_]\w*", lambda name: f"({names[name[0]]})", text))))


def defaults(text: str) -> dict[str, Fraction]:
    found = re.findall(r"const double (\w+); // default ([-\d/]+)", text) + re.findall(
        r"// default: (\w+) = (\S+)", text
    )
    return {name: Fraction(value) for name, value in found}


def first_step(model: Path) -> int:
    """What Storm adds to our MTSF."""
    return int(re.search(r"^time discrete$", model.read_text(), re.MULTILINE) is not None)


def long_run_queries(model: Path) -> dict[str, str]:
    queries = {"A": 'LRA=? ["up"]'}
    for name, function, mark in re.findall(
        r"^measure (\w+) = (fraction|frequency)\((\w+)\)$", model.read_text(), re.MULTILINE
    ):
        queries[name] = f'LRA=? ["{mark}"]' if function == "fraction" else f'R{{"{mark}"}}=? [LRA]'
    return queries


def test_most_settings_are_chains() -> None:
    assert len(CHAINS) >= 15 and len(SETTINGS) >= len(CHAINS) + 8


@pytest.mark.parametrize("to", ["prism", "drn"])
@pytest.mark.parametrize(("model", "options"), CHAINS, ids=title)
def test_storm_gives_our_values(model: Path, options: list[str], to: str, tmp_path: Path) -> None:
    ours, path = measures(model, *options), tmp_path / f"model.{to}"
    run("export", model, *options, "--values", "-o", path)
    chain = build(path, stormpy.Rational)
    for name, query in long_run_queries(model).items():
        assert check(chain, query, {}) == Fraction(ours[name]["exact"]), name
    run("export", model, *options, "-o", path)
    parametric, point = build(path, stormpy.RationalFunction), defaults(path.read_text())
    assert {variable.name for variable in parametric.collect_all_parameters()} == point.keys()
    if ours["MTSF"]["exact"] != "inf":
        assert check(parametric, 'R{"time"}=? [F "down"]', point) == Fraction(ours["MTSF"]["exact"]) + first_step(model)


@pytest.mark.parametrize(("model", "options"), CHAINS, ids=title)
def test_what_storm_writes_is_imported(model: Path, options: list[str], tmp_path: Path) -> None:
    ours, prism, drn, back = measures(model, *options), tmp_path / "a.prism", tmp_path / "a.drn", tmp_path / "a.rgp"
    if ours["MTSF"]["exact"] == "inf":
        return
    run("export", model, *options, "-o", prism)
    stormpy.io.export_to_drn(build(prism, stormpy.RationalFunction), drn)
    run("import", drn, "-o", back)
    sets = [f"--set={name}={value}" for name, value in defaults(prism.read_text()).items()]
    theirs = measures(back, *sets)
    draw = "State 0 only draws" in prism.read_text()
    assert Fraction(theirs["MTSF"]["exact"]) == Fraction(ours["MTSF"]["exact"]) + first_step(model) + draw
    assert theirs["A"] == ours["A"]
    run("export", model, *options, "--values", "-o", prism)
    stormpy.io.export_to_drn(build(prism, float), drn)
    run("import", drn, "-o", back)
    assert measures(back)["A"]["approx"] == pytest.approx(ours["A"]["approx"], rel=1e-5)


@pytest.mark.parametrize(("model", "options"), SETTINGS, ids=title)
def test_sympy_gives_our_values(model: Path, options: list[str], tmp_path: Path) -> None:
    run("export", model, *options, "-o", tmp_path / "forms.py")
    script = runpy.run_path(str(tmp_path / "forms.py"))
    for name, ours in measures(model, *options).items():
        form = script["measures"][name]
        integrals = {integral: integral.subs(script["defaults"]).evalf(12) for integral in form.atoms(sympy.Integral)}
        value = form.xreplace(integrals).xreplace(script["defaults"])
        if ours["exact"] == "inf":
            assert value == sympy.oo
        elif ours["exact"] and not integrals:
            assert sympy.simplify(value) == sympy.Rational(ours["exact"]), name
        else:
            assert float(value) == pytest.approx(ours["approx"], rel=1e-9), name


def test_sympy_keeps_a_general_law_as_a_function(tmp_path: Path) -> None:
    model = next(model for model in MODELS if model.stem == "warm-standby")
    run("export", model, "-o", tmp_path / "forms.py")
    rate, nu = sympy.symbols("lambda nu")
    textbook = 1 / rate + 1 / ((rate + nu) * (1 - sympy.Function("G")(rate)))
    assert sympy.cancel(runpy.run_path(str(tmp_path / "forms.py"))["MTSF"] - textbook) == 0
