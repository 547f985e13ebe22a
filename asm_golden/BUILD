load("@rules_cc//cc:defs.bzl", "cc_library")
load("//tools:python.bzl", "python_test")
load(":defs.bzl", "asm_golden_test", "asm_golden_update", "asm_mutation_test")

exports_files([
    "disassemble.sh",
    "main.py",
    "sources.py",
])

filegroup(
    name = "modules",
    srcs = glob(
        ["*.py"],
        exclude = ["*_test.py"],
    ),
    visibility = ["//visibility:public"],
)

TAGS = [
    "run_once",
    "host_only",
]

cc_library(
    name = "queue_probes",
    testonly = True,
    hdrs = ["probes/queue_probes.h"],
    deps = [
        "//arch:atomic_ops_backend",
        "//queue",
    ],
)

asm_golden_test(
    name = "atomics",
    src = "probes/atomics.cc",
    copts = ["-fno-function-sections"],  # objdump is slow with so many.
    goldens = "goldens/atomics",
    keep = "memory",
    per_version = True,
    rules = {"*": ["atomic_mapping"]},
    tags = TAGS,
    deps = ["//arch:atomic_ops_backend"],
)

# Called only when a handle has used up the slots that it knew of.
PACING = "reviewed,pause_for,pause_for_calls,pause_until"

HANDS_OVER = [
    "as_written",
    "has_acquire",
    "has_release",
    "no_fence",
]

# The release comes after the item's own access, on every path.
PUBLISHES = ["after:store@elements.h,release@publish"]

WRITES_WORDS = ["after:relaxed@atomic_words.h,release"]

asm_golden_test(
    name = "spsc",
    src = "probes/spsc.cc",
    goldens = "goldens/spsc",
    keep = "fast_path",
    per_version = True,
    rules = {
        "*": HANDS_OVER + [
            "has_prefetch",
            "no_rmw",
        ],
        "*_push_*": PUBLISHES + ["has:acquire@claim"],
        "*_pop_*": [
            "has:acquire@tail",
            "has:acquire@is_closed",
            "has:release@advance",
        ],
        "*_try_pop__spin__*": [
            "count:acquire=2",
            "count:release=2",
        ],
        "*_try_*__sleep__*": ["only_calls:wake_sleepers," + PACING],
        "*__unpaced__*": ["cold_calls:wake_sleepers"],
        "*__spin__*": ["no_call"],
        "*__yield__*": ["only_calls:" + PACING],
    },
    tags = TAGS,
    deps = [":queue_probes"],
)

asm_golden_test(
    name = "work_queues",
    src = "probes/work_queues.cc",
    goldens = "goldens/work_queues",
    keep = "fast_path",
    per_version = True,
    rules = {
        "*": HANDS_OVER + [
            "has:acquire@ready",
            "has:release@publish",
            "has_prefetch",
        ],
        "*_push_*": PUBLISHES,
        "*_pop_*": ["has:acquire@is_closed"],
        "mp?c_*push*": ["has:update@take"],
        "?pmc_*pop*": ["has:update@take"],
        "mpsc_*pop*": ["no_rmw"],
        "spmc_*push*": ["no_rmw"],
        "?p?c_try_*": ["only_calls:wake_sleepers,finish_closing,search,abandon," + PACING],
        "unbounded_*": ["has:update@take"],
    },
    tags = TAGS,
    deps = [":queue_probes"],
)

asm_golden_test(
    name = "lock_free",
    src = "probes/lock_free.cc",
    goldens = "goldens/lock_free",
    keep = "fast_path",
    per_version = True,
    rules = {
        "*": [
            "as_written",
            "no_fence",
        ],
        "fifo_*": [
            "has:acquire@try_take",
            "has:release@try_fill",
            "has:acquire@has_work",
            "has:acquire@try_fill",
            "has:release@pop",
        ],
        "stack_*": ["before:acquire@pop,release@push_unless"],
    },
    tags = TAGS,
    through = {"fifo_*": "release@try_fill"},
    deps = [":queue_probes"],
)

