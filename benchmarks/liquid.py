"""Time the whole solve() of the liquid transients on one core, and print a Markdown table.

The plain builds of the kernels are compiled into a temporary folder first; --quick leaves them out.
"""

import sys
import tempfile
import warnings
from pathlib import Path

from cases import MUD, WATER, filling, hammer, restart, shut_off, stepped
from peer import peer_hammer, peer_reaches
from timing import Timed, cell_steps, in_plain_build, peak_megabytes, print_machine, print_table, seconds_to_stop

import flowcore as fc

VALVE = fc.Valve(loss_coefficient=6000, opening=fc.Schedule([0, 2], [1, 0]))


def point_updates(problem: fc.LiquidTransient) -> Timed:
    """A step updates half the nodes."""
    result = problem.solve()
    return problem.solve, problem.radial_points * (result.cells + 1) * result.steps / 2


def main() -> None:
    print_machine()
    sweeps = {
        "rthym-moc 0.4.1, water": (lambda: peer_hammer(1000, 100_000), peer_reaches(1000) * 100_000),
        "water, shut off from 30 kPa": cell_steps(shut_off(WATER)),
        "Herschel-Bulkley, shut off from 30 kPa": cell_steps(shut_off(MUD)),
        "turbulent water": cell_steps(hammer(WATER)),
        "turbulent Herschel-Bulkley": cell_steps(hammer(MUD)),
        "water, a new extreme at every step": cell_steps(filling(WATER)),
        "water, ten times the cells": cell_steps(hammer(WATER, cells=10_000)),
        "water, ten times the steps": cell_steps(hammer(WATER, steps=1_000_000)),
    }
    print_table("ns per reach and step", sweeps)

    plain = hammer(WATER.replace(vapor_pressure=2340), steps=40_000)
    options = {
        "plain": plain,
        "cavitation, with no cavity open": plain.replace(cavitation=True),
        "cavitation, with cavities": plain.replace(cavitation=True, inlet=fc.Pressure(2e5)),
        "unsteady friction, Vardy-Brown": plain.replace(unsteady_friction=True),
        "unsteady friction, Zielke": plain.replace(unsteady_friction=True, friction="laminar"),
        "the same with ten times the cells": plain.replace(unsteady_friction=True, cells=10_000, duration=0.4),
        "a valve and an accumulator": plain.replace(outlet=fc.Accumulator(gas_volume=1, beside=VALVE)),
    }
    print_table("ns per reach and step, with options", {name: cell_steps(each) for name, each in options.items()})

    boiling = shut_off(WATER.replace(vapor_pressure=2340))
    cavities = {"shut off from 30 kPa": boiling, "with cavities": boiling.replace(cavitation=True)}
    print_table("ns per reach and step", {name: cell_steps(each) for name, each in cavities.items()})
    for name, liquid in (("water", WATER), ("Herschel-Bulkley", MUD)):
        lines = {"one section": stepped(liquid, [0.3] * 101), "101 sections": stepped(liquid, [0.3, 0.25] * 50 + [0.3])}
        print_table(f"ns per reach and step, {name}", {name: cell_steps(each) for name, each in lines.items()})
    small = {"20 cells, built and solved": (lambda: [shut_off(WATER, cells=20).solve() for _ in range(10)], 1e7)}
    print_table("ms", small)

    with tempfile.TemporaryDirectory() as folder:
        default = point_updates(restart())
        builds = () if "--quick" in sys.argv else ("scalar", "baseline")
        gels = {f"`-Dsimd={simd}`": (in_plain_build(simd, Path(folder), restart()), default[1]) for simd in builds}
        gels["default build"] = default
        gels["ten times the cells, for 4 s"] = point_updates(restart(cells=800, duration=4.0))
        gels["ten times the duration"] = point_updates(restart(duration=400.0))
        print_table("ns per radial point and node update", gels)

    memory = ", ".join(f"{peak_megabytes(hammer(WATER, steps=steps)):.1f}" for steps in (10**5, 10**6))
    print(f"\nPeak memory after 1e5 and 1e6 steps: {memory} MB")
    delay = max(seconds_to_stop(problem) for problem in (hammer(WATER, 10**6, 10**6), restart(600_000, 0.01)))
    print(f"Ctrl-C stops the largest grids within {delay:.2f} s")


if __name__ == "__main__":
    warnings.simplefilter("ignore", fc.ValidityWarning)
    main()
