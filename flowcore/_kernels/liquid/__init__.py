"""The kernels of liquid lines: steady wall laws and the method of characteristics. Python checks all their input.

Symbols, throughout:
    p       pressure in excess of hydrostatic
    q, v    flow rate and mean velocity
    tau     wall stress, with the sign of the flow
    Z       impedance, rho c / area
    weight  pressure lost per unit of wall stress: 4 length / hydraulic diameter
    wave    the value of a characteristic, p + Z q or p - Z q

A section is a stretch of conduit with one cross-section. A local loss is a section without length, whose weight is 1
and whose tau is the pressure that it takes.
"""
