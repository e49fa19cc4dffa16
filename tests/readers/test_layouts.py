"""Two curves and one well in the layouts of many programs."""

from pathlib import Path

import numpy as np
import pytest

import flowcore as fc
from flowcore.readers.tabular.sheets import sheets_in
from flowcore.readers.tabular.tables import Options, tables_in
from flowcore.readers.vocabulary import FLOW_CURVE

FILES = Path(__file__).parent / "files"
RATES = [1, 10, 100, 500]
A, B = [5.8, 8.18, 17.7, 38.3], [4.6, 6.39, 13.5, 29.0]
HEAD = "Shear rate (1/s),Shear stress (Pa)"
WELL = "0,0,0\n1000,0,0\n2000,30,45\n3000,60,45\n"
DEPTH = 1000 + 6000 / np.pi * np.sin(np.pi / 3)

pytestmark = pytest.mark.filterwarnings("error::flowcore.ValidityWarning")


@pytest.fixture
def file(tmp_path):
    def write(content):
        if "\n" not in content:
            return FILES / content
        (tmp_path / "data.txt").write_text(content, encoding="utf-8")
        return tmp_path / "data.txt"

    return write


def lines(*columns):
    return "".join(",".join(map(str, row)) + "\n" for row in zip(*columns, strict=True))


def both(heading, cells):
    return f"{heading},{HEAD}\n" + lines(cells, RATES * 2, A + B)


def stresses(path):
    return [pytest.approx(each.stress.tolist()) for each in fc.read_flow_curves(path)]


CURVES = {
    "R": ("row_numbers_without_heading.txt", [A]),
    "R with spaces": ('"rate 1/s" "stress Pa" "mud"\n"1" 1 5.8 "A"\n"2" 10 8.18 "A"\n', [A[:2]]),
    "a stray column after a counter": (f"No,{HEAD}\n{lines(range(4), RATES, A, B)}".replace(",", "\t"), [A]),
    "a stray column in a saved sheet": (f"{HEAD},\n{lines(RATES, A, B)}", [A]),
    "an unused last heading": (f"{HEAD},Torque\n{lines(RATES, A)}", [A]),
    "RheoWin": ("rheowin_segments.txt", [[61, 44.2, 35.5, 31], A]),
    "cycles": ("cycle_numbers.csv", [A, B]),
    "segments": (both("Segment #", [1] * 4 + [2] * 4), [A, B]),
    "an unknown counter of sweeps": (both("Durchlauf", [7] * 4 + [9] * 4), [A, B]),
    "a number that changes within a sweep": (f"Range,{HEAD}\n{lines([1, 1, 2, 2], RATES, A)}", [A]),
    "segments with dashes": (both("", [f"{each // 4}-{each % 4}" for each in range(8)]), [A, B]),
    "clock times": (both("Time", [f"{each // 4}:{each % 4}5" for each in range(8)]), [A + B]),
    "points numbered afresh": (both("Point", [1, 2, 3, 4] * 2), [A, B]),
    "warming": ("sweeps_while_warming.txt", [A, B]),
    "warming without labels": (both("T (C)", [60.1, 60.9, 63.2, 63.8, 64.9, 65, 65, 65.1]), [A, B]),
    "a logged pressure": (both("Pressure (psi)", [400, 440, 390, 410, 405, 450, 380, 400]), [A + B]),
    "up cold, down hot": (f"T,{HEAD}\n" + lines([20] * 4 + [60] * 4, RATES + RATES[::-1], A + B[::-1]), [A, B[::-1]]),
    "sorted by rate": (f"T,{HEAD}\n" + lines([20, 60] * 4, np.repeat(RATES, 2), np.ravel([A, B], "F")), [A, B]),
    "keys between rows": (f"{HEAD}\nSample:,A\n{lines(RATES, A)}Sample:,B\n{lines(RATES, B)}", [A, B]),
    "Brookfield": ("one_step_for_each_speed.csv", [np.repeat(A, 2).tolist()]),
    "samples at one rate each": (f"Sample,{HEAD}\n" + lines("aabb", [1, 1, 10, 10], A), [A[:2], A[2:]]),
    "speeds as labels": (f"Mode,{HEAD}\n" + lines(["6 rpm"] * 2 + ["60 rpm"] * 2, [10, 10, 100, 100], A), [A]),
    "units over the headings": ("1/s,dyne/cm2\nRate,Stress\n1,58\n10,81.8\n", [A[:2]]),
    "OFITE": ("unit_above_the_table.dat", [A]),
    "a column of units": ("Rate,Unit,Stress,Unit\n1,1/s,58,dyne/cm2\n10,1/s,81.8,dyne/cm2\n", [A[:2]]),
    "Chandler": ("dashes_in_a_summary.csv", [[17.7, 17.6], A]),
    "another placeholder": (f"{HEAD},n\n1,5.8,\nxxx.x,xxx.x,0.3\n10,8.18,\n", [A[:2]]),
    "a table to the right": (f"{HEAD},,Item,Value\n1,5.8,,pH,9\n10,8.18,,Salt,3\n100,17.7,,,\n500,38.3,,,\n", [A]),
}


