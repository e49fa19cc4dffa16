from flowcore._kernels.liquid.layout import Array, Layout
from flowcore._kernels.liquid.wall import Wall

class GelWall(Wall):
    restarts_only_if_sheared: bool
    peak_reynolds: float
    sheared: bool
    def __init__(self, layout: Layout, **settings: Array | list[Array] | float | None) -> None: ...
