from flowcore._kernels.liquid.layout import Array, Layout

class Wall:
    layout: Layout
    impedance: Array
