from collections.abc import Hashable, Sequence

from flowcore._kernels.liquid.layout import Layout
from flowcore._kernels.liquid.wall import Wall
from flowcore._kernels.liquid.wall_law import WallLaws

class TabulatedWall(Wall):
    def __init__(
        self, layout: Layout, laws: WallLaws, kinds: Sequence[Hashable], period: float, typical_flow: float = 0.0
    ) -> None: ...
