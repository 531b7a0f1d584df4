"""Answers one question about a PRISM file with Storm in floating point: large_storm.py FILE QUERY SOLVER

The solver `reference` is not Storm's. It takes Storm's matrix, and eliminates states without subtraction.
"""

import json
import sys
import time
from typing import Any

import stormpy

SOLVERS = ["default", "eigen", "sound", "gmmxx", "native"]


def environment(solver: str, model: Any) -> Any:
    chosen = stormpy.environments.sound() if solver == "sound" else stormpy.environments.default(model)
    if solver not in ("default", "sound"):
        chosen.solver().set_linear_equation_solver_type(stormpy.environments.EquationSolverType[solver.upper()])
    return chosen


def mean_time_to_down(model: Any) -> float:
    down, start = set(model.labeling.get_states("down")), model.initial_states[0]
    rows: dict[int, dict[int, float]] = {state: {} for state in range(model.nr_states) if state not in down}
    sources: dict[int, set[int]] = {state: set() for state in rows}
    times, leaks = dict.fromkeys(rows, 1.0), dict.fromkeys(rows, 0.0)
    for state, row in rows.items():
        for entry in model.transition_matrix.get_row(state):
            if entry.column in down:
                leaks[state] += entry.value
            elif entry.column != state:
                row[entry.column] = entry.value
                sources[entry.column].add(state)
    for state in sorted(set(rows) - {start}, reverse=True):
        row = rows.pop(state)
        total = leaks[state] + sum(row.values())
        for source in sources.pop(state) & rows.keys():
            share = rows[source].pop(state) / total
            times[source] += share * times[state]
            leaks[source] += share * leaks[state]
            for target, rate in row.items():
                if target != source:
                    rows[source][target] = rows[source].get(target, 0.0) + share * rate
                    sources[target].add(source)
    return times[start] / leaks[start]


def main() -> None:
    path, query, solver = sys.argv[1:]
    if solver != "default":
        # The usual 1e-6 does not give seven digits.
        stormpy.developer.set_from_exploded_string(["--precision", "1e-12"])
    began = time.perf_counter()
    program = stormpy.parse_prism_program(path, prism_compatibility=True)
    properties = stormpy.parse_properties(query, program)
    model = stormpy.build_model(program, properties)
    if solver == "reference":
        value = mean_time_to_down(model)
    else:
        result = stormpy.model_checking(
            model, properties[0], only_initial_states=True, environment=environment(solver, model)
        )
        value = result.get_value(model.initial_states[0])
    print(json.dumps({"value": value, "states": model.nr_states, "seconds": time.perf_counter() - began}))


if __name__ == "__main__":
    main()
