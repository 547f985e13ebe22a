load("@rules_cc//cc:defs.bzl", "cc_library")
load("//tools:kinds.bzl", "kinds")
load("//tools:python.bzl", "python_test")
load("//tools/host:needs.bzl", "CROSS_GCC", "needs")
load(":bounds.bzl", "BOUNDS_FOR")
load(":defs.bzl", "asm_golden_test", "asm_golden_update", "asm_mutation_test")
load(":structure_rules.bzl", "HANDS_OVER", "STRUCTURE_RULES")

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

NEEDS = needs(CROSS_GCC, "clang", "libatomic-ops-dev") + kinds(TAGS)

cc_library(
    name = "queue_probes",
    testonly = True,
    hdrs = ["probes/queue_probes.h"],
    deps = [
        "//arch",
        "//queue",
        "//tests/support:atomic_ops_backend",
    ],
)

cc_library(
    name = "update_probes",
    testonly = True,
    hdrs = ["probes/updates.h"],
    deps = ["//queue:internal"],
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
    target_compatible_with = NEEDS,
    deps = ["//tests/support:atomic_ops_backend"],
)

asm_golden_test(
    name = "structures",
    timeout = "moderate",
    src = "probes/structures.cc",
    bounds_for = BOUNDS_FOR,
    # Whatever a compiler leaves out of line is counted, but for what is meant to be rare.
    fast_calls = [
        "*",
        "-catch_up",
        "-claim_slowly",
        "-finish_closing",
        "-free_slot",
        "-give_back",
        "-pause",
        "-pause_for",
        "-send_report",
        "-spoil",
        "-wait_for_writer",
        "-wake_sleepers",
    ],
    follow = [
        "*",
        "-finish_closing",
        "-wake_sleepers",
    ],
    goldens = "goldens/structures",
    keep = "accesses",
    pin = [
        "*_try_*__sleep__std",
        "broadcast_search",
        "seqlock_*__std",
    ],
    # What sets Armv8.0 apart is in the atomics' goldens.
    pin_targets = [
        "neoverse_n1",
        "x86_64",
    ],
    pin_whole = [
        "mpmc_p*__sleep__std",
        "spsc_p*__sleep__std",
    ],
    rules = STRUCTURE_RULES,
    tags = TAGS,
    target_compatible_with = NEEDS,
    through = {
        "broadcast_search": "acquire@bound",
        "fifo_*": "update@try_take,release@try_fill",
        "lossy_*pop*": "relaxed@atomic_words.h",
        "records_mpsc_*push*": "update@take",
        "stack_*": "update@pop,release@push_unless",
    },
    deps = [
        ":queue_probes",
        ":update_probes",
    ],
)

asm_mutation_test(
    name = "mutation_test",
    tags = TAGS,
    tests = ["structures"],
)

asm_golden_update(
    name = "update",
    tags = TAGS,
    tests = [
        "atomics",
        "structures",
    ],
)

# Meant to fail, which rules_test checks.
asm_golden_test(
    name = "faulty",
    src = "probes/faulty.cc",
    rules = {"*": HANDS_OVER + ["no_rmw"]},
    tags = TAGS + ["manual"],
    target_compatible_with = NEEDS,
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

# Most of these are meant to fail, which hidden_test checks.
[asm_golden_test(
    name = name,
    src = "probes/hidden.cc",
    compilers = compilers,
    copts = copts + ["-w"],
    rules = {"*": ["no_rmw"]},
    tags = TAGS + ["manual"],
    target_compatible_with = NEEDS,
    targets = targets,
    deps = ["//arch"],
) for name, compilers, targets, copts in [
    (
        "hidden",
        [
            "gcc",
            "clang",
        ],
        [
            "armv8",
            "neoverse_n1",
            "x86_64",
        ],
        [],
    ),
    (
        "not_inlined",
        ["gcc"],
        [
            "armv8",
            "x86_64",
        ],
        ["-fno-inline"],
    ),
    (
        "outlined",
        [
            "gcc",
            "clang",
        ],
        ["armv8"],
        ["-moutline-atomics"],
    ),
    (
        "split",
        ["gcc"],
        ["x86_64"],
        ["-freorder-blocks-and-partition"],
    ),
]]

python_test(
    name = "hidden_test",
    size = "small",
    data = [
        ":hidden.listings",
        ":modules",
        ":not_inlined.listings",
        ":outlined.listings",
        ":split.listings",
    ],
    main = "hidden_test.py",
    tags = TAGS,
)

genrule(
    name = "planted_source",
    srcs = ["probes/planted.py"],
    outs = ["planted.cc"],
    cmd = "source $(location @acqrel_host//:env.sh) && python3 $< 1 120 >$@",
    tags = TAGS + ["manual"],
    tools = [
        "@acqrel_host//:env.sh",
        "@acqrel_host//:tools",
    ],
)

# Half of these are meant to fail, which planted_test checks.
asm_golden_test(
    name = "planted",
    src = "planted.cc",
    copts = ["-w"],
    rules = {"*": ["no_rmw"]},
    tags = TAGS + ["manual"],
    target_compatible_with = NEEDS,
    deps = ["//arch"],
)

python_test(
    name = "planted_test",
    size = "small",
    data = [
        ":modules",
        ":planted.listings",
    ],
    main = "planted_test.py",
    tags = TAGS,
)

python_test(
    name = "updates_test",
    size = "small",
    data = [
        ":modules",
        ":structures.listings",
        "//queue:sources",
    ],
    main = "updates_test.py",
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

# The parts of :structures in the releases.
PARTS = [
    "bytes",
    "lock_free",
    "readers",
    "spsc",
    "work_queues",
]

[test_suite(
    name = part,
    tags = ["manual"],
    tests = [":structures"],
) for part in PARTS]

[asm_golden_update(
    name = part + ".update",
    tags = TAGS + ["manual"],
    tests = ["structures"],
) for part in PARTS]
