"""How many cells a workbook spans.

One far cell makes a sheet as large as its corner. The library that reads workbooks allocates that whole rectangle, and
aborts the interpreter if it cannot, so each format is measured here first.
"""

import io
import re
import struct
import zipfile
from collections.abc import Callable, Iterator
from xml.parsers import expat

from flowcore._base.errors import InputError

MOST_UNPACKED_BYTES = 128 * 2**20
_XLS_SHEET_START, _XLS_DIMENSIONS, _XLS_RUN_OF_CELLS = 0x809, 0x200, 0xBD
_XLS_CELLS = {0x06, 0xD6, 0xFD, 0x203, 0x204, 0x205, 0x27E, _XLS_RUN_OF_CELLS}
_XLSB_ROW, _XLSB_CELLS = 0, range(2, 12)
_LAST_SECTOR = 0xFFFFFFFA  # higher numbers end a chain


class _Extent:
    """The cells of all sheets, each from its first corner to its farthest cell."""

    def __init__(self) -> None:
        self._earlier = self._rows = self._columns = 0

    @property
    def cells(self) -> int:
        return self._earlier + self._rows * self._columns

    def next_sheet(self) -> None:
        self._earlier, self._rows, self._columns = self.cells, 0, 0

    def reach(self, row: int, column: int) -> None:
        """Both count from 1."""
        self._rows, self._columns = max(self._rows, row), max(self._columns, column)


def _walk_xml(data: bytes, visit: Callable[[str, dict[str, str]], None]) -> None:
    """Tags and attributes come without their prefixes."""
    parser = expat.ParserCreate()
    parser.StartElementHandler = lambda tag, attributes: visit(
        tag.rpartition(":")[2], {name.rpartition(":")[2]: value for name, value in attributes.items()}
    )
    parser.Parse(data.lstrip(), True)


def _measure_xlsx(data: bytes, extent: _Extent) -> None:
    row = column = 0

    def visit(tag: str, attributes: dict[str, str]) -> None:
        nonlocal row, column
        if tag == "row":
            row, column = int(attributes.get("r", row + 1)), 0
        elif tag == "c" and (place := re.fullmatch(r"\$?([A-Z]{1,9})\$?(\d+)", attributes.get("r", "").upper())):
            row = int(place[2])
            column = sum((ord(letter) - 64) * 26**power for power, letter in enumerate(place[1][::-1]))
        elif tag == "c":
            column += 1
        elif tag in ("v", "is"):
            extent.reach(row, column)

    _walk_xml(data, visit)


def _measure_ods(data: bytes, extent: _Extent) -> None:
    row = column = 0

    def visit(tag: str, attributes: dict[str, str]) -> None:
        nonlocal row, column
        if tag == "table":
            extent.next_sheet()
            row = 0
        elif tag == "table-row":
            row, column = row + int(attributes.get("number-rows-repeated", 1)), 0
        elif tag in ("table-cell", "covered-table-cell"):
            column += int(attributes.get("number-columns-repeated", 1))
            if any("value" in name or name == "formula" for name in attributes):
                extent.reach(row, column)

    _walk_xml(data, visit)


def _measure_xlsb(data: bytes, extent: _Extent) -> None:
    stream, row = io.BytesIO(data), 0

    def number() -> int:
        """Seven bits in a byte, whose eighth says that more follow."""
        value = 0
        for shift in range(0, 28, 7):
            byte = (stream.read(1) or b"\0")[0]
            value |= (byte & 127) << shift
            if byte < 128:
                break
        return value

    while stream.tell() < len(data):
        kind = number()
        index = int.from_bytes(stream.read(number())[:4], "little")
        if kind == _XLSB_ROW:
            row = index
        elif kind in _XLSB_CELLS:
            extent.reach(row + 1, index + 1)


def _measure_archive(data: bytes, extent: _Extent) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MOST_UNPACKED_BYTES:
            raise InputError(f"unpacks to more than the limit of {MOST_UNPACKED_BYTES // 2**20} MiB")
        for member in archive.infolist():
            name, content = member.filename.casefold(), archive.read(member)
            extent.next_sheet()
            if name == "content.xml":
                _measure_ods(content, extent)
            elif content.startswith(b"\x81\x01"):  # the record that begins a binary sheet
                _measure_xlsb(content, extent)
            elif re.search(rb"<(\w+:)?sheetData", content):
                _measure_xlsx(content, extent)


def _integers(data: bytes) -> list[int]:
    return [value for (value,) in struct.iter_unpack("<I", data[: len(data) // 4 * 4])]


def _chain(sectors: bytes, size: int, links: list[int], sector: int) -> bytes:
    parts: list[bytes] = []
    while sector < min(len(links), len(sectors) // size + 1) and len(parts) * size < len(sectors):
        parts.append(sectors[sector * size : (sector + 1) * size])
        sector = links[sector]
    return b"".join(parts)


def _xls_streams(data: bytes) -> Iterator[bytes]:
    """An XLS file is a small file system. Its short streams lie, in sectors of 64 bytes, within its first."""
    size = 1 << min(data[30], 12)
    sectors, tables = data[size:], _integers(data[76:512])
    directory, _, shortest, short_links, _, more_tables = _integers(data[48:72])
    while more_tables < _LAST_SECTOR and len(tables) * size < len(data):
        *listed, more_tables = _integers(sectors[more_tables * size : (more_tables + 1) * size])
        tables += listed
    links = _integers(b"".join(sectors[each * size : (each + 1) * size] for each in tables))
    entries = _chain(sectors, size, links, directory)
    for entry in (entries[start : start + 128] for start in range(0, len(entries), 128)):
        if entry[:64].decode("utf-16-le", "replace").partition("\0")[0].casefold() in ("workbook", "book"):
            first, length = _integers(entry[116:124])
            if length >= shortest:
                yield _chain(sectors, size, links, first)[:length]
            else:
                short = _chain(sectors, size, links, _integers(entries[116:120])[0])
                yield _chain(short, 64, _integers(_chain(sectors, size, links, short_links)), first)[:length]


def _measure_xls(stream: bytes, extent: _Extent) -> None:
    position = 0
    while position + 4 <= len(stream):
        kind, length = struct.unpack_from("<HH", stream, position)
        record, position = stream[position + 4 : position + 4 + length], position + 4 + length
        if kind == _XLS_SHEET_START:
            extent.next_sheet()
        elif kind == _XLS_DIMENSIONS and length == 14:
            _, rows, _, columns = struct.unpack_from("<IIHH", record)
            if rows > 2**16 or columns > 2**8:  # beyond the format, and yet reserved by the library
                extent.reach(rows, columns)
        elif kind in _XLS_CELLS and length >= 6:
            row, column = struct.unpack_from("<HH", record)
            last = int.from_bytes(record[-2:], "little") if kind == _XLS_RUN_OF_CELLS else column
            extent.reach(row + 1, last + 1)


def cells_spanned(data: bytes) -> int:
    """By a workbook in XLSX, XLSB, ODS or XLS."""
    extent = _Extent()
    if data.startswith(b"PK"):
        _measure_archive(data, extent)
    else:
        for stream in _xls_streams(data):
            _measure_xls(stream, extent)
    return extent.cells
