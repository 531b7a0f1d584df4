"""A model, and every job on it."""

import copy
from collections.abc import Iterable, Mapping
from fractions import Fraction
from os import PathLike
from pathlib import Path
from typing import Any, Literal, TypeAlias

from . import _engine
from ._errors import bad_argument, problem
from ._numbers import Number, Numbers, Value, listed, named, parsed, written
from ._results import ClosedForm, Document, Picture, Result, Table, warn

Names: TypeAlias = str | Iterable[str]
Bounds: TypeAlias = tuple[Number, Number]


def examples() -> dict[str, str | None]:
    """The names of the built-in models, with their titles."""
    return dict(_engine.examples())


def _names(names: Names) -> list[str]:
    return [names] if isinstance(names, str) else list(names)


def _axes(vary: Mapping[str, Numbers] | None, keywords: Mapping[str, Numbers]) -> list[str]:
    return [f"{name}={listed(values)}" for name, values in named(vary, keywords).items()]


def _range(over: Mapping[str, Bounds] | None, keywords: Mapping[str, Bounds]) -> str:
    ranges = list(named(over, keywords).items())
    if len(ranges) != 1 or not isinstance(ranges[0][1], tuple | list) or len(ranges[0][1]) != 2:
        raise bad_argument("one parameter and its range are needed", "for example: a=(0.01, 0.2)")
    name, (low, high) = ranges[0]
    return f"{name}={written(low)}..{written(high)}"