@pytest.mark.parametrize(("content", "expected"), CURVES.values(), ids=CURVES)
def test_each_point_goes_to_its_curve(file, content, expected):
    assert stresses(file(content)) == expected


@pytest.mark.parametrize("name", ["rheowin_segments.txt", "row_numbers_without_heading.txt"])
def test_the_rates_are_the_measured_ones(name):
    assert fc.read_flow_curves(FILES / name)[-1].shear_rate.tolist() == RATES


def test_series_keep_their_names():
    curves = fc.read_flow_curves(FILES / "names_of_series.txt")
    assert [curves[f"Mud at {each} C"].stress.tolist() for each in (20, 50)] == [A, B]


@pytest.mark.parametrize(
    "statement",
    [
        "Stress unit,dyne/cm2",
        "Flow curve (stress in dyne/cm2)",
        "Units: 1/s, dyne/cm²",
        "# All stresses are given in dyn/cm^2.",
        "Unit of shear stress = D/cm2; unit of rate = 1/s",
        "Normal stress unit: kPa\nYield stress: 5 Pa\nShear stress [dyne/cm2]",
        "Operator: N. N.,Stress units:,dynes/cm2",
    ],
)
def test_a_unit_above_the_tables_holds_for_all_of_them(file, statement):
    table = "Rate,Stress\n" + lines(RATES, np.multiply(A, 10))
    assert stresses(file(f"{statement}\n\n{table}\n{table}")) == [A, A]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("time_series_after_the_curve.csv", "line 7: both .* was left out"),
        (f"Rate,Stress\n{lines(RATES, np.multiply(A, 10))}\nStresses in dyne/cm2\n", "dyne/cm2 was assumed"),
        (f"Stress (kPa):,3\n\nRate,Stress\n{lines(RATES, A)}", "Pa was assumed"),
        (f"T (C),{HEAD}\n{lines([20, 30, 40, 50], RATES, A)}", "line 2 starts a curve whose temperature runs from 20"),
    ],
    ids=range(4),
)
def test_a_curve_with_a_warning(file, content, words):
    with pytest.warns(fc.ValidityWarning, match=words):
        assert stresses(file(content)) == [A]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("heading_without_column.txt", "line 3: has 3 cells under the 4 headings of line 1"),
        (f"Point,{HEAD},Viscosity\n{lines(RATES, A, B, [''] * 4)}", "line 2: has 3 cells"),
        (f"Point,{HEAD},Viscosity\n{lines(RATES, A, B)}", "line 2: has 3 cells"),
        (f"{HEAD}\n{lines([3, 7, 9, 14], RATES, A)}".replace(",", ";"), "line 2: has more cells"),
        (f"{HEAD},\n{lines(range(4), RATES, A)}", "line 2: has more cells"),
        (f"{HEAD},Mud\n{lines(range(4), RATES, A, 'aaaa')}", "line 2: has more cells"),
        (f"Stress unit: kgf/m2\nRate,Stress\n{lines(RATES, A)}", "line 1: cannot tell the unit 'kgf/m2'"),
        (f"Stress in Pa\nStress in psi\nRate,Stress\n{lines(RATES, A)}", "line 2: gives the stress in 'psi'"),
    ],
    ids=range(8),
)
def test_an_ambiguous_curve_is_refused(file, content, words):
    with pytest.raises(fc.InputError, match=words):
        fc.read_flow_curves(file(content))


