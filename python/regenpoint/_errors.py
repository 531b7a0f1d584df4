"""Errors with their places and hints."""

import json
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Place:
    """Where a problem is. Lines and columns count from 1, and the length is in characters."""

    file: str
    line: int
    column: int
    length: int
    excerpt: str


@dataclass(frozen=True)
class Problem:
    """One thing that is wrong, what to do about it, and where it is."""

    message: str
    hint: str | None = None
    place: Place | None = None

    def __str__(self) -> str:
        text = self.message
        if place := self.place:
            text = f"{place.file}:{place.line}:{place.column}: {text}\n    {place.excerpt.strip()}"
        return f"{text}\n  hint: {self.hint}" if self.hint else text


class Error(ValueError):
    """A call failed. `problems` lists all that was wrong; the other fields are those of the first.

    `kind` is "input" for a faulty text, "argument" for a faulty argument, "unsolvable" if there is no answer at these
    values or by this method, and "limit" for work that is too large.
    """

    __module__ = "regenpoint"

    def __init__(self, kind: str, problems: list[Problem]) -> None:
        super().__init__(kind, problems)
        self.kind = kind
        self.problems = problems
        self.message = problems[0].message
        self.hint = problems[0].hint
        self.place = problems[0].place
        self.line = self.place.line if self.place else None
        self.column = self.place.column if self.place else None

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


class Note(UserWarning):
    """Something to know about a model or a result, such as a state that cannot be reached."""

    __module__ = "regenpoint"


def bad_argument(message: str, hint: str) -> Error:
    return Error("argument", [Problem(message, hint)])


def problem(fields: dict[str, Any]) -> Problem:
    at = fields["place"]
    place = Place(at["file"], at["line"], at["column"], at["length"], at["excerpt"]) if at else None
    return Problem(fields["message"], fields["hint"], place)


def from_json(text: str) -> Error:
    """The engine calls this to make its exceptions."""
    kind, problems = json.loads(text)
    return Error(kind, [problem(fields) for fields in problems])
