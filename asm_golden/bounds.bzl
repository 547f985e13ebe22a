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
    "broadcast_*pop__*": _at_most(instructions = (45, 42, 43), stores = (6, 6, 6), size = 250),
    "broadcast_*push__*": _at_most(instructions = (44, 39, 39), stores = (7, 7, 7), size = 230),
    "broadcast_search": _at_most(instructions = (46, 45, 45), stores = (1, 1, 1), size = 140),
    "fan_in_*pop__*": _at_most(instructions = (38, 38, 39), stores = (5, 6, 6), size = 220),
    "fan_in_*push__*": _at_most(instructions = (48, 46, 46), stores = (7, 7, 7), size = 250),
    "fifo_*pop__*": _at_most(instructions = (411, 378, 362), stores = (49, 36, 38), size = 690),
    "fifo_*pop__*std": _at_most(instructions = (395, 364, 349), stores = (49, 35, 38), size = 380),
    "fifo_*push__*": _at_most(instructions = (442, 388, 372), stores = (52, 37, 39), size = 740),
    "fifo_*push__*std": _at_most(instructions = (424, 373, 358), stores = (51, 36, 39), size = 490),
    "lossy_*pop__*": _at_most(instructions = (53, 55, 55), stores = (5, 5, 5), size = 290),
    "lossy_*push__*": _at_most(instructions = (49, 50, 50), stores = (9, 9, 9), size = 270),
    "low_latency_*pop__*": _at_most(instructions = (57, 59, 59), stores = (9, 9, 9), size = 380),
    "low_latency_*push__*": _at_most(instructions = (64, 63, 63), stores = (10, 9, 9), size = 360),
    "mpmc_*pop__*": _at_most(instructions = (54, 63, 60), stores = (6, 7, 7), size = 350),
    "mpmc_*push__*": _at_most(instructions = (52, 61, 58), stores = (8, 8, 8), size = 350),
    "mpsc_*pop__*": _at_most(instructions = (47, 51, 51), stores = (6, 7, 7), size = 270),
    "mpsc_*push__*": _at_most(instructions = (52, 61, 58), stores = (8, 8, 8), size = 300),
    "multi_*pop__*": _at_most(instructions = (45, 42, 43), stores = (6, 6, 6), size = 250),
    "multi_*push__*": _at_most(instructions = (68, 73, 67), stores = (8, 8, 8), size = 360),
    "records_mpsc_*pop__*": _at_most(instructions = (123, 113, 133), stores = (11, 11, 11), size = 540),
    "records_mpsc_*pop__*std": _at_most(instructions = (107, 98, 113), stores = (10, 10, 10), size = 540),
    "records_mpsc_*push__*": _at_most(instructions = (149, 134, 149), stores = (15, 12, 12), size = 560),
    "records_mpsc_*push__*std": _at_most(instructions = (138, 128, 144), stores = (12, 12, 12), size = 560),
    "records_spsc_*pop__*": _at_most(instructions = (149, 108, 108), stores = (15, 10, 10), size = 660),
    "records_spsc_*push__*": _at_most(instructions = (91, 93, 93), stores = (11, 11, 11), size = 500),
    "seqlock_read_*": _at_most(instructions = (16, 17, 17), stores = (4, 1, 1), size = 70),
    "seqlock_store__*": _at_most(instructions = (22, 27, 24), stores = (8, 8, 8), size = 160),
    "spmc_*pop__*": _at_most(instructions = (54, 63, 60), stores = (6, 7, 7), size = 310),
    "spmc_*push__*": _at_most(instructions = (52, 54, 54), stores = (8, 8, 8), size = 280),
    "spsc_*pop__*": _at_most(instructions = (40, 44, 45), stores = (6, 8, 8), size = 290),
    "spsc_*pop__spin__*": _at_most(instructions = (35, 44, 45), stores = (6, 8, 8), size = 290),
    "spsc_*push__*": _at_most(instructions = (44, 40, 40), stores = (7, 7, 7), size = 290),
    "spsc_*push__spin__*": _at_most(instructions = (39, 37, 37), stores = (7, 7, 7), size = 290),
    "stack_*pop__*": _at_most(instructions = (124, 126, 120), stores = (25, 23, 23), size = 510),
    "stack_*pop__*std": _at_most(instructions = (118, 121, 113), stores = (25, 22, 22), size = 430),
    "stack_*push__*": _at_most(instructions = (138, 135, 128), stores = (28, 24, 24), size = 550),
    "stack_*push__*std": _at_most(instructions = (132, 130, 121), stores = (28, 23, 23), size = 490),
    "stream_*pop__*": _at_most(instructions = (196, 139, 156), stores = (19, 17, 17), size = 460),
    "stream_*push__*": _at_most(instructions = (163, 148, 165), stores = (22, 21, 21), size = 420),
    "stream_*push__*std": _at_most(instructions = (144, 125, 142), stores = (17, 15, 15), size = 420),
    "unbounded_*pop__*": _at_most(instructions = (54, 63, 60), stores = (6, 7, 7), size = 320),
    "unbounded_*push__*": _at_most(instructions = (52, 60, 58), stores = (8, 8, 8), size = 300),
}