def test_numbered_columns_settle_a_missing_heading():
    options = {"columns": {"shear_rate": 1, "stress": 2}, "units": {"shear_rate": "1/s", "stress": "Pa"}}
    assert fc.read_flow_curves(FILES / "heading_without_column.txt", **options)[0].stress.tolist() == A


LAS = "~V\nWRAP. {} :\n~W\nNULL. -9999 :\nEKB.F 82 : feet\n~C\nDEPT.M :\nSINC.DEG : 2 Inclination\nAZI.DEG :\n~A\n{}"
SURVEYS = {
    "LAS in feet": ("depth_in_feet.las", 0.3048),
    "LAS without headings": ("curves_named_only_above.las", 1),
    "LAS that mentions feet": (LAS.format("NO", WELL.replace(",", " ") + "3010 -9999 -9999.0\n"), 1),
    "wrapped LAS": (LAS.format("YES", WELL.replace(",", "\n")), 1),
    "a table of tools": ("tool_table_under_the_survey.csv", 0.3048),
    "Petrel": ("two_azimuths.dev", 1),
    "Petrel in full": (
        "# WELL HEAD X-COORDINATE: 1000.0 (m)\n# MD AND TVD ARE REFERENCED (=0) AT WELL DATUM\n"
        "# ANGLES ARE GIVEN IN DEGREES\n# DX DY ARE GIVEN IN GRID NORTH IN m-UNITS\n# AZIM_TN: azimuth in True North\n"
        "# DEPTH (Z, tvd_z) GIVEN IN ft-UNITS\n#=====\n  MD  X  Y  Z  AZIM_TN  INCL  AZIM_GN\n#=====\n"
        "0 0 0 0 0 0 0\n1000 0 0 -1000 0 0 0\n3000 206 206 -2654 45 60 43\n",
        0.3048,
    ),
    "WITSML 2.1": ("witsml_2_1.xml", 1),
    "remarks": ("remarks_without_heading.txt", 1),
    "long remarks": ("MD(m) Inc Azi\n" + WELL.replace(",", " ").replace("\n", "  as the 2 tools gave it\n"), 1),
    "a unit above": (f"Water depth: 90 m\nMD and TVD are in feet\nMD,Inc,Azi\n{WELL}", 0.3048),
    "two units": ("MD (m),MD (ft),Inc,Azi\n0,0,0,0\n1000,3280.84,0,0\n3000,9842.52,60,45\n", 1),
    "dips below zero": ("Depth (m),Dip,Azimuth\n0,-90,0\n1000,-90,0\n2000,-60,45\n3000,-30,45\n", 1),
    "dips above zero": ("Depth (ft),Azimuth,Dip\n0,,90\n1000,0,90\n2000,45,60\n3000,45,30\n", 0.3048),
    "the dips of beds below": (f"MD (m),Inc,Azi\n{WELL}\nTop,MD (m),Dip,Dip azimuth\nChalk,,,\n", 1),
}


