"""Times regenpoint beside its peers, checks that all answers agree, and prints the tables.

Needs cargo, GNU time (for peak memory) and `pip install python-flint sympy stormpy`.
"""

import argparse
import json
import os
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import isclose
from pathlib import Path
from statistics import geometric_mean
from typing import Any

import standby_paper
from chain import Chain, Residue, evaluate, residue
from families import FAMILIES

HERE = Path(__file__).resolve().parent
SMALL = ["warm-standby 20", "geometric 8", "three-mode 4", "distinct 3"]
MEDIUM = ["warm-standby 200", "geometric 16", "three-mode 6", "distinct 4", "three-mode 7"]
LARGE = [
    ("three-mode 10", "MTSF"),
    ("three-mode 10", "A"),
    ("distinct 5", "MTSF"),
    ("distinct 5", "A"),
    ("warm-standby 200", "A"),
    ("geometric 16", "A"),
    ("general-repair 12", "A"),
]
PAPERS = {
    "series-standby-geometric": ([], "a=0.01..0.1", "p=0.05..0.09"),
    "vanishing-repairman-geometric": ([], "c=0.1..0.9", "p=0.08..0.12"),
    "delayed-repair-general": (["--case=erlang"], "alpha1=0.02..0.1", "theta=0.1..0.9"),
    "duplicate-unit-correlated": ([], "alpha1=0.02..0.2", "r1=0.25..0.75"),
}
# A run is repeated only while the runs so far have taken less than this many seconds.
PATIENCE = 5.0


@dataclass
class Run:
    seconds: float
    mebibytes: float
    output: str
    # Summed over the cores. Unlike the wall time, it hardly depends on what else the machine does.
    cpu_seconds: float = 0.0

    def cells(self) -> list[str]:
        return [f"{duration(self.seconds)} (CPU {duration(self.cpu_seconds)})", f"{self.mebibytes:.0f} MiB"]


def duration(seconds: float) -> str:
    return f"{1000 * seconds:.3g} ms" if seconds < 0.9995 else f"{seconds:.3g} s"


def cpu_of_children() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def require(condition: bool, what: str) -> None:
    if not condition:
        sys.exit(f"the answers disagree: {what}")


class Bench:
    def __init__(self, binary: str, folder: Path, runs: int) -> None:
        self.binary, self.folder, self.runs = binary, folder, runs

    def model(self, name: str) -> tuple[str, str]:
        """The path and the text of a model such as "three-mode 4"."""
        family, size = name.split()
        path, text = self.folder / f"{family}-{size}.rgp", "\n".join(FAMILIES[family](int(size))) + "\n"
        path.write_text(text)
        return str(path), text

    def repeats(self) -> Iterator[int]:
        began = time.perf_counter()
        return (run for run in range(self.runs) if run == 0 or time.perf_counter() - began < PATIENCE)

    def with_memory(self, command: Sequence[str]) -> tuple[float, str]:
        done = subprocess.run(["time", "-f", "%M", *command], capture_output=True, text=True, check=False)
        # `verify` ends with 1 if a claim does not hold.
        if done.returncode > ("verify" in command):
            sys.exit(f"{' '.join(command)} failed:\n{done.stderr}")
        return int(done.stderr.split()[-1]) / 1024, done.stdout

    def ours(self, *arguments: str) -> Run:
        """The best wall time of the whole process, with its output going to a file."""
        command = [self.binary, *arguments]
        mebibytes, output = self.with_memory(command)
        times, cpu_times = [], []
        for _ in self.repeats():
            with (self.folder / "output").open("w") as sink:
                began, spent = time.perf_counter(), cpu_of_children()
                subprocess.run(command, stdout=sink, check=False)
                times.append(time.perf_counter() - began)
                cpu_times.append(cpu_of_children() - spent)
        return Run(min(times), mebibytes, output, min(cpu_times))

    def peer(self, peer: str, path: str) -> Run:
        """The best time of solving alone; the memory is the whole Python process's."""
        command = [sys.executable, str(HERE / "peers.py"), peer, path]
        results = [self.with_memory(command) for _ in self.repeats()]
        # Storm prints its warnings before the answer.
        answers = [(mebibytes, output.splitlines()[-1]) for mebibytes, output in results]
        runs = [Run(json.loads(answer)["seconds"], mebibytes, answer) for mebibytes, answer in answers]
        return min(runs, key=lambda run: run.seconds)

    def closed_form(self, name: str, measure: str, peers: Sequence[str] = ()) -> tuple[Run, dict[str, Run]]:
        path, text = self.model(name)
        chain = Chain(text)
        run = self.ours("derive", path, "--measure", measure, "--in", "parameters", "--format", "json")
        point = chain.random_point()
        names: dict[str, Any] = dict(zip(chain.params, point))
        # A general clock takes the two-phase law that the chain gives it.
        names["G"] = lambda s: (names["mu"] / (names["mu"] + s)) ** 2
        names["mean"] = lambda _: Residue(2) / names["mu"]
        answer = json.loads(run.output)["measures"][measure]
        top, bottom = (Residue(evaluate(answer[part], names)) for part in ("numerator", "denominator"))
        require(top / bottom == chain.measure(measure, point), f"{measure} of {name} by plain elimination")
        others = {peer: self.peer(peer, path) for peer in peers}
        for peer, other in others.items():
            their_top, their_bottom = map(Residue, json.loads(other.output)["answer"])
            # The peers count the first step of a discrete chain.
            require(top / bottom + int(chain.discrete) == their_top / their_bottom, f"{name} by {peer}")
            require(peer != "flint" or their_bottom in (bottom, -bottom), f"the lowest terms of {name}")
        return run, others

    def exact_values(self, name: str) -> Run:
        path, text = self.model(name)
        chain, run = Chain(text), self.ours("eval", path, "--format", "json")
        defaults = [residue(value) for value in chain.params.values()]
        for measure, value in json.loads(run.output)["measures"].items():
            require(residue(value["exact"]) == chain.measure(measure, defaults), f"{measure} of {name}")
        return run


