"""The characteristics engine. One module, so that its parts inline into each other.

Symbols, throughout:
    p       pressure in excess of hydrostatic
    q, v    flow rate and mean velocity, positive towards the outlet
    tau     wall stress, with the sign of the flow; tau_y is the yield stress
    Z       impedance, rho c / area
    weight  pressure lost per unit of wall stress: 4 length / hydraulic diameter
    push    the pressure difference that drives a node
    kick    2 Z q, by which a node changes the two waves that cross it

A section is a stretch of the line with one cross-section. A local loss is a section without length, whose
weight is 1 and whose tau is the pressure that it takes. Python checks all input.
"""
from flowcore._kernels.liquid.wall_law cimport (
    CONSTANT, LAMINAR, Flow, WallLaw, WallLaws, balance, flow_at_reynolds, holding)

include "cubic_table.pxi"
include "series.pxi"
include "sweep.pxi"
include "wall.pxi"
include "tabulated_wall.pxi"
include "unsteady_wall.pxi"
include "gel_points.pxi"
include "gel_section.pxi"
include "gel_wall.pxi"
include "equipment.pxi"
include "end.pxi"
include "parting.pxi"
include "cavities.pxi"
include "recorder.pxi"
include "stepper.pxi"
include "lattice.pxi"
include "column.pxi"
