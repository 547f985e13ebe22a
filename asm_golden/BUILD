load("@rules_cc//cc:defs.bzl", "cc_library")
load("//tools:python.bzl", "python_test")
load(":defs.bzl", "asm_golden_test", "asm_golden_update")

exports_files([
    "disassemble.sh",
    "main.py",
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
    rules = {"*": ["atomic_mapping"]},
    tags = TAGS,
    deps = ["//arch:atomic_ops_backend"],
)

# Called only when a handle has used up the slots that it knew of.
PACING = "reviewed,pause_for,pause_for_calls,pause_until"

HANDS_OVER = [
    "has_acquire",
    "has_release",
    "no_fence",
]

asm_golden_test(
    name = "spsc",
    src = "probes/spsc.cc",
    goldens = "goldens/spsc",
    rules = {
        "*": HANDS_OVER + [
            "has_prefetch",
            "no_rmw",
        ],
        "*__sleep__*": ["only_calls:wake_sleepers," + PACING],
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
    keep = "memory",
    rules = {
        "*": HANDS_OVER + ["has_prefetch"],
        "mp?c_try_push*": ["has_rmw"],
        "?pmc_try_pop*": ["has_rmw"],
        "mpsc_try_pop*": ["no_rmw"],
        "spmc_try_push*": ["no_rmw"],
        "?p?c_*": ["only_calls:wake_sleepers,finish_closing,search," + PACING],
        "unbounded_*": ["has_rmw"],
    },
    tags = TAGS,
    deps = [":queue_probes"],
)

asm_golden_test(
    name = "readers",
    src = "probes/readers.cc",
    goldens = "goldens/readers",
    keep = "memory",
    rules = {
        "*_try_*": ["has_prefetch"],
        "broadcast_search*": [
            "has_acquire",
            "no_rmw",
            "no_store",
        ],
        "broadcast_try_*": [
            "has_release",
            "no_fence",
            "no_rmw",
            "only_calls:wake_sleepers,find_slowest," + PACING,
        ],
        "broadcast_try_pop*": ["has_acquire"],
        "lossy_*": [
            "no_rmw",
            "only_calls:wake_sleepers," + PACING,
        ],
        "lossy_try_pop*": ["has_acquire"],
        "lossy_try_push*": ["has_release"],
        "seqlock_read_*": [
            "has_acquire",
            "no_call",
            "no_store",
        ],
        "seqlock_read_acquire*": [
            "no_fence",
            "no_rmw",
        ],
        "seqlock_read_fence*": [
            "no_full_fence",
            "no_rmw",
        ],
        "seqlock_store*": [
            "has_release",
            "has_rmw",
        ],
    },
    tags = TAGS,
    deps = [":queue_probes"],
)

asm_golden_test(
    name = "bytes",
    src = "probes/bytes.cc",
    goldens = "goldens/bytes",
    keep = "memory",
    rules = {
        "*": HANDS_OVER,
        "*_records_*": ["has_prefetch"],
        "*_try_pop*": ["no_rmw"],
        "mpsc_records_try_push*": ["has_rmw"],
        "spsc_records_*": ["no_rmw"],
        "stream_*": ["no_rmw"],
    },
    tags = TAGS,
    deps = [":queue_probes"],
)

asm_golden_update(
    name = "update",
    tags = TAGS,
    tests = [
        "atomics",
        "bytes",
        "readers",
        "spsc",
        "work_queues",
    ],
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
