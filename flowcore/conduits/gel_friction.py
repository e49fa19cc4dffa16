"""Steady pipe flow of a thixotropic fluid."""

from functools import lru_cache

import numpy as np

from flowcore._base.constants import Array
from flowcore._base.errors import InputError, SolverError, ValidityWarning
from flowcore.conduits.friction import LAST_LAMINAR_REYNOLDS, Fanning, Friction, SteadyFriction
from flowcore.conduits.line import Line
from flowcore.conduits.shapes import Annulus
from flowcore.materials.thixotropy import SouzaMendesThompson, equilibrium_curve


@lru_cache(maxsize=16)
def _pipe_flow_curve(gel: SouzaMendesThompson) -> tuple[Array, Array]:
    """Logarithms of wall stress and of V / R, which is the integral of rate d(stress^3) over 3 stress^3."""
    log_stress, log_rate = equilibrium_curve(gel)
    # Each interval is integrated as a power law, and summed in logarithms.
    log_integrand = log_rate + 3 * log_stress
    growth = np.diff(log_integrand)
    pieces = log_integrand[1:] + np.log(np.diff(log_stress) * -np.expm1(-growth) / growth)
    log_integral = np.logaddexp.accumulate(np.append(log_integrand[0] - np.log(4), pieces))
    return log_stress, np.maximum.accumulate(log_integral - 3 * log_stress)


def _extended(x: float, known_x: Array, known_y: Array) -> float:
    """Interpolate logarithms. Beyond both ends the gel is Newtonian, so the slope is one."""
    return float(np.interp(x, known_x, known_y) + x - np.clip(x, known_x[0], known_x[-1]))


def turbulent_gel_warnings(reynolds: float) -> list[ValidityWarning]:
    text = (
        f"The thixotropic model is laminar, but the Reynolds number reaches {reynolds:.4g}, where the "
        "flow would be turbulent and lose more pressure."
    )
    return [ValidityWarning(text)] if reynolds > LAST_LAMINAR_REYNOLDS else []


class GelFriction(SteadyFriction):
    """Laminar pipe flow on the equilibrium flow curve."""

    def __init__(self, line: Line, density: float, gel: SouzaMendesThompson, friction: Friction) -> None:
        if isinstance(friction, Fanning):
            raise InputError("a thixotropic fluid has no constant friction factor; use 'auto'", "friction")
        for index, section in zip(line.first_segment, line.sections, strict=True):
            if isinstance(section, Annulus):
                raise InputError("is an annulus; a thixotropic fluid can flow only in pipes", f"line.{index}")
        super().__init__(line, gel._yield_stress)
        self.gel = gel
        self.density = density

    def _stresses(self, flow_rate: float | Array) -> Array:
        log_stress, log_rate = _pipe_flow_curve(self.gel)
        rates = 2 * np.abs(flow_rate) / (self.line.areas * self.line.diameters)
        return np.array([np.exp(_extended(np.log(rate), log_rate, log_stress)) if rate else 0.0 for rate in rates])

    def stresses(self, flow_rate: float) -> Array:
        stresses: Array = np.sign(flow_rate) * self._stresses(flow_rate)
        return stresses

    def flow_rate(self, pressure_loss: float) -> float:
        if not pressure_loss:
            return 0.0
        log_stress, log_rate = _pipe_flow_curve(self.gel)
        # At one common stress the narrowest section passes too little and the widest too much.
        log_rate_there = _extended(np.log(abs(pressure_loss) / self.line.weights.sum()), log_stress, log_rate)
        log_flows = log_rate_there + np.log(self.line.areas * self.line.diameters / 2)
        log_flow = log_flows[0]
        if np.ptp(log_flows) > 0:
            from scipy.optimize import brentq

            def mismatch(trial: float) -> float:
                return float(self.line.weights @ self._stresses(np.exp(trial))) / abs(pressure_loss) - 1

            try:
                log_flow = brentq(mismatch, log_flows.min() - 1, log_flows.max() + 1, xtol=1e-13)
            except (ValueError, RuntimeError) as error:
                raise SolverError(f"No steady flow rate matches a loss of {pressure_loss:g} Pa.") from error
        return float(np.copysign(np.exp(log_flow), pressure_loss))

    def reynolds(self, flow_rate: Array) -> Array:
        stress = self._stresses(flow_rate)
        reynolds: Array = 8 * self.density * (flow_rate / self.line.areas) ** 2 / np.where(stress > 0, stress, 1.0)
        return reynolds

    def warnings(self, flow_rate: Array) -> list[ValidityWarning]:
        return turbulent_gel_warnings(float(self.reynolds(flow_rate).max()))
