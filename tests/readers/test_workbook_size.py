"""A stray cell far from the table is refused in every kind of workbook, before any memory is taken for it."""

import io
import struct
import zipfile

import openpyxl
import pytest

import flowcore as fc
from flowcore.readers.tabular.workbook_size import cells_spanned

ROWS = [["MD (m)", "Inc (deg)", "Azi (deg)"], ["0", "0", "0"], ["100", "0", "0"]]
END, FREE = 0xFFFFFFFE, 0xFFFFFFFF


def zipped(members):
    image = io.BytesIO()
    with zipfile.ZipFile(image, "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return image.getvalue()


def ods(row, column):
    cell = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'.format
    gap = '<table:table-cell table:number-columns-repeated="{}"/>'.format
    rows = "".join(f"<table:table-row>{''.join(map(cell, each))}</table:table-row>" for each in ROWS)
    empty = '<table:table-row table:number-rows-repeated="{}"><table:table-cell/></table:table-row>'.format
    far = f"<table:table-row>{gap(column - 1)}{cell('x')}{gap(1000)}</table:table-row>"
    spaces = " ".join(f'xmlns:{each}="urn:{each}"' for each in ("office", "table", "text"))
    table = f'<table:table table:name="A">{rows}{empty(row - 4)}{far}{empty(900_000)}</table:table>'
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest/>",
            "content.xml": f"<office:document-content {spaces}>{table}</office:document-content>",
        }
    )


def xlsx_in_single_quotes(row, column):
    book, image = openpyxl.Workbook(), io.BytesIO()
    for each in ROWS:
        book.active.append(each)
    book.active.cell(row, column, "x")
    book.save(image)
    with zipfile.ZipFile(image) as archive:
        return zipped({name: archive.read(name).replace(b'"', b"'") for name in archive.namelist()})


def xlsb(row, column):
    records = b"\x81\x01\0" + struct.pack("<BBI", 0, 4, row - 1) + struct.pack("<BBIId", 5, 16, column - 1, 0, 1.0)
    return zipped({"xl/worksheets/sheet1.bin": records})


def xls(row, column, length=4096):
    """Its sectors hold the links, the directory, the links of short streams, and then the workbook."""
    stream = (struct.pack("<HH", 0x809, 0) + struct.pack("<5Hd", 0x203, 14, row - 1, column - 1, 0, 1.0)).ljust(
        4096, b"\0"
    )
    header = (
        b"\xd0\xcf\x11\xe0".ljust(30, b"\0")
        + b"\x09".ljust(18, b"\0")
        + struct.pack("<8I", 1, 0, 4096, 2, 1, END, 0, 0)
    )

    def entry(name, first, size):
        return name.encode("utf-16-le").ljust(116, b"\0") + struct.pack("<IQ", first, size)

    links = struct.pack("<11I", END, END, END, *range(4, 11), END)
    directory = entry("Root Entry", 3, 4096) + entry("Workbook", 3 * (length == 4096), length)
    return b"".join(each.ljust(512, b"\xff") for each in (header, links, directory, struct.pack("<I", END))) + stream


def short_xls(row, column):
    return xls(row, column, 22)


@pytest.mark.parametrize("workbook", [ods, xlsx_in_single_quotes, xlsb, xls, short_xls])
def test_a_far_cell_is_refused(tmp_path, workbook):
    assert cells_spanned(workbook(20, 7)) == 140
    (tmp_path / "book").write_bytes(workbook(60_000, 200))
    with pytest.raises(fc.InputError, match="book spans more than the limit of 4000000 cells"):
        fc.read_survey(tmp_path / "book")


@pytest.mark.parametrize("workbook", [ods, xlsx_in_single_quotes])
def test_a_near_cell_does_no_harm(tmp_path, workbook):
    (tmp_path / "book").write_bytes(workbook(20, 7))
    assert fc.read_survey(tmp_path / "book").measured_depth == (0, 100)
