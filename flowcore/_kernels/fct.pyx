"""Gas, alone or over a stratified liquid: closures, the steady march and three time schemes.

Symbols, throughout, with G for the gas, L for the liquid and I for the interface:
    p, T        absolute pressure and temperature
    a           holdup; the gas has 1 - a
    u, s        velocity, positive towards the outlet; the slip uG - uL
    m, q, E     mass, momentum and total energy per volume of pipe
    G           mass flux per area of pipe
    c_G, c_L    heat capacities at constant volume; C is the mixture's per volume
    K           drag per volume and per unit of velocity
    H           heat exchanged with the surroundings per volume and kelvin
    dP          the interfacial pressure that keeps the model hyperbolic
    r           time step over cell length

Cell i lies between faces i and i + 1. Python checks all input.
A .pxd file can hold neither a class nor a loop that is compiled for each instruction set, so those are included.
"""
cimport cython
from libc.math cimport INFINITY, NAN, copysign, exp, fabs, log, nextafter, sqrt
from libc.stdint cimport int64_t
from libc.string cimport memcpy

from common.aligned cimport aligned_rows
from common.buffers cimport doubles, integers
from common.elementary cimport bounded_exp
from common.roots cimport find_root
from common.schedule cimport Schedule, mean_value, points_until, value_before
from common.simd cimport array, flushed, from_bits, larger, smaller, to_bits, vectorised
from common.tridiagonal cimport solve_tridiagonal
from flowcore._kernels.fct cimport (
    CHOKED, COLEBROOK, CONSTANT, CRITICAL, DENSE, EMPTY, FILLED, MASS, MOODY, OPEN, PRESSURE, SOUND, VELOCITY,
    Breakdown, EndKind, FrictionLaw)
from gas.cells cimport (
    DRY_FIELDS, FIELDS, FULL, Cells, Drags, Fluxes, Motion, Pair, Sections, State, Terrain, capacity, extrapolated,
    faster, internal_energy, is_valid, recover, rough_sqrt, section_in, solve_coupled, state_in, whole_vectors)
from gas.closures cimport (
    GRAVITY, TRACE, Drag, Model, Section, buoyancy, conductance, critical_speed_squared, drag, dry_conductance,
    dry_drag, dry_sound_speed, heat_in_step, implicit_share, interfacial_pressure, level_slope, relative_slip_squared,
    section_at, sound_speed_squared, speed, wave_growth_squared)
from gas.end_waves cimport (
    Setting, Wave, at_given_pressure, feeds, flow_mismatch, sonic_point, temperature_behind, wave_from)

import numpy as np

include "gas/closure_passes.pxi"
include "gas/holdup.pxi"
include "gas/steady.pxi"
include "gas/end.pxi"
include "gas/recorder.pxi"
include "gas/stepper.pxi"
include "gas/limiter.pxi"
include "gas/corrected_stepper.pxi"
include "gas/dry_gas.pxi"
include "gas/two_fluid_passes.pxi"
include "gas/two_fluid.pxi"
include "gas/semi_implicit_passes.pxi"
include "gas/semi_implicit.pxi"
