from flowcore._kernels.liquid.layout import Array
from flowcore._kernels.liquid.stepper import Stepper
from flowcore._kernels.liquid.wall import Wall

class Column(Stepper):
    def __init__(self, wall: Wall, step: float, inertance: Array, pressure: Array, q: float) -> None: ...
