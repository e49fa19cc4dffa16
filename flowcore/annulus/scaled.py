"""An annulus problem in the units of both models: the mean gap, and a typical shear rate with its stress."""

import math
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from flowcore._base.constants import Array
from flowcore._base.errors import InputError
from flowcore.conduits.cross_section.eccentric import widest_plug
from flowcore.conduits.cross_section.galerkin import SectionFlow
from flowcore.materials.rheology import FlowLaw

if TYPE_CHECKING:
    from flowcore.annulus.problem import AnnulusFlow


class Geometry:
    """In units of the mean gap. `centres` holds the hole's centre as x + iy from the inner axis, at `knots`."""

    def __init__(self, problem: "AnnulusFlow") -> None:
        annulus, offset = problem.annulus, problem.offset
        self.gap = annulus.hydraulic_diameter / 2
        self.inner = annulus.inner_diameter / 2 / self.gap
        self.outer, self.length = self.inner + 1, annulus.length / self.gap
        self.area = math.pi * (self.inner + self.outer)
        self.developed = offset is None
        self.knots = np.array([0.0, self.length])
        self.centres: NDArray[np.complex128] = np.full(2, annulus.eccentricity, dtype=complex)
        if offset:
            given = np.array(offset.position) / self.gap
            centres = -(np.array(offset.x) + 1j * np.array(offset.y) + 0 * given) / self.gap
            self.knots = np.concatenate([[0.0], given[(given > 0) & (given < self.length)], [self.length]])
            self.centres = np.interp(self.knots, given, centres)
        self.eccentricity = float(np.abs(self.centres).max())

    def centre(self, position: Array) -> NDArray[np.complex128]:
        return np.interp(position, self.knots, self.centres)

    def travel(self, position: Array) -> Array:
        """How far the centre has moved since the inlet."""
        return np.asarray(np.interp(position, self.knots, np.append(0.0, np.cumsum(np.abs(np.diff(self.centres))))))

    def outer_wall(self, angle: Array, position: Array) -> Array:
        """Its distance from the inner axis."""
        centre, cosine, sine = self.centre(position), np.cos(angle), np.sin(angle)
        across = centre.real * sine - centre.imag * cosine
        return np.asarray(centre.real * cosine + centre.imag * sine + np.sqrt(self.outer**2 - across**2))

    def widest_plug(self) -> float:
        return widest_plug(self.inner, self.eccentricity)


def flow_law(problem: "AnnulusFlow") -> FlowLaw:
    rheology = problem.liquid.rheology
    if rheology._law is None:
        raise InputError(
            f"got a {rheology._kind} fluid; give the Newtonian, PowerLaw, Bingham or HerschelBulkley fit of "
            "its flow curve",
            "liquid.rheology",
        )
    return rheology._law


class Scaled:
    """`onset` is the gradient in Pa/m below which nothing flows without rotation, where that is known."""

    def __init__(self, problem: "AnnulusFlow", section: bool) -> None:
        self.geometry = geometry = Geometry(problem)
        law, gap = flow_law(problem), geometry.gap
        widest = geometry.widest_plug() if section and law.yield_stress else (1 + geometry.eccentricity) / 2
        least_onset = law.yield_stress / (widest * gap)
        self.onset = least_onset if geometry.developed and not problem.rotation_speed else None
        if problem.flow_rate is not None:
            axial = (4 + 2 / law.flow_index) * abs(problem.flow_rate) / (problem.annulus.area * gap)
        else:
            assert problem.pressure_gradient is not None
            excess = max(abs(problem.pressure_gradient) - least_onset, 0.0) * widest * gap
            axial = math.exp(min(math.log(excess / law.consistency) / law.flow_index, 300)) if excess else 0.0
        rate = math.hypot(axial, problem.rotation_speed * geometry.inner)
        if rate > 1e30:
            field = "pressure_gradient" if problem.flow_rate is None else "flow_rate"
            raise InputError("would shear the fluid at more than 1e30 1/s; check the units", field)
        self.at_rest = rate < 1e-60
        self.rate = 1.0 if self.at_rest else rate
        viscous = law.consistency * self.rate**law.flow_index
        self.stress = law.yield_stress + viscous
        self.law = FlowLaw(law.yield_stress / self.stress, viscous / self.stress, law.flow_index)
        self.speed = self.rate * gap
        self.rotation = problem.rotation_speed / self.rate
        self.density = problem.liquid.density * self.speed**2 / self.stress
        self.flow_rate = None if problem.flow_rate is None else problem.flow_rate / (self.speed * gap**2)
        self.gradient = (problem.pressure_gradient or 0.0) * gap / self.stress

    @property
    def section_flow(self) -> SectionFlow:
        geometry = self.geometry
        return SectionFlow(
            geometry.inner, geometry.eccentricity, self.law, self.flow_rate, self.gradient, self.rotation
        )
