from flowcore._kernels.liquid.layout import Array

class FlowCurve:
    def __init__(
        self, yield_stress: float, consistency: float, flow_index: float, pieces: Array | None = None
    ) -> None: ...
