# Grid points among which there is a cavity. Each side of a point then has a flow of its own.
#
# A cavity that closes takes one Newton step from its frictionless pressure, and is solved as a node if that is not
# enough. A lane without a cavity gets exactly its plain jump.
from libc.math cimport INFINITY

from flowcore._kernels.liquid.envelope_lanes cimport track
from flowcore._kernels.liquid.lanes cimport (
    LANES, below, both, choose, each, either, every, lanes, larger, load, mask, not_below, seldom, size, smaller,
    store, which, with_sign)
from flowcore._kernels.liquid.packed cimport BLOCK, Cavity, Response, Sweep
from flowcore._kernels.liquid.table cimport Window
from flowcore._kernels.liquid.table_lanes cimport BATCH, Batch, answer, ask, newton_reach, through_window


cdef struct Waiting:
    size_t count
    size_t first_met  # the points between which this sweep has met cavities
    size_t last_met
    size_t first[BATCH]
    size_t alike[BATCH]  # points whose wall is the same, and more likely in the cache
    Window* window[BATCH]  # of their table, if they all have the same


cdef struct Trial:
    lanes left, right, floor, room, mean, p, on_left, on_right


cdef inline void first_trial(Response* wall, Sweep* sweep, size_t i, size_t alike, Trial* at) noexcept nogil:
    """`room` is the difference between the two jumps that would fill the cavity."""
    at.left, at.right, at.floor = load(sweep.left + i), load(sweep.right + i), load(sweep.cavities.floor + i)
    at.room, at.mean = load(sweep.cavities.volume + i) * load(wall.volume_jump + alike), 0.5 * (at.left + at.right)
    at.p = larger(at.mean - 0.25 * at.room, at.floor)
    at.on_left = (at.left - at.right) + 2.0 * (at.mean - at.p)
    at.on_right = (at.left - at.right) - 2.0 * (at.mean - at.p)


cdef inline void settle_each(Response* wall, Sweep* sweep, size_t i, int unsettled, double* spilt) noexcept nogil:
    cdef Cavity found
    cdef int k
    for k in range(LANES):
        if unsettled >> k & 1:
            found.volume, found.pressure = sweep.cavities.volume[i + k], spilt[2 * LANES + k]
            wall.settle(
                wall.wall, wall.section[i + k], sweep.left[i + k], sweep.right[i + k], sweep.cavities.floor[i + k],
                &found)
            spilt[k], spilt[LANES + k] = found.left_jump, found.right_jump
            spilt[2 * LANES + k], spilt[3 * LANES + k] = found.pressure, found.volume


