import pytest
from samples import MUD, PIPE, WATER, transient, warns

import flowcore as fc

OIL = fc.Liquid(density=860, wave_speed="3670 ft/s", rheology=fc.Newtonian(viscosity="10 cP"))
LOADING = fc.LiquidTransient(
    line=[fc.Pipe(length="18000 ft", diameter="29 in", roughness="0.0018 in", rise="-30 ft")],
    liquid=OIL,
    inlet=fc.CentrifugalPump(
        flow_rate=[0, "19000 bbl/h", "38000 bbl/h", "47000 bbl/h"], head=["460 ft", "433 ft", "345 ft", "262 ft"]
    ),
    outlet=fc.Valve(cv=3500, pressure="20 psi", opening=fc.Schedule([5, 200], [1, 0])),
    initial="steady",
    duration=120,
    cells=40,
)
PACKING = transient(
    line=[fc.Pipe(length=50_000, diameter=0.3)],
    liquid=OIL,
    inlet=fc.Pressure(5e6),
    outlet=fc.Closure(),
    initial="steady",
)


def is_unfinished(result):
    return warns(result, "longer duration") or warns(result, "duration well beyond")


def test_a_closure_that_outlasts_the_run():
    short, whole = LOADING.solve(), LOADING.replace(duration=400).solve()
    assert warns(short, "the outlet changes until 200 s")
    assert (short.peak_pressure < 0.8 * whole.peak_pressure, whole.warnings) == (True, ())


def test_a_study_lists_the_points_that_were_cut_short():
    study = fc.sweep(LOADING, {"outlet.opening": [fc.Schedule([5, end], [1, 0]) for end in (40, 150)]})
    assert [any("changes until" in str(each) for each in point) for point in study.warnings] == [False, True]


@pytest.mark.parametrize(
    ("problem", "word"),
    [
        (PACKING.replace(duration=40), "rising"),
        (PACKING.replace(duration=40, inlet=fc.Closure(), outlet=fc.Pressure(-5e6)), "falling"),
        (transient(inlet=fc.FlowRate(0.01), outlet=fc.Valve(loss_coefficient=1e4), duration=6), "rising"),
    ],
)
def test_an_extreme_that_is_still_moving(problem, word):
    short, whole = problem.solve(), problem.replace(duration=400).solve()
    assert warns(short, f"still {word}")
    assert not is_unfinished(whole)
    assert whole.peak_pressure > 1.02 * short.peak_pressure or whole.min_pressure < 1.02 * short.min_pressure < 0


@pytest.mark.parametrize(
    "problem",
    [
        transient(inlet=fc.FlowRate(1e-3), outlet=fc.Closed()),
        transient(inlet=fc.FlowRate(1e-3), outlet=fc.Valve(cv=10, opening=0)),
        transient(initial="steady"),
        transient(liquid=WATER, initial="steady", line=[PIPE.replace(rise=-50)]),
        transient(liquid=MUD, inlet=fc.FlowRate(fc.ramp(0.01, 2)), outlet=fc.Valve(loss_coefficient=100), duration=60),
        transient(inlet=fc.Pressure(fc.Schedule([0, 1, 100], [0, 1e6, 1e6]))),
        transient(inlet=fc.FlowRate(fc.ramp(0.1, 100), trip_pressure=2e5), outlet=fc.Closed(), duration=60),
    ],
    ids=["filling", "filling against a shut valve", "steady", "steady downhill", "settled", "held", "tripped"],
)
def test_a_settled_run_and_a_filling_one_stay_quiet(problem):
    assert not is_unfinished(problem.solve())


def test_a_result_taken_midway_stays_quiet_and_the_look_ahead_leaves_no_trace():
    run = PACKING.replace(duration=40).start()
    run.advance(20)
    assert not is_unfinished(run.result())
    run.advance(20)
    assert is_unfinished(run.result())
    assert run.result().envelope.max_pressure[-1] == run.result().pressure[-1, 1]
