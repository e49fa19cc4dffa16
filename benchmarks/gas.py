"""Time the whole solve() of the gas problems on one core, and print Markdown tables.

PyClaw is timed if clawpack is installed. The plain builds of the kernels are compiled into a temporary folder
first; --quick leaves them out.
"""

import sys
import tempfile
import warnings
from pathlib import Path

import numpy as np
from gas_peer import has_peer, peer_tube
from timing import MILLISECONDS, cell_steps, in_plain_build, peak_megabytes, print_machine, print_table, seconds_to_stop

import flowcore as fc

sys.path.append(str(Path(__file__).parents[1] / "validation"))
from exact_gas import riemann
from gas_lines import LINES

SOD_ERROR = 3.9e-4
LINE_M = LINES["M"] | {"friction": "auto"}


def tube(cells: int) -> fc.GasTransient:
    return fc.GasTransient(
        line=[fc.Pipe(length=1, diameter=1)],
        gas=fc.IdealGas(gas_constant=1, cv=2.5),
        inlet=fc.Open(),
        outlet=fc.Open(),
        friction=fc.Fanning(0),
        initial=fc.GasState(position=[0.5, 0.5], pressure=[1, 0.1], temperature=[1, 0.8]),
        duration=0.2,
        cells=cells,
    )


def tube_error(density: np.ndarray) -> float:
    """Against the exact solution's mean over each cell."""
    position = (np.arange(50 * len(density)) + 0.5) / (50 * len(density))
    exact = riemann((1, 0, 1), (0.125, 0, 0.1), (position - 0.5) / 0.2)[0].reshape(-1, 50).mean(axis=1)
    return float(np.abs(density - exact).mean())


def time_tube() -> None:
    errors = ((cells, tube_error(tube(cells).solve().final.gas_density[1:-1])) for cells in range(1000, 5000, 50))
    cells, error = next(each for each in errors if each[1] <= SOD_ERROR)
    cases = {}
    if has_peer():
        peer = peer_tube(1000)
        cases[f"PyClaw, 1000 cells, error {tube_error(peer()):.2g}"] = (peer, MILLISECONDS)
    cases[f"flowcore, {cells} cells, error {error:.2g}"] = (tube(cells).solve, MILLISECONDS)
    print_table("ms for Sod's tube", cases)


def line_m(duration: float, scheme: str, cells: int = 1000, final_velocity: float = 4.0) -> fc.GasTransient:
    """From its steady state, with the gas's inlet velocity changing over the whole run."""
    inlet = LINE_M["inlet"]
    inlet = inlet.replace(gas_velocity=fc.Schedule([0, duration], [inlet.gas_velocity, final_velocity]))
    return fc.GasTransient(**LINE_M | {"inlet": inlet}, duration=duration, scheme=scheme, cells=cells)


def time_steps(folder: Path) -> None:
    ramp = line_m(1000, "fct")
    surges = fc.Schedule(np.arange(0, 1000, 10), np.resize([2.774, 4.0], 100))
    variants = {
        "Sod's tube": (tube(2000), {"ten times the cells": tube(20_000).replace(duration=0.02)}),
        "Line M, flux correction": (
            ramp,
            {
                "surges, so closures at every step": ramp.replace(inlet=ramp.inlet.replace(gas_velocity=surges)),
                "ten times the cells": line_m(100, "fct", 10_000, 2.9),
                "ten times the steps": line_m(10_000, "fct"),
            },
        ),
    }
    for name, (problem, others) in variants.items():
        default = cell_steps(problem)
        builds = () if "--quick" in sys.argv else ("scalar", "baseline")
        cases = {f"`-Dsimd={simd}`": (in_plain_build(simd, folder, problem), default[1]) for simd in builds}
        cases |= {"default build": default} | {label: cell_steps(other) for label, other in others.items()}
        print_table(f"{name}: ns per cell and step", cases)


def main() -> None:
    print_machine()
    time_tube()
    with tempfile.TemporaryDirectory() as folder:
        time_steps(Path(folder))

    inlet = LINE_M["inlet"]
    uniform = fc.GasState(pressure=LINE_M["outlet"].value, **dict(inlet))
    transit = fc.GasTransient(**LINE_M, initial=uniform, duration=2.4e5, cells=1000, scheme="semi_implicit")
    solves = {
        "liquid transit of 2.4e5 s on 1000 cells, semi-implicit": transit,
        "steady, equilibrium": fc.GasSteady(**LINE_M),
        "steady, full": fc.GasSteady(**LINE_M, model="full"),
    }
    print_table("ms for line M", {name: (problem.solve, MILLISECONDS) for name, problem in solves.items()})
    longer = {
        "1000 cells": line_m(2e4, "semi_implicit"),
        "Moody's formula": line_m(2e4, "semi_implicit").replace(friction="moody"),
        "ten times the cells": line_m(2e3, "semi_implicit", 10_000, 2.9),
    }
    print_table(
        "Line M, semi-implicit: ns per cell and step", {name: cell_steps(each) for name, each in longer.items()}
    )

    runs = [line_m(duration, "fct", 20) for duration in (1.3e6, 1.3e7)]
    memory = ", ".join(f"{peak_megabytes(each):.1f} MB after {each.solve().steps:.1e} steps" for each in runs)
    print(f"\nPeak memory: {memory}")
    delay = max(seconds_to_stop(line_m(100, scheme, 10**6)) for scheme in ("fct", "semi_implicit"))
    print(f"Ctrl-C stops a million cells within {delay:.2f} s")


if __name__ == "__main__":
    warnings.simplefilter("ignore", fc.ValidityWarning)
    main()
