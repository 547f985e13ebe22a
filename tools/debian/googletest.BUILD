load("@rules_cc//cc:defs.bzl", "cc_library")

package(
    default_visibility = ["//visibility:public"],
    features = ["-parse_headers"],
)

# Built from Debian's source, so that cross and sanitizer builds have it too.
cc_library(
    name = "gtest",
    srcs = ["googletest/src/gtest-all.cc"],
    hdrs = glob(["googletest/include/**/*.h"]),
    copts = ["-O0"],
    includes = [
        "googletest",
        "googletest/include",
    ],
    linkopts = ["-pthread"],
    textual_hdrs = glob(["googletest/src/*"]),
)
