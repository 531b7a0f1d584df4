"""Print a benchmark model: families.py FAMILY N"""

import itertools
import sys
from collections.abc import Iterator
from math import comb


def warm_standby(n: int) -> Iterator[str]:
    """One unit works, n-1 wait in warm standby, one repairman."""
    yield "time continuous\nparam lam = 0.1, nu = 0.01, mu = 1"
    for i in range(n + 1):
        yield f"state S{i} {'up' if i < n else 'down'}"
    for i in range(n):
        yield f"S{i} -> S{i + 1} : lam + {n - 1 - i}*nu"
        yield f"S{i + 1} -> S{i} : mu"


def geometric(n: int) -> Iterator[str]:
    """n parallel units in discrete time: any number may fail in one step, one may be repaired."""
    yield "time discrete\nparam p = 0.1, r = 0.5\nlet q = 1 - p, s = 1 - r"
    for i in range(n + 1):
        yield f"state S{i} {'up' if i < n else 'down'}"
    for i in range(n + 1):
        for k in range(n - i + 1):
            fail = f"{comb(n - i, k)}*p^{k}*q^{n - i - k}"
            if k:
                yield f"S{i} -> S{i + k} : {fail}{'*s' if i else ''}"
            if i:
                yield f"S{i} -> S{i + k - 1} : {fail}*r"


def three_mode(n: int) -> Iterator[str]:
    """n parallel units, each normal, partly or totally failed; total failures are repaired first."""
    yield "time continuous\nparam a1 = 0.05, a2 = 0.15, b1 = 0.5, b2 = 0.3"
    states = [(p, f) for f in range(n + 1) for p in range(n + 1 - f)]
    name = {s: f"S{i}" for i, s in enumerate(states)}
    for p, f in states:
        yield f"state {name[p, f]} {'up' if f < n else 'down'}"
    for p, f in states:
        if p + f < n:
            yield f"{name[p, f]} -> {name[p + 1, f]} : {n - p - f}*a1"
        if p:
            yield f"{name[p, f]} -> {name[p - 1, f + 1]} : {p}*a2"
        if f:
            yield f"{name[p, f]} -> {name[p, f - 1]} : b2"
        elif p:
            yield f"{name[p, f]} -> {name[p - 1, f]} : b1"


def distinct(n: int) -> Iterator[str]:
    """n different parallel units; one repairman serves the lowest-numbered failed unit."""
    yield "time continuous"
    yield "param " + ", ".join(f"l{i} = 1/{10 + i}" for i in range(n)) + ", mu = 1"
    states = list(itertools.product((0, 1), repeat=n))
    name = {s: f"S{i}" for i, s in enumerate(states)}
    for s in states:
        yield f"state {name[s]} {'down' if all(s) else 'up'}"
    for s in states:
        for i in range(n):
            flipped = name[s[:i] + (1 - s[i],) + s[i + 1 :]]
            if not s[i]:
                yield f"{name[s]} -> {flipped} : l{i}"
            elif i == s.index(1):
                yield f"{name[s]} -> {flipped} : mu"


def general_repair(n: int) -> Iterator[str]:
    """n parallel units and one repairman whose repair time has any distribution."""
    yield "time continuous\nparam lam = 0.1, mu = 1\nclock G ~ general"
    for i in range(n + 1):
        yield f"state S{i} {'up' if i < n else 'down'}"
    for i in range(n):
        yield f"S{i} -> S{i + 1} : {n - i}*lam"
        yield f"S{i + 1} -> S{i} on G"
    yield "case erlang : G ~ erlang(2, 2*mu)"


def ring(n: int) -> Iterator[str]:
    """n arcs, four from each state of a ring: a large file for timing `check`."""
    yield "time continuous\nparam lam = 0.1, mu = 1"
    size = n // 4
    for i in range(size):
        yield f"state S{i} {'down' if i % 10 == 9 else 'up'}"
    for i in range(size):
        for step, rate in ((1, f"{i + 1}*lam"), (2, "lam/2"), (-1, "mu"), (-2, f"mu + {i}*lam")):
            yield f"S{i} -> S{(i + step) % size} : {rate}"


FAMILIES = {
    f.__name__.replace("_", "-"): f for f in (warm_standby, geometric, three_mode, distinct, general_repair, ring)
}

if __name__ == "__main__":
    print("\n".join(FAMILIES[sys.argv[1]](int(sys.argv[2]))))