def row(*cells: str) -> None:
    print("| " + " | ".join(cells) + " |", flush=True)


def header(*cells: str) -> None:
    print()
    row(*cells)
    row("---", *["---:"] * (len(cells) - 1))


def beside(other: Run, ours: Run) -> str:
    ratio = other.seconds / ours.seconds
    return f"{duration(other.seconds)} ({ratio:.{0 if ratio >= 10 else 1}f}×)"


def small(bench: Bench) -> None:
    peers = {"flint": "FLINT", "storm": "Storm", "sympy": "SymPy"}
    header("MTSF of", "regenpoint", "memory", *peers.values())
    for name in SMALL:
        ours, others = bench.closed_form(name, "MTSF", list(peers))
        row(name, *ours.cells(), *(beside(other, ours) for other in others.values()))


def medium(bench: Bench) -> None:
    header("MTSF of", "regenpoint", "memory", "FLINT", "its memory")
    ratios = []
    for name in MEDIUM:
        ours, others = bench.closed_form(name, "MTSF", ["flint"])
        ratios.append(others["flint"].seconds / ours.seconds)
        row(name, *ours.cells(), beside(others["flint"], ours), others["flint"].cells()[1])
    row("geometric mean", "", "", f"{geometric_mean(ratios):.0f}×", "")


def large(bench: Bench) -> None:
    header("task", "regenpoint", "memory", "output")

    def report(task: str, run: Run) -> None:
        row(task, *run.cells(), f"{len(run.output) / 1000:,.0f} kB")

    for name, measure in LARGE:
        report(f"{measure} of {name}", bench.closed_form(name, measure)[0])
    report("exact `eval` of three-mode 40", bench.exact_values("three-mode 40"))
    for arcs in (10_000, 100_000):
        report(f"`check` of {arcs:,} arcs", bench.ours("check", bench.model(f"ring {arcs}")[0]))


def papers(bench: Bench) -> None:
    header("paper", "`verify`", "memory", "`sweep` of a million points", "memory")
    for name, (case, first, second) in PAPERS.items():
        path = str(HERE.parent / "papers" / f"{name}.rgp")
        verify = bench.ours("verify", path)
        sweep = bench.ours("sweep", path, *case, "--vary", f"{first}:1000", "--vary", f"{second}:1000")
        names, *rows = sweep.output.splitlines()
        require(len(rows) == 10**6, f"the number of points of {name}")
        last = dict(zip(names.split(","), rows[-1].split(",")))
        sets = [f"--set={parameter}={last[parameter]}" for parameter in names.split(",")[:2]]
        exact = json.loads(bench.with_memory([bench.binary, "eval", path, *case, *sets, "--format=json"])[1])
        for measure, value in exact["measures"].items():
            require(isclose(float(last[measure]), value["approx"], rel_tol=1e-12), f"the sweep of {name} and eval")
        row(name, *verify.cells(), *sweep.cells())


def manuscripts(bench: Bench) -> None:
    header("model", "parts", "equations", "`verify --paper`", "memory")
    for units, parts in ((13, 1), (13, 10), (40, 1)):
        model, paper = bench.folder / "model.rgp", bench.folder / "paper.tex"
        model.write_text("\n".join(standby_paper.model(units)))
        paper.write_text("\n".join(standby_paper.paper(units, parts)))
        run = bench.ours("verify", str(model), "--paper", str(paper), "--format=json")
        verdicts = [claim["verdict"] for claim in json.loads(run.output)["claims"]]
        require([verdict for verdict in verdicts if verdict != "holds"] == ["differs"] * parts, "the planted slips")
        row(f"warm-standby {units}", str(parts), f"{len(verdicts):,}", *run.cells())


def release_binary() -> str:
    command = ["cargo", "build", "--release", "--message-format=json-render-diagnostics"]
    messages = subprocess.run(command, cwd=HERE, stdout=subprocess.PIPE, text=True, check=True).stdout
    return str(next(filter(None, (json.loads(line).get("executable") for line in messages.splitlines()))))


def main() -> None:
    tables = {table.__name__: table for table in (small, medium, large, papers, manuscripts)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--table", choices=tables, action="append", help="only this table (repeatable)")
    parser.add_argument("--runs", type=int, default=10, help="take the best of at most this many runs")
    parser.add_argument("--binary", help="time this command, and build nothing")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(arguments.binary or release_binary(), Path(folder), max(1, arguments.runs))
        for name in arguments.table or tables:
            tables[name](bench)
    print(f"\nAll answers agree. Load average over five minutes: {os.getloadavg()[1]:.1f}.")


if __name__ == "__main__":
    main()