class Model:
    """A checked model, read from the text of an .rgp file. It never changes: `with_case` and `with_values` give another.

    Errors call the text `name`. The other arguments raise the limits on work, as the command's options do.
    """

    __module__ = "regenpoint"

    def __init__(
        self,
        text: str,
        *,
        name: str = "<model>",
        max_terms: int | None = None,
        max_states: int | None = None,
        max_passages: int | None = None,
        max_points: int | None = None,
    ) -> None:
        if not isinstance(text, str) or (text.lower().endswith(".rgp") and "\n" not in text):
            raise bad_argument("Model takes the text of a model", "read a file with Model.from_file(path)")
        limits = {"terms": max_terms, "states": max_states, "passages": max_passages, "points": max_points}
        self.text = text
        self._model = _engine.Model(name, text, limits)
        warn(map(problem, self._outline["warnings"]))

    @classmethod
    def from_file(cls, path: str | PathLike[str], **limits: int) -> "Model":
        return cls(_engine.decode(Path(path).read_bytes()), name=str(path), **limits)

    @classmethod
    def example(cls, name: str) -> "Model":
        """One of the models that `examples()` lists."""
        return cls(_engine.example(name), name=f"{name}.rgp")

    @classmethod
    def from_drn(cls, path: str | PathLike[str], down: str = "down") -> "Model":
        """A Markov chain in Storm's DRN format, whose down states have the label `down`."""
        text, notes = _engine.import_drn(str(path), Path(path).read_bytes(), down)
        warn(notes)
        return cls(text)

    @property
    def _outline(self) -> Any:
        return parsed(self._model.outline())

    @property
    def title(self) -> str | None:
        title: str | None = self._outline["title"]
        return title

    @property
    def measures(self) -> list[str]:
        return list(self._outline["measures"])

    @property
    def cases(self) -> list[str]:
        return list(self._outline["cases"])

    @property
    def parameters(self) -> dict[str, Fraction | None]:
        return dict(self._outline["parameters"])

    def __repr__(self) -> str:
        return f"<Model {self.title or 'without a title'}: {', '.join(self.measures)}>"

    def with_case(self, case: str) -> "Model":
        """The model with the laws and values of one of its cases."""
        return self._with(case, {})

    def with_values(self, values: Mapping[str, Number] | None = None, /, **keywords: Number) -> "Model":
        """The model with these parameters fixed, in values and in closed forms. Write `lambda_` for `lambda`."""
        return self._with(None, named(values, keywords))

    def with_notation(self, choices: Names) -> "Model":
        """The model with the author's notation for its documents, such as "phi,mu,dot"."""
        other = copy.copy(self)
        other._model = self._model.with_notation(_names(choices))
        return other

    def with_arithmetic(self, arithmetic: Literal["exact", "float"]) -> "Model":
        """The model with this arithmetic for its values. Otherwise its number of states decides."""
        if arithmetic not in ("exact", "float"):
            raise bad_argument(f"unknown arithmetic `{arithmetic}`", 'give "exact" or "float"')
        other = copy.copy(self)
        other._model = self._model.with_arithmetic(arithmetic == "exact")
        return other

    def expand(self) -> str:
        """The text of a model that is given by rules, with each of its states and arcs listed."""
        text, notes = self._model.expand()
        warn(notes)
        return text

    def _with(self, case: str | None, values: Mapping[str, Number]) -> "Model":
        other = copy.copy(self)
        if case is not None or values:
            other._model = self._model.with_settings(
                case, [f"{name}={written(value)}" for name, value in values.items()]
            )
        return other

    def _only(self, measures: Names) -> _engine.Model:
        return self._model.with_measures(_names(measures))

    def check(self) -> Result:
        """The states as they were understood, and which of them are regenerative."""
        return Result(self._model.check())

    def eval(self, measure: str, /, case: str | None = None, **values: Number) -> Value:
        """A Fraction where the value is exact; otherwise an Approximate, which is a float, or infinity."""
        value: Value = parsed(self._with(case, named(None, values))._model.eval(measure))
        return value

    def values(self, measures: Names = ()) -> dict[str, Value]:
        """These measures, or all of them, from one solution of the model."""
        return dict(Result(self._only(measures).values())["measures"])

    def closed_form(self, measure: str, /, case: str | None = None, **values: Number) -> ClosedForm:
        """A measure as a formula in the parameters that have not been fixed."""
        return ClosedForm(self._with(case, named(None, values))._model, measure)

    def derive(
        self, measures: Names = (), *, level: Literal["symbols", "parameters"] | None = None, keep: Names = ()
    ) -> Result:
        """The working as a paper shows it, and the closed forms. With `keep`, only those parameters stay symbols."""
        return Result(self._only(measures).derive(level, _names(keep)))

    def verify(self, manuscript: str | PathLike[str] | bytes | None = None) -> Result:
        """A verdict for each equation of a manuscript, or without one for each claim of the model.

        The manuscript is the path of a .docx, .tex, .md or .txt file, or the bytes of one.
        """
        if manuscript is None:
            return Result(self._model.verify())
        if isinstance(manuscript, bytes):
            return Result(self._model.verify_paper("<manuscript>", manuscript, lambda _: None))
        if isinstance(manuscript, str) and ("\n" in manuscript or manuscript.count("$") > 1):
            raise bad_argument("verify takes the path of a manuscript", "to give its text, pass text.encode()")
        path = Path(manuscript)
        folder = path.parent.resolve()

        def included(name: str) -> bytes | None:
            # A link must not lead out of the manuscript's folder.
            part = (folder / name).resolve()
            return part.read_bytes() if part.is_relative_to(folder) and part.is_file() else None

        return Result(self._model.verify_paper(str(path), path.read_bytes(), included))

    def formulas_in_time(self, names: Names = (), *, keep: Names = ()) -> Result:
        """R(t), A(t), other measures and the chances of states, as formulas in t. Every law must be phase-type."""
        return Result(self._model.formulas_in_time(_names(names), _names(keep)))

    def compare(
        self, other: "Model", measures: Names = (), *, over: Mapping[str, Bounds] | None = None, keep: Names = ()
    ) -> Result:
        """This design against another. With `over={"c": (0.5, 1)}`, it finds where in that range each is greater."""
        bounds = None if over is None else _range(over, {})
        return Result(self._only(measures).compare(other._model, bounds, _names(keep)))

    def sweep(self, vary: Mapping[str, Numbers] | None = None, /, measures: Names = (), **keywords: Numbers) -> Table:
        """The measures at every combination of the values, as in `sweep(a=numpy.linspace(0.01, 0.1), p=[0.05, 0.07])`."""
        axes = _axes(vary, keywords)
        if not axes:
            raise bad_argument("no parameter is varied", "for example: sweep(a=[0.01, 0.02])")
        table = Table(self._only(measures).sweep(axes))
        warn(table.notes)
        return table

    def transient(self, times: Numbers, measures: Names = ()) -> Table:
        """R(t), A(t), the other measures at these times, and their totals over (0, t)."""
        table = Table(self._only(measures).transient(listed(times)))
        warn(table.notes)
        return table

    def solve(self, equation: str, over: Mapping[str, Bounds] | None = None, /, **keywords: Bounds) -> Result:
        """Every value of a parameter at which an equation holds, as in `solve("P = 0", a=(0.01, 0.2))`."""
        return Result(self._model.solve(equation, _range(over, keywords)))

    def maximize(self, quantity: str, over: Mapping[str, Bounds] | None = None, /, **keywords: Bounds) -> Result:
        """The value of a parameter at which a measure is greatest, as in `maximize("P", T=(1, 900))`."""
        return Result(self._model.optimize(True, quantity, _range(over, keywords)))

    def minimize(self, quantity: str, over: Mapping[str, Bounds] | None = None, /, **keywords: Bounds) -> Result:
        return Result(self._model.optimize(False, quantity, _range(over, keywords)))

    def sensitivity(self, measures: Names = (), parameters: Names = ()) -> Result:
        """The derivative and the elasticity of each measure in each parameter."""
        return Result(self._only(measures).sensitivity(_names(parameters)))

    def simulate(self, measures: Names = (), *, seed: int = 1, events: int = 10_000_000, solve: bool = True) -> Result:
        """Estimates with 95% intervals, from running the diagram."""
        return Result(self._only(measures).simulate(seed, events, solve))

    def diagram(self) -> Picture:
        return Picture(self._model.diagram())

    def plot(
        self,
        measures: Names = (),
        vary: Mapping[str, Numbers] | None = None,
        /,
        *,
        at: Numbers | None = None,
        total: bool = False,
        log: bool = False,
        **keywords: Numbers,
    ) -> Picture:
        """Measures against the first parameter, with a curve for each value of the others; or with `at`, against time."""
        times = None if at is None else listed(at)
        picture = Picture(self._only(measures).plot(_axes(vary, keywords), times, total, log))
        warn(picture.notes)
        return picture

    def report(self, measures: Names = (), *, verdicts: bool = True, brief: bool = False) -> Document:
        """The mathematical part of a paper: diagram, working, tables, figures and verdicts."""
        return Document(self._only(measures).report(verdicts, brief))

    def export(self, to: Literal["prism", "drn", "sympy"], *, values: bool = False) -> str:
        """The model for PRISM or Storm, or its closed forms as a script. With `values`, no parameter stays a symbol."""
        text, notes = self._model.export(to, values)
        warn(notes)
        return text
