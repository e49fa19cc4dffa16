"""One table, saved in every way, through both readers."""

import csv
import io
import tempfile
import warnings
import zipfile
from itertools import permutations
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

import flowcore as fc

CURVES = [
    [("Shear rate", "1/s"), ("Shear stress", "Pa"), ("Normal stress", "Pa")],
    [("Taxa de cisalhamento", "s-1"), ("Tensão de cisalhamento", "Pa"), ("Tempo", "s")],
    [("Gradient de cisaillement", "1/s"), ("Contrainte", "N/m²"), ("Viscosité", "mPa·s")],
    [("Velocidad de corte", "1/s"), ("Esfuerzo de corte", "Pa"), ("Par", "µN·m")],
    [("Scherrate", "1/s"), ("Schubspannung", "Pa"), ("Viskosität", "Pa·s")],
]
SURVEYS = [
    [("MD", "m"), ("Inc", "deg"), ("Azi", "deg")],
    [("Profundidade medida", "m"), ("Inclinação", "°"), ("Azimute", "graus")],
    [("Profondeur", "m"), ("Inclinaison", "degrés"), ("Azimut", "°")],
    [("Profundidad medida", "m"), ("Inclinación", "grados"), ("Acimut", "°")],
    [("Messteufe", "m"), ("Neigung", "Grad"), ("Azimut", "°")],
]
VALUES = np.array([[0.5, 1.234, 7], [12, 2.5, 8.25], [1250, 30.125, 9], [2400.75, 45, 110.5]])


@st.composite
def saved(draw, languages):
    columns, order = draw(st.sampled_from(languages)), draw(st.permutations(range(3)))
    delimiter, mark = draw(st.sampled_from(",;\t")), draw(st.sampled_from(".,"))
    case = draw(st.sampled_from([str, str.lower, str.title, lambda text: text.upper().replace("\u039c", "µ")]))
    form = draw(st.sampled_from(["{} ({})", "{} [{}]", "{} / {}", "{}_{}", None]))
    rows = [[form.format(*each) for each in columns]] if form else list(zip(*columns, strict=True))
    style = draw(st.sampled_from(["g", ".4f", ".6E", ",.4f"]))
    swap = str.maketrans(".,", ",." if mark == "," else ".,")
    rows += [[format(value, style).translate(swap) for value in row] for row in VALUES]
    rows = [[row[i] for i in order] for row in rows]
    for _ in range(draw(st.integers(0, 2))):
        rows.insert(draw(st.integers(0, len(rows))), draw(st.sampled_from([[], ["", "", ""]])))
    title = draw(
        st.sampled_from([[], [["Report 7, poço 3"], ["Date", "12/03/2021"], []], [["Density", "1200", "kg/m3"]]])
    )
    footer = draw(
        st.sampled_from([[], [[], ["End of report\nPage 1 of 1"]], [["Points", "4"]], [["Signed", "A", "B"]]])
    )
    margin, text = [""] * draw(st.integers(0, 1)), io.StringIO()
    writer = csv.writer(
        text,
        delimiter=delimiter,
        lineterminator=draw(st.sampled_from(["\n", "\r\n"])),
        quoting=draw(st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])),
    )
    writer.writerows(
        margin + [case(cell) if "µ" not in cell else cell for cell in row] for row in title + rows + footer
    )
    return text.getvalue().encode(draw(st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])))


def read(reader, content, **options):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "table.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return reader(path, **options)


@given(saved(CURVES))
def test_a_flow_curve_reads_the_same_however_it_was_saved(content):
    (curve,) = read(fc.read_flow_curves, content)
    assert [curve.shear_rate.tolist(), curve.stress.tolist()] == VALUES.T[:2].tolist()


@pytest.mark.parametrize("title", ["Density,1200,kg/m3", "Well,A-1", "Well,,A-1", ",Rig,North", "Mud,7,12"])
@pytest.mark.parametrize("order", list(permutations(range(3))), ids=str)
def test_a_title_just_over_the_headings_is_not_taken_for_them(title, order):
    rows = [*zip(*CURVES[1], strict=True), *VALUES]
    with warnings.catch_warnings(action="error"):
        (curve,) = read(
            fc.read_flow_curves, "\n".join([title, *(",".join(str(row[i]) for i in order) for row in rows)])
        )
    assert [curve.shear_rate.tolist(), curve.stress.tolist()] == VALUES.T[:2].tolist()


@given(saved(SURVEYS))
def test_a_survey_reads_the_same_however_it_was_saved(content):
    survey = read(fc.read_survey, content)
    assert [survey.measured_depth, *np.degrees([survey.inclination, survey.azimuth])] == pytest.approx(VALUES.T)


@given(st.sampled_from([fc.read_flow_curves, fc.read_survey]), saved(CURVES + SURVEYS), st.data())
def test_a_damaged_file_is_read_or_refused(reader, content, data):
    start = data.draw(st.integers(0, len(content)))
    damaged = content[:start] + data.draw(st.binary(max_size=4)) + content[start + data.draw(st.integers(0, 9)) :]
    try:
        found = read(reader, damaged)
    except fc.InputError as error:
        message = str(error)
        assert "table.csv" in message
    else:
        arrays = [found.true_vertical_depth] if reader is fc.read_survey else [each.stress for each in found]
        assert all(np.isfinite(each).all() for each in arrays)


