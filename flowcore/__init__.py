"""Difficult flows in pipelines and wells. The public interface is what `__all__` lists.

Each name loads on first use, so that a program pays only for the problems that it solves.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from flowcore import _kernels  # noqa: F401 - so that an unbuilt tree says what to do

__version__ = "0.2.0"

_NAMES = {
    "_base.ends": ["Closed", "Pressure"],
    "_base.errors": ["Cancelled", "InputError", "SolverError", "ValidityWarning"],
    "_base.schedule": ["Schedule", "ramp"],
    "annulus.correlation": ["haciislamoglu_langlinais"],
    "annulus.offset": ["Offset"],
    "annulus.problem": ["AnnulusFlow"],
    "conduits.friction": ["Fanning"],
    "conduits.losses": ["LocalLoss", "Nozzles"],
    "conduits.shapes": ["Annulus", "Pipe"],
    "conduits.survey": ["Survey"],
    "conduits.well": ["HoleSection", "StringSection", "Well"],
    "core_flow.calibration": ["calibrate_core_flow"],
    "core_flow.models": ["SlipModel"],
    "core_flow.problem": ["CoreFlow"],
    "core_flow.rig": ["obregon_vara_measurements"],
    "fitting.curve": ["Viscometer", "dial_readings"],
    "fitting.fit": ["fit_flow_curve"],
    "gas.ends": ["MassInflow", "MassOutflow", "Open", "VelocityInflow"],
    "gas.flow_map": ["flow_map"],
    "gas.heat": ["Surroundings", "WallFlux", "WallTemperature"],
    "gas.state": ["GasState"],
    "gas.steady": ["GasSteady"],
    "gas.transient": ["GasTransient"],
    "io.case": ["load_case", "save_case"],
    "io.checkpoint": ["load_run"],
    "readers.flow_curves": ["read_flow_curves"],
    "io.netcdf": ["load_result"],
    "readers.surveys": ["read_survey"],
    "liquid.design": ["least_restart_pressure", "shortest_ramp"],
    "liquid.ends.flow": ["Closure", "FlowRate"],
    "liquid.ends.equipment": ["Accumulator", "CentrifugalPump", "ReliefValve", "Valve"],
    "liquid.steady": ["LiquidSteady"],
    "liquid.transient": ["LiquidTransient"],
    "materials.elasticity": ["wave_speed"],
    "materials.gas": ["IdealGas"],
    "materials.liquid": ["Liquid"],
    "materials.rheology": ["Bingham", "HerschelBulkley", "Newtonian", "PowerLaw"],
    "materials.thixotropy": ["SouzaMendesThompson"],
    "study.convergence": ["grid_convergence"],
    "study.sweep": ["sweep"],
    "wells.circulation": ["Circulation"],
}
_HOMES = {name: module for module, names in _NAMES.items() for name in names}

if TYPE_CHECKING:  # a test holds the two lists equal
    from flowcore._base.ends import Closed as Closed
    from flowcore._base.ends import Pressure as Pressure
    from flowcore._base.errors import Cancelled as Cancelled
    from flowcore._base.errors import InputError as InputError
    from flowcore._base.errors import SolverError as SolverError
    from flowcore._base.errors import ValidityWarning as ValidityWarning
    from flowcore._base.schedule import Schedule as Schedule
    from flowcore._base.schedule import ramp as ramp
    from flowcore.annulus.correlation import haciislamoglu_langlinais as haciislamoglu_langlinais
    from flowcore.annulus.offset import Offset as Offset
    from flowcore.annulus.problem import AnnulusFlow as AnnulusFlow
    from flowcore.conduits.friction import Fanning as Fanning
    from flowcore.conduits.losses import LocalLoss as LocalLoss
    from flowcore.conduits.losses import Nozzles as Nozzles
    from flowcore.conduits.shapes import Annulus as Annulus
    from flowcore.conduits.shapes import Pipe as Pipe
    from flowcore.conduits.survey import Survey as Survey
    from flowcore.conduits.well import HoleSection as HoleSection
    from flowcore.conduits.well import StringSection as StringSection
    from flowcore.conduits.well import Well as Well
    from flowcore.core_flow.calibration import calibrate_core_flow as calibrate_core_flow
    from flowcore.core_flow.models import SlipModel as SlipModel
    from flowcore.core_flow.problem import CoreFlow as CoreFlow
    from flowcore.core_flow.rig import obregon_vara_measurements as obregon_vara_measurements
    from flowcore.fitting.curve import Viscometer as Viscometer
    from flowcore.fitting.curve import dial_readings as dial_readings
    from flowcore.fitting.fit import fit_flow_curve as fit_flow_curve
    from flowcore.gas.ends import MassInflow as MassInflow
    from flowcore.gas.ends import MassOutflow as MassOutflow
    from flowcore.gas.ends import Open as Open
    from flowcore.gas.ends import VelocityInflow as VelocityInflow
    from flowcore.gas.flow_map import flow_map as flow_map
    from flowcore.gas.heat import Surroundings as Surroundings
    from flowcore.gas.heat import WallFlux as WallFlux
    from flowcore.gas.heat import WallTemperature as WallTemperature
    from flowcore.gas.state import GasState as GasState
    from flowcore.gas.steady import GasSteady as GasSteady
    from flowcore.gas.transient import GasTransient as GasTransient
    from flowcore.io.case import load_case as load_case
    from flowcore.io.case import save_case as save_case
    from flowcore.io.checkpoint import load_run as load_run
    from flowcore.io.netcdf import load_result as load_result
    from flowcore.liquid.design import least_restart_pressure as least_restart_pressure
    from flowcore.liquid.design import shortest_ramp as shortest_ramp
    from flowcore.liquid.ends.equipment import Accumulator as Accumulator
    from flowcore.liquid.ends.equipment import CentrifugalPump as CentrifugalPump
    from flowcore.liquid.ends.equipment import ReliefValve as ReliefValve
    from flowcore.liquid.ends.equipment import Valve as Valve
    from flowcore.liquid.ends.flow import Closure as Closure
    from flowcore.liquid.ends.flow import FlowRate as FlowRate
    from flowcore.liquid.steady import LiquidSteady as LiquidSteady
    from flowcore.liquid.transient import LiquidTransient as LiquidTransient
    from flowcore.materials.elasticity import wave_speed as wave_speed
    from flowcore.materials.gas import IdealGas as IdealGas
    from flowcore.materials.liquid import Liquid as Liquid
    from flowcore.materials.rheology import Bingham as Bingham
    from flowcore.materials.rheology import HerschelBulkley as HerschelBulkley
    from flowcore.materials.rheology import Newtonian as Newtonian
    from flowcore.materials.rheology import PowerLaw as PowerLaw
    from flowcore.materials.thixotropy import SouzaMendesThompson as SouzaMendesThompson
    from flowcore.readers.flow_curves import read_flow_curves as read_flow_curves
    from flowcore.readers.surveys import read_survey as read_survey
    from flowcore.study.convergence import grid_convergence as grid_convergence
    from flowcore.study.sweep import sweep as sweep
    from flowcore.wells.circulation import Circulation as Circulation
else:
    __all__ = sorted(_HOMES)

    def __getattr__(name: str) -> Any:
        if name not in _HOMES:
            raise AttributeError(f"module 'flowcore' has no attribute {name!r}")
        globals()[name] = getattr(import_module(f"flowcore.{_HOMES[name]}"), name)
        return globals()[name]

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
