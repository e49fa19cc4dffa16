"""Small files in the shapes that instruments and survey programs write."""

import numpy as np
import pytest

import flowcore as fc

RHEOCOMPASS = """Projet:|Essais

Test:|Boue A

Résultat:|Montée

Intervalle et points de données:|1|2
Interval données:|Point No.|Contrainte de Cisaillement|Gradient de Cisaillement|Module de Stockage|Etat|Contrainte de Cisaillement (pour déformation sinusoïdale)
||||||Sinusoïdes
||[Pa]|[1/s]|[Pa]||[Pa]
|1|5,5|1E+00||Dy_auto|
|2|7,25|2||M- ,Dy_auto|

Intervalle et points de données:|2|1
Interval données:|Point No.|Contrainte de Cisaillement|Gradient de Cisaillement|Module de Stockage|Etat
||[Pa]|[1/s]|[Pa]|
|1|1,5|0|50|Dy_auto

Test:|Boue B

Résultat:|Montée

Intervalle et points de données:|1|2
Interval données:|Point No.|Gradient de Cisaillement|Contrainte de Cisaillement
||[1/s]|[Pa]
|1|1|-0,5
|2|2|9
"""  # noqa: E501
TRIOS = """Filename|mud
Stress constant|4102 Pa/N.m
[step]
Flow sweep - 1
Stress|Shear rate|Normal stress
Pa|1/s|Pa
5.50000|1.00000|-0.1
7.25000|2.00000|-0.2

[step]
Time sweep - 2
Storage modulus|Oscillation stress|Oscillation strain rate
Pa|Pa|1/s
80.1|3.0|0.2
[step]
Flow sweep - 3
Shear rate|Stress
1/s|Pa
1.00000|4.00000e-1
"""
DIALS = {"A": [30.66, 20.44], "B": [25.55, 15.33]}
STATION = '<trajectoryStation><md uom="ft">{}</md><incl uom="dega">{}</incl><azi uom="rad">0</azi></trajectoryStation>'


@pytest.fixture
def file(tmp_path):
    def write(text, encoding="utf-8"):
        (tmp_path / "data.txt").write_text(text.replace("|", "\t"), encoding=encoding)
        return tmp_path / "data.txt"

    return write


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (RHEOCOMPASS, {"Boue A / Montée / interval 1": [5.5, 7.25], "Boue B / Montée / interval 1": [-0.5, 9]}),
        (TRIOS, {"Flow sweep - 1": [5.5, 7.25], "Flow sweep - 3": [0.4]}),
        ("7|Mud A|1\n2|5,5\n1|4\n\n8|Mud B|1\n2|6\n1|5\n", {"7: Mud A": [5.5, 4], "8: Mud B": [6, 5]}),
        ("sample,R600,R300,PV\nA,60,40,20\nB,50,30,20\n", DIALS),
        ("Lama|θ600|θ300\nA|60|40\nB|50|30\n", DIALS),
        ("Mud,R300,R600\nA,40,60\nB,30,50\nTotal,70,110\n", DIALS),
        ("Mud,Rate,Stress (Pa)\nA 1,1,2\nA\xa01,2,3\nB,1,4\nC,1,5\nC,2,6\n", {"A 1": [2, 3], "B": [4], "C": [5, 6]}),
        ("Mud,600,300\nA,60,40\nB,50,30\n", DIALS),
        ("Mud,RPM,Dial\nA,600,60\n,300,40\nB,600,50\n,300,30\n", DIALS),
        ("Mud,A,B\n600 rpm,60,50\n300 rpm,40,30\n", DIALS),
        ("Rotação (rpm);Leitura\n600;60\n300;40\n", {"data": DIALS["A"]}),
        ("Shear rate (1/s),A (Pa),B (Pa)\n1,2,3\n4,5,6\n", {"A (Pa)": [2, 5], "B (Pa)": [3, 6]}),
        (
            "Temperature,Rate (1/s),Stress (Pa)\n20,1,2\n20,2,3\n60,1,1\n60,2,2\n",
            {"Temperature 20": [2, 3], "Temperature 60": [1, 2]},
        ),
    ],
    ids=lambda value: value[:12] if isinstance(value, str) else "",
)
def test_every_curve_comes_by_name(file, text, expected):
    curves = fc.read_flow_curves(file(text, "utf-16"))
    assert [each.name for each in curves] == list(expected)
    for name, stress in expected.items():
        assert curves[name].stress == pytest.approx(stress)


