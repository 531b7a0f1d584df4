"""Results that show themselves in a notebook, and save themselves to files."""

import warnings
from collections.abc import Callable, Iterable, Mapping
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from . import _engine
from ._errors import Note, bad_argument
from ._numbers import parsed

if TYPE_CHECKING:
    import sympy

    from ._engine import _Answer, _Columns


def warn(notes: Iterable[object]) -> None:
    for note in notes:
        warnings.warn(str(note), Note, stacklevel=3)


def _save(path: str | PathLike[str], writers: Mapping[str, Callable[[], str | bytes]]) -> None:
    path = Path(path)
    if path.suffix.lower() not in writers:
        raise bad_argument(f"the name {path.name} gives no format", f"end it in one of {', '.join(writers)}")
    content = writers[path.suffix.lower()]()
    path.write_bytes(content.encode() if isinstance(content, str) else content)


class Document:
    """A result as people read it."""

    def __init__(self, document: _engine.Document) -> None:
        self._document = document

    def text(self) -> str:
        return self._document.write("text", False, 1).decode()

    def latex(self, *, fragment: bool = False, columns: Literal[1, 2] = 1) -> str:
        """A file for LaTeX, or with `fragment` a part for another document."""
        return self._document.write("latex", fragment, columns).decode()

    def html(self, *, fragment: bool = False) -> str:
        return self._document.write("html", fragment, 1).decode()

    def docx(self) -> bytes:
        """A Word file, with Word's own equations."""
        return self._document.write("docx", False, 1)

    def save(self, path: str | PathLike[str]) -> None:
        """Writes a .docx, .tex, .html or .txt file."""
        _save(path, {".docx": self.docx, ".tex": self.latex, ".html": self.html, ".txt": self.text})

    def __repr__(self) -> str:
        return self.text()

    def _repr_html_(self) -> str:
        return self.html(fragment=True)


class Result(Document, dict[str, Any]):
    """A dictionary with the fields of the command's JSON, which is also a Document."""

    def __init__(self, answer: "_Answer") -> None:
        dict.__init__(self, parsed(answer[0]))
        Document.__init__(self, answer[1])


class Picture:
    """A diagram or a plot: `svg`, `tikz` for a LaTeX document, and `latex` for a file that stands alone."""

    def __init__(self, picture: _engine.Picture) -> None:
        self._picture = picture
        self.svg, self.tikz, self.latex, self.notes = picture.parts()

    def png(self) -> bytes:
        return self._picture.png()

    def save(self, path: str | PathLike[str]) -> None:
        """Writes an .svg, .png, .tex or .tikz file."""
        _save(
            path, {".svg": lambda: self.svg, ".png": self.png, ".tex": lambda: self.latex, ".tikz": lambda: self.tikz}
        )

    def __str__(self) -> str:
        return self.svg

    def _repr_svg_(self) -> str:
        return self.svg


class ClosedForm:
    """A measure as a fraction in lowest terms. `numerator` and `denominator` are in the model language.

    `conditions` lists the order of fixed and uniform times in which it holds, such as "T <= 100".
    """

    def __init__(self, model: _engine.Model, measure: str) -> None:
        self._model = model
        self.measure = measure
        self.numerator, self.denominator, self.latex, self.conditions = model.closed_form(measure)

    def to_sympy(self) -> "sympy.Expr":
        """Parameters become Symbols of the same names, and the transform of a general clock G the Function G."""
        script, _ = self._model.with_measures([self.measure]).export("sympy", False)
        names: dict[str, Any] = {"__name__": "regenpoint_export"}
        exec(script, names)  # noqa: S102 - the library wrote this script, from a checked model
        return next(iter(names["measures"].values()))

    _sympy_ = to_sympy

    def __repr__(self) -> str:
        return f"({self.numerator})/({self.denominator}){self._proviso}"

    def _repr_latex_(self) -> str:
        return f"$\\displaystyle {self.latex}${self._proviso}"

    @property
    def _proviso(self) -> str:
        return f" if {' and '.join(self.conditions)}" if self.conditions else ""


class Table(dict[str, list[float]]):
    """Columns of floats by their names, as `pandas.DataFrame` takes them.

    A cell without a value is NaN, and `invalid` lists its row, its column and the reason. Against time, `error` is the
    largest estimated error of a probability.
    """

    def __init__(self, table: "_Columns") -> None:
        columns, self.invalid, self.error = table
        super().__init__(columns)

    @property
    def notes(self) -> list[str]:
        return [f"{len(self.invalid)} cells are NaN; in the first, {reason}" for *_, reason in self.invalid[:1]]
