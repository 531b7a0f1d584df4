"""Runs the built command for the checks that need other programs."""

import json
import os
import re
import subprocess
from collections.abc import Iterator
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
BINARY = os.environ.get("REGENPOINT", str(ROOT / "target" / "debug" / "regenpoint"))
MODELS = sorted([*ROOT.glob("papers/*.rgp"), *ROOT.glob("examples/*.rgp")])
AWKWARD = sorted(ROOT.glob("tests/models/awkward-*.rgp"))


def attempt(*args: str | Path) -> subprocess.CompletedProcess[str]:
    return subprocess.run([BINARY, *args], capture_output=True, text=True, check=False)


def run(*args: str | Path) -> str:
    result = attempt(*args)
    assert result.returncode == 0, f"{args}: {result.stderr}"
    return result.stdout


def measures(*args: str | Path) -> dict[str, Any]:
    values: dict[str, Any] = json.loads(run("eval", *args, "--format", "json"))["measures"]
    return values


def settings(model: Path) -> Iterator[list[str]]:
    """The options under which a model has values: none, or one of its cases."""
    cases = re.findall(r"^case (\w+)", model.read_text(), re.MULTILINE)
    for options in [[], *(["--case", case] for case in cases)]:
        if attempt("eval", model, *options).returncode == 0:
            yield options