def test_a_part_of_a_name_picks_a_curve(file):
    curves = fc.read_flow_curves(file(RHEOCOMPASS))
    assert curves["boue b"] is curves[1]
    with pytest.raises(fc.InputError, match="part of 2 names"):
        curves["Montée"]


def witsml(*stations, prologue=""):
    body = "".join(STATION.format(*each) for each in stations)
    return f'<?xml version="1.0" encoding="UTF-16"?>{prologue}<t xmlns="urn:x"><trajectory>{body}</trajectory></t>'


def test_a_quarter_circle_from_witsml(file):
    survey = fc.read_survey(file(witsml((1000, 90), (0, 0)), "utf-16"))
    radius, angle = 304.8 * 2 / np.pi, np.linspace(0, np.pi / 2, 5)
    assert (survey.true_vertical_depth[-1], survey.north[-1], survey.east[-1]) == pytest.approx((radius, radius, 0))
    assert survey.vertical_depth_at(radius * angle) == pytest.approx(radius * np.sin(angle))


def test_entities_are_never_expanded(file):
    with pytest.raises(fc.InputError, match="entities"):
        fc.read_survey(file(witsml(("&a;", 0), prologue='<!DOCTYPE t [<!ENTITY a "10">]>'), "utf-16"))


def test_a_survey_that_starts_below_the_surface_keeps_its_tie_in(file):
    survey = fc.read_survey(file("MD (ft),Incl (deg),Azim (deg),TVD (ft)\n1000,60,10,900\n1200,60,10,1000\n"))
    assert survey.true_vertical_depth == pytest.approx([0.3048 * 900, 304.8])


@pytest.mark.parametrize(
    ("text", "words", "depth"),
    [
        ("MD (m),Inc (deg),Azi (deg),TVD MSL (m)\n1000,90,0,600\n", "first station has no vertical", 2000 / np.pi),
        ("MD (m),Inc (deg),Azi (deg)\n100,0,0\n\nx,y,z\n200,0,0\n", "line 4 was taken for the headings", 100),
        ("md,inc,azi\n0,0,\n100,0,20\n", "m was assumed", 100),
        ("md,inc,azi\n0,0,0\n100,0,20\n\nAll depths in feet\n", "ft was assumed", 30.48),
        ("MD (m),Inc (deg),Azi (deg),TVD (m)\n0,0,0,0\n100,0,0,90\n", "line 3: the file's vertical depth is 10 m", 100),
    ],
)
def test_survey_warnings(file, text, words, depth):
    with pytest.warns(fc.ValidityWarning, match=words):
        assert fc.read_survey(file(text)).true_vertical_depth[-1] == pytest.approx(depth)


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("0,0,0\n100,5,0\n90,6,0", "line 4: measured_depth: got 90 m after 100 m"),
        ("0,0,0\n100,200,0", "line 3: inclination"),
        ("0,0,0\n100,5,-999.25", "line 3: the azimuth is missing"),
        ("0,0,0\n100,180,0", "line 3: inclination: turns"),
        ("\nnothing here", "no headings"),
    ],
)
def test_a_faulty_station_is_named(file, rows, words):
    with pytest.raises(fc.InputError, match=words):
        fc.read_survey(file(f"MD [m],Inc [deg],Azi [deg]\n{rows}\n"))


def test_one_of_several_wells(file):
    path = file("Well,MD [m],Inc [deg],Azi [deg]\nA,0,0,0\nA,100,0,0\nB,200,0,0\nB,300,0,0\n")
    assert fc.read_survey(path, name="B").measured_depth == (200, 300)
    with pytest.raises(fc.InputError, match="several surveys: 'A', 'B'"):
        fc.read_survey(path)


STATIONS = "0,0,0{}\n1000,10,45{}\n2000,30,50{}\n"
PLAIN = STATIONS.format("", "", "")


