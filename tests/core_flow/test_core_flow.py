import io

import numpy as np
import pytest
from matplotlib import pyplot
from samples import MUD
from scipy.integrate import simpson

import flowcore as fc

RIG = fc.obregon_vara_measurements()
MODELS = [
    fc.SlipModel(),
    fc.SlipModel(b=0.3, n=0.25, buoyancy=0.05),
    "laminar",
    "arney",
    "no_slip",
    "two_fluid",
    "water",
]
every_model = pytest.mark.parametrize("model", MODELS, ids=str)
LINE = {"pipe": RIG.pipe, "oil": RIG.oil, "water": RIG.water}
OIL, WATER = np.linspace(3e-4, 6e-4, 12), np.resize([4e-5, 9e-5, 1.5e-4], 12)


def flow(**changes):
    return fc.CoreFlow(
        **LINE | {"oil_flow_rate": 5e-4, "water_flow_rate": 8e-5, "interfacial_tension": 0.029} | changes
    )


def calibrate(truth=MODELS[1], **changes):
    points = flow(model=truth).evaluate(oil_flow_rate=OIL, water_flow_rate=WATER)
    data = {"oil_flow_rate": OIL, "water_flow_rate": WATER, "pressure_drop": points.pressure_drop}
    return fc.calibrate_core_flow(**LINE | data | changes)


@every_model
def test_arrays_broadcast_and_equal_single_solves(model):
    points = flow(model=model).evaluate(oil_flow_rate=[[3e-4], [5e-4]], diameter=["1 in", "2 in", "3 in"])
    single = flow(model=model, pipe=RIG.pipe.replace(diameter="3 in")).solve()
    for name in (
        "oil_holdup",
        "wave_speed",
        "pressure_gradient",
        "hydraulic_power",
        "power_reduction",
        "water_fraction",
    ):
        assert getattr(points, name).shape == (2, 3)
        assert getattr(points, name)[1, 2] == pytest.approx(getattr(single, name), rel=1e-13)


@every_model
@pytest.mark.parametrize("water", [1e-5, 2e-4])
def test_the_wave_speed_is_the_kinematic_one(model, water):
    shift = np.array([-1e-10, 0, 1e-10])
    points = flow(model=model).evaluate(oil_flow_rate=5e-4 + shift, water_flow_rate=water - shift)
    expected = 2e-10 / RIG.pipe.area / (points.oil_holdup[2] - points.oil_holdup[0])
    assert points.wave_speed[1] == pytest.approx(expected, rel=1e-6)


def test_the_laminar_profile_carries_both_flows():
    r = flow(model="laminar", oil=RIG.oil.replace(rheology=fc.Newtonian(viscosity=0.004))).solve()
    interface = 0.0142 * np.sqrt(r.oil_holdup)
    for span, rate in [((0, interface), 5e-4), ((interface, 0.0142), 8e-5)]:
        radius = np.linspace(*span, 11)
        assert simpson(2 * np.pi * radius * r.velocity_profile(radius), x=radius) == pytest.approx(rate, rel=1e-12)


@pytest.mark.parametrize(
    ("absent", "viscosity", "rate"), [("water_flow_rate", 1.193, 5e-4), ("oil_flow_rate", 1e-3, 8e-5)]
)
def test_one_liquid_alone_is_poiseuille_flow(absent, viscosity, rate):
    r = flow(model="laminar", **{absent: 0}).solve()
    assert r.pressure_gradient == pytest.approx(128 * viscosity * rate / (np.pi * 0.0284**4))
    assert r.oil_holdup == r.pressure_reduction == (absent == "water_flow_rate")


@every_model
def test_sizing_meets_the_budget(model):
    problem = flow(model=model, pipe=fc.Pipe(length=1000, diameter=0.1))
    narrow, busy = problem.diameter_for("2 bar"), problem.throughput_for("2 bar")
    assert (narrow.pressure_drop, busy.pressure_drop) == pytest.approx((2e5, 2e5), rel=1e-11)
    assert narrow.problem.oil_flow_rate == 5e-4
    assert busy.water_fraction == pytest.approx(8 / 58)


