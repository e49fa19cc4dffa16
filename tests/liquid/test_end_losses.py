"""A line may begin or end with a local loss."""

import numpy as np
import pytest
from samples import CRUDE, MUD, PIPE, TUBE, WATER, transient

import flowcore as fc


def tank_to_tank(pipe, entrance=0.5, exit=1.0):
    return [
        fc.LocalLoss(coefficient=entrance, diameter=pipe.diameter),
        pipe,
        fc.LocalLoss(coefficient=exit, diameter=pipe.diameter),
    ]


def test_an_entrance_and_an_exit_take_their_velocity_heads():
    bare, whole = (
        fc.LiquidSteady(line=line, liquid=WATER, flow_rate=0.02).solve() for line in ([PIPE], tank_to_tank(PIPE))
    )
    head = 500 * (0.02 / PIPE.area) ** 2
    assert list(whole.position) == [0, 0, 1000, 1000]
    assert whole.pressure == pytest.approx([bare.pressure_drop + 1.5 * head, bare.pressure_drop + head, head, 0])


@pytest.mark.parametrize("model", ["compressible", "incompressible"])
@pytest.mark.parametrize(("liquid", "pipe", "duration"), [(WATER, PIPE, 200), (MUD, PIPE, 100), (CRUDE, TUBE, 10)])
def test_a_transient_settles_on_the_steady_flow_and_its_probes_read_the_ends(liquid, pipe, duration, model):
    line = tank_to_tank(pipe, 300, 500)
    grid = {"time_step": duration / 2000, "cells": None} if model == "incompressible" else {}
    result = transient(line=line, liquid=liquid, duration=duration, model=model, **grid).solve()
    steady = fc.LiquidSteady(line=line, liquid=liquid, pressure_drop=1e6).solve()
    assert result.flow_rate[-1] == pytest.approx(steady.flow_rate, rel=3e-3)
    assert result.pressure[1:] == pytest.approx(np.tile([1e6, 0], (len(result.time) - 1, 1)), abs=1e-6)
    assert abs(result.volume.error) < 1e-10


def test_a_loss_before_a_reservoir_is_a_valve():
    with_loss = transient(line=[PIPE, fc.LocalLoss(coefficient=200, diameter=0.1)]).solve()
    with_valve = transient(outlet=fc.Valve(loss_coefficient=200)).solve()
    assert with_loss.flow_rate == pytest.approx(with_valve.flow_rate, abs=1e-7 * with_valve.flow_rate.max())