@pytest.mark.parametrize(
    "text",
    [
        "MD (m),Inc (deg),Azi (deg),Comment\n" + STATIONS.format(",", ",Max", ",STD MWD"),
        "MD(m) Inc(deg) Azi(deg)\n0 0 0\nCasing shoe\n1000 10 45\n2000 30 50\n",
        "MD,Inc,Azi\nm,deg,deg\n0,0,0\n\nm,deg,deg\n1000,10,45\n\nRun two,MWD,\n2000,30,50\n",
        "MD (mRKB),Inc (deg),Azimuth (Grid),Vert. Depth (m)\n" + STATIONS.format(",0", ",995", ",1930"),
        "Depth (m MD),Hole Angle,Hole Dir (deg),Closure Direction (deg)\n" + STATIONS.format(",7", ",7", ",7"),
        "Measured,,,Vertical\nDepth,Inclination,Azimuth,Depth\n(m),(°),(°),(m)\n"
        + STATIONS.format(",0", ",995", ",1930"),
        "MD,Inc,Azi,TVD (m),DLS (deg/100ft)\n\n\n===,===,===\n\n" + STATIONS.format(",0,0", ",995,1", ",1930,1"),
        "MD (m),Inc,Azi\n0,0°,0°\n1000,10°,45°\n2000,30°,50°\nPoints:,3\n12/03/2024 J. Smith\n",
        "~A DEPT DEVI HAZI\n" + PLAIN.replace(",", " "),
        "MD  Inc  Azi  Comment\n" + STATIONS.format("", "  kick off", "").replace(",", "  "),
    ],
    ids=range(10),
)
def test_survey_reports(file, text):
    survey = fc.read_survey(file(text))
    assert [survey.measured_depth, np.degrees(survey.azimuth)] == pytest.approx(
        np.array([[0, 1000, 2000], [0, 45, 50]])
    )


@pytest.mark.parametrize(
    ("reader", "text", "words"),
    [
        (fc.read_survey, f"MD (m),Inc,Azi,Note\n{PLAIN}3000,60,N55E,\n", "line 5: cannot read 'N55E'"),
        (fc.read_survey, "MD (m)|Inc|Azi\n1.000|10|45\n2.000|30|50\n", "decimals or thousands"),
        (fc.read_survey, f"Well: A\nMD,Inc,Azi\n{PLAIN}\nWell: B\nMD,Inc,Azi\n2100,40,200\n", "'A', 'B'"),
        (fc.read_survey, f"In metres\nRKB 82 ft\nMD,Inc,Azi\n{PLAIN}", "both metres and feet"),
        (fc.read_flow_curves, "Shear rate,Stress\n(rpm),(Pa)\n600,40\n", "cannot tell the unit"),
        (fc.read_flow_curves, "RPM,Reading cP\n600,39\n", "cannot tell the unit"),
        (fc.read_flow_curves, "R600,R300\nPa,Pa\n40,25\n", "line 2: got 'Pa'"),
        (fc.read_flow_curves, "Rate (1/s),Stress 1e3 Pa\n1,2\n", "cannot tell the unit"),
        (fc.read_flow_curves, "log rate (1/s),log stress (Pa)\n1,2\n", "no headings"),
    ],
    ids=range(9),
)
def test_what_could_be_misread_is_refused(file, reader, text, words):
    with pytest.raises(fc.InputError, match=words):
        reader(file(text))


@pytest.mark.parametrize(
    ("text", "stresses"),
    [
        ("Shear rate (1/s),Viscosity (MPa.s),N1 (Pa)\n1,5000,100\n10,800,200\n", [[5, 8]]),
        ("Shear,Normal,Apparent\nRate,Stress,Viscosity\n1/s,Pa,Pa.s\n1,100,5\n", [[5]]),
        ("RPM,Dial,Shear rate (1/s),Stress (Pa)\n600,39,1021,39.9\n", [[39.9]]),
        ("Rate A,Rate B,Stress B (Pa),Stress A (Pa)\n1,2,20,10\n", [[10], [20]]),
        ("T (F),RPM,Dial\n120,600,60\n120.1,300,40\n250,600,50\n250.2,300,30\n", list(DIALS.values())),
        ('mud,R600,R300,R2,10",R600,R300\nA,60,40,0.99,12,50,30\n', list(DIALS.values())),
        ("RPM,Dial\n600,60\n300,40\n10 sec gel,12\n", [DIALS["A"]]),
        ("Date|2024\n|7|Mud|1\n|2|5,5\n|1|4\nPage|1|of|1\n", [[5.5, 4]]),
    ],
    ids=range(8),
)
def test_the_right_columns_are_taken(file, text, stresses):
    assert np.array([each.stress for each in fc.read_flow_curves(file(text))]) == pytest.approx(np.array(stresses))
