"""The builds of the vector loops that can run here, the best first. All give the same bits."""

from functools import cache
from importlib import import_module
from importlib.util import find_spec

from flowcore._kernels.liquid import loops

BUILDS = [name for each in loops.instruction_sets() if find_spec(name := f"{loops.__name__}_{each}")] + [loops.__name__]


@cache
def _address(build: str) -> int:
    return int(import_module(build).address())


def best_loops() -> int:
    return _address(BUILDS[0])