@pytest.mark.parametrize(("content", "unit"), SURVEYS.values(), ids=SURVEYS)
def test_the_well(file, content, unit):
    survey = fc.read_survey(file(content))
    assert (survey.measured_depth[-1], survey.true_vertical_depth[-1]) == pytest.approx((3000 * unit, DEPTH * unit))


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (f"MD (m),Inc,Azi\n{lines(range(1, 5), [0, 90, 150, 170], RATES, A)}".replace(",", "\t"), "line 2: has more"),
        ("MD (m),Inc,Azi 1,Azi 2\n0,0,0,0\n100,10,45,50\n200,20,45,170\n", "line 1: both 'Azi 1' and 'Azi 2'"),
        ("MD(m) TVD Inc Azi DLS\n0 0 0 0 0\n100 10 45 3 Surveyed\n", "line 3: has 'Surveyed' where"),
        (f"Depth (m),Dip,Azi\n{WELL}", "line 2: a first dip of 0°"),
        (LAS.format("NO", "0 0 0\n10 5\n20 5 5\n"), "line 12: has 2 values for the 3 curves"),
        ("MD (ft),X (m),Y (m),TVD (m)\n0,0,0,0\n100,0,0,100\n", "line 3: lies 100 m from the point before"),
    ],
    ids=range(6),
)
def test_an_ambiguous_survey_is_refused(file, content, words):
    with pytest.raises(fc.InputError, match=words):
        fc.read_survey(file(content))


def test_a_list_of_casings_is_no_page_of_the_survey(file):
    with pytest.warns(fc.ValidityWarning, match="line 7 was taken for the headings of another table"):
        survey = fc.read_survey(file(f"MD (m),Inc,Azi\n{WELL}\nCasing,MD (m),Inc,Azi\nShoe,1500,15,45\n"))
    assert survey.measured_depth == (0, 1000, 2000, 3000)


def winding(count):
    depth = np.linspace(0, 3000, count)
    turned = np.clip(depth - 1000, 0, None) / 2000
    return fc.Survey(measured_depth=depth, inclination=turned * np.pi / 3, azimuth=np.pi / 4 + turned * (count > 4))


@pytest.mark.parametrize("count", [4, 61, 3001])
@pytest.mark.parametrize("heading", ["North (m),East (m),TVD (m)", "Y (m),X (m),Z (m)", "N/S (m),E/W (m),Z (m),MD (m)"])
def test_positions_give_the_well_that_they_came_from(file, heading, count):
    well = winding(count)
    down = well.true_vertical_depth if "TVD" in heading else 25 - well.true_vertical_depth
    columns = [6.4e6 + well.north, 4.3e5 + well.east, down, well.measured_depth][: heading.count(",") + 1]
    survey = fc.read_survey(file(f"{heading}\n{lines(*np.round(columns, 2))}"))
    for name in ("measured_depth", "true_vertical_depth", "north", "east"):
        assert getattr(survey, name) == pytest.approx(getattr(well, name), abs=0.2)


def test_straight_lines_between_a_few_points_keep_their_depths(file):
    points = [0, 0, 300, 600, 900, 900], [0] * 6, [0, 400, 800, 1200, 1600, 2000]
    survey = fc.read_survey(file(f"X (m),Y (m),TVD (m)\n{lines(*points)}"))
    assert survey.vertical_depth_at([400, 900, 1400, 1900, 2300]) == pytest.approx(points[2][1:], abs=0.05)


def test_positions_that_start_deep_say_what_was_assumed(file):
    with pytest.warns(fc.ValidityWarning, match="line 2: the first point is 500 m deep"):
        survey = fc.read_survey(file("X (m),Y (m),Z (m)\n0,0,-500\n30,0,-540\n"))
    assert (survey.measured_depth[-1], survey.true_vertical_depth[-1]) == pytest.approx((550, 540))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("X,Y,Z\n0,0,0\n0,0,400\n", "m was assumed; give units={'north': ..., 'east': ..., 'elevation': ...}"),
        ("X (m),Y (m),Z (m)\n0,0,-375\n0,0,25\n", "line 3 was taken for the top of the hole"),
        ("X (m),Y (m),Z (m)\n0,0,400\n0,0,0\n", "line 2 was taken for the top of the hole"),
    ],
)
def test_doubtful_positions_get_one_warning(file, text, words):
    with pytest.warns(fc.ValidityWarning, match=words) as caught:
        survey = fc.read_survey(file(text))
    assert (survey.measured_depth, survey.inclination, len(caught)) == ((0, 400), (0, 0), 1)


