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
"""
include "wall_friction.pxi"
include "closures.pxi"
include "closure_passes.pxi"
include "holdup.pxi"
include "steady.pxi"
include "end.pxi"
include "end_waves.pxi"
include "recorder.pxi"
include "stepper.pxi"
include "limiter.pxi"
include "corrected_stepper.pxi"
include "gas.pxi"
include "two_fluid_passes.pxi"
include "two_fluid.pxi"
include "semi_implicit_passes.pxi"
include "semi_implicit.pxi"
