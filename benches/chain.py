"""Reads the models of families.py, and solves them at one point without regenpoint or a peer."""

import random
import re
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any

PRIME = 2**127 - 1
RIGHT_SIDE = "rhs"
Rows = dict[str, dict[str, Any]]


class Residue:
    """An integer modulo PRIME."""

    def __init__(self, value: "Residue | int") -> None:
        self.value: int = value.value if isinstance(value, Residue) else value % PRIME

    def __add__(self, other: "Residue | int") -> "Residue":
        return Residue(self.value + Residue(other).value)

    def __mul__(self, other: "Residue | int") -> "Residue":
        return Residue(self.value * Residue(other).value)

    def __pos__(self) -> "Residue":
        return self

    def __neg__(self) -> "Residue":
        return Residue(-self.value)

    def __sub__(self, other: "Residue | int") -> "Residue":
        return self + -other

    def __rsub__(self, other: int) -> "Residue":
        return -self + other

    def __pow__(self, exponent: int) -> "Residue":
        return Residue(pow(self.value, exponent, PRIME))

    def __truediv__(self, other: "Residue | int") -> "Residue":
        return self * Residue(other) ** -1

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Residue) and self.value == other.value

    __radd__ = __add__
    __rmul__ = __mul__


def residue(text: str) -> Residue:
    """An exact decimal or fraction."""
    value = Fraction(text)
    return Residue(value.numerator) / value.denominator


def evaluate(text: str, names: dict[str, Any]) -> Any:
    """A plain expression. Its outermost sum is added here, being too long for Python's parser."""
    terms, depth, start = [], 0, 0
    for match in re.finditer(r"[()]| [-+] ", text):
        depth += {"(": 1, ")": -1}.get(match[0], 0)
        if depth == 0 and len(match[0]) == 3:
            terms.append(text[start : match.start()])
            start = match.start()
    return sum(eval(term.replace("^", "**").strip(), {}, names) for term in [*terms, text[start:]])


class Chain:
    def __init__(self, text: str) -> None:
        def declared(word: str) -> dict[str, str]:
            lines = re.findall(rf"^{word} (.*)", text, re.MULTILINE)
            pairs = (item.split("=") for line in lines for item in line.split(","))
            return {name.strip(): body.strip() for name, body in pairs}

        self.discrete = "time discrete" in text
        self.params = declared("param")
        self.lets = declared("let")
        self.states: dict[str, str] = dict(re.findall(r"^state (\w+) (up|down)", text, re.MULTILINE))
        self.arcs: list[tuple[str, str, str]] = re.findall(r"^(\w+) -> (\w+) : (.*)", text, re.MULTILINE)
        self.start = next(iter(self.states))
        repairs = re.findall(r"^(\w+) -> (\w+) on G", text, re.MULTILINE)
        if repairs:
            self.add_repair_phases(repairs)

    def add_repair_phases(self, repairs: list[tuple[str, str]]) -> None:
        """Gives the clock G two phases, each of rate mu."""
        busy = {source for source, _ in repairs}
        self.states |= {f"{state}_late": self.states[state] for state in busy}
        self.arcs += [(f"{a}_late", f"{b}_late", rate) for a, b, rate in self.arcs if a in busy]
        for source, target in repairs:
            self.arcs += [(source, f"{source}_late", "mu"), (f"{source}_late", target, "mu")]

    def random_point(self) -> list[Residue]:
        source = random.Random(1)
        return [Residue(source.randrange(PRIME)) for _ in self.params]

    def equations(self, one: Any, values: Sequence[Any], keep: Callable[[str], bool] | None = None) -> Rows:
        """The mean-time equations of the states to keep, by default the up states."""
        names = dict(zip(self.params, values))
        for name, body in self.lets.items():
            names[name] = one * evaluate(body, names)
        kept = filter(keep or (lambda state: self.states[state] == "up"), self.states)
        rows = {state: {state: 0 * one, RIGHT_SIDE: one} for state in kept}
        for source, target, text in self.arcs:
            if source in rows and source != target:
                weight = one * evaluate(text, names)
                rows[source][source] += weight
                if target in rows:
                    rows[source][target] = rows[source].get(target, 0 * one) - weight
        return rows

    def measure(self, name: str, point: Sequence[Residue]) -> Residue:
        """MTSF or A, by plain elimination."""
        if name == "MTSF":
            row = self.last_row(self.equations(Residue(1), point))
            return row[RIGHT_SIDE] / row[self.start] - int(self.discrete)
        rows = self.equations(Residue(1), point, lambda _: True)
        for state, row in rows.items():
            row["up"] = Residue(int(self.states[state] == "up"))
        row = self.last_row(rows)
        return row["up"] / row[RIGHT_SIDE]

    def last_row(self, rows: Rows) -> dict[str, Residue]:
        while len(rows) > 1:
            state, row = rows.popitem()
            scale = row.pop(state) ** -1
            for other in rows.values():
                if state in other:
                    factor = other.pop(state) * scale
                    other.update({j: other.get(j, 0) - factor * value for j, value in row.items()})
        return rows[self.start]
