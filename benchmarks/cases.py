"""The problems that are timed."""

import flowcore as fc

WATER = fc.Liquid(density=998.0, wave_speed=1200.0, rheology=fc.Newtonian(viscosity=1e-3))
MUD = fc.Liquid(
    density=1200.0, wave_speed=1200.0, rheology=fc.HerschelBulkley(yield_stress=0.2, consistency=0.05, flow_index=0.6)
)
CRUDE = fc.Liquid(
    density=874.1,
    wave_speed=566.0,
    rheology=fc.SouzaMendesThompson(
        static_yield_stress=2.938,
        dynamic_yield_stress=2.938,
        consistency=3.357,
        flow_index=0.498,
        zero_shear_viscosity=1.5e7,
        infinite_shear_viscosity=0.01,
        shear_modulus=1.0,
        equilibrium_time=1.0,
    ),
)
PIPE = fc.Pipe(length=1200.0, diameter=0.3, roughness=4.5e-5)


def hammer(liquid: fc.Liquid, cells: int = 1000, steps: int = 100_000) -> fc.LiquidTransient:
    """Instant closure of 1 m/s. Both liquids are still moving at the end of 100 000 steps."""
    return fc.LiquidTransient(
        line=[PIPE],
        liquid=liquid,
        inlet=fc.Pressure(3e6),
        outlet=fc.FlowRate(fc.Schedule([0, 0], [PIPE.area, 0])),
        initial="steady",
        cells=cells,
        duration=steps / cells * PIPE.length / 1200.0,
    )


def shut_off(liquid: fc.Liquid, cells: int = 1000) -> fc.LiquidTransient:
    """What 30 kPa drive through 1000 m, shut at once and followed for 50 round trips."""
    return fc.LiquidTransient(
        line=[fc.Pipe(length=1000.0, diameter=0.3)],
        liquid=liquid.replace(wave_speed=1000.0),
        inlet=fc.Pressure(3e4),
        outlet=fc.Closure(),
        initial="steady",
        cells=cells,
        duration=100.0,
    )


def stepped(liquid: fc.Liquid, diameters: list[float]) -> fc.LiquidTransient:
    """The same closure with a pipe of ten cells for each diameter, for 20 000 steps."""
    line = [fc.Pipe(length=10.0, diameter=each) for each in diameters]
    return shut_off(liquid).replace(line=line, cells=10 * len(line), duration=20.0)


def filling(liquid: fc.Liquid) -> fc.LiquidTransient:
    """The worst case for the envelope: the pressure sets a record at every step."""
    return hammer(liquid).replace(inlet=fc.FlowRate(0.1 * PIPE.area), outlet=fc.Closed(), initial="rest")


def restart(cells: int = 80, duration: float = 40.0) -> fc.LiquidTransient:
    """Kroetz's (2017) crude under a step of 20 bar."""
    return fc.LiquidTransient(
        line=[fc.Pipe(length=56.6, diameter=0.01)],
        liquid=CRUDE,
        inlet=fc.Pressure(2e6),
        outlet=fc.Pressure(0.0),
        duration=duration,
        cells=cells,
        radial_points=8,
    )
