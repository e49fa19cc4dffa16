import numpy as np
import pint
import pytest
from samples import GEL

import flowcore as fc

STRESS_AT_4 = {
    fc.Newtonian(viscosity=0.5): 2,
    fc.PowerLaw(consistency=3, flow_index=0.5): 6,
    fc.Bingham(yield_stress=1, plastic_viscosity=0.5): 3,
    fc.HerschelBulkley(yield_stress=1, consistency=3, flow_index=0.5): 7,
    GEL: 9.04,
}


@pytest.mark.parametrize(("rheology", "stress"), STRESS_AT_4.items(), ids=lambda value: type(value).__name__)
def test_stress_and_viscosity_broadcast(rheology, stress):
    assert rheology.stress(4) == rheology.stress("240 1/min") == pytest.approx(stress)
    assert rheology.stress([[4], [-4]]) == pytest.approx(np.array([[stress], [-stress]]))
    assert rheology.viscosity(np.array([4, -4])) == pytest.approx(stress / 4)
    assert rheology.stress(pint.UnitRegistry().Quantity([240, 240], "1/min")) == pytest.approx([stress, stress])


def test_a_viscometers_speed_is_no_shear_rate():
    with pytest.raises(fc.InputError, match="speed of rotation"):
        GEL.stress("600 rpm")


def test_viscosity_at_rest():
    assert [rheology.viscosity(0) for rheology in STRESS_AT_4] == pytest.approx([0.5, np.inf, np.inf, np.inf, 1e7])


def test_a_newtonian_viscosity_is_also_a_number():
    assert fc.Newtonian(viscosity="2 cP").viscosity * 1000 == pytest.approx(2)


@pytest.mark.parametrize("given", ["500 mPa*s^0.6", "0.5 Pa s^n", "0.5 Pa·sⁿ", "1.04427171 lbf*s**n/100ft2"])
def test_a_consistency_takes_its_own_unit(given):
    assert fc.PowerLaw(consistency=given, flow_index=0.6).consistency == pytest.approx(0.5)


@pytest.mark.parametrize("given", ["500 cP", "0.5 Pa*s", "0.5 Pa*s^0.7"])
def test_a_viscosity_is_no_consistency(given):
    with pytest.raises(fc.InputError, match=r"^consistency: .*Pa\*s\^0.6"):
        fc.HerschelBulkley(yield_stress=1, consistency=given, flow_index=0.6)


@pytest.mark.parametrize(
    "changes",
    [{"static_yield_stress": 1}, {"zero_shear_viscosity": 0.01}, {"shear_modulus": 0}, {"a": 0}, {"flow_index": -1}],
    ids=str,
)
def test_bad_gels(changes):
    with pytest.raises(fc.InputError) as caught:
        GEL.replace(**changes)
    assert [field for _, field in caught.value.faults] == list(changes)
