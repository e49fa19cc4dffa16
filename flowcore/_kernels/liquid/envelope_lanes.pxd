from flowcore._kernels.liquid.lanes cimport (
    any_of, below, choose, each, lanes, larger, load, mask, smaller, store)
from flowcore._kernels.liquid.packed cimport Envelope


cdef inline void track(Envelope* envelope, Py_ssize_t i, lanes p, double t) noexcept nogil:
    """Mostly no record falls, and the envelope is only read."""
    cdef lanes highest = load(envelope.highest + i), lowest = load(envelope.lowest + i)
    cdef mask higher = below(highest, p), lower = below(p, lowest)
    if any_of(higher, lower):
        store(envelope.highest + i, larger(p, highest))
        store(envelope.lowest + i, smaller(p, lowest))
        store(envelope.high_time + i, choose(higher, each(t), load(envelope.high_time + i)))
        store(envelope.low_time + i, choose(lower, each(t), load(envelope.low_time + i)))
