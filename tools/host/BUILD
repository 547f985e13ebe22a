exports_files(["clang.bzl"])
