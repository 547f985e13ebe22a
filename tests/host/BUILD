load("//tools:flags.bzl", "bool_flag")
load("//tools:python.bzl", "python_test")
load(":missing.bzl", "missing_tests")

# Whether it is a failure that a test was skipped for want of a package.
bool_flag(
    name = "required",
    build_setting_default = False,
)

config_setting(
    name = "is_required",
    flag_values = {":required": "true"},
    visibility = ["//:__subpackages__"],
)

missing_tests(name = "install")

python_test(
    name = "locate_test",
    size = "small",
    data = [
        "//tools:llvm",
        "//tools:locate",
    ],
    main = "locate_test.py",
    tags = [
        "host_only",
        "run_once",
    ],
)

python_test(
    name = "setup_test",
    size = "small",
    data = [
        "//tools:llvm",
        "//tools:locate",
        "//tools:run-bazel",
        "//tools:run-tests",
        "//tools:setup",
        "//tools/debian:write-bazelrc",
        "//tools/host:clang.bzl",
    ],
    main = "setup_test.py",
    tags = [
        "host_only",
        "run_once",
    ],
)
