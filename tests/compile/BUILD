load("//tools:python.bzl", "python_test")
load("//tools/host:needs.bzl", "CROSS_GCC", "needs")

filegroup(
    name = "support",
    srcs = [
        "compiler.py",
        "//arch:sources",
        "//queue:sources",
        "//tools/toolchains:clang_files",
    ],
    visibility = ["//:__subpackages__"],
)

ARM_GCC = "g++-arm-linux-gnueabihf"

NEEDS = {
    "branches_test.py": needs(ARM_GCC, CROSS_GCC, "libasio-dev", "libboost-dev"),
    "environments_test.py": needs(ARM_GCC, "libasio-dev", "libx11-dev", "qemu-user"),
    "guest_test.py": needs("libclang-rt-dev"),
    "headers_test.py": needs(CROSS_GCC, "libc++-dev", "libc++abi-dev"),
}

[python_test(
    name = source[:-len(".py")],
    size = "large",
    data = [
        "everything.cc",
        "guest.cc",
        ":support",
        "//:MODULE.bazel",
        "//tools:single-header",
    ],
    main = source,
    tags = [
        "host_only",
        "run_once",
    ],
    target_compatible_with = needs("clang", "libatomic-ops-dev") + NEEDS.get(source, []),
) for source in glob(["*_test.py"])]
