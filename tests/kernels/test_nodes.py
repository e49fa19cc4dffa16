"""The engine on layouts that no line has: a node of three sides, and sections that point either way."""

import numpy as np
import pytest
from samples import MUD, WATER, assert_identical, restart, transient

import flowcore as fc
from flowcore._kernels.liquid import dispatch
from flowcore._kernels.liquid.boundary import Boundary
from flowcore._kernels.liquid.lattice import Lattice
from flowcore._kernels.liquid.layout import Layout, Sections, Side
from flowcore._kernels.liquid.tabulated_wall import TabulatedWall
from flowcore.conduits.friction import SteadyFriction
from flowcore.conduits.line import Line

STEP = 0.005
BRANCHES = [
    fc.Pipe(length=1000, diameter=0.3, wave_speed=1000),
    fc.Pipe(length=1200, diameter=0.2, wave_speed=1200),
    fc.Pipe(length=900, diameter=0.4, wave_speed=900),
]
TEE = 1  # the first branch's edge there


def held(pressure):
    return Boundary(np.zeros(1), np.array([pressure], dtype=float), holds_pressure=True, feeds=False)


def fed(inflow):
    return Boundary(np.zeros(1), np.array([inflow], dtype=float), holds_pressure=False, feeds=True)


def tee(boundaries, liquid=WATER, friction=None, toward=(1, -1, -1), floor=None):
    """Three branches, each a second long, at rest. The fourth boundary, if any, is at the tee itself."""
    line = Line(BRANCHES)
    laws = SteadyFriction(line, liquid.density, liquid.rheology, friction or fc.Fanning(0))
    impedance = liquid.density * line.wave_speeds(None) / line.areas
    edges = np.array([[2 * k, 2 * k + 1][::sense] for k, sense in enumerate(toward)])
    sections = Sections(np.full(3, 100), line.weights / 400, impedance, edges)
    nodes = [
        *([Side([k], -sense)] for k, sense in enumerate(toward)),
        [Side([k], sense) for k, sense in enumerate(toward)],
    ]
    layout = Layout(sections, nodes, ports=range(len(boundaries)))
    lattice = Lattice(
        TabulatedWall(layout, laws.kernel, range(3), 2 * STEP), STEP, STEP, np.zeros(6), *np.zeros((2, 3))
    )
    if floor:
        lattice.allow_cavities(floor, floor, floor)
    for port, boundary in enumerate(boundaries):
        lattice.connect(port, boundary)
    return lattice


def until(lattice, time):
    lattice.march(lattice.updates_until(time) - lattice.updates)
    return lattice.edge_rows.pressure.copy()


ADMITTANCES = np.array([pipe.area / pipe.wave_speed / 1000 for pipe in BRANCHES])


@pytest.mark.parametrize("solve", ["in vectors", "bracketed"])
def test_a_wave_divides_by_the_admittances(solve):
    lattice = tee([held(1e5), fed(0), fed(0)] + [fed(0)] * (solve == "bracketed"))
    passed = 2e5 * ADMITTANCES[0] / ADMITTANCES.sum()
    assert passed == pytest.approx(59778.598, abs=1e-3)
    assert until(lattice, 1.5)[1::2] == pytest.approx(passed, rel=1e-12)
    assert until(lattice, 2.5)[2] == pytest.approx(2 * passed, rel=1e-12)


def test_a_draw_at_the_tee_opens_a_cavity_that_grows_by_what_the_branches_cannot_give():
    lattice = tee([fed(0), fed(0), fed(0), fed(-0.1)], floor=-1e5)
    assert until(lattice, 0.5)[TEE] == -1e5
    assert lattice.most_cavity_volume == pytest.approx(0.5 * (0.1 - 1e5 * ADMITTANCES.sum()), rel=1e-9)


def test_with_friction_both_solves_agree_whichever_way_the_sections_point_and_the_volume_balances():
    found = []
    for at_tee, toward in [([], (1, -1, -1)), ([fed(0)], (1, -1, -1)), ([], (-1, 1, 1)), ([], (1, 1, 1))]:
        lattice = tee([held(8e5), held(0), fed(0), *at_tee], MUD, "auto", toward)
        found.append(until(lattice, 12))
        inflows, stored = lattice.volumes(lattice.time)
        assert sum(inflows) == pytest.approx(stored, abs=1e-12 * inflows[0])
    assert found[0][TEE] > 1e5
    assert np.array(found[1:]) == pytest.approx(np.tile(found[0], (3, 1)), abs=0.5)


@pytest.mark.parametrize("at_tee", [[], [0]], ids=["in vectors", "bracketed"])
def test_a_tee_sticks_exactly_once_the_wave_has_died(at_tee):
    lattice = tee([held(2e4), fed(0), fed(0), *map(fed, at_tee)], MUD, "auto")
    until(lattice, 20)
    assert lattice.edge_rows.peak_flow[0] > 0
    assert not lattice.edge_rows.peak_flow[1:].any()


STEPPED = [fc.Pipe(length=length, diameter=(0.1, 0.12)[k % 2]) for k, length in enumerate([400, *[20] * 13, 340])]
HAMMER = {"inlet": fc.Pressure(6e5), "outlet": fc.Closure(), "initial": "steady", "cells": 300, "duration": 30}
BOILING = WATER.replace(vapor_pressure=2000)
EVERY_LOOP = {
    "water": transient(liquid=WATER, **HAMMER),
    "mud in sections": transient(line=STEPPED, **HAMMER),
    "cavities": transient(line=STEPPED, liquid=BOILING, cavitation=True, **HAMMER),
    "unsteady friction": transient(liquid=BOILING, cavitation=True, unsteady_friction=True, **HAMMER),
    "gel": restart(duration=5),
}


@pytest.mark.skipif(len(dispatch.BUILDS) == 1, reason="only the plain loops can run here")
@pytest.mark.parametrize("problem", EVERY_LOOP.values(), ids=EVERY_LOOP)
def test_every_instruction_set_gives_the_same_bits(problem, monkeypatch):
    best = problem.solve()
    for build in dispatch.BUILDS[1:]:
        monkeypatch.setattr(dispatch, "BUILDS", [build])
        assert_identical(problem.solve(), best)


def test_the_envelope_holds_every_sample_of_a_run_that_calms_and_is_stirred_again():
    inlet = fc.Pressure(fc.Schedule([0, 0, 40, 40.1], [0, 3e5, 3e5, 9e5]))
    probes = np.linspace(0, 1000, 51)
    result = transient(liquid=WATER, inlet=inlet, outlet=fc.Closed(), cells=100, duration=45, probes=probes).solve()
    assert result.envelope.max_pressure[::2] == pytest.approx(result.pressure.max(axis=0), rel=1e-12)
    assert result.peak_time > 40
