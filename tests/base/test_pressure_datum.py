"""Gauge and absolute suffixes, wherever a pressure is given."""

import pickle

import pytest

import flowcore as fc
from flowcore.cli import main

PSI, AIR = 6894.757293168, 101325
WATER = fc.Liquid(density=998, wave_speed=1000, rheology=fc.Newtonian(viscosity=1e-3))
LINE = [fc.Pipe(length=1000, diameter=0.1)]
STEADY = fc.LiquidSteady(line=LINE, liquid=WATER, flow_rate=0.01)
GAS = fc.IdealGas(gas_constant=441.6, cv=1472, viscosity="0.011 cP")
INFLOW = fc.MassInflow(gas=0.2, temperature=290)


def liquid(outlet):
    return fc.LiquidTransient(
        line=LINE, liquid=WATER, inlet=fc.FlowRate(0.01), outlet=outlet, initial="steady", duration=1, cells=10
    )


def gas(outlet):
    return fc.GasTransient(line=LINE, gas=GAS, inlet=INFLOW, outlet=outlet, duration=1, cells=10)


@pytest.mark.parametrize(
    ("spellings", "gauge"),
    [
        (["psig", "PSIG", "psi g", "psi(g)", "psi (gauge)"], 2 * PSI),
        (["psia", "PSIA", "psi abs"], 2 * PSI - AIR),
        (["barg", "BarG", "bar(g)", "bar g"], 2e5),
        (["bara", "BARA", "bar (a)"], 2e5 - AIR),
        (["kPag", "KPAG", "kpag", "kPa(g)"], 2e3),
        (["kPaa", "kPa a"], 2e3 - AIR),
        (["MPag", "MPAG", "Mpag"], 2e6),
        (["mbarg"], 200),
        (["kg/cm2g"], 2 * 98066.5),
    ],
)
def test_spellings(spellings, gauge):
    for each in spellings:
        assert STEADY.replace(outlet_pressure=f"2 {each}").outlet_pressure == pytest.approx(gauge), each


@pytest.mark.parametrize("value", ["4 barg", "5.01325 bara", fc.Schedule([0, 1], ["4 barg", "5.01325 bara"])])
def test_one_end_is_right_in_both_families_and_after_storage(value, tmp_path):
    end = pickle.loads(pickle.dumps(fc.Pressure(value)))
    for build, other, expected in ((liquid, gas, 4e5), (gas, liquid, 4e5 + AIR)):
        problem = build(end)
        result = problem.solve()
        assert result.pressure[:, -1] == pytest.approx(expected, rel=1e-4)
        fc.save_case(other(end), tmp_path / "other.toml")
        borrowed = fc.load_case(tmp_path / "other.toml").outlet
        assert build(borrowed).solve().pressure == pytest.approx(result.pressure)
        result.save(tmp_path / "result.nc")
        assert fc.load_result(tmp_path / "result.nc").problem == problem == pickle.loads(pickle.dumps(problem))


def test_the_datum_is_part_of_the_value():
    assert fc.Pressure("4 barg") != fc.Pressure("4 bara")
    assert "Pa(g)" in repr(fc.Pressure("4 barg"))


@pytest.mark.parametrize(("build", "given", "plain"), [(liquid, "5 bara", 5e5 - AIR), (gas, "3 barg", 3e5 + AIR)])
@pytest.mark.parametrize("as_table", [False, True])
def test_a_changed_end_and_its_checkpoint(build, given, plain, as_table, tmp_path):
    run, twin = build(fc.Pressure(4e5)).start(), build(fc.Pressure(4e5)).start()
    run.outlet = {"type": "Pressure", "value": given} if as_table else fc.Pressure(given)
    twin.outlet = fc.Pressure(plain)
    run.save(tmp_path / "run.npz")
    resumed = fc.load_run(tmp_path / "run.npz")
    for each in (run, twin, resumed):
        each.advance(1)
    assert (run.result().pressure == twin.result().pressure).all()
    assert (resumed.result().pressure == twin.result().pressure).all()


def test_parameters_with_a_datum_of_their_own():
    relief = fc.ReliefValve(cv=1, set_pressure="11 bara", pressure="0 barg")
    assert (relief.set_pressure, relief.pressure) == (11e5 - AIR, 0)
    assert fc.Accumulator(gas_volume=1, precharge="2 bara").precharge == 2e5 - AIR
    assert fc.FlowRate(0.01, "2 bara").trip_pressure == 2e5 - AIR
    assert fc.CentrifugalPump(flow_rate=[0, 1], head=[2, 1], pressure="2 bara").pressure == 2e5 - AIR
    assert WATER.replace(vapor_pressure="-0.9 barg").vapor_pressure == pytest.approx(AIR - 0.9e5)
    assert WATER.replace(vapor_pressure="2.3 kPaa").vapor_pressure == 2300
    assert fc.GasState(pressure=["0 barg"], temperature=290).pressure == (AIR,)
    bubbly = {"density": 998, "bulk_modulus": 2e9, "gas_fraction": 0.01}
    assert fc.wave_speed(**bubbly, pressure="1 atm a") == fc.wave_speed(**bubbly)


@pytest.mark.parametrize(
    "build",
    [
        lambda given: fc.Bingham(yield_stress=given, plastic_viscosity=0.02),
        lambda given: STEADY.replace(flow_rate=None, pressure_drop=given),
        lambda given: fc.wave_speed(density=998, bulk_modulus=given),
    ],
)
def test_a_stress_or_a_difference_takes_no_suffix(build):
    with pytest.raises(fc.InputError, match="neither gauge nor absolute"):
        build("2 barg")


@pytest.mark.parametrize("given", ["-1 bara", "-15 psig"])
def test_a_pressure_below_vacuum_is_refused(given):
    with pytest.raises(fc.InputError, match="below vacuum"):
        fc.Pressure(given)


def test_a_design_limit():
    closing = liquid(fc.Closure(1)).replace(inlet=fc.Pressure("1 bar"), duration=5)
    limits = ("11.01325 bara", "10 bar")
    absolute, gauge = (fc.shortest_ramp(closing, limit, tolerance=0.02).value for limit in limits)
    assert absolute == gauge > 0


def test_a_sweep_labels_its_points_on_the_problems_datum(tmp_path, capsys):
    problem = fc.GasSteady(line=LINE, gas=GAS, inlet=INFLOW, outlet=fc.Pressure(4e5))
    table = fc.sweep(problem, {"outlet.value": ["3 barg", "5 bara"]}).to_xarray()
    assert table["outlet.value"].values.tolist() == [3e5 + AIR, 5e5]
    assert table["outlet_pressure"].values == pytest.approx([3e5 + AIR, 5e5])
    fc.save_case(problem, tmp_path / "case.toml")
    main(["sweep", str(tmp_path / "case.toml"), "--vary", "outlet.value=3 barg:4 barg:2"])
    assert [row.split(",")[0] for row in capsys.readouterr().out.splitlines()[1:]] == ["401325", "501325"]
