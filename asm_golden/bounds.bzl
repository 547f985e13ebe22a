"""How long each fast path may be. `bazel run //asm_golden:structures.lengths` says how long it is.

A bound holds for both compilers and for each probe that it matches. It is two instructions, and at
most one store, above the longest of those.
"""

BOUNDS_FOR = [
    "clang 19",
    "gcc 12",
]

def _at_most(instructions, stores, size):
    """The first two are for x86-64, Armv8.0 and Neoverse N1. `size` is the bytes at a call site."""
    numbers = "x86_64=%d,armv8=%d,neoverse_n1=%d"
    return [
        "max_instructions:" + numbers % instructions,
        "max_stores:" + numbers % stores,
        "max_bytes:%d" % size,
    ]

BOUNDS = {
    "broadcast_*pop__*": _at_most(instructions = (42, 41, 41), stores = (6, 6, 6), size = 260),
    "broadcast_*push__*": _at_most(instructions = (40, 41, 41), stores = (7, 7, 7), size = 240),
    "broadcast_search": _at_most(instructions = (46, 45, 45), stores = (1, 1, 1), size = 140),
    "fifo_*pop__*": _at_most(instructions = (409, 376, 360), stores = (49, 36, 38), size = 660),
    "fifo_*pop__*std": _at_most(instructions = (393, 362, 347), stores = (49, 35, 38), size = 360),
    "fifo_*push__*": _at_most(instructions = (440, 386, 370), stores = (52, 37, 39), size = 760),
    "fifo_*push__*std": _at_most(instructions = (422, 373, 356), stores = (51, 37, 39), size = 490),
    "lossy_*pop__*": _at_most(instructions = (53, 55, 55), stores = (5, 5, 5), size = 290),
    "lossy_*push__*": _at_most(instructions = (49, 50, 50), stores = (9, 9, 9), size = 270),
    "mpmc_*pop__*": _at_most(instructions = (54, 63, 60), stores = (6, 7, 7), size = 350),
    "mpmc_*push__*": _at_most(instructions = (52, 61, 58), stores = (8, 8, 8), size = 350),
    "mpsc_*pop__*": _at_most(instructions = (47, 51, 51), stores = (6, 7, 7), size = 270),
    "mpsc_*push__*": _at_most(instructions = (52, 61, 58), stores = (8, 8, 8), size = 300),
    "multi_*pop__*": _at_most(instructions = (42, 41, 41), stores = (6, 6, 6), size = 260),
    "multi_*push__*": _at_most(instructions = (68, 73, 66), stores = (8, 8, 8), size = 360),
    "records_mpsc_*pop__*": _at_most(instructions = (107, 101, 114), stores = (10, 10, 10), size = 550),
    "records_mpsc_*push__*": _at_most(instructions = (138, 133, 148), stores = (12, 12, 12), size = 560),
    "records_mpsc_*push__*std": _at_most(instructions = (135, 127, 143), stores = (12, 12, 12), size = 560),
    "records_spsc_*pop__*": _at_most(instructions = (133, 84, 100), stores = (10, 9, 9), size = 620),
    "records_spsc_*push__*": _at_most(instructions = (118, 109, 129), stores = (11, 11, 11), size = 500),
    "seqlock_read_*": _at_most(instructions = (16, 17, 17), stores = (4, 1, 1), size = 70),
    "seqlock_store__*": _at_most(instructions = (22, 27, 24), stores = (8, 8, 8), size = 160),
    "spmc_*pop__*": _at_most(instructions = (54, 63, 60), stores = (6, 7, 7), size = 310),
    "spmc_*push__*": _at_most(instructions = (49, 54, 54), stores = (8, 8, 8), size = 280),
    "spsc_*pop__*": _at_most(instructions = (35, 36, 36), stores = (5, 6, 6), size = 290),
    "spsc_*pop__spin__*": _at_most(instructions = (29, 32, 32), stores = (5, 5, 5), size = 290),
    "spsc_*push__*": _at_most(instructions = (42, 41, 41), stores = (7, 7, 7), size = 290),
    "spsc_*push__spin__*": _at_most(instructions = (38, 37, 37), stores = (7, 7, 7), size = 290),
    "stack_*pop__*": _at_most(instructions = (124, 126, 120), stores = (25, 23, 23), size = 510),
    "stack_*pop__*std": _at_most(instructions = (118, 121, 113), stores = (25, 22, 22), size = 430),
    "stack_*push__*": _at_most(instructions = (138, 135, 128), stores = (28, 24, 24), size = 550),
    "stack_*push__*std": _at_most(instructions = (132, 130, 121), stores = (28, 23, 23), size = 490),
    "stream_*pop__*": _at_most(instructions = (170, 114, 134), stores = (19, 16, 16), size = 510),
    "stream_*push__*": _at_most(instructions = (168, 145, 165), stores = (28, 25, 25), size = 480),
    "unbounded_*pop__*": _at_most(instructions = (54, 63, 60), stores = (6, 7, 7), size = 320),
    "unbounded_*push__*": _at_most(instructions = (52, 60, 58), stores = (8, 8, 8), size = 300),
}
