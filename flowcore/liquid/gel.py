"""The thixotropic fluid as the kernel sees it: at radial points, with a table of its equilibrium."""

from functools import cache, lru_cache

import numpy as np

from flowcore._base.constants import Array, Indices
from flowcore._kernels import moc, numerics
from flowcore.conduits.gel_friction import GelFriction
from flowcore.conduits.shapes import Annulus, Pipe
from flowcore.materials.thixotropy import SouzaMendesThompson, equilibrium_structure


def rate_moment(section: Pipe | Annulus) -> tuple[int, float]:
    if isinstance(section, Annulus):
        return 1, 0.375 * section.hydraulic_diameter / section._shape_factor
    return 2, section.hydraulic_diameter / 2


@cache
def _radial_rule(points: int) -> tuple[Array, Array]:
    """Gauss-Jacobi points and weights for the integral of x^2 f(x) from 0 to 1."""
    from scipy.special import roots_jacobi

    nodes, weights = roots_jacobi(points, 0, 2)
    return (1 + nodes) / 2, weights / 8


def _rows(knots: Array, values: Array) -> list[Array]:
    """Intercept and slope from each knot to the next; constant beyond the last."""
    slope = np.append(np.diff(values) / np.diff(knots), 0.0)
    return [values - slope * knots, slope]


@lru_cache(maxsize=16)
def _equilibrium_table(gel: SouzaMendesThompson) -> tuple[Array, Array, Array]:
    """Stresses, the structure that each settles to, and the kernel's rows."""
    knots = moc.gel_knots()
    structure = equilibrium_structure(gel, knots * gel.dynamic_yield_stress, sheared=gel.equilibrium_rate == "largest")
    structure[:2] = gel.full_structure  # so that a gel at rest stays as it is
    return knots * gel.dynamic_yield_stress, structure, np.column_stack(_rows(knots, structure))


def _elasticity_table(gel: SouzaMendesThompson, period: float) -> Array | None:
    """The exact step of the Jeffreys equation at a frozen structure, with exp(-y) as 1 / (1 + y + y^2 / 2)."""
    if gel.shear_modulus is None:
        return None
    structure = moc.gel_knots()
    structure = structure[: np.searchsorted(structure, gel.full_structure) + 2]
    stiffening = np.minimum(gel.m * (1 / structure - 1 / gel.full_structure), 100.0)  # or it overflows
    solid = -np.expm1(-structure)
    y = period * gel.shear_modulus * np.exp(stiffening) / (solid * gel.infinite_shear_viscosity)
    decay = 1 / (1 + y + y * y / 2)
    return np.column_stack(_rows(structure, decay) + _rows(structure, solid * (1 + y / 2) * decay))


class RadialGel(GelFriction):
    """Its steady flow is that of the kernel's own quadrature, so that a steady start stays still.

    An annulus shares the pipe's points: the shear rate over the distance from the centre is smooth too.
    """

    def __init__(self, friction: GelFriction, points: int) -> None:
        super().__init__(friction.line, friction.density, friction.gel, "laminar")
        radius, weights = _radial_rule(points)
        self.radius = np.append(radius, 1.0)  # the wall has no weight, but its structure is wanted
        self._quadratures = [
            weights * radius ** (power - 2) * length / self.gel.infinite_shear_viscosity
            for power, length in map(rate_moment, self.line.sections)
        ]

    def _equilibrium(self, wall_stress: float) -> Array:
        """Structure, solvent stress and stress at each radius."""
        known_stress, known_structure, _ = _equilibrium_table(self.gel)
        stress = self.radius * wall_stress
        structure = np.interp(np.abs(stress), known_stress, known_structure)
        return np.array([structure, np.exp(-structure) * stress, stress])

    def _flow(self, index: int, wall_stress: float) -> float:
        return float(self.line.areas[index] * (self._quadratures[index] @ self._equilibrium(wall_stress)[1, :-1]))

    def stresses(self, flow_rate: float) -> Array:
        size = abs(flow_rate)
        walls = [self._stress(i, size) if size > 1e-250 and onset else 0.0 for i, onset in enumerate(self.onsets)]
        return np.sign(flow_rate) * np.asarray(walls + self.density * self.line.losses * size**2)

    def flow_rate(self, pressure_loss: float) -> float:
        def mismatch(trial: float) -> float:
            lost = float(self.line.weights @ self.stresses(np.exp(min(trial, 300.0))))
            return float(np.log(max(lost, 1e-300) / abs(pressure_loss)))

        guess = float(np.log(abs(super().flow_rate(pressure_loss))))
        return float(np.copysign(np.exp(numerics.root(mismatch, guess, 1e-13)), pressure_loss))

    def _stress(self, index: int, flow_rate: float) -> float:
        from scipy.optimize import brentq

        # The viscosity lies between the infinite-shear and the zero-shear one.
        thinnest = flow_rate / self.line.areas[index] / float(self._quadratures[index] @ self.radius[:-1])
        structure = brentq(
            lambda trial: self._flow(index, thinnest * np.exp(trial)) / flow_rate - 1,
            -1,
            self.gel.full_structure + 1,
            xtol=1e-15,
            maxiter=500,
        )
        return float(thinnest * np.exp(structure))

    def wall(
        self, weight: Array, start: Indices, period: float, rho_c: Array, stress: Array, structure: float | None
    ) -> moc.GelWall:
        """`structure` replaces the equilibrium one of a line at rest."""
        gel, line, elasticity = self.gel, self.line, _elasticity_table(self.gel, period)

        def section(index: int) -> moc.GelSection:
            initial = self._equilibrium(stress[index])
            initial[0] = structure or initial[0]
            return moc.GelSection(
                pairs=start[index + 1] - start[index],
                area=line.areas[index],
                rho_c=rho_c[index],
                radius=self.radius,
                quadrature=self._quadratures[index],
                equilibrium=_equilibrium_table(gel)[2],
                elasticity=elasticity,
                stress_scale=gel.dynamic_yield_stress,
                lam_0=gel.full_structure,
                relaxation=period / gel.equilibrium_time,
                a=gel.a,
                b=gel.b,
                initial=initial,
            )

        sections = [None if is_loss else section(index) for index, is_loss in enumerate(line.is_loss)]
        return moc.GelWall(weight, sections, start, self.density * line.losses, self.density)