def test_a_budget_below_the_loss_to_buoyancy_cannot_be_met():
    with pytest.raises(fc.SolverError, match="buoyancy"):
        flow(model=MODELS[1]).throughput_for(1.0)


def test_the_upper_bound_can_decide():
    best = flow(model="laminar").best_water_fraction(bounds=(0.01, 0.1))
    assert (best.water_fraction, best.bound) == (0.1, "upper")
    assert best.result.water_fraction == pytest.approx(0.1)


def test_the_comparison_prints_a_row_for_each_model():
    assert [row.split()[0] for row in str(flow().compare()).splitlines()] == ["Model", "slip", *MODELS[2:]]


@pytest.mark.parametrize("tension", [1e4, 0.5, 0.16])
def test_the_cross_section_has_the_cores_area_and_points_down(tension):
    r = flow(interfacial_tension=tension).solve()
    shape = r.cross_section()
    area = abs(np.sum(shape.x[:-1] * shape.y[1:] - shape.x[1:] * shape.y[:-1])) / 2
    assert area == pytest.approx(r.oil_holdup * RIG.pipe.area, rel=1e-3)
    assert np.sin(shape.corner_angle) == pytest.approx(r.eotvos / 2, rel=1e-4)
    assert shape.y.max() < -shape.y.min()  # the oil's excess pressure, and so the curvature, grows with height


def test_a_core_without_weight_is_round_and_a_buoyant_one_has_no_shape():
    r = flow(oil=RIG.oil.replace(density=1002)).solve()
    assert np.hypot(r.cross_section().x, r.cross_section().y) == pytest.approx(0.0142 * np.sqrt(r.oil_holdup))
    with pytest.raises(fc.SolverError, match="No closed cross-section"):
        flow().solve().cross_section()


def test_the_longest_stable_wave_is_neutral():
    r = flow().solve()
    longest = r.stability(water_momentum=1).longest_stable_wavelength
    assert r.stability(water_momentum=1, wavelength=longest).index == pytest.approx(1)


@pytest.mark.parametrize("measured", ["wave_speed", "oil_holdup"])
def test_calibration_recovers_its_constants_from_data_with_gaps(measured):
    truth = fc.SlipModel(b=0.2, n=0.2, slip=1.4, buoyancy=0.05)
    values = getattr(flow(model=truth).evaluate(oil_flow_rate=OIL, water_flow_rate=WATER), measured).tolist()
    values[1], values[5] = None, float("nan")
    fit = calibrate(truth, **{measured: values}, buoyancy=True, series=list("abc") * 4)
    assert dict(fit.model) == pytest.approx(dict(truth), rel=1e-5)
    assert max(fit.rms, fit.leave_one_out_rms, fit.series_rms) < 1e-6
    assert not fit.warnings
    assert not flow(model=fit.model, pipe=fc.Pipe(length=1, diameter=0.03)).solve().warnings


def test_calibration_says_what_it_could_not_do():
    with pytest.warns(fc.ValidityWarning) as raised:
        fit = calibrate(fc.SlipModel(), wave_speed=[0.01] + [None] * 11, series=[1] * 12)
    assert fit.series_rms is None
    assert "upper bound decided slip" in str(raised[0].message)
    assert "no slip can give" in str(raised[-1].message)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"pipe": RIG.pipe.replace(diameter=0.031)}, "optimistic for steel. Here the diameter"),
        ({"pipe": RIG.pipe.replace(roughness=5e-5)}, "the roughness"),
        ({"oil_flow_rate": 7e-4}, "the oil's superficial velocity"),
        ({"model": "arney", "oil_flow_rate": 1e-4}, "too slow to keep a core"),
        ({"oil": RIG.oil.replace(density=990)}, "density less the oil's"),
        ({"model": fc.SlipModel(slip=1)}, "one set"),
        ({"model": "arney", "water_flow_rate": 1e-5}, "below 4 %"),
        ({"model": "arney", "oil": RIG.water}, "rigid core"),
        ({"model": "arney", "oil_flow_rate": 0.1, "water_flow_rate": 0.01}, "would be turbulent"),
        ({"model": "laminar", "oil": RIG.oil.replace(density=1002)}, "not laminar"),
        ({"model": "laminar", "water_flow_rate": 1e-5}, "equal densities"),
    ],
)
def test_each_warning_comes_alone_from_a_solve_and_from_arrays(changes, message):
    with pytest.warns(fc.ValidityWarning, match=message):
        assert len(flow(**changes).solve().warnings) == 1
    with pytest.warns(fc.ValidityWarning, match=message):
        flow(**changes).evaluate()
    assert not flow().solve().warnings


