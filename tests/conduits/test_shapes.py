import numpy as np
import pytest
from samples import GAP, PIPE

import flowcore as fc


def test_areas_and_hydraulic_diameters():
    assert (PIPE.area, PIPE.hydraulic_diameter) == pytest.approx((np.pi * 0.05**2, 0.1))
    assert (GAP.area, GAP.hydraulic_diameter) == pytest.approx((np.pi * (0.1**2 - 0.05**2), 0.1))


@pytest.mark.parametrize(
    "changes",
    [{"inner_diameter": 0.2}, {"eccentricity": 1}, {"roughness": 0.05}, {"rise": -501}, {"length": 0}],
    ids=str,
)
def test_impossible_shapes(changes):
    with pytest.raises(fc.InputError, match=f"^{next(iter(changes))}: "):
        GAP.replace(**changes)