def test_a_label_on_each_row_does_not_have_it_tried_as_headings(file):
    path, tried = file(f"Action,{HEAD}\n" + lines([f"Ramp {each}" for each in range(400)], RATES * 100, A * 100)), []
    options = Options(FLOW_CURVE, None, None, None)
    list(tables_in(sheets_in(path, path.read_bytes())[0], options, tried.append))
    assert len(tried) < 4


def trajectory(head="", datum="KB", bottom=1000):
    station = (
        '<trajectoryStation><md uom="m" datum="KB">{}</md><tvd uom="m" datum="{}">{}</tvd>'
        '<incl uom="dega">0</incl><azi uom="dega">0</azi></trajectoryStation>\n'
    )
    offset = 55 * (datum != "KB")
    return f"<trajectory>{head}{''.join(station.format(md, datum, md - offset) for md in (150, bottom))}</trajectory>"


@pytest.mark.parametrize(
    "heading",
    ["Sub-Sea TVD (m)", "TVD below sea level (m)", "TVD LAT (m)", "TVD BML (m)", "TVD\nm,deg,deg,m LAT", "TVD AHD (m)"],
)
def test_a_vertical_depth_from_another_datum_ties_nothing_in(file, heading):
    survey = fc.read_survey(file(f"MD (m),Inc (deg),Azi (deg),{heading}\n150,0,0,95\n1000,0,0,945\n"))
    assert survey.true_vertical_depth == pytest.approx([150, 1000])


def test_nor_does_it_in_witsml(file):
    assert fc.read_survey(file(trajectory(datum="SL"))).true_vertical_depth == pytest.approx([150, 1000])


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("MD (m),Inc (deg),Azi (deg),TVD (m)\n150,0,0,95\n1000,0,0,945\n", "line 2: .* 51° above a station of 0°"),
        (trajectory(datum="SL").replace(' datum="SL"', ""), "station 1: .* 51° above a station of 0°"),
        ("MD (m),Inc (deg),Azi (deg),TVD (m)\n900,60,0,900\n1000,60,0,950\n", "by 0° above a station of 60°"),
    ],
    ids=range(3),
)
def test_a_tie_in_that_does_not_fit_its_station_warns(file, content, words):
    with pytest.warns(fc.ValidityWarning, match=words):
        fc.read_survey(file(content))


@pytest.mark.parametrize(
    ("heads", "name"),
    [
        ([f"<nameWellbore>{each}</nameWellbore><name>Actual</name>" for each in "AB"], "Actual (B)"),
        (["<name>Actual</name>"] * 2, "Actual (2)"),
        (["<name>Plan</name>", "<Citation><Title>Main bore</Title></Citation>"], "Main bore"),
    ],
)
def test_any_trajectory_can_be_chosen(file, heads, name):
    path = file(f"<all>{trajectory(heads[0])}{trajectory(heads[1], bottom=2000)}</all>")
    assert fc.read_survey(path, name=name).measured_depth[-1] == 2000
    with pytest.raises(fc.InputError, match="name: got 'Actual'"):
        fc.read_survey(path, name="Actual")


def test_radians_from_a_file_are_not_taken_for_degrees(file):
    survey = fc.read_survey(file("MD (m),Inc (rad),Azi (rad)\n0,0,0\n500,0.5,0\n1000,1.2,0\n"))
    assert survey.inclination == (0, 0.5, 1.2)