cdef inline void keep(
    Sweep* sweep, size_t i, size_t alike, Trial* at, lanes left_jump, lanes right_jump, lanes p, lanes volume
) noexcept nogil:
    store(sweep.left + i, at.left - left_jump)
    store(sweep.right + i, at.right + right_jump)
    store(sweep.peak_jump + alike, larger(size(0.5 * (left_jump + right_jump)), load(sweep.peak_jump + alike)))
    if sweep.jump != NULL:
        store(sweep.jump + i, 0.5 * (left_jump + right_jump))
    if sweep.lift != NULL:
        store(sweep.lift + i, (p - at.mean) + 0.5 * (left_jump - right_jump))
    store(sweep.cavities.volume + i, volume)
    store(sweep.cavities.largest + i, larger(volume, load(sweep.cavities.largest + i)))
    sweep.quiet[i // BLOCK].low = INFINITY
    track(&sweep.envelope, i, p, sweep.t)


cdef inline void cross(Response* wall, Sweep* sweep, size_t i, size_t alike, Batch* batch, size_t k) noexcept nogil:
    cdef Trial at
    first_trial(wall, sweep, i, alike, &at)
    cdef lanes left_jump = with_sign(load(batch.value + k), at.on_left), left_slope = load(batch.slope + k)
    cdef lanes right_jump = with_sign(load(batch.value + k + LANES), at.on_right)
    cdef lanes right_slope = load(batch.slope + k + LANES), zero = each(0.0)
    cdef lanes x = size(load(batch.x + k)), y = size(load(batch.x + k + LANES))
    cdef lanes surplus = (left_jump - right_jump) - at.room
    cdef lanes per_slope = each(1.0) / larger(left_slope + right_slope, each(1e-100))
    cdef mask is_open = both(not_below(at.floor, at.p), below(surplus, zero))
    cdef lanes step = choose(is_open, zero, surplus) * per_slope, p = at.p + 0.5 * step
    cdef lanes volume = choose(is_open, (zero - surplus) * load(wall.jump_volume + alike), zero)
    cdef int unsettled = which(either(below(newton_reach(smaller(x, y), larger(x, y)), size(step)), below(p, at.floor)))
    cdef double spilt[4 * LANES]
    left_jump, right_jump = left_jump - left_slope * step, right_jump + right_slope * step
    if seldom(unsettled):
        store(spilt, left_jump)
        store(spilt + LANES, right_jump)
        store(spilt + 2 * LANES, choose(below(larger(x, y), size(step)), at.p, p))
        store(spilt + 3 * LANES, volume)
        settle_each(wall, sweep, i, unsettled, spilt)
        left_jump, right_jump = load(spilt), load(spilt + LANES)
        p, volume = load(spilt + 2 * LANES), load(spilt + 3 * LANES)
    keep(sweep, i, alike, &at, left_jump, right_jump, p, volume)


cdef inline bint stays_open(Response* wall, Sweep* sweep, size_t i, size_t alike, Window* window) noexcept nogil:
    """Cross points that all keep a cavity, as most do. They need no Newton step."""
    cdef Trial at
    cdef lanes left_jump = each(0.0), right_jump = each(0.0), threshold = load(wall.threshold + alike)
    first_trial(wall, sweep, i, alike, &at)
    if not (every(not_below(at.floor, at.p)) and through_window(window, size(at.on_left) - threshold, &left_jump, NULL)
            and through_window(window, size(at.on_right) - threshold, &right_jump, NULL)):
        return False
    left_jump, right_jump = with_sign(left_jump, at.on_left), with_sign(right_jump, at.on_right)
    cdef lanes growth = each(0.0) - ((left_jump - right_jump) - at.room)
    if not every(below(each(0.0), growth)):
        return False
    keep(sweep, i, alike, &at, left_jump, right_jump, at.p, growth * load(wall.jump_volume + alike))
    return True


cdef inline void look_up_side(
    Response* wall, Waiting* waiting, size_t k, Batch* batch, size_t i, lanes difference
) noexcept nogil:
    cdef lanes x = size(difference) - load(wall.threshold + waiting.alike[k]), value = each(0.0), slope = each(0.0)
    if waiting.window[k] != NULL and through_window(waiting.window[k], x, &value, &slope):
        store(batch.x + i, x)
        store(batch.value + i, value)
        store(batch.slope + i, slope)
    else:
        ask(batch, i, wall.key_base + waiting.alike[k], x)
        answer(batch, &wall.lookup, i, i + LANES, True)


cdef inline void cross_cavities(Response* wall, Sweep* sweep, Waiting* waiting) noexcept nogil:
    cdef Batch batch
    cdef Trial at
    cdef size_t k
    for k in range(waiting.count):
        first_trial(wall, sweep, waiting.first[k], waiting.alike[k], &at)
        look_up_side(wall, waiting, k, &batch, 2 * k * LANES, at.on_left)
        look_up_side(wall, waiting, k, &batch, (2 * k + 1) * LANES, at.on_right)
    for k in range(waiting.count):
        cross(wall, sweep, waiting.first[k], waiting.alike[k], &batch, 2 * k * LANES)
    waiting.count = 0


cdef inline void add_up(Sweep* sweep, Waiting* waiting) noexcept nogil:
    cdef lanes total
    cdef size_t lane, i, first = waiting.first_met // BLOCK * BLOCK, stop = (waiting.last_met // BLOCK + 1) * BLOCK
    for lane from 0 <= lane < BLOCK by LANES:
        total = each(0.0)
        for i from first + lane <= i < stop by BLOCK:
            total = total + load(sweep.cavities.volume + i)
        store(sweep.cavity_sums + lane, total)
