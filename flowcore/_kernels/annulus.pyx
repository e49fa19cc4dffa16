"""The lubrication model of an eccentric annulus: integrals across each gap, and the assembly of Newton's matrix.

Everything is dimensionless. Symbols, throughout:
    Ri, R, rm   the inner wall, the outer wall and the middle of a gap, as radii about the inner axis
    G, T        the pressure gradients -dp/dz and dp/dtheta
    a, b        the axial and the circumferential stress at rm
    Psi         a gap's convex potential. Its slope is zero in a and b, the axial flux in G, and minus the
                circumferential flux in T

Python checks all input.
"""
cimport cython
from libc.math cimport INFINITY, fabs, sqrt
from libc.string cimport memset

from common.buffers cimport doubles, integers
from common.elementary cimport bounded_exp, bounded_log
from common.simd cimport larger, smaller, vectorised
from lubrication.gap cimport BLOCK, Block, Fluid, Gap, Rule, Stress, eliminate, stress_at, towards_stress

import numpy as np

include "lubrication/gap_integrals.pxi"
include "lubrication/gap_solver.pxi"
include "lubrication/assembly.pxi"
