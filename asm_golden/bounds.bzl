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
    "broadcast_*pop__*": _at_most(instructions = (44, 43, 43), stores = (6, 6, 6), size = 260),
    "broadcast_*push__*": _at_most(instructions = (40, 42, 42), stores = (7, 7, 7), size = 240),
    "broadcast_search": _at_most(instructions = (46, 45, 45), stores = (1, 1, 1), size = 140),
    "fifo_*pop__*": _at_most(instructions = (409, 376, 360), stores = (49, 36, 38), size = 650),
    "fifo_*pop__*std": _at_most(instructions = (393, 362, 347), stores = (49, 35, 38), size = 360),
    "fifo_*push__*": _at_most(instructions = (440, 386, 370), stores = (52, 37, 39), size = 750),
    "fifo_*push__*std": _at_most(instructions = (422, 373, 356), stores = (51, 37, 39), size = 500),
    "lossy_*pop__*": _at_most(instructions = (53, 55, 55), stores = (5, 5, 5), size = 290),
    "lossy_*push__*": _at_most(instructions = (50, 51, 51), stores = (9, 9, 9), size = 270),
    "mpmc_*pop__*": _at_most(instructions = (55, 64, 61), stores = (6, 7, 7), size = 350),
    "mpmc_*push__*": _at_most(instructions = (53, 62, 59), stores = (8, 8, 8), size = 350),
    "mpsc_*pop__*": _at_most(instructions = (48, 52, 52), stores = (6, 7, 7), size = 270),
    "mpsc_*push__*": _at_most(instructions = (53, 62, 59), stores = (8, 8, 8), size = 300),
    "multi_*pop__*": _at_most(instructions = (44, 43, 43), stores = (6, 6, 6), size = 260),
    "multi_*push__*": _at_most(instructions = (68, 75, 68), stores = (8, 8, 8), size = 360),
    "records_mpsc_*pop__*": _at_most(instructions = (107, 102, 114), stores = (10, 10, 10), size = 550),
    "records_mpsc_*push__*": _at_most(instructions = (138, 133, 148), stores = (12, 12, 12), size = 560),
    "records_mpsc_*push__*std": _at_most(instructions = (135, 127, 143), stores = (12, 12, 12), size = 560),
    "records_spsc_*pop__*": _at_most(instructions = (133, 85, 100), stores = (10, 9, 9), size = 620),
    "records_spsc_*push__*": _at_most(instructions = (118, 109, 129), stores = (11, 11, 11), size = 500),
    "seqlock_read_*": _at_most(instructions = (16, 17, 17), stores = (4, 1, 1), size = 70),
    "seqlock_store__*": _at_most(instructions = (22, 27, 24), stores = (8, 8, 8), size = 160),
    "spmc_*pop__*": _at_most(instructions = (55, 64, 61), stores = (6, 7, 7), size = 310),
    "spmc_*push__*": _at_most(instructions = (50, 55, 55), stores = (8, 8, 8), size = 280),
    "spsc_*pop__*": _at_most(instructions = (36, 36, 36), stores = (5, 6, 6), size = 250),
    "spsc_*pop__spin__*": _at_most(instructions = (25, 30, 30), stores = (4, 6, 6), size = 250),
    "spsc_*push__*": _at_most(instructions = (40, 43, 43), stores = (7, 7, 7), size = 250),
    "spsc_*push__spin__*": _at_most(instructions = (34, 39, 39), stores = (7, 7, 7), size = 250),
    "stack_*pop__*": _at_most(instructions = (124, 126, 120), stores = (25, 23, 23), size = 510),
    "stack_*pop__*std": _at_most(instructions = (118, 121, 113), stores = (25, 22, 22), size = 430),
    "stack_*push__*": _at_most(instructions = (138, 135, 128), stores = (28, 24, 24), size = 550),
    "stack_*push__*std": _at_most(instructions = (132, 130, 121), stores = (28, 23, 23), size = 490),
    "stream_*pop__*": _at_most(instructions = (170, 114, 134), stores = (19, 16, 16), size = 420),
    "stream_*push__*": _at_most(instructions = (168, 143, 163), stores = (28, 25, 25), size = 410),
    "unbounded_*pop__*": _at_most(instructions = (55, 64, 61), stores = (6, 7, 7), size = 320),
    "unbounded_*push__*": _at_most(instructions = (53, 61, 59), stores = (8, 8, 8), size = 300),
}
