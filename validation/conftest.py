import csv
import os
from pathlib import Path

import numpy as np
import pytest


@pytest.fixture
def compare(request, record_property):
    """Assert one reference value, and record it with its source and kind for the test report."""

    def check(quantity, obtained, expected, kind, *, rel=None, abs=None):
        row = {
            "source": request.module.SOURCE,
            "quantity": quantity,
            "kind": kind.value,
            "expected": np.asarray(expected).tolist(),
            "obtained": np.asarray(obtained).tolist(),
            "tolerance": {"relative": rel, "absolute": abs},
        }
        record_property("comparison", row)
        assert row["obtained"] == pytest.approx(row["expected"], rel=rel or 0, abs=abs or 0), row

    return check


@pytest.fixture
def public_table():
    """Rows of other people's measurements, which this project may not ship."""

    def read(name):
        folder = os.environ.get("FLOWCORE_PUBLIC_DATA")
        if not folder:
            pytest.skip(f"needs the measurements in {name}: set FLOWCORE_PUBLIC_DATA to the folder that holds them")
        with (Path(folder) / name).open(encoding="utf-8") as file:
            return list(csv.DictReader(file))

    return read
