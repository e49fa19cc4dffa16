"""The rheologies that can be fitted. Each declares what its fit needs, except the gel, whose needs are here."""

from typing import get_args

import numpy as np

from flowcore.materials.liquid import Rheology
from flowcore.materials.rheology import Bingham, Fluid, HerschelBulkley, Newtonian, PowerLaw
from flowcore.materials.thixotropy import SouzaMendesThompson
from flowcore.materials.unknowns import Parameters, Points, Unknown, Unknowns

MODELS: dict[str, type[Rheology]] = {model.__name__: model for model in get_args(Rheology)}
RANKED = Newtonian, PowerLaw, Bingham, HerschelBulkley


def stand_ins(model: type[Fluid]) -> Parameters:
    """Parameters that are valid beside any fixed ones."""
    found: Parameters = {name: 1.0 for name, field in model.model_fields.items() if field.is_required()}
    if model is SouzaMendesThompson:
        found |= {"dynamic_yield_stress": 1e-30, "infinite_shear_viscosity": 1e-30}
        found |= {"static_yield_stress": 1e30, "zero_shear_viscosity": 1e30}
    return found | model._stand_ins


def admissible(model: type[Fluid], trial: Parameters) -> Parameters:
    """A gel's static yield stress is at least its dynamic one, and equal to it unless it has a value."""
    if model is not SouzaMendesThompson:
        return model._admissible(trial)
    return trial | {"static_yield_stress": max(trial.get("static_yield_stress", 0.0), trial["dynamic_yield_stress"])}


def _gel_unknowns(points: Points) -> Unknowns:
    found = points.law_unknowns(yield_stress="dynamic_yield_stress", consistency="consistency", flow_index="flow_index")
    dynamic, least = found["dynamic_yield_stress"].start, float(points.stress.min())
    static, thickest = points.fixed.get("static_yield_stress", np.inf), points.fixed["zero_shear_viscosity"] / 2
    thinnest = min(float((points.stress / points.rate).min()), thickest)
    found["dynamic_yield_stress"] = Unknown(dynamic, 1e-4 * min(least, static), static, least)
    found["infinite_shear_viscosity"] = Unknown(0.01 * thinnest, 1e-3 * thinnest, thickest, thinnest)
    if "yield_shear_rate" in points.fixed:
        found["static_yield_stress"] = Unknown(1.2 * max(dynamic, least), 1e-4 * least, np.inf, least)
    return found


def starts(model: type[Fluid], points: Points) -> list[Unknowns]:
    """Without the fixed parameters."""
    found = [_gel_unknowns(points)] if model is SouzaMendesThompson else model._fit_starts(points)
    return [{name: each for name, each in start.items() if name not in points.fixed} for start in found]
