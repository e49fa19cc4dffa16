"""Inputs that are valid but probably a slip of unit."""

import warnings
from pathlib import Path

import pytest

import flowcore as fc
from flowcore._base.plausibility import implausible
from flowcore.cli import main
from flowcore.study.points import changed

EXAMPLES = Path(__file__).parents[2] / "examples"
OIL = fc.Liquid(density=870, wave_speed=1000, rheology=fc.Newtonian(viscosity=0.01))
LINE = [fc.Pipe(length=1000, diameter=0.3)]
STEADY = fc.LiquidSteady(line=LINE, liquid=OIL, flow_rate=0.05)
SURGE = fc.LiquidTransient(line=LINE, liquid=OIL, inlet=fc.Pressure(5e5), outlet=fc.Closed(), duration=1, cells=10)
GAS = fc.GasSteady(
    line=LINE,
    gas=fc.IdealGas(gas_constant=441.6, cv=1472, viscosity=1.1e-5),
    inlet=fc.MassInflow(gas=2, temperature=290),
    outlet=fc.Pressure(5e6),
)
WELL = fc.Circulation(
    well=fc.Well(
        string=[fc.StringSection(length=1000, inner_diameter=0.1, outer_diameter=0.127)],
        hole=[fc.HoleSection(bottom=1000, diameter=0.216)],
    ),
    liquid=fc.Liquid(density=1200, rheology=fc.Bingham(yield_stress=5, plastic_viscosity=0.02)),
    flow_rate=0.02,
)
ANNULUS = fc.AnnulusFlow(
    annulus=fc.Annulus(length=10, inner_diameter=0.127, outer_diameter=0.216), liquid=OIL, flow_rate=1e-3
)


def doubts(found):
    return [str(each) for each in found if "for the value as given" in str(each)]


@pytest.mark.parametrize(
    ("problem", "path", "value", "meant"),
    [
        (STEADY, "liquid.density", 12.5, "12.5 ppg"),
        (STEADY, "liquid.density", 0.87, "0.87 sg"),
        (STEADY, "liquid.density", 62.4, "62.4 pcf"),
        (STEADY, "line.0.roughness", 0.046, "0.046 mm"),
        (STEADY, "line.0.diameter", 8.5, "8.5 in"),
        (STEADY, "line.0.diameter", 200, "200 mm"),
        (STEADY, "outlet_pressure", 20, "20 bar"),
        (STEADY, "flow_rate", 400, "400 gpm"),
        (SURGE, "liquid.wave_speed", 3670, "3670 ft/s"),
        (SURGE, "inlet.value", fc.Schedule([0, 1], [0, 30]), "30 bar"),
        (GAS, "inlet.temperature", 45, "45 degC"),
        (GAS, "gas.viscosity", 0.011, "0.011 cP"),
        (WELL, "liquid.density", 12.5, "12.5 ppg"),
        (WELL, "liquid.rheology.plastic_viscosity", 25, "25 cP"),
        (WELL, "well.hole.0.diameter", 8.5, "8.5 in"),
        (WELL, "rotation_speed", 120, "120 rpm"),
        (ANNULUS, "liquid.density", 10, "10 ppg"),
        (fc.load_case(EXAMPLES / "heavy_oil_line.toml"), "interfacial_tension", 30, "30 mN/m"),
        (fc.load_case(EXAMPLES / "heavy_oil_line.toml"), "water.rheology.viscosity", 0.3, "0.3 cP"),
        (fc.load_case(EXAMPLES / "shock_tube.toml").replace(cells=20), "initial.temperature", [290, 20], "20 degC"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_a_slip_is_named_once(problem, path, value, meant):
    assert not implausible(problem)
    with warnings.catch_warnings(record=True) as raised:
        warnings.simplefilter("always")
        result = changed(problem, {path: value}).solve()
    (text,) = doubts(result.warnings)
    assert text.startswith(f"{path} is ")
    assert f'"{meant}"' in text
    assert doubts(each.message for each in raised) == [text]


@pytest.mark.parametrize(("density", "viscosity", "doubted"), [(740, 0.5, 1), (998, 1, 1), (970, 1, 0), (990, 500, 0)])
def test_a_viscosity_in_cp_is_told_by_the_density(density, viscosity, doubted):
    problem = changed(STEADY, {"liquid.density": density, "liquid.rheology.viscosity": viscosity})
    assert len(implausible(problem)) == doubted


def test_many_segments_share_one_warning():
    (text,) = doubts(STEADY.replace(line=[LINE[0].replace(roughness=0.046)] * 12).solve().warnings)
    assert "and 11 more" in text


def test_a_run_doubts_its_later_ends():
    run = SURGE.start()
    run.inlet = fc.Pressure(6)
    run.advance(0.5)
    assert [len(doubts(run.result().warnings)) for _ in range(2)] == [1, 1]


def test_a_controller_that_starts_from_zero_is_not_doubted():
    run = SURGE.start()
    for step in range(20):
        run.inlet = fc.Pressure(100 * step**3)
        run.advance(0.01)
    assert not doubts(run.result().warnings)


def test_studies_stored_results_and_the_check_command(tmp_path, capsys):
    for _ in range(2):
        study = fc.sweep(STEADY, {"liquid.density": [870, 12.5]}, folder=tmp_path / "study")
        assert [len(doubts(each)) for each in study.warnings] == [0, 1]
        assert len(doubts(study.results[1].warnings)) == 1
    fc.save_case(study.results[1].problem, tmp_path / "case.toml")
    main(["check", str(tmp_path / "case.toml")])
    assert "12.5 ppg" in capsys.readouterr().err


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("*.toml")), ids=lambda path: path.stem)
def test_no_example_is_doubted(path):
    assert not implausible(fc.load_case(path))


def test_dimensionless_problems_are_exempt(tmp_path):
    scaled = fc.Annulus(length=100, inner_diameter=2, outer_diameter=4)
    unit_fluid = fc.Liquid(density=50, rheology=fc.PowerLaw(consistency=1, flow_index=0.8))
    for problem in (
        fc.LiquidTransient.from_hammer_groups(inertia_number=0.1, duration=1),
        fc.LiquidTransient.from_well_groups(inertia_number=1, joukowsky_number=0.1, duration=1),
        fc.LiquidTransient.from_restart_groups(inertia=0.1, equilibrium_time=1, inlet_pressure=2, duration=1),
        fc.AnnulusFlow(annulus=scaled, liquid=unit_fluid, flow_rate=scaled.area),
    ):
        fc.save_case(problem.replace(title="Copy"), tmp_path / "case.toml")
        assert not implausible(fc.load_case(tmp_path / "case.toml"))
