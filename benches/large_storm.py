"""Answers one question about a PRISM file with Storm in floating point: large_storm.py FILE QUERY SOLVER

The solver `reference` is not Storm's. It takes Storm's matrix, and eliminates states without subtraction.
"""

import json
import sys
import time
from typing import Any

import stormpy

SOLVERS = ["default", "unsound", "native", "eigen"]


def environment(solver: str, model: Any) -> Any:
    """stormpy's default is sound to 1e-6. The others give up that guarantee, and are far quicker."""
    if solver == "default":
        return stormpy.environments.default(model)
    chosen = stormpy.Environment()
    if solver != "unsound":
        chosen.solver().set_linear_equation_solver_type(stormpy.environments.EquationSolverType[solver.upper()])
        chosen.solver().native().precision = stormpy.Rational("1/1000000000000")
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