asm_golden_test(
    name = "readers",
    src = "probes/readers.cc",
    goldens = "goldens/readers",
    keep = "fast_path",
    per_version = True,
    rules = {
        "*": ["as_written"],
        "*_try_*": ["has_prefetch"],
        "broadcast_search*": [
            "before:full_fence,acquire",
            "count:acquire=3",
            "no_rmw",
            "no_store",
        ],
        "broadcast_*p*__*": [
            "has_release",
            "no_fence",
            "no_rmw",
        ],
        "broadcast_try_*": ["only_calls:wake_sleepers,find_slowest," + PACING],
        "broadcast_*pop*": [
            "has:acquire@bound",
            "has:acquire@tail",
        ],
        "broadcast_*push*": PUBLISHES,
        "multi_*": HANDS_OVER + ["has:acquire@lead"],
        "multi_*pop*": [
            "has:acquire@bound",
            "no_rmw",
        ],
        "multi_*push*": PUBLISHES + ["has:update@claim"],
        "lossy_*": ["no_rmw"],
        "lossy_try_*": ["only_calls:wake_sleepers," + PACING],
        "lossy_*pop*": [
            "before:acquire@lead,relaxed@atomic_words.h",
            "between:relaxed@atomic_words.h,acquire_fence,relaxed@stamp",
        ],
        "lossy_*push*": WRITES_WORDS + ["between:relaxed@lossy/ring.h,release_fence,relaxed@atomic_words.h"],
        "seqlock_read_*": [
            "has_acquire",
            "no_call",
            "no_store",
        ],
        "seqlock_read_acquire*": [
            "count:acquire=2",
            "no_fence",
            "no_rmw",
        ],
        "seqlock_read_fence*": [
            "before:acquire,relaxed@atomic_words.h",
            "between:relaxed@atomic_words.h,acquire_fence,relaxed@seqlock.h",
            "no_full_fence",
            "no_rmw",
        ],
        "seqlock_store*": WRITES_WORDS + [
            "before:update@try_lock,relaxed@atomic_words.h",
            "between:update@try_lock,release_fence,relaxed@atomic_words.h",
        ],
    },
    tags = TAGS,
    through = {
        "broadcast_search": "acquire@bound",
        "lossy_*pop*": "relaxed@atomic_words.h",
    },
    deps = [":queue_probes"],
)

asm_golden_test(
    name = "bytes",
    src = "probes/bytes.cc",
    goldens = "goldens/bytes",
    keep = "fast_path",
    per_version = True,
    rules = {
        "*": HANDS_OVER,
        "*_records_*": ["has_prefetch"],
        "*_pop*": [
            "has:acquire@is_closed",
            "no_rmw",
        ],
        "mpsc_records_*pop*": [
            "has:acquire@next",
            "has:release@discard",
        ],
        "mpsc_records_*push*": [
            "has:acquire@has_room",
            "has:release@publish",
            "has:update@claim",
        ],
        "spsc_records_*": ["no_rmw"],
        "stream_*": ["no_rmw"],
    },
    tags = TAGS,
    through = {"mpsc_records_*push*": "update@claim"},
    deps = [":queue_probes"],
)

STRUCTURES = [
    "bytes",
    "lock_free",
    "readers",
    "spsc",
    "work_queues",
]

asm_mutation_test(
    name = "mutation_test",
    tags = TAGS,
    tests = STRUCTURES,
)

asm_golden_update(
    name = "update",
    tags = TAGS,
    tests = STRUCTURES + ["atomics"],
)

# Meant to fail, which rules_test checks.
asm_golden_test(
    name = "faulty",
    src = "probes/faulty.cc",
    rules = {"*": HANDS_OVER + ["no_rmw"]},
    tags = TAGS + ["manual"],
    deps = [":queue_probes"],
)

python_test(
    name = "rules_test",
    size = "small",
    data = [
        ":atomics.listings",
        ":faulty",
        ":faulty.listings",
        ":modules",
    ],
    main = "rules_test.py",
    tags = TAGS,
)

python_test(
    name = "docs_table_test",
    size = "small",
    data = glob(["goldens/atomics/*.txt"]) + [
        ":modules",
        "//docs:memory-orders.md",
    ],
    main = "docs_table_test.py",
    tags = TAGS,
)

# Its name in release b2a4b36. Bazel would not run a test through an alias.
test_suite(
    name = "bites_test",
    tags = ["manual"],
    tests = [":rules_test"],
)
