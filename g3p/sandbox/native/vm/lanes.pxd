# The scheduler. Each execution has a lane, and the lanes at the same instruction form a group.
#
# The group that is furthest behind runs, so groups that diverged at a branch converge where its
# paths join.

from libc.stdint cimport int32_t, uint8_t
from libc.string cimport memcpy, memmove, memset

ctypedef uint8_t Lane

cdef enum:
    MAX_LANES = 256
    NO_INSTRUCTION = 0x7FFFFFFF
    FEW_LANES = 16  # Copying this many is one instruction, and any other number is a call.

cdef struct Group:
    int32_t start  # In `Lanes.order`. It ends where the next group starts.
    int32_t resume  # The instruction that it waits at.

cdef struct Lanes:
    Lane[MAX_LANES + FEW_LANES] order  # Those not failed: the waiting groups, then the running one.
    int32_t start, stop  # The running group, in `order`.
    Group[MAX_LANES + 1] waiting  # The one furthest ahead is first.
    int32_t groups
    int32_t outer  # How many of those wait outside the subroutine that is running.
    int32_t next_resume  # Where the last of the others waits, or NO_INSTRUCTION.
    uint8_t[MAX_LANES] failed
    Lane[MAX_LANES] spare


cdef inline void reset_lanes(Lanes* lanes, int count) noexcept nogil:
    cdef int lane
    for lane in range(count):
        lanes.order[lane] = lane
    memset(lanes.failed, False, <unsigned int>count)
    lanes.start, lanes.stop, lanes.next_resume = 0, count, NO_INSTRUCTION
    lanes.groups = lanes.outer = 0


cdef inline bint are_converged(Lanes* lanes) noexcept nogil:
    return lanes.groups == 0


cdef inline void drop_failed(Lanes* lanes) noexcept nogil:
    cdef int32_t at, kept = lanes.start
    cdef Lane lane
    for at in range(lanes.start, lanes.stop):
        lane = lanes.order[at]
        lanes.order[kept] = lane
        kept += not lanes.failed[lane]
    lanes.stop = kept
    if lanes.start == lanes.stop:
        lanes.next_resume = 0


cdef inline void fail_running(Lanes* lanes) noexcept nogil:
    cdef int32_t at
    for at in range(lanes.start, lanes.stop):
        lanes.failed[lanes.order[at]] = True
    drop_failed(lanes)


cdef inline void suspend(Lanes* lanes, int32_t count, int32_t resume) noexcept nogil:
    """Make the first `count` lanes of the running group wait at the instruction `resume`."""
    cdef int32_t place = lanes.groups, start = lanes.start, at
    while place > lanes.outer and lanes.waiting[place - 1].resume < resume:
        place -= 1
    if place < lanes.groups:
        start = lanes.waiting[place].start
        memcpy(lanes.spare, lanes.order + lanes.start, count)
        memmove(lanes.order + start + count, lanes.order + start, lanes.start - start)
        memcpy(lanes.order + start, lanes.spare, count)
        for at in range(place, lanes.groups):
            lanes.waiting[at].start += count
    if place == lanes.outer or lanes.waiting[place - 1].resume != resume:
        for at in range(lanes.groups, place, -1):
            lanes.waiting[at] = lanes.waiting[at - 1]
        lanes.waiting[place] = Group(start, resume)
        lanes.groups += 1
    lanes.start += count
    lanes.next_resume = lanes.waiting[lanes.groups - 1].resume


cdef inline int32_t schedule(Lanes* lanes, int32_t at) noexcept nogil:
    """Pick the next group when the running one is empty or has reached `next_resume`.

    Return the instruction at which to go on, or NO_INSTRUCTION if no lane has any left to run.
    """
    if lanes.start < lanes.stop and at > lanes.next_resume:
        suspend(lanes, lanes.stop - lanes.start, at)
    if lanes.groups == lanes.outer:
        return NO_INSTRUCTION
    lanes.groups -= 1
    lanes.start = lanes.waiting[lanes.groups].start
    lanes.next_resume = NO_INSTRUCTION
    if lanes.groups > lanes.outer:
        lanes.next_resume = lanes.waiting[lanes.groups - 1].resume
    return lanes.waiting[lanes.groups].resume


cdef inline int32_t split(
    Lanes* lanes, const uint8_t* jumps, int32_t following, int32_t target
) noexcept nogil:
    """Send the running lanes for which `jumps` is set to the target. Return where to go on."""
    cdef Lane* order = lanes.order + lanes.start
    cdef int32_t at, count = lanes.stop - lanes.start, ahead = 0, behind = 0
    cdef uint8_t forward = target > following
    cdef Lane lane
    for at in range(count):
        lane = order[at]
        order[ahead] = lanes.spare[behind] = lane
        ahead += jumps[lane] == forward
        behind = at + 1 - ahead
    if ahead == count:  # Or no lane is left.
        return max(following, target)
    memcpy(order + ahead, lanes.spare, FEW_LANES)
    if behind > FEW_LANES:
        memcpy(order + ahead, lanes.spare, behind)
    if ahead:
        suspend(lanes, ahead, max(following, target))
    return min(following, target)
