import numpy as np
import pint
import pytest

import flowcore as fc
from flowcore._base.parameters import Quantity

UNITS = pint.UnitRegistry()
BARREL = 0.158987294928


@pytest.mark.parametrize(
    ("given", "unit", "expected"),
    [
        ("8.5 in", "m", 0.2159),
        ("8 1/2 in", "m", 0.2159),
        ('8-1/2"', "m", 0.2159),
        ("-3/4in", "m", -0.01905),
        (" −2\u00a0km ", "m", -2000),
        ("45 µm", "m", 45e-6),
        ("1e3", "m", 1000),
        ("2130 psi", "Pa", 14685833.03),
        ("22 lbf/100ft2", "Pa", 10.5336570),
        ("22 lbf/100 ft²", "Pa", 10.5336570),
        ("22 lbf/(100 ft^2)", "Pa", 10.5336570),
        ("22 lb/100ft2", "Pa", 10.5336570),
        ("20 cp", "Pa*s", 0.02),
        ("10 mH2O", "Pa", 98066.5),
        ("12 ppg", "kg/m^3", 1437.917128),
        ("1.2 g/cm3", "kg/m^3", 1200),
        ("1200 kg m-3", "kg/m^3", 1200),
        ("0.42 bbl/min", "m^3/s", 0.007 * BARREL),
        ("60 bpm", "m^3/s", BARREL),
        ("86.4 kbbl/d", "m^3/s", BARREL),
        ("2520 gpm", "m^3/s", BARREL),
        ("36 m3/h", "m^3/s", 0.01),
        ("20 cP", "Pa*s", 0.02),
        ("20 mPa.s", "Pa*s", 0.02),
        ("20 mPa·s", "Pa*s", 0.02),
        ("5 1/s", "1/s", 5),
        ("5 /s", "1/s", 5),
        ("5 s⁻¹", "1/s", 5),
        ("120 rpm", "rad/s", 4 * np.pi),
        ("4 degC", "K", 277.15),
        ("4.2 kJ/(kg K)", "J/kg/K", 4200),
        ("5 %", "", 0.05),
        (np.float32(0.5), "m", 0.5),
        (np.array(3), "m", 3),
        (UNITS.Quantity(8.5, "inch"), "m", 0.2159),
        (UNITS.Quantity(4, "degC"), "K", 277.15),
        (UNITS.Quantity(2, "1/s"), "1/s", 2),
        (UNITS.Quantity(0.5, ""), "", 0.5),
        (UNITS.Quantity(60, "oil_barrel/min"), "m^3/s", BARREL),
        (pint.UnitRegistry(system="cgs").Quantity(2, "bar"), "Pa", 2e5),
    ],
    ids=str,
)
def test_conversion_to_si(given, unit, expected):
    converted = Quantity(unit).convert(given)
    assert type(converted) is float
    assert converted == pytest.approx(expected, rel=1e-8)


def test_pints_own_barrel_becomes_42_gallons_with_a_warning():
    with pytest.warns(fc.ValidityWarning, match="42 US gallons"):
        assert fc.FlowRate(UNITS.Quantity(1, "bbl/s")).value == pytest.approx(BARREL)


@pytest.mark.parametrize(
    "given",
    [
        *["", "m", "1,5 m", "1 000 m", "1.000.000 m", "2 3 m", "9**9**9 m", "1 m**9**9**9", "1 m + 2 m", "1/0 m"],
        *["3 kg", "3 blargs", "3 m/", "3 (m", "nan m", "1e999 m", "1e308 km", "1e31 m", "1" * 5000 + "/2 m"],
        *[
            None,
            True,
            [1.0],
            1j,
            10**400,
            np.inf,
            np.ones(2),
            b"1",
            UNITS.Quantity(1, "s"),
            UNITS.Quantity([1, 2], "m"),
        ],
    ],
    ids=lambda given: str(given)[:20],
)
def test_unreadable_lengths_are_refused(given):
    with pytest.raises(fc.InputError, match=r"^length: "):
        fc.Pipe(length=given, diameter=0.1)


@pytest.mark.parametrize("given", ["100 psig", "100 psia", "2 bara", "2 kPa(g)"])
def test_a_pressure_reference_is_not_guessed(given):
    with pytest.raises(fc.InputError, match="suffix"):
        fc.Pressure(given)


@pytest.mark.parametrize("given", ["1 Mbbl/d", "1 mbbl/d", "1 MMbbl/d", "1 Mm3/d", "1 Mft^3/d"])
def test_an_ambiguous_prefix_is_refused(given):
    with pytest.raises(fc.InputError, match=r"^value: "):
        fc.FlowRate(given)
