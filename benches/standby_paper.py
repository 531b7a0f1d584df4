"""A paper on n units in warm standby, with one slip in each of its parts."""

from collections.abc import Iterator
from fractions import Fraction

from families import warm_standby


def model(n: int) -> Iterator[str]:
    """The family's diagram, with a busy period and a count of visits."""
    for line in warm_standby(n):
        is_busy = line.startswith("state") and not line.startswith("state S0 ")
        yield line.replace("lam", "lambda") + " busy" * is_busy + " count visit" * line.startswith("S0 ->")
    yield "measure B = fraction(busy)\nmeasure V = frequency(visit)"


def failure(n: int, i: int) -> str:
    return f"(\\lambda + {n - 1 - i}\\nu)"


def moves(n: int, i: int) -> dict[int, str]:
    """The rate to each state that follows state i."""
    return ({i + 1: failure(n, i)} if i < n else {}) | ({i - 1: "\\mu"} if i else {})


def kernel(n: int) -> Iterator[str]:
    for i in range(n + 1):
        total = " + ".join(moves(n, i).values())
        for j, rate in moves(n, i).items():
            yield f"q_{{{i},{j}}}(t) = {rate} e^{{-({total}) t}}"
            yield f"p_{{{i},{j}}} = \\frac{{{rate}}}{{{total}}}"
        yield f"\\mu_{{{i}}} = \\frac{{1}}{{{total}}}"
        yield " + ".join(f"m_{{{i},{j}}}" for j in moves(n, i)) + f" = \\mu_{{{i}}}"


def renewals(n: int) -> Iterator[str]:
    for i in range(n + 1):
        first = [f"Z_{{{i}}}(t)"] * (i < n)
        steps = [f"q_{{{i},{j}}}(t) \\odot A_{{{j}}}(t)" for j in moves(n, i)]
        yield f"A_{{{i}}}(t) = " + " + ".join(first + steps)
        first = [f"Z_{{{i}}}^*(s)"] * (i > 0)
        steps = [f"q_{{{i},{j}}}^*(s) B_{{{j}}}^*(s)" for j in moves(n, i)]
        yield f"B_{{{i}}}^*(s) = " + " + ".join(first + steps)
        steps = [f"Q_{{{i},{j}}}(t) \\circledS [{'1 + ' * (i == 0)}V_{{{j}}}(t)]" for j in moves(n, i)]
        yield f"V_{{{i}}}(t) = " + " + ".join(steps)
    for i in range(n):
        steps = [f"Q_{{{i},{j}}}(t)" + f" \\circledS \\phi_{{{j}}}(t)" * (j < n) for j in moves(n, i)]
        yield f"\\phi_{{{i}}}(t) = " + " + ".join(steps)


def availability(n: int, lam: Fraction, nu: Fraction, mu: Fraction) -> Fraction:
    """By the balance of a birth and death chain."""
    weights = [Fraction(1)]
    for i in range(n):
        weights.append(weights[-1] * (lam + (n - 1 - i) * nu) / mu)
    return 1 - weights[-1] / sum(weights)


def table(n: int, part: int) -> Iterator[str]:
    yield "\\begin{table}\\begin{tabular}{cc}\n$\\mu$ & $A$ \\\\"
    for row in range(n + 10):
        mu = Fraction(10 + row + part * (n + 10), 1000)
        yield f"{float(mu)} & {float(availability(n, Fraction(1, 10), Fraction(1, 100), mu)):.6f} \\\\"
    yield "\\end{tabular}\\end{table}"


def paper(n: int, parts: int) -> Iterator[str]:
    yield "\\documentclass{article}\n\\begin{document}"
    for part in range(parts):
        equations = [*kernel(n), *renewals(n)]
        slipped = [at for at, equation in enumerate(equations) if equation.startswith("A")][1 + part % (n - 1)]
        equations[slipped] = equations[slipped].replace(" + ", " - ", 1)
        yield "\\section{The system}"
        yield from (f"\\begin{{equation}}{equation}\\end{{equation}}" for equation in equations)
        yield from table(n, part)
    yield "\\end{document}"
