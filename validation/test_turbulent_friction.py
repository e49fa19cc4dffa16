"""Turbulent friction under a yield stress, at the true wall stress, and Virk's limit of drag reduction."""

import numpy as np
import pytest
from reference import COMPUTED

import flowcore as fc

SOURCE = "Turbulent friction: Dodge and Metzner (1959), Virk (1975)"
BORE, GPM = fc.Pipe(length=1, diameter="4.67 in"), 231 * 0.0254**3 / 60
GAP = fc.Annulus(length=1, inner_diameter=0.127, outer_diameter=0.2159)
DRILL_PIPE, TENTH = fc.Pipe(length=1, diameter=0.1086), fc.Pipe(length=1, diameter=0.1)
CASES = {
    "no yield stress": (BORE, 1006, (0, 0.001, 1), 600 * GPM, 679.26),
    "yield stress 0.1 Pa": (BORE, 1006, (0.1, 0.001, 1), 600 * GPM, 680.50),
    "yield stress 0.48 Pa": (BORE, 1006, (0.4788, 0.001, 1), 600 * GPM, 683.64),
    "yield stress 5 Pa": (BORE, 1006, (5, 0.001, 1), 600 * GPM, 709.50),
    "yield stress, rough": (BORE.replace(roughness=1e-4), 1006, (0.4788, 0.001, 1), 600 * GPM, 979.23),
    "mud": (DRILL_PIPE, 1400, (5, 0.4, 0.6), 0.04, 2354.84),
    "mud in transition": (DRILL_PIPE, 1400, (5, 0.4, 0.6), 0.02, 704.10),
    "annulus": (GAP, 1100, (2, 0.01, 1), 0.04, 451.95),
    "eccentric annulus": (GAP.replace(eccentricity=0.6), 1100, (2, 0.01, 1), 0.04, 451.95),
    "power law": (TENTH, 1200, (0, 0.1, 0.6), 0.025, 969.71),
    "power law, rough": (TENTH.replace(roughness=5e-4), 1200, (0, 0.1, 0.6), 0.025, 1869.04),
    "flow index 0.3": (TENTH, 1200, (0, 1, 0.3), 0.04, 1508.55),
}


def steady(duct, density, law, flow_rate, friction="auto"):
    rheology = fc.HerschelBulkley(yield_stress=law[0], consistency=law[1], flow_index=law[2])
    liquid = fc.Liquid(density=density, rheology=rheology)
    return fc.LiquidSteady(line=[duct], liquid=liquid, flow_rate=flow_rate, friction=friction).solve()


@pytest.mark.parametrize("case", CASES.values(), ids=CASES)
def test_gradient(compare, case):
    compare("pressure gradient, Pa/m", steady(*case[:4]).friction_loss, case[4], COMPUTED, rel=2e-4)


@pytest.mark.parametrize(
    ("law", "gpm", "expected"),
    [((0, 0.99, 0.48), 18.5, 89.334), ((6.5, 0.64, 0.48), 17.4335, 66.837), ((4.3, 1.29, 0.38), 21.84, 66.599)],
)
def test_virks_wall_stress(compare, law, gpm, expected):
    result = steady(fc.Pipe(length=1, diameter=0.0127), 1000, law, gpm * GPM, "virk")
    compare("wall stress, Pa", result.wall_stress[0], expected, COMPUTED, rel=1e-4)


@pytest.mark.parametrize(("shape", "bounds"), [("pipe", (0.016, 0.123, 0.323)), ("annulus", (0.038, 0.242, 0.242))])
def test_a_yield_stress_lowers_the_loss_only_so_far(report, shape, bounds):
    random, falls = np.random.default_rng(7), np.zeros(3)
    for _ in range(25):
        roughness = random.choice([0, 0, 1e-4])
        duct = TENTH if shape == "pipe" else GAP.replace(inner_diameter=0.2159 * random.uniform(0.01, 0.9))
        index, speed = random.uniform(0.2, 1), 10 ** random.uniform(0, 0.8)
        consistency = 8000 * speed**2 / 10 ** random.uniform(3.4, 5.5) / (8 * speed / duct.hydraulic_diameter) ** index
        flow = duct.replace(roughness=roughness), 1000
        plain = steady(*flow, (0, consistency, index), speed * duct.area).wall_stress[0]
        for share in np.geomspace(0.01, 0.9, 12):
            result = steady(*flow, (share * plain, consistency, index), speed * duct.area)
            counts = [result.reynolds[0] >= 4000 and share <= 0.1, result.reynolds[0] >= 4000, not roughness]
            falls = np.maximum(falls, np.multiply(counts, 1 - result.wall_stress[0] / plain))
    report("largest fall: slight yield stress, turbulent, any", falls, bounds, COMPUTED)
    assert (falls <= np.add(bounds, 0.005)).all()
    assert falls[1] > 0