HEAD = "Shear rate (1/s){0}Stress (Pa)\n"


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (HEAD.format(";") + "10;5\n1.000;7\n", "line 3: 1.000 could hold decimals or thousands"),
        (HEAD.format("\t") + "10\t5\n1,000\t7\n", "line 3: 1,000 could"),
        (HEAD.format(",") + "1,5,2,5\n3,5,4,5\n", "line 2: has more numbers"),
        (HEAD.format(",") + "1,2\n3,4O\n5,6\n", "line 3: cannot read '4O'"),
        (HEAD.format(",") + "1,2\nabc,4\n5,6\n", "line 3: cannot read 'abc'"),
        (HEAD.format(",") + "1,2\nabc,def\n5,6\n", "line 3: cannot read 'abc'"),
        (HEAD.format(",") + "1,2\n3;4\n5,6\n", "line 3: cannot read '3;4'"),
        (HEAD.format(",") + "1,2\n3,1e999\n", "line 3: inf is beyond"),
        (HEAD.format(",") + '1,2\n"3,4\n5,6\n', "line 3: a quotation mark"),
        ("Shear rate (1/s),Stress (kgf/m2)\n1,2\n", "line 1: cannot tell the unit"),
        ("Shear rate (1/s),Stress (10^3 Pa)\n1,2\n", "line 1: cannot tell the unit"),
        ("Shear rate (1/s),STRESS (MPA)\n1,2\n", "line 1: cannot tell the unit"),
        ("Shear rate,Shear rate,Stress (Pa)\n1,2,3\n", "line 1: both"),
        ("1,2\n3,4\n", "line 1: no headings"),
        ("", "no numbers"),
        (b"\x89PNG\0\1\2\3" * 9, "neither text nor a workbook"),
        (b"PK\x03\x04 broken", "damaged"),
        (b"1,2\n" * (2**22 + 1), "limit of 16 MiB"),
    ],
    ids=lambda value: value if isinstance(value, str) and "\n" not in value else "",
)
def test_what_is_ambiguous_or_broken_is_refused_with_its_line(content, words):
    with pytest.raises(fc.InputError, match=words):
        read(fc.read_flow_curves, content)


@pytest.mark.parametrize(
    ("content", "options", "stress"),
    [
        (HEAD.format(";") + "1;5\n2;1.000\n", {"decimal": ","}, [5, 1000]),
        ("5,1\n7,2\n", {"columns": {"shear_rate": 2, "stress": 1}, "units": {"stress": "kPa"}}, [5e3, 7e3]),
        ("x,y\n1,5\n2,7\n", {"columns": {"shear_rate": "X", "stress": "y"}, "units": {"stress": "hPa"}}, [500, 700]),
        ("x,y\n1,5\n2,7\n", {"columns": {"shear_rate": 1, "stress": 2}, "units": {"stress": "Pa"}}, [5, 7]),
        ("Shear rate (1/s),Stress (mPa)\n1,5\n2,7\n", {}, [5e-3, 7e-3]),
        ("Shear rate (1/s),Stress (MPa)\n1,5\n2,7\n", {}, [5e6, 7e6]),
        ("Shear rate (1/s),Viscosity (cP)\n1,5\n2,7\n", {}, [5e-3, 14e-3]),
        ("Shear rate (1/s)   Stress (Pa)\n  1   5,5\n  2   7,5\n", {}, [5.5, 7.5]),
        ("# rate stress[Pa]\n1 5\n2 7\n", {}, [5, 7]),
        ("Shear rate (1/s),1,2\nStress (Pa),5,7\n", {}, [5, 7]),
        ("sep=;\nNo;Shear rate (1/s);Stress (Pa)\n1;1;5\n2;2;7\nAverage;1,5;6\n", {}, [5, 7]),
    ],
)
def test_other_layouts_and_explicit_columns(content, options, stress):
    (curve,) = read(fc.read_flow_curves, content, **options)
    assert (curve.shear_rate.tolist(), curve.stress.tolist()) == ([1, 2], pytest.approx(stress))


@pytest.mark.parametrize(
    ("content", "words"),
    [("rate,stress\n1,5\n", "Pa was assumed"), (HEAD.format(",") + "1,5\n2,n/a\n", "line 3: a point lacks")],
)
def test_what_is_assumed_or_left_out_is_said(content, words):
    with pytest.warns(fc.ValidityWarning, match=words):
        assert read(fc.read_flow_curves, content)[0].stress.tolist() == [5]


def workbook(sheets, far_cell=None):
    book, image = openpyxl.Workbook(), io.BytesIO()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    if far_cell:
        book.active[far_cell] = 1
    book.save(image)
    return image.getvalue()


def test_a_workbook_with_a_sheet_for_each_step():
    sheets = {
        "Details": [["Operator", "nobody"], ["Gap", 1.5]],
        "Up": [["Up"], ["Stress", "Shear rate"], ["Pa", "1/s"], [5, 1], [7.5, 2]],
        "Down": [["Down"], ["Shear rate", "Stress"], ["1/s", "Pa"], [2, "7,25"], [1, 4]],
    }
    curves = read(fc.read_flow_curves, workbook(sheets))
    assert {each.name: each.stress.tolist() for each in curves} == {"Up": [5, 7.5], "Down": [7.25, 4]}


def test_a_workbook_that_would_fill_the_memory_is_refused():
    with pytest.raises(fc.InputError, match="limit of 4000000 cells"):
        read(fc.read_flow_curves, workbook({}, "XFD1000000"))
    image = io.BytesIO()
    with zipfile.ZipFile(image, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", bytes(2**27 + 1))
    with pytest.raises(fc.InputError, match="unpacks"):
        read(fc.read_flow_curves, image.getvalue())
