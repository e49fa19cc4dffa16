"""Time the whole solve() of the liquid transients on one core, and print a Markdown table.

The cases of one table take turns, so that a busy machine slows them alike. The plain builds of the
kernels are compiled into a temporary folder first; --quick leaves them out.
"""

import os
import platform
import signal
import statistics
import subprocess
import sys
import tempfile
import threading
import time
import tracemalloc
import warnings
from collections.abc import Callable
from pathlib import Path

from cases import MUD, WATER, filling, hammer, restart
from peer import peer_hammer, peer_reaches

import flowcore as fc

ROUNDS = 15
Timed = tuple[Callable[[], object], float]  # what to call, and how many units of work it does


def reach_steps(problem: fc.LiquidTransient) -> Timed:
    result = problem.solve()
    return problem.solve, result.cells * result.steps


def point_updates(problem: fc.LiquidTransient) -> Timed:
    """A step updates half the nodes."""
    result = problem.solve()
    return problem.solve, problem.radial_points * (result.cells + 1) * result.steps / 2


def print_table(unit: str, cases: dict[str, Timed]) -> None:
    """The last column is the median, over the rounds, of the first case's cost over this one's."""
    costs: dict[str, list[float]] = {name: [] for name in cases}
    for _ in range(ROUNDS):
        for name, (call, work) in cases.items():
            start = time.perf_counter()
            call()
            costs[name].append((time.perf_counter() - start) / work * 1e9)
    print(f"\n| ns per {unit} | best | median | speed against the first row |\n|---|---|---|---|")
    first = next(iter(costs.values()))
    for name, cost in costs.items():
        speed = statistics.median(other / own for other, own in zip(first, cost, strict=True))
        print(f"| {name} | {min(cost):.2f} | {statistics.median(cost):.2f} | {speed:.2f} |", flush=True)


def serve_restarts() -> None:
    problem = restart()
    for _ in sys.stdin:
        print(problem.solve().pressure.sum().hex(), flush=True)


def in_plain_build(simd: str, folder: Path) -> Callable[[], None]:
    """Solve the restart in a process that uses another build, and check that it gives the same bits."""
    install = [sys.executable, "-m", "pip", "install", "--quiet", "--no-deps", "--target", str(folder / simd)]
    subprocess.run([*install, f"-Csetup-args=-Dsimd={simd}", str(Path(__file__).parents[1])], check=True)
    environment = os.environ | {"PYTHONPATH": str(folder / simd)}
    command = [sys.executable, __file__, "--serve"]
    server = subprocess.Popen(command, env=environment, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)
    expected = restart().solve().pressure.sum().hex()

    def solve() -> None:
        print(file=server.stdin, flush=True)
        if server.stdout.readline().strip() != expected:
            raise SystemExit(f"The {simd} build gives another result.")

    solve()
    return solve


def peak_megabytes(problem: fc.LiquidTransient) -> float:
    tracemalloc.start()
    problem.solve()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def seconds_to_stop(problem: fc.LiquidTransient) -> float:
    signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Timer(1.0, signal.raise_signal, [signal.SIGINT]).start()
    start = time.perf_counter()
    try:
        problem.solve()
    except KeyboardInterrupt:
        return time.perf_counter() - start - 1.0
    raise SystemExit("The run ended before it could be interrupted.")


def main() -> None:
    print(f"flowcore {fc.__version__}, Python {platform.python_version()}, {platform.machine()}")
    sweeps = {
        "rthym-moc 0.4.1, water": (lambda: peer_hammer(1000, 100_000), peer_reaches(1000) * 100_000),
        "turbulent water": reach_steps(hammer(WATER)),
        "turbulent Herschel-Bulkley": reach_steps(hammer(MUD)),
        "water, a new extreme at every step": reach_steps(filling(WATER)),
        "water, ten times the cells": reach_steps(hammer(WATER, cells=10_000)),
        "water, ten times the steps": reach_steps(hammer(WATER, steps=1_000_000)),
    }
    print_table("reach and step", sweeps)

    with tempfile.TemporaryDirectory() as folder:
        default = point_updates(restart())
        builds = () if "--quick" in sys.argv else ("scalar", "baseline")
        gels = {f"`-Dsimd={simd}`": (in_plain_build(simd, Path(folder)), default[1]) for simd in builds}
        gels["default build"] = default
        gels["ten times the cells, for 4 s"] = point_updates(restart(cells=800, duration=4.0))
        gels["ten times the duration"] = point_updates(restart(duration=400.0))
        print_table("radial point and node update", gels)

    memory = ", ".join(f"{peak_megabytes(hammer(WATER, steps=steps)):.1f}" for steps in (10**5, 10**6))
    print(f"\nPeak memory after 1e5 and 1e6 steps: {memory} MB")
    delay = max(seconds_to_stop(problem) for problem in (hammer(WATER, 10**6, 10**6), restart(600_000, 0.01)))
    print(f"Ctrl-C stops the largest grids within {delay:.2f} s")


if __name__ == "__main__":
    warnings.simplefilter("ignore", fc.ValidityWarning)
    serve_restarts() if "--serve" in sys.argv else main()
