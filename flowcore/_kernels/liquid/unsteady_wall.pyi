from collections.abc import Hashable, Sequence

from flowcore._kernels.liquid.layout import Array, Layout
from flowcore._kernels.liquid.wall import Wall
from flowcore._kernels.liquid.wall_law import WallLaws

class UnsteadyWall(Wall):
    def __init__(
        self, layout: Layout, laws: WallLaws, kinds: Sequence[Hashable], period: float, **by_section: Array
    ) -> None: ...
