"""Times `eval` of large chains beside Storm in floating point, and prints the table.

Needs cargo, GNU time and `pip install stormpy`. The models are in large/, and are written again here for Storm.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import floor, log10
from pathlib import Path
from typing import Any

from large_storm import SOLVERS
from run import HERE, cpu_of_children, duration, header, release_binary, row

QUERIES = {"A": 'S=? [!"down"]', "MTSF": 'T=? [F "down"]'}


def queue(n: int = 100_000) -> list[str]:
    return [
        f"jobs : [0..{n}]; failed : [0..2];",
        f"[] jobs < {n} -> 1.8 : (jobs' = jobs + 1);",
        "[] jobs > 0 & failed < 2 -> 2 - failed : (jobs' = jobs - 1);",
        "[] failed < 2 -> (2 - failed)*(1 + min(jobs, 10))*1e-6 : (failed' = failed + 1);",
        "[] failed > 0 -> 1 : (failed' = failed - 1);",
        "failed = 2",
    ]


def grid(n: int = 80, spare: int = 12, rate: float = 1e-3) -> list[str]:
    lines = [f"a : [0..{n}]; b : [0..{n}]; off1 : [0..1]; off2 : [0..1]; off3 : [0..1];"]
    for site, switch in (("a", "off1"), ("b", "off2")):
        lines.append(f"[] {site} < {n} -> ({n} - {site})*{rate} : ({site}' = {site} + 1);")
        lines.append(f"[] {site} > 0 -> (2 - {switch})/2 : ({site}' = {site} - 1);")
    for i in (1, 2, 3):
        lines += [f"[] off{i} = 0 -> {i}*1e-6 : (off{i}' = 1);", f"[] off{i} = 1 -> 0.5 : (off{i}' = 0);"]
    return [*lines, f"a + b > {spare} | off1 + off2 + off3 >= 2"]


def product(n: int = 16, spare: int = 3, rate: float = 1e-4) -> list[str]:
    units = range(1, n + 1)
    failed = "(" + " + ".join(f"x{i}" for i in units) + ")"
    lines = [f"x{i} : [0..1];" for i in units]
    for i in units:
        lines += [f"[] x{i} = 0 -> {i}*{rate} : (x{i}' = 1);", f"[] x{i} = 1 -> 1/(1 + {i}*{failed}) : (x{i}' = 0);"]
    return [*lines, f"{failed} > {spare}"]


Family = Callable[..., list[str]]
CASES: dict[str, tuple[Family, dict[str, float]]] = {
    "queue": (queue, {}),
    "grid": (grid, {}),
    "busy grid": (grid, {"spare": 30, "rate": 0.01}),
    "product": (product, {"rate": 1e-6}),
    "busy product": (product, {"spare": 8, "rate": 2e-4}),
}


@dataclass
class Run:
    seconds: float
    cpu_seconds: float
    mebibytes: float
    answer: Any

    def cell(self) -> str:
        return f"{duration(self.seconds)} (CPU {duration(self.cpu_seconds)}), {self.mebibytes:.0f} MiB"


def timed(command: Sequence[str], patience: float, runs: int) -> Run | None:
    """The best of some runs of a whole process. None if it fails or takes too long."""
    found: list[Run] = []
    while len(found) < runs and sum(run.seconds for run in found) < 2:
        began, spent = time.perf_counter(), cpu_of_children()
        watched = ["time", "-f", "%M", "timeout", "--signal=KILL", "--foreground", str(patience), *command]
        done = subprocess.run(watched, capture_output=True, text=True, check=False)
        if done.returncode:
            return None
        seconds, mebibytes = time.perf_counter() - began, int(done.stderr.split()[-1]) / 1024
        # Storm prints its warnings before the answer.
        answer = json.loads(done.stdout[done.stdout.index("{") :])
        found.append(Run(seconds, cpu_of_children() - spent, mebibytes, answer))
    return min(found, key=lambda run: run.seconds)


def compare(name: str, measure: str, folder: Path, arguments: argparse.Namespace) -> None:
    family, values = CASES[name]
    *body, down = family(**values)
    prism = folder / "model.prism"
    prism.write_text("\n".join(["ctmc", "module m", *body, "endmodule", f'label "down" = {down};']))
    sets = [f"--set={'lambda' if key == 'rate' else key}={value}" for key, value in values.items()]
    model = str(HERE / "large" / f"{family.__name__}.rgp")
    command = [arguments.binary, "eval", model, *sets, "--float", f"--measure={measure}", "--format=json"]
    ours = timed(command, 600, arguments.runs)
    if ours is None:
        sys.exit(f"{' '.join(command)} failed")
    value = ours.answer["measures"][measure]["approx"]

    def storm(solver: str, patience: float, runs: int = arguments.runs) -> Run | None:
        return timed(
            [sys.executable, str(HERE / "large_storm.py"), str(prism), QUERIES[measure], solver], patience, runs
        )

    def is_right(run: Run | None) -> bool:
        """Within half a unit of the seventh digit."""
        return run is not None and abs(run.answer["value"] - value) <= 0.5 * 10.0 ** (floor(log10(value)) - 6)

    # A solver that has taken longer than one that was right cannot be the best.
    runs: dict[str, Run | None] = {}
    right: dict[str, Run] = {}
    for solver in dict.fromkeys(["default", *(arguments.solver or SOLVERS)]):
        runs[solver] = run = storm(solver, min([arguments.patience, *(1.2 * run.seconds for run in right.values())]))
        if run and is_right(run):
            right[solver] = run
    is_confirmed = bool(right) or (measure == "MTSF" and is_right(storm("reference", 10 * arguments.patience, 1)))
    default = runs["default"]
    if default is None:
        first = f"no answer in {arguments.patience:.0f} s"
    else:
        first = duration(default.seconds) + ("" if is_right(default) else f", wrong: {default.answer['value']:.8g}")
    best = ["none is right in time", "", ""]
    if right:
        solver, run = min(right.items(), key=lambda item: item[1].seconds)
        ratio = f"{run.seconds / ours.seconds:.1f}× (CPU {run.cpu_seconds / ours.cpu_seconds:.1f}×)"
        best = [f"`{solver}`: {run.cell()}", ratio, f"{run.answer['seconds'] / ours.seconds:.1f}×"]
    row(f"{measure} of {name}", f"{value:.12g}" + ("" if is_confirmed else ", unconfirmed"), ours.cell(), first, *best)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--case", choices=CASES, action="append", help="only this model (repeatable)")
    parser.add_argument("--solver", choices=SOLVERS, action="append", help="only this beside the default (repeatable)")
    parser.add_argument("--runs", type=int, default=5, help="take the best of at most this many runs")
    parser.add_argument("--patience", type=float, default=30, help="seconds for each of Storm's solvers")
    parser.add_argument("--binary", help="time this command, and build nothing")
    arguments = parser.parse_args()
    arguments.binary = arguments.binary or release_binary()
    header("", "value", "regenpoint", "Storm's default", "Storm's quickest right solver", "ratio", "without Python")
    with tempfile.TemporaryDirectory() as folder:
        for name in arguments.case or CASES:
            for measure in QUERIES:
                compare(name, measure, Path(folder), arguments)
    print(f"\nLoad average over five minutes: {os.getloadavg()[1]:.1f}.")


if __name__ == "__main__":
    main()
