from types import SimpleNamespace

import gas_twins
import numpy as np
import pytest
from gas_samples import CONDENSATE, DRY, GAS, SEA, pipes, steady, transient

import flowcore as fc
from flowcore._kernels import fct
from flowcore.gas.ends import Boundary
from flowcore.gas.mixture import Mixture
from flowcore.gas.state import Primitives

HEAT = SEA.replace(temperature=279)
KERNEL = Mixture(pipes(0)[0], GAS, CONDENSATE, heat=HEAT, regularisation=1.2).kernel
MODEL = SimpleNamespace(**KERNEL)


@pytest.mark.parametrize("friction", ["auto", "moody"])
def test_closures(friction):
    kernel = Mixture(pipes(0)[0], GAS, CONDENSATE, friction, HEAT, 1.2).kernel
    random = np.random.default_rng(1)
    holdup = 1 / (1 + np.exp(random.uniform(-9, 9, 3000)))
    velocities = random.choice([-1, 1], (2, 3000)) * 10 ** random.uniform(-5, 2, (2, 3000))
    state = np.array([holdup, random.uniform(1, 200, 3000), *velocities, random.uniform(0.5, 1, 3000)])
    obtained, expected = fct.closures(kernel, state), vars(gas_twins.closures(SimpleNamespace(**kernel), *state))
    obtained["h"] = obtained["level"] * MODEL.D
    for name, values in expected.items():
        np.testing.assert_allclose(obtained[name], values, rtol=1e-7, err_msg=name)


def test_steady_march():
    r = steady(line=pipes(-5), heat=HEAT).solve()
    area = pipes(0)[0].area
    expected = gas_twins.steady_end(MODEL, r.inlet_pressure, 295, 15 / area, 4 / area, -0.01, 279, 500)
    assert [r.outlet_pressure, r.outlet_temperature] == pytest.approx(expected, rel=1e-8)


def rough_cells(cells, wet):
    """Smooth stretches, on which the limiter idles, between jumps and extremes."""
    random = np.random.default_rng(cells)
    shape = np.sin(np.arange(cells) * random.uniform(0.2, 0.6, (5, 1))) + (random.random((5, cells)) < 0.1)
    middle, swing = np.array([[2.5e6, 290, 18, 0.2 * wet, wet], [1e4, 5, 4, 0.03 * wet, 0.3 * wet]])[..., None]
    return middle + swing * shape


def one_step(fields, step, **changes):
    cells = fields.shape[1]
    given = dict(zip(Primitives._fields, fields.repeat(2, axis=1), strict=True))
    initial = fc.GasState(position=50.0 * np.arange(cells + 1).repeat(2)[1:-1], **given)
    line = pipes(0.5 * cells, length=50 * cells)
    arguments = {"line": line, "heat": HEAT, "initial": initial, "duration": step, "cells": cells}
    r = transient(**changes | arguments | {"inlet": fc.Open(), "outlet": fc.Open(), "scheme": "fct"}).solve()
    assert r.steps == 1
    return np.array([getattr(r.final, name)[1:-1] for name in Primitives._fields])


def assert_same_change(obtained, expected, before):
    scale = np.abs(expected - before).max(axis=1, keepdims=True)
    np.testing.assert_allclose((obtained - expected) / scale, 0, atol=1e-7)


SIZES = pytest.mark.parametrize("cells", [4, 37, 256, 601])


@SIZES
def test_gas_step(cells):
    fields = rough_cells(cells, wet=False)
    obtained = one_step(fields, 0.08, **DRY)[:3]
    assert_same_change(obtained, gas_twins.gas_step(MODEL, *fields[:3], 0.01, 279, 50, 0.08), fields[:3])


@SIZES
def test_two_fluid_step(cells):
    fields = rough_cells(cells, wet=True)
    obtained = one_step(fields, 0.08)
    assert_same_change(obtained, gas_twins.two_fluid_step(MODEL, fields, 0.01, 279, 50, 0.08), fields)


@SIZES
def test_semi_implicit_step(cells):
    fields = rough_cells(cells, wet=True)
    ends = np.ascontiguousarray(fields[:, [0, -1]].T * [1, 1, 0, 1, 0])
    stepper = fct.SemiImplicitStepper(KERNEL, 50.0, np.full(cells, 0.5), np.full(cells, 279.0), fields, ends, np.inf)
    stepper.inlet = stepper.outlet = Boundary.of(fc.Closed(), 1).kernel(290)
    stations = np.arange(1, cells + 1), np.zeros(cells)
    stepper.history, stepper.profiles = (fct.Recorder(np.array([0.05]), False, *stations, True) for _ in range(2))
    stepper.march(0.05, 1, True)
    expected = gas_twins.semi_implicit_step(MODEL, fields, 0.01, 279, 50, 0.05)
    assert_same_change(stepper.profiles.recorded()[2][:, 0], expected, fields)