FAULTS = [
    ("water_flow_rate", lambda: flow(water_flow_rate=0)),
    ("water_flow_rate", lambda: flow().evaluate(water_flow_rate=[1e-4, 0])),
    ("oil_flow_rate", lambda: flow(oil_flow_rate=0)),
    ("oil_flow_rate", lambda: flow(oil_flow_rate=-1)),
    ("oil_flow_rate", lambda: flow(oil_flow_rate=0, water_flow_rate=0, model="laminar")),
    ("oil_flow_rate", lambda: flow().evaluate(oil_flow_rate=[1, np.nan])),
    ("", lambda: flow().evaluate(oil_flow_rate=[1, 2], diameter=[1, 2, 3])),
    ("oil.rheology", lambda: flow(oil=MUD)),
    ("water.rheology", lambda: flow(water=MUD)),
    ("pipe.rise", lambda: flow(pipe=RIG.pipe.replace(rise=0.1))),
    ("model", lambda: flow(model="slip")),
    ("n", lambda: fc.SlipModel(n=-0.1)),
    ("model", lambda: flow().solve().velocity_profile(0)),
    ("radius", lambda: flow(model="laminar").solve().velocity_profile(0.02)),
    ("interfacial_tension", lambda: flow(interfacial_tension=None).solve().stability()),
    ("water_flow_rate", lambda: flow(model="laminar", water_flow_rate=0).solve().stability()),
    ("water_momentum", lambda: flow().solve().stability(water_momentum=0.9)),
    ("bounds", lambda: flow().best_water_fraction(bounds=(0.5, 0.1))),
    ("minimise", lambda: flow().best_water_fraction(minimise="cost")),
    ("pressure_drop", lambda: flow().diameter_for(0)),
    ("pressure_drop", lambda: calibrate(pressure_drop=[1, 2])),
    ("pressure_drop", lambda: calibrate(oil_flow_rate=[5e-4] * 12, water_flow_rate=[1e-4] * 12)),
    ("wave_speed", lambda: calibrate(wave_speed=[1, 2])),
    ("series", lambda: calibrate(series=[1, 2])),
    ("slip", lambda: calibrate(slip=0)),
]


@pytest.mark.parametrize(("field", "make"), FAULTS, ids=[field for field, _ in FAULTS])
def test_the_error_names_the_field(field, make):
    with pytest.raises(fc.InputError) as caught:
        make()
    assert caught.value.field == field


@every_model
def test_a_case_survives_its_file(tmp_path, model):
    fc.save_case(flow(model=model), tmp_path / "case.toml")
    assert fc.load_case(tmp_path / "case.toml") == flow(model=model)


def test_figures_credit_the_measurements_and_show_the_users_point():
    figures = [
        each.plot() for each in (flow().solve(), RIG, calibrate(), flow(interfacial_tension=1).solve().cross_section())
    ]
    figures += [flow(model="laminar", **{name: 0}).solve().plot() for name in ("oil_flow_rate", "water_flow_rate")]
    for figure in figures:
        figure.savefig(io.BytesIO(), dpi=20)
    assert [text.get_text() for axes in figures[0].axes for text in axes.texts] == [RIG.credit] * 2
    assert figures[0].axes[0].lines[-1].get_xydata()[0] == pytest.approx(np.array([8e-5, 5e-4]) / RIG.pipe.area)
    pyplot.close("all")
