"""Well surveys from tables, LAS files and WITSML trajectories."""

from typing import Any

from flowcore._base.errors import InputError, suggestion, warn
from flowcore._base.files import PathLike, decoded, read_bytes
from flowcore.conduits.survey import Survey
from flowcore.readers.las import is_las, las_sheets
from flowcore.readers.stations import Stations, survey_of
from flowcore.readers.survey_tables import surveys_in
from flowcore.readers.tabular.sheets import MOST_BYTES, is_workbook, sheets_in
from flowcore.readers.tabular.tables import Options
from flowcore.readers.vocabulary import SURVEY
from flowcore.readers.witsml import trajectories_in


def _surveys(path: PathLike, options: Options) -> list[Stations]:
    data = read_bytes(path, MOST_BYTES)
    text = "" if is_workbook(data) else decoded(path, data, legacy=True)
    if text.lstrip().startswith("<"):
        return trajectories_in(path, text, options)
    sheets = las_sheets(path, text, options) if is_las(text) else sheets_in(path, data)
    if found := surveys_in(sheets, options):
        return found
    where = next((sheet.place(row.line) for sheet in sheets for row in sheet.rows if row.has_numbers), path)
    raise InputError(
        f"{where}: no headings above numbers name a measured depth, an inclination or dip and an azimuth, or else "
        "north, east and a vertical depth. Give them, as in columns={'measured_depth': 1, 'inclination': 2, "
        "'azimuth': 3}, and their units"
    )


def read_survey(
    path: PathLike, *, name: str | None = None, columns: Any = None, units: Any = None, decimal: str | None = None
) -> Survey:
    """The survey in a text file, a workbook, a LAS file or a WITSML trajectory.

    name: of the well, sheet or trajectory, where there are several. decimal: "." or ",".
    columns, units: for a file that does not say; by "measured_depth", "inclination" or "dip", and "azimuth", or else by
        "north", "east", and "true_vertical_depth" or "elevation". A column is its heading, or its number from 1.
    """
    options = Options(SURVEY, columns, units, decimal)
    found = _surveys(path, options)
    names = [each.name for each in found]
    if name is not None and name not in names:
        raise InputError(f"got {name!r}; {suggestion(str(name), filter(None, names))}", "name")
    if name is None and len(found) > 1:
        raise InputError(f"is needed, since {path} holds several surveys: {', '.join(map(repr, names)):.400}", "name")
    survey = survey_of(found[0 if name is None else names.index(name)], options)
    for note in options.notes.values():
        warn(note)
    return survey
