"""Time a peer on the closed form of MTSF: peers.py PEER MODEL

Prints, as JSON, the seconds spent solving, without start-up, parsing or printing, and the answer's
numerator and denominator at the chain's random point.
"""

import json
import re
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

from chain import RIGHT_SIDE, Chain, Residue, evaluate, residue

Solver = Callable[[], tuple[Any, Any]]


def flint(chain: Chain) -> Solver:
    """Sparse fraction-free elimination, least fill-in first, one gcd at the end."""
    from flint import fmpz_mpoly_ctx

    ring = fmpz_mpoly_ctx.get(tuple(chain.params), "lex")
    one = ring.constant(1)
    rows = chain.equations(one, ring.gens())
    scale = dict.fromkeys(rows, one)  # the pivot that each row was last multiplied by

    def solve() -> tuple[Any, Any]:
        last = one
        while len(rows) > 1:
            users = {s: [t for t in rows if t != s and s in rows[t]] for s in rows}
            k = min((s for s in rows if s != chain.start), key=lambda s: len(users[s]) * len(rows[s]))
            row = rows.pop(k)
            if scale[k] is not last:
                row = {j: v * last / scale[k] for j, v in row.items()}
            last = row.pop(k)
            for t in users[k]:
                f = rows[t].pop(k)
                rows[t] = {j: (last * rows[t].get(j, 0) - f * row.get(j, 0)) / scale[t] for j in {*rows[t], *row}}
                scale[t] = last
        numerator, denominator = rows[chain.start][RIGHT_SIDE], rows[chain.start][chain.start]
        common = numerator.gcd(denominator)
        return numerator / common, denominator / common

    return solve


def sympy(chain: Chain) -> Solver:
    from sympy import ZZ, ring
    from sympy.polys.matrices import DomainMatrix

    polynomials, *variables = ring(list(chain.params), ZZ)
    rows = chain.equations(polynomials.one, variables)

    def matrix(columns: list[str]) -> Any:
        cells = [[row.get(c, polynomials.zero) for c in columns] for row in rows.values()]
        return DomainMatrix(cells, (len(rows), len(columns)), polynomials.to_domain())

    def solve() -> tuple[Any, Any]:
        x, determinant = matrix(list(rows)).solve_den(matrix([RIGHT_SIDE]))
        numerator, denominator = x[0, 0].element.cancel(determinant)
        return numerator, denominator

    return solve


def prism_program(chain: Chain) -> str:
    def formula(text: str) -> str:
        for name, body in chain.lets.items():
            text = re.sub(rf"\b{name}\b", f"({body})", text)
        return re.sub(r"(\([^()]*\)|\w+)\^(\d+)", lambda m: "*".join([m[1]] * int(m[2])) or "1", text)

    index = {s: i for i, s in enumerate(chain.states)}
    lines = ["dtmc" if chain.discrete else "ctmc", *(f"const double {p};" for p in chain.params)]
    lines += ["module m", f"x : [0..{len(index)}] init 0;"]
    for state, i in index.items():
        arcs = [(formula(w), index[t]) for s, t, w in chain.arcs if s == state]
        if chain.discrete:
            arcs.append(("1" + "".join(f"-({w})" for w, _ in arcs), i))
        lines.append(f"[] x={i} -> " + " + ".join(f"({w}) : (x'={j})" for w, j in arcs) + ";")
    down = " | ".join(f"x={i}" for s, i in index.items() if chain.states[s] == "down")
    return "\n".join([*lines, "endmodule", f'label "down" = {down};', "rewards true : 1; endrewards"])


def storm(chain: Chain) -> Solver:
    import stormpy

    with tempfile.NamedTemporaryFile("w", suffix=".prism") as file:
        file.write(prism_program(chain))
        file.flush()
        program = stormpy.parse_prism_program(file.name, prism_compatibility=True)
    query = stormpy.parse_properties('R=? [F "down"]', program)
    model = stormpy.build_model[stormpy.RationalFunction](program, query)
    environment = stormpy.environments.exact()

    def solve() -> tuple[Any, Any]:
        result = stormpy.model_checking(model, query[0], only_initial_states=True, environment=environment)
        answer = result[model.initial_states[0]]
        return answer.numerator, answer.denominator

    return solve


PEERS: dict[str, Callable[[Chain], Solver]] = {
    "flint": flint,
    "sympy": sympy,
    "storm": storm,
}


def value(polynomial: Any, chain: Chain) -> int:
    text = re.sub(r"(\d+)/(\d+)", r"ratio('\1/\2')", str(polynomial))
    names = {"ratio": residue, **dict(zip(chain.params, chain.random_point()))}
    return Residue(evaluate(text, names)).value


def main() -> None:
    chain = Chain(Path(sys.argv[2]).read_text())
    solve = PEERS[sys.argv[1]](chain)
    began = time.perf_counter()
    answer = solve()
    seconds = time.perf_counter() - began
    print(json.dumps({"seconds": seconds, "answer": [value(part, chain) for part in answer]}))


if __name__ == "__main__":
    main()
