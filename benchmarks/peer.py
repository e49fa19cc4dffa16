"""The water hammer of cases.py in rthym-moc 0.4.1, which works in feet, inches and gallons."""

import numpy as np
import rthym_moc

LENGTH = 3937.0  # ft
WAVE_SPEED = 4000.0  # ft/s, its value for a rigid pipe


def _filled(record, **values):
    for name, value in values.items():
        setattr(record, name, value)
    return record


def peer_hammer(cells: int, steps: int) -> dict:
    solver = rthym_moc.MOCSolver()
    solver.add_node(_filled(rthym_moc.NodeInput(), id="tank", type="PressureBoundary", elevation=0.0, head=1000.0))
    solver.add_node(_filled(rthym_moc.NodeInput(), id="end", type="Junction", elevation=0.0, head=990.0, demand=0.0))
    pipe = _filled(rthym_moc.PipeInput(), id="line", from_node="tank", to_node="end")
    solver.add_pipe(_filled(pipe, length=LENGTH, diameter=11.8, roughness=140.0, flow_gpm=1120.0))
    step = LENGTH / WAVE_SPEED / cells
    return solver.run(total_time=steps * step, dt=step, k_bru=0.0)


def peer_reaches(cells: int) -> int:
    """How many reaches the peer really uses, from the steps that its wave takes to come back."""
    head = np.asarray(peer_hammer(cells, 5 * cells)["node_head"]["end"])
    fronts = np.flatnonzero(np.abs(np.diff(head)) > 200)
    return round((fronts[-1] - fronts[-2]) / 2)
